#include "render/sheets.h"

#include "shader/survey.h"
#include "texture/sheet.h"

#define KERNEL_LOOKUPS 4

/* A sheet would not show what the pass itself draws. */
static bool is_drawn_to(const struct texture_descriptor *descriptor, const struct render_target *target)
{
    for (unsigned index = 0; index < SURFACE_COUNT; index++) {
        const struct image *image = render_target_surface(target, index)->image;
        for (unsigned level = 0; image && level <= descriptor->last_level; level++) {
            if (descriptor->levels[level] == image ||
                (image->resolves_to && descriptor->levels[level] == image->resolves_to))
                return true;
        }
    }
    return false;
}

void sheets_choose(struct batch *batch, struct shader_snapshot *fragment, const struct render_target *target)
{
    const struct shader *shader = fragment->shader;
    struct texture_key *key = (struct texture_key *)fragment->keys;
    struct texture_descriptor *descriptor = (struct texture_descriptor *)fragment->arguments.textures;
    for_each_bit (slot, shader->writes_memory ? 0 : shader->textures) {
        unsigned lookups = shader->survey->filtered_lookups[slot];
        key->kernel = lookups >= KERNEL_LOOKUPS;
        lookups = is_drawn_to(descriptor, target) ? 0 : lookups;
        for (unsigned level = sheet_choose(key, descriptor, lookups); level--;) {
            struct batch_use *held = batch_hold(batch, (struct resource *)descriptor->levels[level]);
            if (held)
                held->flags |= USED_AS_SHEET;
            else
                key->sheet = SHEET_NONE;
        }
        key++;
        descriptor++;
    }
}

void sheets_refresh(const struct batch *batch)
{
    array_for_each (use, &batch->uses) {
        if (use->flags & USED_AS_SHEET)
            sheet_refresh(CONTAINER_OF(use->resource, struct image, resource));
    }
}
