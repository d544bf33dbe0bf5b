#include "inspect/history.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "format/codec.h"
#include "util/log.h"

#define MAX_STEPS 20000

int history_row(const struct history *history, const struct image *image)
{
    return history->x < image->width && history->y < image->height ? image->height - 1 - history->y : -1;
}

/* Values, which go to both forms at once */

static void say_number(struct history *history, double value, int digits)
{
    char text[40];
    snprintf(text, sizeof(text), "%.*g", digits, value);
    text_use_decimal_point(text);
    text_printf(&history->lines, "%s", value == value ? text : "NaN");
}

static void add_number(struct history *history, const char *words, const char *key, double value)
{
    text_printf(&history->lines, "%s", words);
    say_number(history, value, 8);
    json_number(&history->steps, key, value);
}

static void add_function(struct history *history, enum compare compare)
{
    static const char signs[][8] = {"never", "<", "==", "<=", ">", "!=", ">=", "always"};
    text_printf(&history->lines, " %s ", signs[compare]);
    json_string(&history->steps, "function", inspect_compare_name(compare));
}

static void add_color(struct history *history, const char *words, const char *key, enum format format,
                      const union color *color)
{
    enum format_type type = format_info(format)->type;
    text_printf(&history->lines, "%s(", words);
    json_open(&history->steps, key, '[');
    for (unsigned channel = 0; channel < 4; channel++) {
        double value = type == FORMAT_UINT   ? color->u[channel]
                       : type == FORMAT_SINT ? color->i[channel]
                                             : (double)color->f[channel];
        text_printf(&history->lines, "%s", channel ? ", " : "");
        say_number(history, value, type >= FORMAT_UINT ? 10 : 4);
        json_number(&history->steps, NULL, value);
    }
    text_printf(&history->lines, ")");
    json_close(&history->steps, ']');
}

/* An sRGB colour keeps its curve. */
static union color unpack(enum format format, const uint32_t words[4])
{
    union color color;
    format_unpack(format_info(format)->linear, words, &color);
    return color;
}

static void add_change(struct history *history, enum format format, const uint32_t before[4], const uint32_t after[4])
{
    union color old = unpack(format, before), new = unpack(format, after);
    add_color(history, "", "before", format, &old);
    add_color(history, " -> ", "after", format, &new);
}

static void end_scissored(struct history *history)
{
    if (history->scissored > 1)
        text_printf(&history->lines, "  and so %s %u more\n", history->scissored > 2 ? "were" : "was",
                    history->scissored - 1);
    history->scissored = 0;
}

static bool begin_step(struct history *history, struct history_event event, const char *result)
{
    if (history->step_count == MAX_STEPS) {
        history->untold++;
        return false;
    }
    history->step_count++;
    json_open(&history->steps, NULL, '{');
    json_integer(&history->steps, "event", event.number);
    json_string(&history->steps, "result", result);
    return true;
}

/* Fragments */

static double stored_depth(const struct render_target *target, uint32_t word)
{
    return unpack(target->depth.format, (uint32_t[4]){word}).f[0];
}

static void add_tests(struct history *history, const struct draw_state *state, const struct traced_sample *sample)
{
    const struct fragment_ops *ops = &state->fragment;
    struct text *json = &history->steps;
    if (sample->notes & BIT(NOTE_ALPHA)) {
        json_open(json, "alpha", '{');
        add_number(history, sample->fate == FATE_ALPHA ? "; needs alpha " : "; alpha ", "value", sample->alpha.value);
        add_function(history, ops->alpha_compare);
        add_number(history, "", "reference", sample->alpha.reference);
        json_close(json, '}');
    }
    if (sample->notes & BIT(NOTE_STENCIL)) {
        const struct stencil_ops *face = &ops->stencil[sample->begin.is_back];
        json_open(json, "stencil", '{');
        add_number(history, sample->fate == FATE_STENCIL ? "; needs stencil " : "; stencil ", "reference",
                   sample->stencil.reference);
        add_function(history, face->compare);
        add_number(history, "stored ", "stored", sample->stencil.stored);
        add_number(history, " under mask ", "mask", face->read_mask);
        add_number(history, ", leaving ", "after", sample->stencil.next);
        json_close(json, '}');
    }
    if (sample->fate == FATE_DEPTH_BOUNDS) {
        json_open(json, "depth_bounds", '{');
        add_number(history, "; needs stored depth ", "stored", stored_depth(&state->target, sample->depth.stored));
        add_number(history, " from ", "low", ops->depth_bounds[0]);
        add_number(history, " to ", "high", ops->depth_bounds[1]);
        json_close(json, '}');
    } else if (sample->notes & BIT(NOTE_DEPTH) && ops->depth_test) {
        json_open(json, "depth", '{');
        add_number(history, sample->fate == FATE_DEPTH ? "; needs depth " : "; depth ", "value",
                   stored_depth(&state->target, sample->depth.value));
        add_function(history, ops->depth_compare);
        add_number(history, "stored ", "stored", stored_depth(&state->target, sample->depth.stored));
        json_close(json, '}');
    }
    if (sample->fate == FATE_SCISSOR && state->raster.scissor.enables & 1) {
        struct rect box = state->raster.scissor.boxes[0];
        text_printf(&history->lines, "; the scissor box is %dx%d at %d,%d", box.width, box.height, box.x, box.y);
        json_rect(json, "scissor", box.x, box.y, box.width, box.height);
    }
}

