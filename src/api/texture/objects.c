/* Texture targets, names and bindings (GL 4.6 §8.1). */
#include "api/texture/commands.h"
#include "fbo/framebuffer.h"
#include "state/session.h"
#include "state/texture/residency.h"

static const struct {
    uint16_t proxy;
    uint8_t apis;
} shapes[TEXTURE_SHAPE_COUNT] = {
    [TEXTURE_1D] = {GL_PROXY_TEXTURE_1D, IN_DESKTOP},
    [TEXTURE_2D] = {GL_PROXY_TEXTURE_2D, IN_ALL},
    [TEXTURE_3D] = {GL_PROXY_TEXTURE_3D, IN_SHADERS},
    [TEXTURE_CUBE] = {GL_PROXY_TEXTURE_CUBE_MAP, IN_ALL},
    [TEXTURE_RECTANGLE] = {GL_PROXY_TEXTURE_RECTANGLE, IN_DESKTOP},
    [TEXTURE_1D_ARRAY] = {GL_PROXY_TEXTURE_1D_ARRAY, IN_DESKTOP},
    [TEXTURE_2D_ARRAY] = {GL_PROXY_TEXTURE_2D_ARRAY, IN_DESKTOP | IN_ES3},
    [TEXTURE_CUBE_ARRAY] = {GL_PROXY_TEXTURE_CUBE_MAP_ARRAY, IN_DESKTOP | IN_ES31},
    [TEXTURE_BUFFER] = {0, IN_DESKTOP | IN_ES31},
    [TEXTURE_2D_MULTISAMPLE] = {GL_PROXY_TEXTURE_2D_MULTISAMPLE, IN_DESKTOP | IN_ES31},
    [TEXTURE_2D_MULTISAMPLE_ARRAY] = {GL_PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY, IN_DESKTOP | IN_ES31},
    [TEXTURE_EXTERNAL] = {0, IN_ES},
};

bool decode_target(const struct context *ctx, GLenum target, unsigned targets, struct texture_place *place)
{
    *place = (struct texture_place){0};
    if (target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < CUBE_FACES) {
        *place = (struct texture_place){NULL, TEXTURE_CUBE, target - GL_TEXTURE_CUBE_MAP_POSITIVE_X, true, false};
        return targets & TARGET_FACES;
    }
    bool proxies = (targets & TARGET_PROXIES) && context_is(ctx, IN_DESKTOP) && target;
    for (unsigned shape = 0; shape < TEXTURE_SHAPE_COUNT; shape++) {
        bool is_proxy = proxies && target == shapes[shape].proxy;
        if (!is_proxy && target != texture_shape_target(shape))
            continue;
        *place = (struct texture_place){.shape = shape, .is_proxy = is_proxy};
        unsigned wanted = BIT(shape) | (is_proxy && shape == TEXTURE_CUBE ? TARGET_FACES : 0);
        return (targets & wanted) && context_is(ctx, shapes[shape].apis);
    }
    return false;
}

static void *create_texture(struct context *ctx, GLuint name, const void *shape)
{
    return texture_create(ctx, name, *(const enum texture_shape *)shape);
}

static struct texture *realize_texture(struct context *ctx, GLuint name, enum texture_shape shape)
{
    if (!name)
        return ctx->texture.defaults[shape];
    struct texture *texture =
        api_realize_object(ctx, OBJECT_TEXTURE, name, context_is(ctx, IN_CORE), create_texture, &shape);
    if (texture && texture->shape != shape) {
        api_error(ctx, GL_INVALID_OPERATION, "texture %u has target 0x%04x", name,
                  texture_shape_target(texture->shape));
        return NULL;
    }
    return texture;
}

static bool find_proxy(struct context *ctx, struct reference reference, struct texture_place *place)
{
    if (reference.addressing == BY_ANY_NAME && reference.name)
        return api_error(ctx, GL_INVALID_OPERATION, "texture is %u, and a proxy target needs 0", reference.name);
    struct texture **proxy = &ctx->texture.proxies[place->shape];
    if (!*proxy)
        *proxy = texture_create(ctx, 0, place->shape);
    place->texture = *proxy;
    return *proxy || api_out_of_memory(ctx);
}

static bool check_unit(struct context *ctx, const char *argument, GLenum unit)
{
    unsigned count = context_is(ctx, IN_ES1) ? MAX_TEXTURE_COORDINATES : MAX_TEXTURE_UNITS;
    return unit - GL_TEXTURE0 < count || api_bad_enum(ctx, argument, unit);
}

bool find_texture(struct context *ctx, struct reference reference, unsigned targets, struct texture_place *place)
{
    *place = (struct texture_place){0};
    if (reference.addressing == BY_NAME) {
        struct texture *texture = api_find_object(ctx, OBJECT_TEXTURE, "texture", reference.name);
        if (!texture)
            return false;
        *place = (struct texture_place){.texture = texture, .shape = texture->shape};
        return (targets & BIT(texture->shape)) ||
               api_error(ctx, GL_INVALID_OPERATION, "texture %u has target 0x%04x, which this command does not take",
                         reference.name, texture_shape_target(texture->shape));
    }
    if (!decode_target(ctx, reference.target, targets, place))
        return api_bad_enum(ctx, "target", reference.target);
    if (place->is_proxy)
        return find_proxy(ctx, reference, place);
    if (reference.addressing == BY_UNIT && !check_unit(ctx, "texunit", reference.name))
        return false;
    unsigned unit = reference.addressing == BY_UNIT ? reference.name - GL_TEXTURE0 : ctx->texture.active_unit;
    place->texture = reference.addressing == BY_ANY_NAME ? realize_texture(ctx, reference.name, place->shape)
                                                         : texture_state_bound(&ctx->texture, unit, place->shape);
    return place->texture;
}

