/* The glGet tables for the state in state/groups.h, for buffers and vertex arrays, and for the context itself. */
#include "api/context/strings.h"
#include "fbo/framebuffer.h"
#include "state/debug.h"
#include "state/session.h"
#include "state/transform_feedback.h"
#include "util/clock.h"
#include "util/options/machine.h"

#define FROM_ES3 (IN_DESKTOP | IN_ES3)
#define FROM_ES31 (IN_DESKTOP | IN_ES31)
#define NOT_ES2 (IN_DESKTOP | IN_ES1)

static bool get_context_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    const struct debug_state *debug = ctx->debug;
    switch (pname) {
        GET_INT(GL_MAJOR_VERSION, FROM_ES3, ctx->version / 10);
        GET_INT(GL_MINOR_VERSION, FROM_ES3, ctx->version % 10);
        GET_INT(GL_CONTEXT_FLAGS, IN_SHADERS, ctx->flags);
        GET_INT(GL_CONTEXT_PROFILE_MASK, IN_DESKTOP,
                context_is(ctx, IN_CORE) ? GL_CONTEXT_CORE_PROFILE_BIT : GL_CONTEXT_COMPATIBILITY_PROFILE_BIT);
        GET_INT(GL_NUM_EXTENSIONS, FROM_ES3, strings_extension_count(ctx));
        GET_INT(GL_NUM_SHADING_LANGUAGE_VERSIONS, IN_DESKTOP, strings_shading_language_count(ctx));
        GET_INT(GL_NUM_SPIR_V_EXTENSIONS, IN_DESKTOP, strings_spirv_extension_count());
        GET_INT(GL_CONTEXT_ROBUST_ACCESS, IN_SHADERS, (ctx->flags & GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT) != 0);
        GET_ENUM(GL_RESET_NOTIFICATION_STRATEGY, IN_SHADERS,
                 ctx->session->lose_on_reset ? GL_LOSE_CONTEXT_ON_RESET : GL_NO_RESET_NOTIFICATION);
        GET_ENUM(GL_CONTEXT_RELEASE_BEHAVIOR, IN_SHADERS,
                 ctx->session->flush_on_release ? GL_CONTEXT_RELEASE_BEHAVIOR_FLUSH : GL_NONE);
        GET_INT(GL_TIMESTAMP, IN_SHADERS, clock_of_program());
        GET_INT(GL_GPU_DISJOINT_EXT, IN_ES2, false);

        GET_INT(GL_DEBUG_LOGGED_MESSAGES, IN_ALL, debug->log.count);
        GET_INT(GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH, IN_ALL, debug->log.count ? debug->log.items[0].length + 1 : 0);
        GET_INT(GL_DEBUG_GROUP_STACK_DEPTH, IN_ALL, debug->groups.count + 1);
        GET_POINTER(GL_DEBUG_CALLBACK_FUNCTION, IN_ALL, (const void *)debug->callback);
        GET_POINTER(GL_DEBUG_CALLBACK_USER_PARAM, IN_ALL, debug->callback_data);
    }
    const GLenum *hint = api_find_hint(ctx, pname);
    return hint && GET_LIST(get_set_ints, GET_AS_ENUM, int64_t, *hint);
}

static int64_t kilobytes_left(uint64_t taken)
{
    uint64_t size = machine_memory_size();
    return (int64_t)MIN((size - MIN(taken, size)) / 1024, INT32_MAX);
}

