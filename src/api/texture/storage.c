/* Immutable and multisampled storage, buffer textures and views (GL 4.6 §8.8, §8.9, §8.18, §8.19). */
#include "api/context/strict.h"
#include "api/framebuffer/commands.h"

/* Of the unsized formats, Mesa refuses only these. */
static bool is_plainly_unsized(const struct internal_format *format)
{
    if (format->flags & INTERNAL_GENERIC_COMPRESSED)
        return format->base != GL_RED && format->base != GL_RG;
    return (format->name == format->base && format->name != GL_STENCIL_INDEX) || format->name == GL_BGRA;
}

/* In ES, only EXT_texture_storage has names for these. */
static bool is_gray_float(const struct internal_format *format)
{
    return format && format_info(format->storage)->type == FORMAT_FLOAT &&
           (format->base == GL_ALPHA || format->base == GL_LUMINANCE || format->base == GL_LUMINANCE_ALPHA);
}

static bool find_sized_format(struct context *ctx, struct level_form *form)
{
    form->format = find_internal_format(ctx, form->requested);
    if (context_is(ctx, IN_ES2) && is_gray_float(internal_format_find(form->requested)))
        form->format = internal_format_find(form->requested);
    if (form->format && !(form->format->flags & INTERNAL_UNSIZED))
        return true;
    if (context_is(ctx, IN_ES3))
        form->format = internal_format_find(form->requested);
    if (!form->format || is_plainly_unsized(form->format))
        return api_bad_enum(ctx, "internalformat", form->requested);
    return strict_tolerate(ctx, LENIENCY_INTERNAL_FORMAT);
}

static bool check_not_empty(struct context *ctx, const struct level_form *form)
{
    return (form->width > 0 && form->height > 0 && form->depth > 0) ||
           api_error(ctx, GL_INVALID_VALUE, "the size is %d by %d by %d, and each must be at least 1", form->width,
                     form->height, form->depth);
}

static void define_immutable(struct context *ctx, const struct texture_place *place, int levels,
                             const struct level_form *form)
{
    struct texture *texture = place->texture;
    if (!place->is_proxy && !texture->object.name) {
        api_error(ctx, GL_INVALID_OPERATION, "a default texture cannot be made immutable");
    } else if (check_definition(ctx, place, 0, form)) {
        if (texture_define_immutable(texture, levels, form))
            texture_changed(ctx, texture);
        else
            api_out_of_memory(ctx);
    }
    for (int level = 1; place->is_proxy && level < MAX_TEXTURE_LEVELS; level++) {
        bool defined = level < levels && texture->levels[0][0].form.format;
        texture->levels[0][level].form =
            defined ? level_form_shrink(place->shape, *form, level) : (struct level_form){0};
    }
}

void texture_api_storage(struct context *ctx, struct reference reference, unsigned dimensions, GLsizei levels,
                         struct level_form form)
{
    unsigned targets = (image_targets(dimensions) & ~TARGET_FACES) | (dimensions == 2 ? BIT(TEXTURE_CUBE) : 0);
    struct texture_place place;
    if (!find_texture(ctx, reference, targets | TARGET_PROXIES, &place) || !find_sized_format(ctx, &form) ||
        !check_not_empty(ctx, &form) || !check_format_shape(ctx, form.format, place.shape))
        return;
    int most = MIN(level_form_chain_length(place.shape, &form), (int)texture_shape_levels(place.shape));
    if (levels < 1 || levels > most)
        api_error(ctx, levels < 1 ? GL_INVALID_VALUE : GL_INVALID_OPERATION, "levels is %d, and must be 1 to %d",
                  levels, most);
    else
        define_immutable(ctx, &place, levels, &form);
}

/* EXT_texture_shared_exponent allows its format too, though no framebuffer is complete with it. */
bool is_render_storage(const struct context *ctx, const struct internal_format *format)
{
    return framebuffer_can_render(ctx, format) || (format->name == GL_RGB9_E5 && context_is(ctx, IN_DESKTOP));
}

