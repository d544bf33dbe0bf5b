#include "api/unit_selector.h"

static bool is_client_state(GLenum pname)
{
    switch (pname) {
    case GL_TEXTURE_COORD_ARRAY:
    case GL_TEXTURE_COORD_ARRAY_SIZE:
    case GL_TEXTURE_COORD_ARRAY_TYPE:
    case GL_TEXTURE_COORD_ARRAY_STRIDE:
    case GL_TEXTURE_COORD_ARRAY_POINTER:
    case GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING: return true;
    default: return false;
    }
}

GLuint unit_selector_count(const struct context *ctx, GLenum pname)
{
    if (!context_is(ctx, IN_COMPATIBILITY))
        return 0;
    switch (pname) {
    case GL_TEXTURE_1D:
    case GL_TEXTURE_2D:
    case GL_TEXTURE_3D:
    case GL_TEXTURE_CUBE_MAP:
    case GL_TEXTURE_RECTANGLE: return MAX_TEXTURE_UNITS;
    case GL_TEXTURE_GEN_S:
    case GL_TEXTURE_GEN_T:
    case GL_TEXTURE_GEN_R:
    case GL_TEXTURE_GEN_Q:
    case GL_TEXTURE_MATRIX:
    case GL_TRANSPOSE_TEXTURE_MATRIX:
    case GL_TEXTURE_STACK_DEPTH:
    case GL_CURRENT_TEXTURE_COORDS:
    case GL_CURRENT_RASTER_TEXTURE_COORDS: return MAX_TEXTURE_COORDINATES;
    default: return is_client_state(pname) ? MAX_TEXTURE_COORDINATES : 0;
    }
}

GLenum unit_selector_switch(struct context *ctx, GLenum pname, GLenum texture)
{
    GLint before = GL_TEXTURE0;
    api_GetIntegerv(ctx, is_client_state(pname) ? GL_CLIENT_ACTIVE_TEXTURE : GL_ACTIVE_TEXTURE, &before);
    if (is_client_state(pname))
        api_ClientActiveTexture(ctx, texture);
    else
        api_ActiveTexture(ctx, texture);
    return (GLenum)before;
}