/* ATI_meminfo and NVX_gpu_memory_info. All memory is one pool, from which nothing is ever evicted. */
static bool get_memory_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    switch (pname) {
        GET_INT(GL_GPU_MEMORY_INFO_DEDICATED_VIDMEM_NVX, IN_DESKTOP, kilobytes_left(0));
        GET_INT(GL_GPU_MEMORY_INFO_TOTAL_AVAILABLE_MEMORY_NVX, IN_DESKTOP, kilobytes_left(0));
        GET_INT(GL_GPU_MEMORY_INFO_CURRENT_AVAILABLE_VIDMEM_NVX, IN_DESKTOP, kilobytes_left(memory_mapped_size()));
        GET_INT(GL_GPU_MEMORY_INFO_EVICTION_COUNT_NVX, IN_DESKTOP, 0);
        GET_INT(GL_GPU_MEMORY_INFO_EVICTED_MEMORY_NVX, IN_DESKTOP, 0);
    }
    if (pname < GL_VBO_FREE_MEMORY_ATI || pname > GL_RENDERBUFFER_FREE_MEMORY_ATI || !context_is(ctx, IN_DESKTOP))
        return false;
    int64_t left = kilobytes_left(memory_mapped_size());
    return GET_LIST(get_set_ints, GET_AS_INT, int64_t, left, left, 0, 0);
}

