/* The one implementation of each family of texture commands (see variants.py), and the checks that they share. */
#pragma once

#include "api/texture/pixels.h"
#include "state/texture/texels.h"

enum addressing {
    BY_TARGET,   /* whatever is bound there */
    BY_NAME,     /* ARB_direct_state_access: the object exists */
    BY_ANY_NAME, /* EXT_direct_state_access: it is made on first use */
    BY_UNIT,     /* `name` is GL_TEXTUREi */
};

/* How a command names a texture, a renderbuffer or a framebuffer. */
struct reference {
    enum addressing addressing;
    GLuint name;
    GLenum target;
};

/* Sets of targets have a bit for each enum texture_shape, and these. */
enum {
    TARGET_FACES = BIT(TEXTURE_SHAPE_COUNT), /* the six faces; BIT(TEXTURE_CUBE) is the cube as a whole */
    TARGET_PROXIES = BIT(TEXTURE_SHAPE_COUNT + 1),
    TARGET_ALL_SHAPES = BIT(TEXTURE_SHAPE_COUNT) - 1,
    TARGET_MULTISAMPLED = BIT(TEXTURE_2D_MULTISAMPLE) | BIT(TEXTURE_2D_MULTISAMPLE_ARRAY),
};

struct texture_place {
    struct texture *texture;
    enum texture_shape shape;
    unsigned face;
    bool is_face, is_proxy;
};

static inline struct texture_level *place_level(const struct texture_place *place, int level)
{
    return &place->texture->levels[place->face][level];
}

/* Fills in all but the texture. False, with no error, if the API lacks the target or it is not one of `targets`. */
bool decode_target(const struct context *ctx, GLenum target, unsigned targets, struct texture_place *place);
bool find_texture(struct context *ctx, struct reference reference, unsigned targets, struct texture_place *place);
/* What glTexImage of that many dimensions takes, less the proxies. */
unsigned image_targets(unsigned dimensions);
/* For commands that change a part of a level. */
bool find_texture_to_update(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                            struct box box, struct texture_place *place);

bool check_level(struct context *ctx, enum texture_shape shape, int level);
/* NULL, with no error, if the API lacks the format. */
const struct internal_format *find_internal_format(const struct context *ctx, GLenum name);
/* The same, for the formats of image units. */
const struct internal_format *find_image_format(const struct context *ctx, GLenum name);
/* Whether a texture or a sampler may be changed. */
bool check_no_handles(struct context *ctx, const struct handle_list *handles);
/* Whether a texture of that shape can have the format. */
GLenum format_shape_error(const struct internal_format *format, enum texture_shape shape);
bool check_format_shape(struct context *ctx, const struct internal_format *format, enum texture_shape shape);
/* Checks the signs of the sizes and the border, and takes the border off the sizes. */
bool check_form(struct context *ctx, enum texture_shape shape, struct level_form *form);
bool form_is_within_limits(enum texture_shape shape, int level, const struct level_form *form);
/* Whether a level can be given that form now. A proxy's level is defined or emptied here, and gives false. */
bool check_definition(struct context *ctx, const struct texture_place *place, int level, const struct level_form *form);
/* Defines the level, and gives the whole of it as a box for texels.h. */
bool define_level(struct context *ctx, const struct texture_place *place, int level, const struct level_form *form,
                  bool overwritten, struct box *box);
/* Whether the box lies in the level. `outside` is the error if it does not. Sets z to the face, for a face's target. */
bool check_box(struct context *ctx, const struct texture_place *place, int level, struct box *box, GLenum outside);
/* Whether the box is of whole blocks, if the level is compressed. */
bool check_block_alignment(struct context *ctx, const struct level_form *form, struct box box, GLenum error);
/* Whether texels of that format can be made from uncompressed ones. */
bool check_encodable(struct context *ctx, const struct internal_format *format);
/* After a level was written, unless memory ran out. */
void finish_update(struct context *ctx, struct texture *texture, int level, bool written);

/* Whether both are colours, integers, depths or stencil indices. */
bool pixels_are_of_kind(const struct pixel_code *code, const struct internal_format *format);
bool check_block_memory(struct context *ctx, enum pixel_direction direction, const struct internal_format *format,
                        unsigned dimensions, struct box box, struct client_memory memory, struct block_layout *layout,
                        uint8_t **address);
