#include "state/shader/bound_handles.h"

#include <string.h>

#include "state/texture/residency.h"

#define MAX_UNITS MAX_TEXTURE_UNITS
_Static_assert(MAX_IMAGE_UNITS == MAX_UNITS, "one check serves both kinds of unit");

/* Page 0 of one table, which is measured and then filled. */
struct bound_page {
    enum bindless_kind kind;
    uint16_t shapes[MAX_UNITS]; /* those that are named on each unit */
    uint32_t count;
    struct bindless_page *page;
};

static void find_units(struct bound_page *bound, const struct executable *executable)
{
    array_for_each (uniform, &executable->handle_uniforms) {
        uint64_t handle;
        memcpy(&handle, &executable->values[uniform->value], sizeof(handle));
        const struct type *type = uniform->type->opaque;
        unsigned unit = bindless_unit_of(handle);
        if (unit >= MAX_UNITS || handle != bindless_unit_handle(unit, type->shape) ||
            (type->base == TYPE_IMAGE) != (bound->kind == BINDLESS_IMAGES))
            continue;
        bound->count += !(bound->shapes[unit] & BIT(type->shape));
        bound->shapes[unit] |= BIT(type->shape);
    }
}

static bool add_entry(struct bound_page *bound, uint64_t handle, const struct texture_view *view,
                      const struct sampler_state *sampler)
{
    bool is_image = bound->kind == BINDLESS_IMAGES;
    return bindless_page_set(bound->page, --bound->count, handle, view, is_image ? NULL : sampler, is_image);
}

static bool add_units(struct context *ctx, struct bound_page *bound)
{
    for (unsigned unit = 0; bound->count && unit < MAX_UNITS; unit++) {
        for_each_bit (shape, bound->shapes[unit]) {
            struct texture_binding binding;
            if (bound->kind == BINDLESS_IMAGES) {
                texture_state_resolve_image(ctx, unit, &binding.view);
            } else {
                texture_state_resolve(ctx, unit, shape, &binding);
                texture_adapt_depth_mode(texture_state_bound(&ctx->texture, unit, shape), &binding);
            }
            if (!add_entry(bound, bindless_unit_handle(unit, shape), &binding.view, &binding.sampler))
                return false;
        }
    }
    return true;
}

static bool add_slots(struct bound_page *bound, enum stage stage, const struct shader_bindings *bindings)
{
    for_each_bit (slot, bindings->shader->slots_as_handles[bound->kind]) {
        const struct texture_binding *texture = &bindings->textures[slot];
        if (!add_entry(bound, bindless_slot_handle(stage, bound->kind, slot),
                       bound->kind == BINDLESS_IMAGES ? &bindings->images[slot] : &texture->view, &texture->sampler))
            return false;
    }
    return true;
}

static bool build_page(struct context *ctx, enum bindless_kind kind, unsigned stages,
                       struct executable *const executables[STAGE_COUNT],
                       struct shader_bindings *const bindings[STAGE_COUNT], struct bindless_page **page)
{
    struct bound_page bound = {.kind = kind};
    const struct executable *previous = NULL;
    for_each_bit (stage, stages) {
        if (executables[stage] != previous)
            find_units(&bound, previous = executables[stage]);
        bound.count += (uint32_t)__builtin_popcount(bindings[stage]->shader->slots_as_handles[kind]);
    }
    resource_release((struct resource *)*page);
    *page = bound.page = bound.count ? bindless_page_create(bound.count) : NULL;
    if (!bound.page)
        return !bound.count;
    for_each_bit (stage, stages) {
        if (!add_slots(&bound, stage, bindings[stage]))
            return false;
    }
    return add_units(ctx, &bound);
}

bool bind_handles(struct context *ctx, unsigned stages, struct executable *const executables[STAGE_COUNT],
                  struct shader_bindings *const bindings[STAGE_COUNT])
{
    bindless_table *tables = residency_tables(ctx);
    if (!tables)
        return false;
    unsigned kinds = 0;
    for_each_bit (stage, stages) {
        bindings[stage]->handles = tables;
        kinds |= bindings[stage]->shader->handle_kinds;
    }
    for_each_bit (kind, kinds) {
        if (!build_page(ctx, kind, stages, executables, bindings, &tables[kind].items[0]))
            return false;
    }
    return true;
}