static bool get_limit(struct context *ctx, GLenum pname, struct get_value *value)
{
    switch (pname) {
        GET_INT(GL_SUBPIXEL_BITS, IN_ALL, 8);
        GET_INT(GL_MAX_SUBPIXEL_PRECISION_BIAS_BITS_NV, IN_SHADERS, MAX_PRECISION_BIAS);
        GET_INT(GL_MAX_WINDOW_RECTANGLES_EXT, FROM_ES3, MAX_WINDOW_RECTANGLES);
        GET_INT(GL_MAX_VIEWPORT_DIMS, IN_ALL, MAX_TEXTURE_SIZE, MAX_TEXTURE_SIZE);
        GET_INT(GL_MAX_VIEWPORTS, FROM_ES31, MAX_VIEWPORTS);
        GET_INT(GL_VIEWPORT_SUBPIXEL_BITS, FROM_ES31, 8);
        GET_FLOAT(GL_VIEWPORT_BOUNDS_RANGE, FROM_ES31, VIEWPORT_BOUNDS_MIN, VIEWPORT_BOUNDS_MAX);
        GET_ENUM(GL_LAYER_PROVOKING_VERTEX, FROM_ES31,
                 context_is(ctx, IN_ES) ? GL_LAST_VERTEX_CONVENTION : GL_PROVOKING_VERTEX);
        GET_ENUM(GL_VIEWPORT_INDEX_PROVOKING_VERTEX, FROM_ES31,
                 context_is(ctx, IN_ES) ? GL_LAST_VERTEX_CONVENTION : GL_PROVOKING_VERTEX);
        GET_INT(GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION, IN_COMPATIBILITY, true);
        GET_INT(GL_MAX_CLIP_DISTANCES, NOT_ES2 | IN_ES3, MAX_CLIP_DISTANCES);
        GET_INT(GL_MAX_CULL_DISTANCES, FROM_ES3, MAX_CLIP_DISTANCES);
        GET_INT(GL_MAX_COMBINED_CLIP_AND_CULL_DISTANCES, FROM_ES3, MAX_CLIP_DISTANCES);

        GET_FLOAT(GL_ALIASED_POINT_SIZE_RANGE, IN_ALL, 1, MAX_POINT_SIZE);
        GET_FLOAT(GL_SMOOTH_POINT_SIZE_RANGE, NOT_ES2, 1, MAX_POINT_SIZE);
        GET_FLOAT(GL_SMOOTH_POINT_SIZE_GRANULARITY, IN_DESKTOP, 0.125);
        GET_FLOAT(GL_ALIASED_LINE_WIDTH_RANGE, IN_ALL, 1, MAX_LINE_WIDTH);
        GET_FLOAT(GL_SMOOTH_LINE_WIDTH_RANGE, NOT_ES2, 1, MAX_LINE_WIDTH);
        GET_FLOAT(GL_SMOOTH_LINE_WIDTH_GRANULARITY, IN_DESKTOP, 0.125);
        GET_FLOAT(GL_MULTISAMPLE_LINE_WIDTH_RANGE, IN_DESKTOP | IN_ES32, 1, MAX_LINE_WIDTH);
        GET_FLOAT(GL_MULTISAMPLE_LINE_WIDTH_GRANULARITY, IN_DESKTOP | IN_ES32, 0.125);
        GET_FLOAT(GL_MIN_FRAGMENT_INTERPOLATION_OFFSET, FROM_ES3, -0.5);
        GET_FLOAT(GL_MAX_FRAGMENT_INTERPOLATION_OFFSET, FROM_ES3, 0.5);
        GET_INT(GL_FRAGMENT_INTERPOLATION_OFFSET_BITS, FROM_ES3, 4);
        GET_INT(GL_MAX_SAMPLE_MASK_WORDS, FROM_ES31, 1);
        GET_INT(GL_MAX_DUAL_SOURCE_DRAW_BUFFERS, IN_SHADERS, 1);

        GET_INT(GL_MAX_VERTEX_ATTRIBS, IN_SHADERS, MAX_VERTEX_ATTRIBUTES);
        GET_INT(GL_MAX_VERTEX_ATTRIB_BINDINGS, FROM_ES31, MAX_VERTEX_ATTRIBUTES);
        GET_INT(GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET, FROM_ES31, MAX_VERTEX_RELATIVE_OFFSET);
        GET_INT(GL_MAX_VERTEX_ATTRIB_STRIDE, FROM_ES31, MAX_VERTEX_STRIDE);
        GET_INT(GL_MAX_ELEMENTS_VERTICES, IN_COMPATIBILITY | FROM_ES3, 1 << 20);
        GET_INT(GL_MAX_ELEMENTS_INDICES, IN_COMPATIBILITY | FROM_ES3, 1 << 20);
        GET_INT(GL_MAX_ELEMENT_INDEX, FROM_ES3, UINT32_MAX);
        GET_INT(GL_MAX_PATCH_VERTICES, FROM_ES31, MAX_PATCH_VERTICES);
        GET_INT(GL_MAX_TESS_GEN_LEVEL, FROM_ES31, MAX_TESSELLATION_LEVEL);
        GET_INT(GL_PRIMITIVE_RESTART_FOR_PATCHES_SUPPORTED, FROM_ES31, false);
        GET_INT(GL_MAX_VERTEX_STREAMS, IN_DESKTOP, MAX_VERTEX_STREAMS);
        GET_INT(GL_MAX_TRANSFORM_FEEDBACK_BUFFERS, IN_DESKTOP, MAX_CAPTURE_BUFFERS);
        GET_INT(GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS, FROM_ES3, MAX_CAPTURE_BUFFERS);

        GET_INT(GL_MIN_MAP_BUFFER_ALIGNMENT, IN_DESKTOP, 64);
        GET_INT(GL_MAX_UNIFORM_BUFFER_BINDINGS, FROM_ES3, MAX_UNIFORM_BUFFER_BINDINGS);
        GET_INT(GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS, FROM_ES31, MAX_STORAGE_BUFFER_BINDINGS);
        GET_INT(GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS, FROM_ES31, MAX_COUNTER_BUFFER_BINDINGS);
        GET_INT(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, FROM_ES3, BLOCK_OFFSET_ALIGNMENT);
        GET_INT(GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT, FROM_ES31, BLOCK_OFFSET_ALIGNMENT);

        GET_INT(GL_MAX_SERVER_WAIT_TIMEOUT, IN_ALL, INT64_MAX);
        GET_INT(GL_MAX_DEBUG_MESSAGE_LENGTH, IN_ALL, MAX_DEBUG_MESSAGE_LENGTH);
        GET_INT(GL_MAX_DEBUG_LOGGED_MESSAGES, IN_ALL, MAX_DEBUG_LOGGED_MESSAGES);
        GET_INT(GL_MAX_DEBUG_GROUP_STACK_DEPTH, IN_ALL, MAX_DEBUG_GROUP_DEPTH);
        GET_INT(GL_MAX_LABEL_LENGTH, IN_ALL, MAX_LABEL_LENGTH);
    }
    return false;
}

#define GET_BUFFER(pname, apis, target) GET_INT(pname, apis, object_name(ctx->buffers.bound[target]))