bool check_samples(struct context *ctx, const struct internal_format *format, GLsizei samples)
{
    if (!check_not_negative(ctx, "samples", samples))
        return false;
    int most = context_is(ctx, GATE_ES30) && internal_format_is_integer(format) ? 0 : MAX_SAMPLES;
    return samples <= most || api_error(ctx, GL_INVALID_OPERATION, "samples is %d, the most is %d", samples, most);
}

void texture_api_multisample(struct context *ctx, struct reference reference, unsigned dimensions, bool immutable,
                             GLsizei samples, struct level_form form)
{
    unsigned targets = BIT(dimensions == 2 ? TEXTURE_2D_MULTISAMPLE : TEXTURE_2D_MULTISAMPLE_ARRAY) | TARGET_PROXIES;
    struct texture_place place;
    if (!find_texture(ctx, reference, targets, &place))
        return;
    if (samples < 1) {
        api_error(ctx, GL_INVALID_VALUE, "samples is %d, and must be at least 1", samples);
        return;
    }
    form.format = find_internal_format(ctx, form.requested);
    if (!form.format || !is_render_storage(ctx, form.format)) {
        api_error(ctx, GL_INVALID_ENUM, "internalformat is 0x%04x, which is not renderable", form.requested);
        return;
    }
    if (place.is_proxy && samples > MAX_SAMPLES) {
        place_level(&place, 0)->form = (struct level_form){0};
        return;
    }
    if (!check_samples(ctx, form.format, samples) || !check_form(ctx, place.shape, &form))
        return;
    form.samples = framebuffer_round_samples(samples);
    struct box whole;
    if (immutable && find_sized_format(ctx, &form) && check_not_empty(ctx, &form))
        define_immutable(ctx, &place, 1, &form);
    else if (!immutable && check_definition(ctx, &place, 0, &form))
        define_level(ctx, &place, 0, &form, false, &whole);
}

static bool check_buffer_range(struct context *ctx, const struct buffer *buffer, GLintptr offset, GLsizeiptr size)
{
    if (offset < 0 || size <= 0 || size > buffer->size || offset > buffer->size - size)
        return api_error(ctx, GL_INVALID_VALUE, "offset is %ld and size is %ld, and the buffer has %ld bytes",
                         (long)offset, (long)size, (long)buffer->size);
    return offset % TEXTURE_BUFFER_ALIGNMENT == 0 ||
           api_error(ctx, GL_INVALID_VALUE, "offset is %ld, and must be a multiple of %d", (long)offset,
                     TEXTURE_BUFFER_ALIGNMENT);
}

void texture_api_buffer(struct context *ctx, struct reference reference, GLenum format_name, GLuint name, bool ranged,
                        GLintptr offset, GLsizeiptr size)
{
    struct texture_place place;
    if (!find_texture(ctx, reference, BIT(TEXTURE_BUFFER), &place) || !check_no_handles(ctx, &place.texture->handles))
        return;
    const struct internal_format *format = find_internal_format(ctx, format_name);
    if (!format || !(format->flags & INTERNAL_BUFFER) || (context_is(ctx, IN_ES) && !(format->flags & INTERNAL_CORE))) {
        api_bad_enum(ctx, "internalformat", format_name);
        return;
    }
    struct buffer *buffer = name ? api_find_object(ctx, OBJECT_BUFFER, "buffer", name) : NULL;
    if (name && (!buffer || (ranged && !check_buffer_range(ctx, buffer, offset, size))))
        return;
    buffer_bind_range(&place.texture->buffer, buffer, buffer ? offset : 0, buffer ? size : 0);
    place_level(&place, 0)->form = (struct level_form){.format = format, .requested = format_name};
    texture_changed(ctx, place.texture);
}

