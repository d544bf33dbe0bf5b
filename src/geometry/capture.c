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

/* How many outputs from the first on are neighbours in the vertex and in the buffer alike. */
static unsigned run_length(const struct vertex_layout *vertex, const struct capture_output *outputs, unsigned count)
{
    int32_t start = vertex_layout_offset(vertex, outputs[0].word);
    unsigned length = 1;
    while (start != VERTEX_WORD_ABSENT && length < MIN(count, 4u) && outputs[length].buffer == outputs[0].buffer &&
           outputs[length].offset == outputs[0].offset + length &&
           vertex_layout_offset(vertex, outputs[length].word) == start + (int32_t)length * 4)
        length++;
    return length;
}

static void write_run(const struct job *job, const struct capture_output *first, unsigned length)
{
    const struct pipeline *pipeline = job->draw->pipeline;
    const struct primitive_list *list = &job->captured->streams[first->stream];
    int32_t offset = vertex_layout_offset(&pipeline->keys[pipeline->last].output.layout, first->word);
    size_t stride = pipeline->capture->layout->strides[first->buffer], count = (size_t)list->count * list->corner_count;
    uint8_t *target = pipeline->capture->buffers[first->buffer].data + job->captured->starts[first->buffer] +
                      first->offset * sizeof(uint32_t);
    for (size_t i = 0; i < count; i++, target += stride) {
        const uint8_t *source = list->vertices + list->corners[i] + offset;
        if (offset == VERTEX_WORD_ABSENT)
            memset(target, 0, sizeof(uint32_t));
        else if (length == 4)
            memcpy(target, source, 4 * sizeof(uint32_t));
        else
            for (size_t word = 0; word < length; word++)
                memcpy(target + word * 4, source + word * 4, sizeof(uint32_t));
    }
}

void capture_write(const struct job *job)
{
    const struct pipeline *pipeline = job->draw->pipeline;
    const struct capture_layout *layout = pipeline->capture->layout;
    for (unsigned i = 0, length; i < layout->output_count; i += length) {
        const struct capture_output *output = &layout->outputs[i];
        length = run_length(&pipeline->keys[pipeline->last].output.layout, output, layout->output_count - i);
        if (job->captured->streams[output->stream].count)
            write_run(job, output, length);
    }
}

void capture_place(struct job *job)
{
    const struct pipeline *pipeline = job->draw->pipeline;
    struct capture *capture = pipeline->capture;
    const struct capture_layout *layout = capture->layout;
    memcpy(job->captured->starts, capture->written, sizeof(capture->written));
    for (unsigned stream = 0; stream < MAX_VERTEX_STREAMS; stream++) {
        struct primitive_list *list = &job->captured->streams[stream];
        uint32_t count = list->count ? primitives_that_fit(capture, stream, list) : UINT32_MAX;
        if (count == UINT32_MAX)
            continue;
        uint32_t vertex_count = count * list->corner_count;
        for (unsigned buffer = 0; buffer < MAX_CAPTURE_BUFFERS; buffer++) {
            if (layout->streams[buffer] == stream)
                capture->written[buffer] += (size_t)vertex_count * layout->strides[buffer];
        }
        capture->vertices[stream] += vertex_count;
        pipeline_count(pipeline, COUNTER_CAPTURED + stream, count);
        pipeline_count(pipeline, COUNTER_OVERFLOWED + stream, list->count - count);
        list->count = count;
    }
}