static bool get_binding(struct context *ctx, GLenum pname, struct get_value *value)
{
    switch (pname) {
        GET_BUFFER(GL_ARRAY_BUFFER_BINDING, IN_ALL, BUFFER_ARRAY);
        GET_BUFFER(GL_COPY_READ_BUFFER_BINDING, FROM_ES3, BUFFER_COPY_READ);
        GET_BUFFER(GL_COPY_WRITE_BUFFER_BINDING, FROM_ES3, BUFFER_COPY_WRITE);
        GET_BUFFER(GL_PIXEL_PACK_BUFFER_BINDING, IN_SHADERS, BUFFER_PIXEL_PACK);
        GET_BUFFER(GL_PIXEL_UNPACK_BUFFER_BINDING, IN_SHADERS, BUFFER_PIXEL_UNPACK);
        GET_BUFFER(GL_TEXTURE_BUFFER_BINDING, FROM_ES31, BUFFER_TEXTURE);
        GET_BUFFER(GL_DRAW_INDIRECT_BUFFER_BINDING, FROM_ES31, BUFFER_DRAW_INDIRECT);
        GET_BUFFER(GL_DISPATCH_INDIRECT_BUFFER_BINDING, FROM_ES31, BUFFER_DISPATCH_INDIRECT);
        GET_BUFFER(GL_PARAMETER_BUFFER_BINDING, IN_DESKTOP, BUFFER_PARAMETER);
        GET_BUFFER(GL_QUERY_BUFFER_BINDING, IN_DESKTOP, BUFFER_QUERY);
        GET_BUFFER(GL_UNIFORM_BUFFER_BINDING, FROM_ES3, BUFFER_UNIFORM);
        GET_BUFFER(GL_SHADER_STORAGE_BUFFER_BINDING, FROM_ES31, BUFFER_STORAGE);
        GET_BUFFER(GL_ATOMIC_COUNTER_BUFFER_BINDING, FROM_ES31, BUFFER_COUNTER);
        GET_BUFFER(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, FROM_ES3, BUFFER_TRANSFORM_FEEDBACK);
        GET_INT(GL_ELEMENT_ARRAY_BUFFER_BINDING, IN_ALL, object_name(ctx->vertex_array->element_buffer));
        GET_INT(GL_VERTEX_ARRAY_BINDING, IN_ALL, object_name(ctx->vertex_array));
        GET_INT(GL_TRANSFORM_FEEDBACK_BINDING, FROM_ES3, object_name(ctx->feedback));
        GET_INT(GL_TRANSFORM_FEEDBACK_ACTIVE, FROM_ES3, ctx->feedback->active);
        GET_INT(GL_TRANSFORM_FEEDBACK_PAUSED, FROM_ES3, ctx->feedback->paused);
    }
    return false;
}

