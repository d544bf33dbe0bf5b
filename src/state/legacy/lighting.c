#include "state/legacy/lighting.h"

#include <string.h>

static unsigned property_mask(GLenum pname)
{
    switch (pname) {
    case GL_AMBIENT: return BIT(MATERIAL_AMBIENT);
    case GL_DIFFUSE: return BIT(MATERIAL_DIFFUSE);
    case GL_AMBIENT_AND_DIFFUSE: return BIT(MATERIAL_AMBIENT) | BIT(MATERIAL_DIFFUSE);
    case GL_SPECULAR: return BIT(MATERIAL_SPECULAR);
    case GL_EMISSION: return BIT(MATERIAL_EMISSION);
    case GL_SHININESS: return BIT(MATERIAL_SHININESS);
    case GL_COLOR_INDEXES: return BIT(MATERIAL_INDEXES);
    default: return 0;
    }
}

unsigned lighting_material_mask(GLenum face, GLenum pname)
{
    unsigned front = property_mask(pname), back = front << MATERIAL_PROPERTY_COUNT;
    return face == GL_FRONT ? front : face == GL_BACK ? back : face == GL_FRONT_AND_BACK ? front | back : 0;
}

const float *lighting_material(const struct context *ctx, unsigned material)
{
    if (lighting_tracked_materials(&ctx->legacy.lighting) & BIT(material))
        return ctx->current[ATTRIBUTE_COLOR].floats;
    return ctx->legacy.lighting.materials[material];
}

void lighting_store_tracked(struct context *ctx)
{
    struct legacy_lighting *lighting = &ctx->legacy.lighting;
    for_each_bit (material, lighting_material_mask(lighting->color_material_face, lighting->color_material_mode))
        memcpy(lighting->materials[material], ctx->current[ATTRIBUTE_COLOR].floats, sizeof(float[4]));
    ctx->dirty |= DIRTY_FIXED_VALUES;
}