/* Whether a renderbuffer or multisampled texture can have that format, and that many samples of it. */
bool is_render_storage(const struct context *ctx, const struct internal_format *format);
bool check_samples(struct context *ctx, const struct internal_format *format, GLsizei samples);
/* Whether the formats are the same or of one view class. */
bool formats_share_class(const struct internal_format *a, const struct internal_format *b);

void texture_api_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                       struct level_form form, GLenum format, GLenum type, const void *pointer);
void texture_api_sub_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                           struct box box, GLenum format, GLenum type, const void *pointer);
void texture_api_compressed_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                                  struct level_form form, GLsizei size, const void *pointer);
void texture_api_compressed_sub_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                                      struct box box, GLenum name, GLsizei size, const void *pointer);
void texture_api_copy_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                            struct level_form form, int x, int y);
void texture_api_copy_sub_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                                struct box box, int x, int y);
void texture_api_storage(struct context *ctx, struct reference reference, unsigned dimensions, GLsizei levels,
                         struct level_form form);
void texture_api_multisample(struct context *ctx, struct reference reference, unsigned dimensions, bool immutable,
                             GLsizei samples, struct level_form form);
void texture_api_buffer(struct context *ctx, struct reference reference, GLenum format, GLuint name, bool ranged,
                        GLintptr offset, GLsizeiptr size);
/* `region` is NULL for the whole level. */
void texture_api_get_image(struct context *ctx, struct reference reference, int level, const struct box *region,
                           GLenum format, GLenum type, struct client_memory memory);
void texture_api_get_compressed_image(struct context *ctx, struct reference reference, int level,
                                      const struct box *region, struct client_memory memory);
void texture_api_generate_mipmap(struct context *ctx, struct reference reference);
void texture_api_adopt(struct context *ctx, struct reference reference, void *egl_image, bool immutable,
                       const GLint *attributes);

/* How a command names one end of the copy. */
struct copy_place {
    GLuint name;
    GLenum target;
    GLint level, x, y, z;
};

/* Only the sizes of `size` count. NV_copy_image has no classes of formats, and so asks for `same_format`. */
void texture_api_copy_between(struct context *ctx, struct copy_place from, struct copy_place to, struct box size,
                              bool same_format);

/* The pure types differ from VALUE_INT only for colours, which they do not normalise. */
enum value_type { VALUE_FLOAT, VALUE_INT, VALUE_FIXED, VALUE_PURE_INT, VALUE_PURE_UINT };

/* A command's last argument, to read or to fill in. */
struct parameter_value {
    enum value_type type;
    bool is_array;
    void *data;
};

/* Of these, only the real numbers are scaled as VALUE_FIXED. */
GLint value_get_int(struct parameter_value value, unsigned index);
float value_get_float(struct parameter_value value);
union color value_get_color(struct parameter_value value);
void value_set_int(struct parameter_value value, unsigned index, int64_t number);
void value_set_float(struct parameter_value value, float number);
void value_set_normalized(struct parameter_value value, unsigned index, float number);

/* Clamped if fragment colours are. */
union color color_as_queried(struct context *ctx, union color color);

/* For the parameters that textures and samplers both have. A sampler object takes what a 2D texture does. After an
 * error, `parameters` is of no use. */
bool set_sampler_parameter(struct context *ctx, enum texture_shape shape, struct sampler_parameters *parameters,
                           GLenum pname, struct parameter_value value);
void get_sampler_parameter(struct context *ctx, struct sampler_parameters *parameters, GLenum pname,
                           struct parameter_value value);

void texture_api_set_parameter(struct context *ctx, struct reference reference, GLenum pname,
                               struct parameter_value value);
void texture_api_get_parameter(struct context *ctx, struct reference reference, GLenum pname,
                               struct parameter_value value);
void texture_api_get_level_parameter(struct context *ctx, struct reference reference, int level, GLenum pname,
                                     struct parameter_value value);
void sampler_api_set_parameter(struct context *ctx, GLuint name, GLenum pname, struct parameter_value value);
void sampler_api_get_parameter(struct context *ctx, GLuint name, GLenum pname, struct parameter_value value);

/* Whether a multi-bind command's range fits `limit` binding points. */
bool check_binding_range(struct context *ctx, GLuint first, GLsizei count, unsigned limit);