static bool get_geometry_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    switch (pname) {
        GET_ENUM(GL_PRIMITIVE_RESTART_INDEX, IN_DESKTOP, ctx->restart.index);
        GET_ENUM(GL_PRIMITIVE_RESTART_INDEX_NV, IN_COMPATIBILITY, ctx->restart.index);
        GET_INT(GL_PATCH_VERTICES, FROM_ES31, ctx->patch.vertices);
        GET_FLOATS(GL_PATCH_DEFAULT_OUTER_LEVEL, IN_DESKTOP, ctx->patch.outer_levels, 4);
        GET_FLOATS(GL_PATCH_DEFAULT_INNER_LEVEL, IN_DESKTOP, ctx->patch.inner_levels, 2);
        GET_FLOATS(GL_PRIMITIVE_BOUNDING_BOX, FROM_ES31, ctx->patch.bounding_box, 8);
        GET_ENUM(GL_PROVOKING_VERTEX, IN_DESKTOP, ctx->shading.provoking_vertex);
        GET_ENUM(GL_CLIP_ORIGIN, IN_SHADERS, ctx->transform.clip_origin);
        GET_ENUM(GL_CLIP_DEPTH_MODE, IN_SHADERS, ctx->transform.clip_depth_mode);
        GET_ROW(GL_VIEWPORT, IN_ALL, get_set_floats(value, GET_AS_FLOAT, ctx->viewport.boxes[0], 4));
        GET_ROW(GL_DEPTH_RANGE, IN_ALL, get_set_doubles(value, GET_AS_NORMALIZED, ctx->viewport.depth_ranges[0], 2));

        GET_FLOAT(GL_POINT_SIZE, NOT_ES2, ctx->point.size);
        GET_FLOAT(GL_POINT_FADE_THRESHOLD_SIZE, NOT_ES2, ctx->point.fade_threshold);
        GET_ENUM(GL_POINT_SPRITE_COORD_ORIGIN, IN_DESKTOP, ctx->point.sprite_origin);
        GET_FLOAT(GL_LINE_WIDTH, IN_ALL, ctx->line.width);
        GET_ENUM(GL_CULL_FACE_MODE, IN_ALL, ctx->polygon.cull_face);
        GET_ENUM(GL_FRONT_FACE, IN_ALL, ctx->polygon.front_face);
        GET_ENUM(GL_POLYGON_MODE, IN_DESKTOP, ctx->polygon.modes[0], ctx->polygon.modes[1]);
        GET_FLOAT(GL_POLYGON_OFFSET_FACTOR, IN_ALL, ctx->polygon.offset_factor);
        GET_FLOAT(GL_POLYGON_OFFSET_UNITS, IN_ALL, ctx->polygon.offset_units);
        GET_FLOAT(GL_POLYGON_OFFSET_CLAMP, IN_ALL, ctx->polygon.offset_clamp);
    }
    return false;
}

static bool get_blend_color(struct context *ctx, struct get_value *value)
{
    bool clamped = context_is(ctx, GATE_ES20) || (context_is(ctx, IN_COMPATIBILITY) &&
                                                  context_clamps_now(ctx, ctx->legacy.color.clamp_fragment_color));
    get_set_floats(value, GET_AS_NORMALIZED, ctx->color.blend_color, 4);
    for (size_t i = 0; clamped && i < 4; i++)
        value->floats[i] = CLAMP(value->floats[i], 0, 1);
    return true;
}

/* It is clamped to the bits that the draw framebuffer has, which are eight or none. */
static int stencil_reference(const struct context *ctx, const struct stencil_face *face)
{
    return framebuffer_format(ctx->framebuffer.bound[FRAMEBUFFER_DRAW], SLOT_STENCIL)
               ? CLAMP(face->reference, 0, UINT8_MAX)
               : 0;
}

static bool get_stencil_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    const struct stencil_face *front = &ctx->stencil.faces[ctx->stencil.active_side];
    const struct stencil_face *back = &ctx->stencil.faces[STENCIL_BACK];
    switch (pname) {
        GET_ENUM(GL_ACTIVE_STENCIL_FACE_EXT, IN_COMPATIBILITY, ctx->stencil.active_side ? GL_BACK : GL_FRONT);
        GET_ENUM(GL_STENCIL_FUNC, IN_ALL, front->function);
        GET_ENUM(GL_STENCIL_FAIL, IN_ALL, front->fail);
        GET_ENUM(GL_STENCIL_PASS_DEPTH_FAIL, IN_ALL, front->depth_fail);
        GET_ENUM(GL_STENCIL_PASS_DEPTH_PASS, IN_ALL, front->pass);
        GET_INT(GL_STENCIL_REF, IN_ALL, stencil_reference(ctx, front));
        GET_ENUM(GL_STENCIL_VALUE_MASK, IN_ALL, front->read_mask);
        GET_ENUM(GL_STENCIL_WRITEMASK, IN_ALL, front->write_mask);
        GET_ENUM(GL_STENCIL_BACK_FUNC, IN_SHADERS, back->function);
        GET_ENUM(GL_STENCIL_BACK_FAIL, IN_SHADERS, back->fail);
        GET_ENUM(GL_STENCIL_BACK_PASS_DEPTH_FAIL, IN_SHADERS, back->depth_fail);
        GET_ENUM(GL_STENCIL_BACK_PASS_DEPTH_PASS, IN_SHADERS, back->pass);
        GET_INT(GL_STENCIL_BACK_REF, IN_SHADERS, stencil_reference(ctx, back));
        GET_ENUM(GL_STENCIL_BACK_VALUE_MASK, IN_SHADERS, back->read_mask);
        GET_ENUM(GL_STENCIL_BACK_WRITEMASK, IN_SHADERS, back->write_mask);
    }
    return false;
}

