/* The OSMesa interface, which renders into memory that the program owns. Kiln's libOSMesa.so.8 is binary-compatible
 * with Mesa's, so a program built against <GL/osmesa.h> needs nothing from here. */
#ifndef KILN_OSMESA_H
#define KILN_OSMESA_H

#include <GL/gl.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Orders of channels in memory. OSMESA_RGB_565 goes with the type GL_UNSIGNED_SHORT_5_6_5. */
#define OSMESA_RGBA GL_RGBA
#define OSMESA_RGB GL_RGB
#define OSMESA_BGRA 0x1
#define OSMESA_ARGB 0x2
#define OSMESA_BGR 0x4
#define OSMESA_RGB_565 0x5

/* For OSMesaPixelStore and OSMesaGetIntegerv. */
#define OSMESA_ROW_LENGTH 0x10
#define OSMESA_Y_UP 0x11

/* For OSMesaGetIntegerv. */
#define OSMESA_WIDTH 0x20
#define OSMESA_HEIGHT 0x21
#define OSMESA_FORMAT 0x22
#define OSMESA_TYPE 0x23
#define OSMESA_MAX_WIDTH 0x24
#define OSMESA_MAX_HEIGHT 0x25

/* For OSMesaCreateContextAttribs, with OSMESA_FORMAT. */
#define OSMESA_DEPTH_BITS 0x30
#define OSMESA_STENCIL_BITS 0x31
#define OSMESA_ACCUM_BITS 0x32
#define OSMESA_PROFILE 0x33
#define OSMESA_CORE_PROFILE 0x34
#define OSMESA_COMPAT_PROFILE 0x35
#define OSMESA_CONTEXT_MAJOR_VERSION 0x36
#define OSMESA_CONTEXT_MINOR_VERSION 0x37

typedef struct osmesa_context *OSMesaContext;
typedef void (*OSMESAproc)(void);

/* Each returns NULL on failure. `attributes` is pairs of name and value, ended by 0. */
OSMesaContext OSMesaCreateContext(GLenum format, OSMesaContext share);
OSMesaContext OSMesaCreateContextExt(GLenum format, GLint depth, GLint stencil, GLint accumulation,
                                     OSMesaContext share);
OSMesaContext OSMesaCreateContextAttribs(const int *attributes, OSMesaContext share);
void OSMesaDestroyContext(OSMesaContext context);

/* `buffer` is brought up to date by glFlush and glFinish. With no context and no buffer, releases the current one. */
GLboolean OSMesaMakeCurrent(OSMesaContext context, void *buffer, GLenum type, GLsizei width, GLsizei height);
OSMesaContext OSMesaGetCurrentContext(void);
void OSMesaPixelStore(GLint name, GLint value);
void OSMesaGetIntegerv(GLint name, GLint *value);

GLboolean OSMesaGetColorBuffer(OSMesaContext context, GLint *width, GLint *height, GLint *format, void **buffer);
/* A copy, which lasts until the next call for the context. `size` is 2 or 4 bytes a value; of 4, depth is the low 3. */
GLboolean OSMesaGetDepthBuffer(OSMesaContext context, GLint *width, GLint *height, GLint *size, void **buffer);

OSMESAproc OSMesaGetProcAddress(const char *name);
/* As glClampColor for fragment colours. */
void OSMesaColorClamp(GLboolean enable);
/* Names one of Mesa's own post-processing filters. Kiln has none, and ignores the call as Mesa does an unknown name. */
void OSMesaPostprocess(OSMesaContext context, const char *filter, unsigned level);

#ifdef __cplusplus
}
#endif

#endif