void api_ActiveTexture(struct context *ctx, GLenum texture)
{
    if (check_unit(ctx, "texture", texture))
        ctx->texture.active_unit = texture - GL_TEXTURE0;
}

void api_GenTextures(struct context *ctx, GLsizei n, GLuint *textures)
{
    api_generate_names(ctx, OBJECT_TEXTURE, n, textures);
}

void api_CreateTextures(struct context *ctx, GLenum target, GLsizei n, GLuint *textures)
{
    struct texture_place place;
    if (decode_target(ctx, target, TARGET_ALL_SHAPES, &place))
        api_create_objects(ctx, OBJECT_TEXTURE, n, textures, create_texture, &place.shape);
    else
        api_bad_enum(ctx, "target", target);
}

static void unbind_texture(struct context *ctx, void *texture)
{
    texture_state_unbind(ctx, texture);
    residency_remove_all(ctx, &((struct texture *)texture)->handles);
    framebuffer_detach(ctx, texture);
}

void api_DeleteTextures(struct context *ctx, GLsizei n, const GLuint *textures)
{
    if (check_none_pinned(ctx, OBJECT_TEXTURE, n, textures))
        api_delete_objects(ctx, OBJECT_TEXTURE, n, textures, unbind_texture);
}

GLboolean api_IsTexture(struct context *ctx, GLuint texture)
{
    return names_find(context_names(ctx, OBJECT_TEXTURE), texture) != NULL;
}

static void bind_texture(struct context *ctx, unsigned unit, GLenum target, GLuint name)
{
    struct texture_place place;
    if (!find_texture(ctx, (struct reference){BY_ANY_NAME, name, target}, TARGET_ALL_SHAPES, &place))
        return;
    texture_state_bind(ctx, unit, place.shape, place.texture);
}

void api_BindTexture(struct context *ctx, GLenum target, GLuint texture)
{
    bind_texture(ctx, ctx->texture.active_unit, target, texture);
}

void api_BindMultiTextureEXT(struct context *ctx, GLenum texunit, GLenum target, GLuint texture)
{
    if (check_unit(ctx, "texunit", texunit))
        bind_texture(ctx, texunit - GL_TEXTURE0, target, texture);
}

void api_BindTextureUnit(struct context *ctx, GLuint unit, GLuint texture)
{
    if (!check_index(ctx, "unit", unit, MAX_TEXTURE_UNITS))
        return;
    struct texture *object = texture ? api_find_object(ctx, OBJECT_TEXTURE, "texture", texture) : NULL;
    if (object)
        texture_state_bind(ctx, unit, object->shape, object);
    for (unsigned shape = 0; !texture && shape < TEXTURE_SHAPE_COUNT; shape++)
        texture_state_bind(ctx, unit, shape, NULL);
}

bool check_binding_range(struct context *ctx, GLuint first, GLsizei count, unsigned limit)
{
    return check_not_negative(ctx, "count", count) &&
           ((uint64_t)first + (uint64_t)count <= limit ||
            api_error(ctx, GL_INVALID_OPERATION, "first is %u and count is %d, and there are %u units", first, count,
                      limit));
}

void api_BindTextures(struct context *ctx, GLuint first, GLsizei count, const GLuint *textures)
{
    if (!check_binding_range(ctx, first, count, MAX_TEXTURE_UNITS))
        return;
    for (GLsizei i = 0; i < count; i++)
        api_BindTextureUnit(ctx, first + i, textures ? textures[i] : 0);
}

void api_PrioritizeTextures(struct context *ctx, GLsizei n, const GLuint *textures, const GLfloat *priorities)
{
    if (!check_not_negative(ctx, "n", n) || !textures || !priorities)
        return;
    for (GLsizei i = 0; i < n; i++) {
        struct texture *texture = names_find(context_names(ctx, OBJECT_TEXTURE), textures[i]);
        if (texture)
            texture->parameters.priority = CLAMP(priorities[i], 0.0f, 1.0f);
    }
}

/* All memory is alike, so every texture is resident, and `residences` is then left alone. */
GLboolean api_AreTexturesResident(struct context *ctx, GLsizei n, const GLuint *textures, UNUSED GLboolean *residences)
{
    if (!check_not_negative(ctx, "n", n) || !textures)
        return GL_FALSE;
    for (GLsizei i = 0; i < n; i++)
        if (!api_IsTexture(ctx, textures[i]))
            return api_error(ctx, GL_INVALID_VALUE, "textures[%d] is %u, which is not a texture", i, textures[i]);
    return GL_TRUE;
}

void api_TextureBarrier(struct context *ctx)
{
    ctx->session->uses_texture_barrier = true;
    renderer_flush(ctx->renderer);
}
