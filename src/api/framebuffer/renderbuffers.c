/* Renderbuffer objects (GL 4.6 §9.2.4). */
#include "api/framebuffer/commands.h"

static void *create_renderbuffer(UNUSED struct context *ctx, GLuint name, UNUSED const void *data)
{
    return renderbuffer_create(name);
}

static bool check_target(struct context *ctx, GLenum target)
{
    return target == GL_RENDERBUFFER || api_bad_enum(ctx, "target", target);
}

struct renderbuffer *find_renderbuffer(struct context *ctx, struct reference reference)
{
    if (reference.addressing == BY_ANY_NAME && reference.name)
        return api_realize_object(ctx, OBJECT_RENDERBUFFER, reference.name, false, create_renderbuffer, NULL);
    if (reference.addressing != BY_TARGET)
        return api_find_object(ctx, OBJECT_RENDERBUFFER, "renderbuffer", reference.name);
    if (!check_target(ctx, reference.target))
        return NULL;
    if (!ctx->framebuffer.renderbuffer)
        api_error(ctx, GL_INVALID_OPERATION, "no renderbuffer is bound");
    return ctx->framebuffer.renderbuffer;
}

void api_GenRenderbuffers(struct context *ctx, GLsizei n, GLuint *renderbuffers)
{
    api_generate_names(ctx, OBJECT_RENDERBUFFER, n, renderbuffers);
}

void api_CreateRenderbuffers(struct context *ctx, GLsizei n, GLuint *renderbuffers)
{
    api_create_objects(ctx, OBJECT_RENDERBUFFER, n, renderbuffers, create_renderbuffer, NULL);
}

static void unbind_renderbuffer(struct context *ctx, void *renderbuffer)
{
    if (ctx->framebuffer.renderbuffer == renderbuffer)
        object_assign(&ctx->framebuffer.renderbuffer, NULL);
    framebuffer_detach(ctx, renderbuffer);
}

void api_DeleteRenderbuffers(struct context *ctx, GLsizei n, const GLuint *renderbuffers)
{
    if (check_none_pinned(ctx, OBJECT_RENDERBUFFER, n, renderbuffers))
        api_delete_objects(ctx, OBJECT_RENDERBUFFER, n, renderbuffers, unbind_renderbuffer);
}

GLboolean api_IsRenderbuffer(struct context *ctx, GLuint renderbuffer)
{
    return names_find(context_names(ctx, OBJECT_RENDERBUFFER), renderbuffer) != NULL;
}

static void bind_renderbuffer(struct context *ctx, GLenum target, GLuint name, bool must_be_generated)
{
    if (!check_target(ctx, target))
        return;
    struct renderbuffer *renderbuffer =
        name ? api_realize_object(ctx, OBJECT_RENDERBUFFER, name, must_be_generated, create_renderbuffer, NULL) : NULL;
    if (renderbuffer || !name)
        object_assign(&ctx->framebuffer.renderbuffer, renderbuffer);
}

void api_BindRenderbuffer(struct context *ctx, GLenum target, GLuint renderbuffer)
{
    bind_renderbuffer(ctx, target, renderbuffer, context_is(ctx, IN_CORE));
}

void api_BindRenderbufferEXT(struct context *ctx, GLenum target, GLuint renderbuffer)
{
    bind_renderbuffer(ctx, target, renderbuffer, false);
}

static void define_storage(struct context *ctx, struct reference reference, GLsizei samples, struct level_form form,
                           bool implicit)
{
    struct renderbuffer *renderbuffer = find_renderbuffer(ctx, reference);
    if (!renderbuffer || !check_not_pinned(ctx, renderbuffer) ||
        (implicit && !check_index(ctx, "samples", (GLuint)samples, MAX_SAMPLES + 1)))
        return;
    form.format = form.requested > 4 ? find_internal_format(ctx, form.requested) : NULL;
    if (!form.format || !is_render_storage(ctx, form.format) ||
        (context_is(ctx, IN_ES) && (form.format->flags & INTERNAL_UNSIZED) && form.requested != GL_BGRA)) {
        api_error(ctx, GL_INVALID_ENUM, "internalformat is 0x%04x, which is not renderable", form.requested);
        return;
    }
    if (!check_size(ctx, form.width, form.height) || !check_index(ctx, "width", form.width, MAX_TEXTURE_SIZE + 1) ||
        !check_index(ctx, "height", form.height, MAX_TEXTURE_SIZE + 1) || !check_samples(ctx, form.format, samples))
        return;
    form.samples = framebuffer_round_samples(samples);
    if (renderbuffer_define(ctx, renderbuffer, &form))
        renderbuffer->implicit_samples = implicit;
    else
        api_out_of_memory(ctx);
}

void renderbuffer_api_storage(struct context *ctx, struct reference reference, GLsizei samples, struct level_form form)
{
    define_storage(ctx, reference, samples, form, false);
}

/* In desktop GL this is an older name for the plain command. In ES it is EXT_multisampled_render_to_texture's. */
void api_RenderbufferStorageMultisampleEXT(struct context *ctx, GLenum target, GLsizei samples, GLenum internalformat,
                                           GLsizei width, GLsizei height)
{
    struct level_form form = {.requested = internalformat, .width = width, .height = height, .depth = 1};
    define_storage(ctx, (struct reference){BY_TARGET, 0, target}, samples, form, context_is(ctx, IN_ES));
}

void renderbuffer_api_get_parameter(struct context *ctx, struct reference reference, GLenum pname, GLint *value)
{
    const struct renderbuffer *renderbuffer = find_renderbuffer(ctx, reference);
    if (!renderbuffer)
        return;
    const struct level_form *form = &renderbuffer->level.form;
    GLenum initial_format = context_is(ctx, IN_ES) ? GL_RGBA4 : GL_RGBA;
    if (pname == GL_RENDERBUFFER_WIDTH)
        *value = form->width;
    else if (pname == GL_RENDERBUFFER_HEIGHT)
        *value = form->height;
    else if (pname == GL_RENDERBUFFER_INTERNAL_FORMAT)
        *value = (GLint)(form->format ? form->requested : initial_format);
    else if (pname == GL_RENDERBUFFER_SAMPLES)
        *value = (GLint)form->samples;
    else if (pname >= GL_RENDERBUFFER_RED_SIZE && pname <= GL_RENDERBUFFER_STENCIL_SIZE)
        *value = framebuffer_buffer_bits(form->format, pname - GL_RENDERBUFFER_RED_SIZE);
    else
        api_bad_enum(ctx, "pname", pname);
}
