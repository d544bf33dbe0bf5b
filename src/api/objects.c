/* What the commands that make, find and delete objects have in common. */
#include "api/api.h"

void api_generate_names(struct context *ctx, enum object_kind kind, GLsizei count, GLuint *names)
{
    if (check_not_negative(ctx, "n", count) && names && !names_generate(context_names(ctx, kind), count, names))
        api_out_of_memory(ctx);
}

void api_create_objects(struct context *ctx, enum object_kind kind, GLsizei count, GLuint *names,
                        object_factory *create, const void *data)
{
    struct name_table *table = context_names(ctx, kind);
    if (!check_not_negative(ctx, "n", count) || !names)
        return;
    if (!names_generate(table, count, names)) {
        api_out_of_memory(ctx);
        return;
    }
    GLsizei made = 0;
    while (made < count && names_insert(table, create(ctx, names[made], data)))
        made++;
    if (made == count)
        return;
    for (GLsizei i = 0; i < count; i++) {
        names_remove(table, names[i]);
        names[i] = 0;
    }
    api_out_of_memory(ctx);
}

void api_delete_objects(struct context *ctx, enum object_kind kind, GLsizei count, const GLuint *names,
                        void (*unbind)(struct context *ctx, void *object))
{
    struct name_table *table = context_names(ctx, kind);
    if (!check_not_negative(ctx, "n", count) || !names)
        return;
    for (GLsizei i = 0; i < count; i++) {
        void *object = names_find(table, names[i]);
        if (object && unbind)
            unbind(ctx, object);
        names_remove(table, names[i]);
    }
}

void *api_find_object(struct context *ctx, enum object_kind kind, const char *argument, GLuint name)
{
    void *object = names_find(context_names(ctx, kind), name);
    if (!object)
        api_error(ctx, GL_INVALID_OPERATION, "%s is %u, which names no such object", argument, name);
    return object;
}

void *api_realize_object(struct context *ctx, enum object_kind kind, GLuint name, bool must_be_generated,
                         object_factory *create, const void *data)
{
    struct name_table *table = context_names(ctx, kind);
    void *object = names_find(table, name);
    if (LIKELY(object))
        return object;
    if (!name || (must_be_generated && !names_in_use(table, name))) {
        api_error(ctx, GL_INVALID_OPERATION, "the name %u has not been generated, or has been deleted", name);
        return NULL;
    }
    object = names_adopt(table, create(ctx, name, data));
    if (!object)
        api_out_of_memory(ctx);
    return object;
}