/* Table 8.21. */
static unsigned view_targets(enum texture_shape original)
{
    const unsigned flat = BIT(TEXTURE_2D) | BIT(TEXTURE_2D_ARRAY);
    switch (original) {
    case TEXTURE_1D:
    case TEXTURE_1D_ARRAY: return BIT(TEXTURE_1D) | BIT(TEXTURE_1D_ARRAY);
    case TEXTURE_2D: return flat;
    case TEXTURE_CUBE:
    case TEXTURE_2D_ARRAY:
    case TEXTURE_CUBE_ARRAY: return flat | BIT(TEXTURE_CUBE) | BIT(TEXTURE_CUBE_ARRAY);
    case TEXTURE_2D_MULTISAMPLE:
    case TEXTURE_2D_MULTISAMPLE_ARRAY: return TARGET_MULTISAMPLED;
    default: return BIT(original);
    }
}

static struct texture *find_view_original(struct context *ctx, GLuint name, GLuint original_name)
{
    struct name_table *names = context_names(ctx, OBJECT_TEXTURE);
    struct texture *original = names_find(names, original_name);
    if (!name || !original)
        api_error(ctx, GL_INVALID_VALUE, "texture is 0, or origtexture is not a texture");
    else if (!names_in_use(names, name) || names_find(names, name))
        api_error(ctx, GL_INVALID_OPERATION, "texture is %u, which is not a generated name that was never bound", name);
    else if (!original->immutable)
        api_error(ctx, GL_INVALID_OPERATION, "origtexture's storage is not immutable");
    else
        return original;
    return NULL;
}

static bool check_view_layers(struct context *ctx, enum texture_shape shape, const struct level_form *form,
                              GLuint asked, int clamped)
{
    bool fits = shape == TEXTURE_CUBE         ? clamped == CUBE_FACES
                : shape == TEXTURE_CUBE_ARRAY ? clamped % CUBE_FACES == 0
                                              : shape_is_array(shape) || asked == 1;
    if (!fits)
        return api_error(ctx, GL_INVALID_VALUE, "numlayers is %u, which this target cannot have", asked);
    return !shape_is_cube(shape) || form->width == form->height ||
           api_error(ctx, GL_INVALID_OPERATION, "a cube map's faces must be square");
}

void api_TextureView(struct context *ctx, GLuint texture, GLenum target, GLuint origtexture, GLenum internalformat,
                     GLuint minlevel, GLuint numlevels, GLuint minlayer, GLuint numlayers)
{
    struct texture *original = find_view_original(ctx, texture, origtexture);
    if (!original)
        return;
    const struct internal_format *format = find_internal_format(ctx, internalformat);
    const struct level_form *form = &original->levels[0][0].form;
    /* An EGLImage does not say whether its source had a sized format, so the unsized name matches too. */
    if (original->is_egl_image && internalformat == form->format->base)
        format = form->format;
    struct texture_place place;
    if (!decode_target(ctx, target, view_targets(original->shape), &place) || !format || !form->format ||
        !formats_share_class(format, form->format)) {
        api_error(ctx, GL_INVALID_OPERATION, "origtexture cannot be seen as target 0x%04x and format 0x%04x", target,
                  internalformat);
        return;
    }
    if (!check_index(ctx, "minlevel", minlevel, original->immutable_levels) ||
        !check_index(ctx, "minlayer", minlayer, original->view_layers))
        return;
    int levels = (int)MIN(numlevels, original->immutable_levels - minlevel);
    int layers = (int)MIN(numlayers, original->view_layers - minlayer);
    if (!check_view_layers(ctx, place.shape, form, numlayers, layers))
        return;

    struct texture *view = texture_create(ctx, texture, place.shape);
    if (view && texture_define_view(ctx, view, original, format, (int)minlevel, levels, (int)minlayer, layers)) {
        texture_changed(ctx, view);
    } else {
        object_release(view);
        view = NULL;
    }
    if (!names_insert(context_names(ctx, OBJECT_TEXTURE), view))
        api_out_of_memory(ctx);
}
