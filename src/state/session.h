/* The making and ending of a context, and what is fixed for its life or only rarely looked at. */
#pragma once

#include "state/context.h"

struct session {
    bool lose_on_reset, flush_on_release;
    bool has_been_current; /* with a drawable, whose size the viewport then took */
    GLenum reset_status;   /* until the program has been told */
    struct fence last_frame;
    bool uses_texture_barrier; /* so it may sample what it draws to */
    struct checks *checks;     /* api/checks/checks.h; made on first use */

    /* What glGetString and glGetStringi give. The extensions' names are made on first use. */
    char version_text[64], glsl_version_text[32];
    char *extension_text;
    const char **extension_names;
    unsigned extension_count;
};

/* A context with no state yet, in the group of `share` or in a new one. `api` is one of the first enum gate bits. */
struct context *context_create(uint32_t api, struct context *share);
/* Gives the state its initial values, once the version and extensions are set. */
bool context_init_state(struct context *ctx);
/* For when a shader has run past the time limit: from now on, commands do nothing. */
void context_lose(struct context *ctx);
/* Also after context_init_state has failed. */
void context_destroy(struct context *ctx);