static bool get_fragment_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    switch (pname) {
        GET_FLOAT(GL_SAMPLE_COVERAGE_VALUE, IN_ALL, ctx->multisample.coverage);
        GET_INT(GL_SAMPLE_COVERAGE_INVERT, IN_ALL, ctx->multisample.coverage_invert);
        GET_ENUM(GL_ALPHA_TO_COVERAGE_DITHER_MODE_NV, IN_SHADERS, ctx->multisample.coverage_dither);
        GET_INT(GL_SUBPIXEL_PRECISION_BIAS_X_BITS_NV, IN_SHADERS, ctx->conservative.precision_bias[0]);
        GET_INT(GL_SUBPIXEL_PRECISION_BIAS_Y_BITS_NV, IN_SHADERS, ctx->conservative.precision_bias[1]);
        GET_INT(GL_NUM_WINDOW_RECTANGLES_EXT, FROM_ES3, ctx->window_rectangles.count);
        GET_ENUM(GL_WINDOW_RECTANGLE_MODE_EXT, FROM_ES3,
                 ctx->window_rectangles.inclusive ? GL_INCLUSIVE_EXT : GL_EXCLUSIVE_EXT);
        GET_FLOAT(GL_MIN_SAMPLE_SHADING_VALUE, FROM_ES3, ctx->multisample.min_sample_shading);
        GET_ENUM(GL_DEPTH_FUNC, IN_ALL, ctx->depth.function);
        GET_INT(GL_DEPTH_WRITEMASK, IN_ALL, ctx->depth.write);
        GET_NORMALIZED(GL_DEPTH_BOUNDS_EXT, IN_DESKTOP, ctx->depth.bounds[0], ctx->depth.bounds[1]);
        GET_ENUM(GL_LOGIC_OP_MODE, NOT_ES2, ctx->color.logic_op);
        GET_ENUM(GL_CLAMP_READ_COLOR, IN_DESKTOP, ctx->color.clamp_read);
        GET_ROW(GL_BLEND_COLOR, IN_SHADERS, get_blend_color(ctx, value));
    }
    return false;
}

#define GET_ENUM_AT(pname, apis, count, ...) \
    GET_ROW_AT(pname, apis, count, GET_LIST(get_set_ints, GET_AS_ENUM, int64_t, __VA_ARGS__))

/* The values that have an index, and that plain glGet gives for index 0. */
static bool get_per_buffer_value(struct context *ctx, GLenum pname, GLuint index, struct get_value *value)
{
    const struct blend_state *blend = &ctx->color.blend[index % MAX_DRAW_BUFFERS];
    unsigned mask = ctx->color.write_masks[index % MAX_DRAW_BUFFERS];
    const struct rect *box = &ctx->scissor.boxes[index % MAX_VIEWPORTS];
    switch (pname) {
        GET_ENUM_AT(GL_BLEND_SRC, NOT_ES2, MAX_DRAW_BUFFERS, blend->source_rgb);
        GET_ENUM_AT(GL_BLEND_DST, NOT_ES2, MAX_DRAW_BUFFERS, blend->destination_rgb);
        GET_ENUM_AT(GL_BLEND_SRC_RGB, IN_ALL, MAX_DRAW_BUFFERS, blend->source_rgb);
        GET_ENUM_AT(GL_BLEND_DST_RGB, IN_ALL, MAX_DRAW_BUFFERS, blend->destination_rgb);
        GET_ENUM_AT(GL_BLEND_SRC_ALPHA, IN_ALL, MAX_DRAW_BUFFERS, blend->source_alpha);
        GET_ENUM_AT(GL_BLEND_DST_ALPHA, IN_ALL, MAX_DRAW_BUFFERS, blend->destination_alpha);
        GET_ENUM_AT(GL_BLEND_EQUATION_RGB, IN_ALL, MAX_DRAW_BUFFERS, blend->equation_rgb);
        GET_ENUM_AT(GL_BLEND_EQUATION_ALPHA, IN_ALL, MAX_DRAW_BUFFERS, blend->equation_alpha);
        GET_INT_AT(GL_COLOR_WRITEMASK, IN_ALL, MAX_DRAW_BUFFERS, mask & 1, mask >> 1 & 1, mask >> 2 & 1, mask >> 3);
        GET_INT_AT(GL_SCISSOR_BOX, IN_ALL, MAX_VIEWPORTS, box->x, box->y, box->width, box->height);
    }
    return false;
}

