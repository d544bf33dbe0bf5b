#include "render/command.h"

static bool visit_view(const struct texture_view *view, bool writes, use_visitor *visit, void *data)
{
    enum access access = writes ? ACCESS_WRITE : ACCESS_READ;
    for (unsigned level = 0; level < view->level_count; level++) {
        if (!visit(data, (struct use){&view->levels[level]->resource, access, true}))
            return false;
    }
    return !view->buffer || visit(data, (struct use){view->buffer, access, false});
}

bool uses_of_stage(const struct shader_bindings *bindings, use_visitor *visit, void *data)
{
    const struct shader *shader = bindings->shader;
    for_each_bit (slot, shader->buffers) {
        struct resource *owner = bindings->buffers[slot].owner;
        if (owner && !visit(data, shader->written_buffers & BIT64(slot) ? use_to_write(owner) : use_to_read(owner)))
            return false;
    }
    for_each_bit (slot, shader->textures) {
        if (!visit_view(&bindings->textures[slot].view, false, visit, data))
            return false;
    }
    for_each_bit (slot, shader->images) {
        if (!visit_view(&bindings->images[slot], shader->written_images & BIT(slot), visit, data))
            return false;
    }
    return true;
}

static bool visit_page(struct bindless_page *page, bool writes, use_visitor *visit, void *data)
{
    array_for_each (storage, &page->storage) {
        enum access access = writes && storage->is_writable ? ACCESS_WRITE : ACCESS_READ;
        if (!visit(data, (struct use){storage->resource, access, storage->is_image}))
            return false;
    }
    return visit(data, use_to_read(page));
}

bool uses_of_handles(const struct shader_bindings *bindings, use_visitor *visit, use_visitor *known, void *data)
{
    for_each_bit (kind, bindings->shader->handle_kinds) {
        bool writes = kind == BINDLESS_IMAGES && bindings->shader->writes_handles;
        array_for_each (page, &bindings->handles[kind]) {
            if (*page && (writes || !known || !known(data, use_to_read(*page))) &&
                !visit_page(*page, writes, visit, data))
                return false;
        }
    }
    return true;
}

void use_prepare(struct use use)
{
    if (!use.by_texel)
        return;
    struct image *image = CONTAINER_OF(use.resource, struct image, resource);
    (use.access == ACCESS_WRITE ? image_prepare_write : image_settle)(image);
}
