#include "geometry/sink.h"

static float mix_word(const struct clipper *clipper, const struct clip_corner *corner, unsigned word, bool back)
{
    const struct pipeline *pipeline = clipper->pipeline;
    const struct raster_state *state = &pipeline->setup->state;
    const struct vertex_layout *layout = &pipeline->keys[pipeline->last].output.layout;
    unsigned slot = word / 4, to_back = VARYING_BACK_COLOR - VARYING_COLOR;
    bool is_color = slot == VARYING_COLOR || slot == VARYING_SECONDARY_COLOR;
    if (is_color && back && state->two_sided_color && layout->components[slot + to_back])
        word += to_back * 4;

    int32_t offset = vertex_layout_offset(layout, word);
    if (offset == VERTEX_WORD_ABSENT)
        return vertex_default_word(word);
    double sum = 0;
    for (unsigned vertex = 0; vertex < 3; vertex++) {
        double weight = is_color && state->flat_shade ? vertex == 0 : corner->weights[vertex];
        if (weight != 0)
            sum += weight * float_from_bits(vertex_word(clipper->vertices[vertex], offset));
    }
    return (float)sum;
}

static void describe_corner(const struct clipper *clipper, const struct clip_corner *corner, bool back,
                            struct sink_vertex *vertex)
{
    const struct viewport_setup *viewport = clipper->viewport;
    for (unsigned axis = 0; axis < 3; axis++) {
        double window = corner->position[axis] / corner->position[3] * viewport->scale[axis] + viewport->offset[axis];
        vertex->window[axis] =
            (float)(axis < 2 ? window / SUBPIXELS : CLAMP(window, viewport->depth_low, viewport->depth_high));
    }
    vertex->window[3] = (float)corner->position[3];
    for (unsigned word = 0; word < VARYING_GENERIC0 * 4; word++)
        vertex->varyings[word / 4][word % 4] = mix_word(clipper, corner, word, back);
}

void sink_deliver(const struct clipper *clipper, unsigned first, unsigned count, bool back, bool starts_stipple)
{
    struct sink_vertex vertices[CLIP_MAX_CORNERS];
    for (unsigned i = 0; i < count; i++)
        describe_corner(clipper, &clipper->corners[(first + i) % clipper->count], back, &vertices[i]);
    const struct primitive_sink *sink = clipper->pipeline->sink;
    sink->take(sink->data, vertices, count, starts_stipple);
}