static void add_colors(struct history *history, struct history_event event, const struct draw_state *state,
                       const struct traced_sample *sample)
{
    json_open(&history->steps, "colors", '[');
    for_each_bit (buffer, sample->fate == FATE_DISCARD ? 0 : sample->outputs) {
        const struct surface *surface = &state->target.color[buffer];
        struct phrase name = surface->image ? describe_image(event.ctx, surface->image) : describe("no buffer");
        json_open(&history->steps, NULL, '{');
        json_integer(&history->steps, "buffer", (int64_t)buffer);
        json_string(&history->steps, "target", name.text);
        add_color(history, "      output ", "output", surface->image ? surface->format : FORMAT_RGBA32_FLOAT,
                  &sample->output[buffer]);
        if (sample->written & BIT(buffer)) {
            bool blends = state->fragment.color[buffer].blend && !state->fragment.logic_op_enabled &&
                          !format_is_integer(surface->format);
            text_printf(&history->lines, ", %s %s: ", blends ? "blended into" : "written to", name.text);
            json_bool(&history->steps, "blended", blends);
            add_change(history, surface->format, sample->write[buffer].before, sample->write[buffer].after);
        } else if (sample->fate == FATE_PASSED && surface->image) {
            text_printf(&history->lines, ", masked off");
        }
        text_printf(&history->lines, "\n");
        json_close(&history->steps, '}');
    }
    json_close(&history->steps, ']');
}

static void add_fragment(struct history *history, struct history_event event, const struct draw_state *state,
                         const struct traced_sample *sample, uint32_t samples)
{
    struct text *json = &history->steps, *lines = &history->lines;
    if (!begin_step(history, event, inspect_fate_name(sample->fate)))
        return;
    add_number(history, "    primitive ", "primitive", sample->begin.primitive);
    json_bool(json, "back_facing", sample->begin.is_back);
    text_printf(lines, "%s", sample->begin.is_back ? ", back-facing" : "");
    if (state->target.layers > 1 || state->target.views > 1)
        add_number(history, ", layer ", "layer", sample->layer);
    if (state->target.samples > 1) {
        text_printf(lines, ", sample%s", samples & (samples - 1) ? "s" : "");
        json_open(json, "samples", '[');
        for_each_bit (index, samples)
            add_number(history, " ", NULL, (double)index);
        json_close(json, ']');
    }
    add_tests(history, state, sample);
    text_printf(lines, ": %s%s\n", sample->fate == FATE_PASSED ? "" : "rejected by ", inspect_fate_name(sample->fate));
    add_colors(history, event, state, sample);
    json_close(json, '}');
}

/* Samples of one fragment share a step if they fared alike. */
void history_add_fragments(struct history *history, struct history_event event, const struct draw_state *state,
                           const struct watched_pixel *pixel)
{
    if (pixel->samples.count && history->step_count < MAX_STEPS) {
        end_scissored(history);
        text_printf(&history->lines, "  %s\n", event.title);
    }
    const size_t skipped = offsetof(struct traced_sample, fate);
    for (uint32_t i = 0; i < pixel->samples.count;) {
        const struct traced_sample *first = &pixel->samples.items[i];
        uint32_t samples = 0;
        do
            samples |= pixel->samples.items[i++].samples;
        while (i < pixel->samples.count && pixel->samples.items[i].samples > samples &&
               !memcmp((const char *)first + skipped, (const char *)&pixel->samples.items[i] + skipped,
                       sizeof(*first) - skipped));
        add_fragment(history, event, state, first, samples);
    }
    history->untold += pixel->untold;
}

/* Other writes. They are shown by the first sample. */

static bool read_texel(const struct history *history, const struct surface *surface, uint32_t words[4])
{
    int row = history_row(history, surface->image);
    memset(words, 0, 4 * sizeof(*words));
    if (row >= 0)
        image_read(surface->image, surface->layer, 0, (struct rect){history->x, row, 1, 1}, words, 16);
    return row >= 0;
}

static bool holds(const struct history *history, const struct image *image, struct rect rect)
{
    return !rect_is_empty(rect_intersect(rect, (struct rect){history->x, history_row(history, image), 1, 1}));
}

void history_before_write(struct history *history, const struct history_write *write)
{
    read_texel(history, &write->surface, history->before);
}

