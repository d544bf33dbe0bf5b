/* Transform feedback (GL 4.6 §13.3). A primitive is written whole to every buffer of its stream, or not at all. */
#include <string.h>

#include "geometry/worker.h"

static uint32_t primitives_that_fit(const struct capture *capture, unsigned stream, const struct primitive_list *list)
{
    const struct capture_layout *layout = capture->layout;
    uint32_t count = list->count;
    bool has_buffer = false;
    for (unsigned buffer = 0; buffer < MAX_CAPTURE_BUFFERS; buffer++) {
        if (!layout->strides[buffer] || layout->streams[buffer] != stream)
            continue;
        size_t size = capture->buffers[buffer].size, room = size - MIN(capture->written[buffer], size);
        count = (uint32_t)MIN(count, room / layout->strides[buffer] / list->corner_count);
        has_buffer = true;
    }
    return has_buffer ? count : UINT32_MAX;
}

static void write_output(const struct pipeline *pipeline, const struct capture_output *output,
                         const struct primitive_list *list, uint32_t vertex_count)
{
    const struct capture *capture = pipeline->capture;
    int32_t offset = vertex_layout_offset(&pipeline->keys[pipeline->last].output.layout, output->word);
    size_t stride = capture->layout->strides[output->buffer];
    size_t start = capture->written[output->buffer] + output->offset * sizeof(uint32_t);
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++) {
        uint32_t word = vertex_word(vertex_at(list->vertices, list->corners[vertex]), offset);
        memcpy(capture->buffers[output->buffer].data + start + vertex * stride, &word, sizeof(word));
    }
}

void capture_write(const struct job *job)
{
    const struct pipeline *pipeline = job->draw->pipeline;
    struct capture *capture = pipeline->capture;
    const struct capture_layout *layout = capture->layout;
    for (unsigned stream = 0; stream < MAX_VERTEX_STREAMS; stream++) {
        const struct primitive_list *list = &job->captured[stream];
        uint32_t count = list->count ? primitives_that_fit(capture, stream, list) : UINT32_MAX;
        if (count == UINT32_MAX)
            continue;
        uint32_t vertex_count = count * list->corner_count;
        for (unsigned i = 0; i < layout->output_count; i++) {
            if (layout->outputs[i].stream == stream)
                write_output(pipeline, &layout->outputs[i], list, vertex_count);
        }
        for (unsigned buffer = 0; buffer < MAX_CAPTURE_BUFFERS; buffer++) {
            if (layout->streams[buffer] == stream)
                capture->written[buffer] += (size_t)vertex_count * layout->strides[buffer];
        }
        capture->vertices[stream] += vertex_count;
        pipeline_count(pipeline, COUNTER_CAPTURED + stream, count);
        pipeline_count(pipeline, COUNTER_OVERFLOWED + stream, list->count - count);
    }
}
