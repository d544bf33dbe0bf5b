/* The one implementation of each family of framebuffer and renderbuffer commands (see texture/variants.py), and the
 * checks that they share. */
#pragma once

#include "api/texture/commands.h"
#include "fbo/framebuffer.h"

/* How many GL_COLOR_ATTACHMENTi there are, of which only the first few can be used. */
#define COLOR_ATTACHMENT_NAMES 32

#define WHOLE_FRAMEBUFFER ((struct rect){0, 0, MAX_TEXTURE_SIZE, MAX_TEXTURE_SIZE})

/* Each is NULL after an error. Name 0 is the default framebuffer, for reading if the target says so. */
struct framebuffer *find_framebuffer(struct context *ctx, struct reference reference);
struct renderbuffer *find_renderbuffer(struct context *ctx, struct reference reference);

/* Also brings the framebuffer's size and sample count up to date. */
bool check_complete(struct context *ctx, struct framebuffer *framebuffer);
/* Complete, and with no more than one view. */
bool check_single_view(struct context *ctx, struct framebuffer *framebuffer);
/* That, and not a framebuffer object whose samples need a blit to resolve them. */
bool check_readable(struct context *ctx, struct framebuffer *framebuffer);
/* The slots of a framebuffer object that an attachment's name stands for, or 0 with an error. */
unsigned find_attachment_slots(struct context *ctx, GLenum attachment);
/* The framebuffer that keeps this one's sample locations. */
struct framebuffer *owner_of_locations(struct context *ctx, struct framebuffer *framebuffer);
/* The format and type that glReadPixels prefers. False, with an error, if there is nothing to read. */
bool find_read_form(struct context *ctx, struct framebuffer *framebuffer, GLenum *format, GLenum *type);

void renderbuffer_api_storage(struct context *ctx, struct reference reference, GLsizei samples, struct level_form form);
void renderbuffer_api_get_parameter(struct context *ctx, struct reference reference, GLenum pname, GLint *value);

void framebuffer_api_renderbuffer(struct context *ctx, struct reference reference, GLenum attachment, GLenum target,
                                  GLuint name);
void framebuffer_api_texture_image(struct context *ctx, struct reference reference, GLenum attachment,
                                   unsigned dimensions, GLenum target, GLuint name, int level, int layer);
void framebuffer_api_texture_layer(struct context *ctx, struct reference reference, GLenum attachment, GLuint name,
                                   int level, int layer);
void framebuffer_api_texture(struct context *ctx, struct reference reference, GLenum attachment, GLuint name,
                             int level);
void framebuffer_api_set_parameter(struct context *ctx, struct reference reference, GLenum pname, GLint value);
void framebuffer_api_get_parameter(struct context *ctx, struct reference reference, GLenum pname, GLint *value);
void framebuffer_api_get_attachment(struct context *ctx, struct reference reference, GLenum name, GLenum pname,
                                    GLint *value);
GLenum framebuffer_api_status(struct context *ctx, struct reference reference, GLenum target);
void framebuffer_api_draw_buffer(struct context *ctx, struct reference reference, GLenum name);
void framebuffer_api_draw_buffers(struct context *ctx, struct reference reference, GLsizei count, const GLenum *names);
void framebuffer_api_read_buffer(struct context *ctx, struct reference reference, GLenum name);
void framebuffer_api_clear(struct context *ctx, struct reference reference, GLenum buffer, GLint draw_buffer,
                           struct parameter_value value);
void framebuffer_api_clear_both(struct context *ctx, struct reference reference, GLenum buffer, GLint draw_buffer,
                                GLfloat depth, GLint stencil);
void framebuffer_api_invalidate(struct context *ctx, struct reference reference, GLsizei count,
                                const GLenum *attachments, struct rect region);