static void add_stored_change(struct history *history, const struct history_write *write, const uint32_t after[4])
{
    const struct format_info *format = format_info(write->surface.format);
    union color old = unpack(write->surface.format, history->before), new = unpack(write->surface.format, after);
    struct text *json = &history->steps;
    if (format->depth_bits) {
        json_open(json, "depth", '{');
        add_number(history, "depth ", "before", old.f[0]);
        add_number(history, " -> ", "after", new.f[0]);
        json_close(json, '}');
    }
    if (format->stencil_bits) {
        json_open(json, "stencil", '{');
        add_number(history, format->depth_bits ? ", stencil " : "stencil ", "before", old.u[1]);
        add_number(history, " -> ", "after", new.u[1]);
        json_close(json, '}');
    }
    if (format->base != FORMAT_BASE_DEPTH_STENCIL) {
        json_open(json, "colors", '[');
        json_open(json, NULL, '{');
        json_string(json, "target", write->name);
        add_change(history, write->surface.format, history->before, after);
        json_close(json, '}');
        json_close(json, ']');
    }
}

static int source_of(int place, struct blit_span target, struct blit_span source)
{
    double along = (place + 0.5 - target.from) / ((double)target.to - target.from);
    return (int)(source.from + along * ((double)source.to - source.from));
}

static void add_blit_source(struct history *history, struct history_event event, const struct blit *blit)
{
    struct phrase name = describe_image(event.ctx, blit->source.image);
    int row = source_of(history_row(history, blit->target.image), blit->target_y, blit->source_y);
    text_printf(&history->lines, ", from %s", name.text);
    json_open(&history->steps, "source", '{');
    json_string(&history->steps, "name", name.text);
    add_number(history, " at ", "x", source_of(history->x, blit->target_x, blit->source_x));
    add_number(history, ",", "y", blit->source.image->height - 1 - row);
    json_close(&history->steps, '}');
}

void history_add_write(struct history *history, struct history_event event, const struct history_write *write)
{
    uint32_t after[4];
    if (!read_texel(history, &write->surface, after))
        return;
    const struct image *image = write->surface.image;
    bool is_written = holds(history, image, write->written) || memcmp(after, history->before, sizeof(after)) != 0;
    if ((!is_written && !holds(history, image, write->asked)) ||
        !begin_step(history, event, is_written ? "written" : "scissor"))
        return;
    json_string(&history->steps, "target", write->name);
    if (is_written) {
        end_scissored(history);
        text_printf(&history->lines, "  %s, to %s: ", event.title, write->name);
        add_stored_change(history, write, after);
        if (write->blit)
            add_blit_source(history, event, write->blit);
        text_printf(&history->lines, "\n");
    } else if (!history->scissored++) {
        text_printf(&history->lines, "  %s, to %s: rejected by scissor\n", event.title, write->name);
    }
    json_close(&history->steps, '}');
}

/* The end */

static void add_result(struct history *history, const struct delivery *shown, struct text *json)
{
    const struct surface *surface = &shown->surface;
    struct image *image = surface->image;
    int row = history_row(history, image);
    uint32_t words[4] = {0};
    if (row < 0 ||
        !image_read_resolved(image, surface->format, surface->layer, (struct rect){history->x, row, 1, 1}, words, 16)) {
        text_printf(&history->lines, "  it is outside the frame, which is %dx%d\n", image->width, image->height);
        return;
    }
    union color color = unpack(surface->format, words);
    int bytes[4];
    for (unsigned channel = 0; channel < 4; channel++)
        bytes[channel] = (int)round_small(CLAMP(color.f[channel], 0, 1) * UINT8_MAX);
    text_printf(&history->lines, "  the frame shows %d, %d, %d; GL calls the pixel %d,%d\n", bytes[0], bytes[1],
                bytes[2], history->x, row);
    json_rect(json, "shown", bytes[0], bytes[1], bytes[2], bytes[3]);
    int top = image->height - shown->rect.y - shown->rect.height;
    if (shown->rect.x || top)
        text_printf(&history->lines,
                    "  the frame was read from %d,%d of its buffer, so add that to a place in the picture\n",
                    shown->rect.x, top);
}

void history_finish(struct history *history, uint64_t frame, const struct delivery *shown, struct text *json)
{
    end_scissored(history);
    if (!history->step_count)
        text_printf(&history->lines, "  nothing reached it in this frame\n");
    if (history->untold)
        text_printf(&history->lines, "  %u more steps are left out\n", history->untold);
    json_open(json, NULL, '{');
    json_integer(json, "x", history->x);
    json_integer(json, "y", history->y);
    json_integer(json, "omitted", history->untold);
    add_result(history, shown, json);
    json_array(json, "steps", &history->steps);
    json_close(json, '}');

    log_line("pixel %d,%d of frame %" PRIu64 ", from the top left:", history->x, history->y, frame);
    for (const char *line = text_string(&history->lines); *line; line += *line == '\n') {
        int length = (int)strcspn(line, "\n");
        log_line("%.*s", length, line);
        line += length;
    }
    history_clear(history);
}

void history_clear(struct history *history)
{
    text_free(&history->lines);
    text_free(&history->steps);
    *history = (struct history){.x = history->x, .y = history->y};
}
