#include "pixel/commands.h"

struct pixel_move {
    struct surface surface;
    struct box box;
    struct client_pixels pixels;
    const struct pixel_transfer *transfer;
    unsigned flags;
};

static bool run_upload(const void *arguments)
{
    const struct pixel_move *move = arguments;
    pixel_upload(&move->surface, move->box, &move->pixels.layout, move->pixels.address, move->transfer);
    return true;
}

static bool run_download(const void *arguments)
{
    const struct pixel_move *move = arguments;
    return pixel_download(&move->surface, move->box, &move->pixels.layout, move->pixels.address, move->transfer,
                          move->flags);
}

/* The pixel transfer operations are too large to copy, and too rare to matter. */
static bool submit(struct renderer *renderer, struct pixel_move move, bool uploads)
{
    const struct pixel_code *code = &move.pixels.layout.code;
    bool has_indices =
        code->kind == PIXEL_INDEX || (code->kind == PIXEL_COLOR && format_is_integer(move.surface.format));
    if (!has_indices && !pixel_transfer_is_active(move.transfer, code->kind))
        move.transfer = NULL;
    void *image = move.surface.image, *buffer = move.pixels.owner;
    return renderer_submit(
        renderer, &(struct command){
                      .kind = uploads ? COMMAND_UPLOAD : COMMAND_READ_BACK,
                      .timing = move.transfer || !move.pixels.owner ? RUN_AT_ONCE : RUN_IN_TURN,
                      .cost = (uint64_t)move.box.width * move.box.height * move.box.depth * code->size,
                      COMMAND_USES(use_to_read(uploads ? buffer : image), use_to_write(uploads ? image : buffer)),
                      COMMAND_ARGUMENTS(&move),
                      .run = uploads ? run_upload : run_download,
                  });
}

bool pixel_submit_upload(struct renderer *renderer, const struct surface *surface, struct box box,
                         const struct client_pixels *pixels, const struct pixel_transfer *transfer)
{
    return submit(renderer, (struct pixel_move){*surface, box, *pixels, transfer, 0}, true);
}

bool pixel_submit_download(struct renderer *renderer, const struct surface *surface, struct box box,
                           const struct client_pixels *pixels, const struct pixel_transfer *transfer, unsigned flags)
{
    return submit(renderer, (struct pixel_move){*surface, box, *pixels, transfer, flags}, false);
}
