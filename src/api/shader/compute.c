/* Dispatching compute shaders (chapter 19), and memory barriers (§7.13.2).
 *
 * The renderer orders commands by what they read and write, so a barrier matters only to KILN_DEBUG=barriers. */
#include <string.h>

#include "api/checks/checks.h"
#include "api/shader/shader_api.h"
#include "program/limits.h"

static const struct shader_bindings *prepare_dispatch(struct context *ctx, bool gives_size)
{
    const struct shader_bindings *bindings = NULL;
    unsigned failures = memory_failure_count();
    const char *error = shader_state_prepare_compute(ctx, &bindings);
    if (error && check_allocations(ctx, failures))
        api_error(ctx, GL_INVALID_OPERATION, "%s", error);
    if (!bindings || gives_size == !bindings->shader->layout.group_size[0])
        return bindings;
    api_error(ctx, GL_INVALID_OPERATION, "the program has a %s work group size", gives_size ? "fixed" : "variable");
    return NULL;
}

static void dispatch(struct context *ctx, const struct shader_bindings *bindings, const uint32_t group_count[3],
                     const uint16_t size[3])
{
    if (!group_count[0] || !group_count[1] || !group_count[2] || !context_should_render(ctx))
        return;
    struct counter *invocations = ctx->draw.counters[COUNTER_INVOCATIONS + STAGE_COMPUTE];
    if (invocations)
        invocations->value += (uint64_t)group_count[0] * group_count[1] * group_count[2] * size[0] * size[1] * size[2];
    renderer_dispatch(ctx->renderer, &(struct dispatch_command){bindings,
                                                                {group_count[0], group_count[1], group_count[2]},
                                                                {size[0], size[1], size[2]}});
}

static bool check_counts(struct context *ctx, const uint32_t counts[3])
{
    return check_index(ctx, "num_groups_x", counts[0], MAX_WORK_GROUP_COUNT + 1) &&
           check_index(ctx, "num_groups_y", counts[1], MAX_WORK_GROUP_COUNT + 1) &&
           check_index(ctx, "num_groups_z", counts[2], MAX_WORK_GROUP_COUNT + 1);
}

void api_DispatchCompute(struct context *ctx, GLuint num_groups_x, GLuint num_groups_y, GLuint num_groups_z)
{
    const uint32_t counts[] = {num_groups_x, num_groups_y, num_groups_z};
    const struct shader_bindings *bindings = prepare_dispatch(ctx, false);
    if (bindings && check_counts(ctx, counts))
        dispatch(ctx, bindings, counts, bindings->shader->layout.group_size);
}

void api_DispatchComputeGroupSizeARB(struct context *ctx, GLuint num_groups_x, GLuint num_groups_y, GLuint num_groups_z,
                                     GLuint group_size_x, GLuint group_size_y, GLuint group_size_z)
{
    const uint32_t counts[] = {num_groups_x, num_groups_y, num_groups_z};
    const struct shader_bindings *bindings = prepare_dispatch(ctx, true);
    if (!bindings || !check_counts(ctx, counts))
        return;
    uint64_t invocations = (uint64_t)group_size_x * group_size_y * group_size_z;
    if (MAX(group_size_x, MAX(group_size_y, group_size_z)) > MAX_WORK_GROUP_SIZE || !invocations ||
        invocations > MAX_WORK_GROUP_INVOCATIONS)
        api_error(ctx, GL_INVALID_VALUE, "the group is %u by %u by %u, and must have 1 to %u invocations", group_size_x,
                  group_size_y, group_size_z, MAX_WORK_GROUP_INVOCATIONS);
    else
        dispatch(ctx, bindings, counts, (const uint16_t[]){group_size_x, group_size_y, group_size_z});
}

void api_DispatchComputeIndirect(struct context *ctx, GLintptr indirect)
{
    uint32_t counts[3];
    if (indirect < 0 || indirect % 4) {
        api_error(ctx, GL_INVALID_VALUE, "indirect is %lld, which is negative or no multiple of 4",
                  (long long)indirect);
        return;
    }
    struct buffer *buffer = ctx->buffers.bound[BUFFER_DISPATCH_INDIRECT];
    const struct shader_bindings *bindings = prepare_dispatch(ctx, false);
    if (!bindings || !check_buffer_use(ctx, "GL_DISPATCH_INDIRECT_BUFFER", buffer, (uint64_t)indirect, sizeof(counts)))
        return;
    memcpy(counts, buffer_access(ctx, buffer, ACCESS_READ) + indirect, sizeof(counts));
    /* Counts that are too large are no error here, and their result is undefined. */
    if (MAX(counts[0], MAX(counts[1], counts[2])) <= MAX_WORK_GROUP_COUNT)
        dispatch(ctx, bindings, counts, bindings->shader->layout.group_size);
}

#define REGION_BARRIERS                                                                                \
    (GL_ATOMIC_COUNTER_BARRIER_BIT | GL_FRAMEBUFFER_BARRIER_BIT | GL_SHADER_IMAGE_ACCESS_BARRIER_BIT | \
     GL_SHADER_STORAGE_BARRIER_BIT | GL_TEXTURE_FETCH_BARRIER_BIT | GL_UNIFORM_BARRIER_BIT)

static void check_barriers(struct context *ctx, GLbitfield barriers, GLbitfield known)
{
    if (barriers != GL_ALL_BARRIER_BITS && barriers & ~known)
        api_error(ctx, GL_INVALID_VALUE, "barriers has the unknown bits 0x%x", barriers & ~known);
    else
        barriers_note(ctx, barriers == GL_ALL_BARRIER_BITS && known != REGION_BARRIERS ? barriers : barriers & known);
}

void api_MemoryBarrier(struct context *ctx, GLbitfield barriers)
{
    check_barriers(ctx, barriers,
                   REGION_BARRIERS | GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT | GL_ELEMENT_ARRAY_BARRIER_BIT |
                       GL_COMMAND_BARRIER_BIT | GL_PIXEL_BUFFER_BARRIER_BIT | GL_TEXTURE_UPDATE_BARRIER_BIT |
                       GL_BUFFER_UPDATE_BARRIER_BIT | GL_TRANSFORM_FEEDBACK_BARRIER_BIT |
                       GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT | GL_QUERY_BUFFER_BARRIER_BIT);
}

void api_MemoryBarrierByRegion(struct context *ctx, GLbitfield barriers)
{
    check_barriers(ctx, barriers, REGION_BARRIERS);
}

/* A shader that reads the framebuffer always sees every earlier fragment. */
void api_FramebufferFetchBarrierEXT(UNUSED struct context *ctx)
{
}