bool get_core_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    return get_binding(ctx, pname, value) || get_geometry_value(ctx, pname, value) ||
           get_per_buffer_value(ctx, pname, 0, value) || get_fragment_value(ctx, pname, value) ||
           get_stencil_value(ctx, pname, value) || get_limit(ctx, pname, value) ||
           get_memory_value(ctx, pname, value) || get_context_value(ctx, pname, value);
}

#define GET_RANGES(prefix, apis, bindings)                                                             \
    GET_INT_AT(prefix##_BINDING, apis, ARRAY_LENGTH(bindings), object_name((bindings)[index].buffer)); \
    GET_INT_AT(prefix##_START, apis, ARRAY_LENGTH(bindings), (bindings)[index].offset);                \
    GET_INT_AT(prefix##_SIZE, apis, ARRAY_LENGTH(bindings), (bindings)[index].size)

bool get_core_indexed(struct context *ctx, GLenum pname, GLuint index, struct get_value *value)
{
    const struct array_binding *arrays = ctx->vertex_array->bindings;
    const struct rect *box = &ctx->window_rectangles.boxes[index % MAX_WINDOW_RECTANGLES];
    switch (pname) {
        GET_INT_AT(GL_WINDOW_RECTANGLE_EXT, FROM_ES3, MAX_WINDOW_RECTANGLES, box->x, box->y, box->width, box->height);
        GET_RANGES(GL_UNIFORM_BUFFER, FROM_ES3, ctx->buffers.uniform);
        GET_RANGES(GL_SHADER_STORAGE_BUFFER, FROM_ES31, ctx->buffers.storage);
        GET_RANGES(GL_ATOMIC_COUNTER_BUFFER, FROM_ES31, ctx->buffers.counter);
        GET_RANGES(GL_TRANSFORM_FEEDBACK_BUFFER, FROM_ES3, ctx->feedback->bindings);
        GET_INT_AT(GL_VERTEX_BINDING_BUFFER, FROM_ES31, MAX_VERTEX_ATTRIBUTES, object_name(arrays[index].buffer));
        GET_INT_AT(GL_VERTEX_BINDING_OFFSET, FROM_ES31, MAX_VERTEX_ATTRIBUTES, arrays[index].offset);
        GET_INT_AT(GL_VERTEX_BINDING_STRIDE, FROM_ES31, MAX_VERTEX_ATTRIBUTES, arrays[index].stride);
        GET_INT_AT(GL_VERTEX_BINDING_DIVISOR, FROM_ES31, MAX_VERTEX_ATTRIBUTES, arrays[index].divisor);
        GET_INT_AT(GL_SAMPLE_MASK_VALUE, FROM_ES31, 1, (GLint)ctx->multisample.mask);
        GET_ROW_AT(GL_VIEWPORT, FROM_ES31, MAX_VIEWPORTS,
                   get_set_floats(value, GET_AS_FLOAT, ctx->viewport.boxes[index], 4));
        GET_ROW_AT(GL_DEPTH_RANGE, FROM_ES31, MAX_VIEWPORTS,
                   get_set_doubles(value, GET_AS_NORMALIZED, ctx->viewport.depth_ranges[index], 2));
    }
    return get_per_buffer_value(ctx, pname, index, value);
}
