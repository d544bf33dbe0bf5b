/* The history of one pixel in a frame, as lines for the terminal and as JSON. The pixel is at the same place, from the
 * top left, in every target that is large enough. */
#pragma once

#include "inspect/inspect.h"
#include "inspect/state.h"

struct history {
    int x, y;
    struct text lines, steps;
    unsigned step_count, untold;
    unsigned scissored; /* clears and blits in a row, which share a line */
    uint32_t before[4]; /* the command at hand */
};

/* The command that a step belongs to. */
struct history_event {
    const struct context *ctx;
    unsigned number;
    const char *title;
};

/* Its row in the image, or -1. */
int history_row(const struct history *history, const struct image *image);

void history_add_fragments(struct history *history, struct history_event event, const struct draw_state *state,
                           const struct watched_pixel *pixel);

/* A command other than a draw, which writes a surface. */
struct history_write {
    struct surface surface;
    const char *name;
    struct rect written, asked; /* they differ by the scissor test; both are empty if they are not known */
    const struct blit *blit;    /* if it is one */
};

void history_before_write(struct history *history, const struct history_write *write);
void history_add_write(struct history *history, struct history_event event, const struct history_write *write);

/* Prints it, adds an object to `json`, and empties it. */
void history_finish(struct history *history, uint64_t frame, const struct delivery *shown, struct text *json);
void history_clear(struct history *history);
