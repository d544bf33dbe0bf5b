/* The sized queries of the imaging subset. OpenGL 4.5 made them part of the compatibility profile, though the subset is
 * optional. Kiln lacks it, and then each of its commands is an error (§8.4.2). */
#include "api/api.h"

static void refuse(struct context *ctx)
{
    api_error(ctx, GL_INVALID_OPERATION, "the imaging subset is not supported");
}

void api_GetnColorTable(struct context *ctx, UNUSED GLenum target, UNUSED GLenum format, UNUSED GLenum type,
                        UNUSED GLsizei bufSize, UNUSED void *table)
{
    refuse(ctx);
}

void api_GetnConvolutionFilter(struct context *ctx, UNUSED GLenum target, UNUSED GLenum format, UNUSED GLenum type,
                               UNUSED GLsizei bufSize, UNUSED void *image)
{
    refuse(ctx);
}

void api_GetnSeparableFilter(struct context *ctx, UNUSED GLenum target, UNUSED GLenum format, UNUSED GLenum type,
                             UNUSED GLsizei rowBufSize, UNUSED void *row, UNUSED GLsizei columnBufSize,
                             UNUSED void *column, UNUSED void *span)
{
    refuse(ctx);
}

void api_GetnHistogram(struct context *ctx, UNUSED GLenum target, UNUSED GLboolean reset, UNUSED GLenum format,
                       UNUSED GLenum type, UNUSED GLsizei bufSize, UNUSED void *values)
{
    refuse(ctx);
}

void api_GetnMinmax(struct context *ctx, UNUSED GLenum target, UNUSED GLboolean reset, UNUSED GLenum format,
                    UNUSED GLenum type, UNUSED GLsizei bufSize, UNUSED void *values)
{
    refuse(ctx);
}
