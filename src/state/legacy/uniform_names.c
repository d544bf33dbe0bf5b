/* The state value that each of GLSL's built-in uniforms stands for (GLSL 4.60 §7.4). A name is looked up with its
 * subscript taken out. */
#include <string.h>

#include "state/legacy/state_value.h"

struct uniform_name {
    char name[44];
    uint8_t kind, index, detail, skip;
    uint8_t length; /* of the array; 0 if it is none */
};

#define BACK MATERIAL_PROPERTY_COUNT

#define MATRIX_NAMES(name, index, length)                                                                      \
    {name, VALUE_MATRIX, index, 0, 0, length}, {name "Inverse", VALUE_MATRIX, index, FORM_INVERSE, 0, length}, \
        {name "Transpose", VALUE_MATRIX, index, FORM_TRANSPOSE, 0, length},                                    \
    {                                                                                                          \
        name "InverseTranspose", VALUE_MATRIX, index, FORM_INVERSE | FORM_TRANSPOSE, 0, length                 \
    }

#define COLOR_NAMES(name, kind, side, length)                           \
    {name ".ambient", kind, 0, side + MATERIAL_AMBIENT, 0, length},     \
        {name ".diffuse", kind, 0, side + MATERIAL_DIFFUSE, 0, length}, \
    {                                                                   \
        name ".specular", kind, 0, side + MATERIAL_SPECULAR, 0, length  \
    }

static const struct uniform_name uniform_names[] = {
    MATRIX_NAMES("ModelViewMatrix", MATRIX_MODELVIEW, 0),
    MATRIX_NAMES("ProjectionMatrix", MATRIX_PROJECTION, 0),
    MATRIX_NAMES("ModelViewProjectionMatrix", MATRIX_MODELVIEW_PROJECTION, 0),
    MATRIX_NAMES("TextureMatrix", MATRIX_TEXTURE0, MAX_TEXTURE_COORDINATES),
    {"NormalMatrix", VALUE_NORMAL_MATRIX, 0, 0, 0, 0},
    {"NormalScale", VALUE_NORMAL_SCALE, 0, 0, 0, 0},
    {"DepthRange.near", VALUE_DEPTH_RANGE, 0, 0, 0, 0},
    {"DepthRange.far", VALUE_DEPTH_RANGE, 0, 0, 1, 0},
    {"DepthRange.diff", VALUE_DEPTH_RANGE, 0, 0, 2, 0},
    {"ClipPlane", VALUE_CLIP_PLANE, 0, 0, 0, MAX_CLIP_DISTANCES},
    {"Point.size", VALUE_POINT_SIZE, 0, 0, 0, 0},
    {"Point.sizeMin", VALUE_POINT_SIZE, 0, 0, 1, 0},
    {"Point.sizeMax", VALUE_POINT_SIZE, 0, 0, 2, 0},
    {"Point.fadeThresholdSize", VALUE_POINT_SIZE, 0, 0, 3, 0},
    {"Point.distanceConstantAttenuation", VALUE_POINT_ATTENUATION, 0, 0, 0, 0},
    {"Point.distanceLinearAttenuation", VALUE_POINT_ATTENUATION, 0, 0, 1, 0},
    {"Point.distanceQuadraticAttenuation", VALUE_POINT_ATTENUATION, 0, 0, 2, 0},
    COLOR_NAMES("FrontMaterial", VALUE_MATERIAL, 0, 0),
    {"FrontMaterial.emission", VALUE_MATERIAL, 0, MATERIAL_EMISSION, 0, 0},
    {"FrontMaterial.shininess", VALUE_MATERIAL, 0, MATERIAL_SHININESS, 0, 0},
    COLOR_NAMES("BackMaterial", VALUE_MATERIAL, BACK, 0),
    {"BackMaterial.emission", VALUE_MATERIAL, 0, BACK + MATERIAL_EMISSION, 0, 0},
    {"BackMaterial.shininess", VALUE_MATERIAL, 0, BACK + MATERIAL_SHININESS, 0, 0},
    COLOR_NAMES("LightSource", VALUE_LIGHT_COLOR, 0, MAX_LIGHTS),
    {"LightSource.position", VALUE_LIGHT_POSITION, 0, 0, 0, MAX_LIGHTS},
    {"LightSource.halfVector", VALUE_LIGHT_HALF_VECTOR, 0, 0, 0, MAX_LIGHTS},
    {"LightSource.spotDirection", VALUE_LIGHT_SPOT, 0, 0, 0, MAX_LIGHTS},
    {"LightSource.spotCosCutoff", VALUE_LIGHT_SPOT, 0, 0, 3, MAX_LIGHTS},
    {"LightSource.spotCutoff", VALUE_LIGHT_CUTOFF, 0, 0, 0, MAX_LIGHTS},
    {"LightSource.constantAttenuation", VALUE_LIGHT_ATTENUATION, 0, 0, 0, MAX_LIGHTS},
    {"LightSource.linearAttenuation", VALUE_LIGHT_ATTENUATION, 0, 0, 1, MAX_LIGHTS},
    {"LightSource.quadraticAttenuation", VALUE_LIGHT_ATTENUATION, 0, 0, 2, MAX_LIGHTS},
    {"LightSource.spotExponent", VALUE_LIGHT_ATTENUATION, 0, 0, 3, MAX_LIGHTS},
    {"LightModel.ambient", VALUE_AMBIENT, 0, 0, 0, 0},
    {"FrontLightModelProduct.sceneColor", VALUE_SCENE_COLOR, 0, 0, 0, 0},
    {"BackLightModelProduct.sceneColor", VALUE_SCENE_COLOR, 1, 0, 0, 0},
    COLOR_NAMES("FrontLightProduct", VALUE_LIGHT_PRODUCT, 0, MAX_LIGHTS),
    COLOR_NAMES("BackLightProduct", VALUE_LIGHT_PRODUCT, BACK, MAX_LIGHTS),
    {"TextureEnvColor", VALUE_ENVIRONMENT_COLOR, 0, 0, 0, MAX_TEXTURE_COORDINATES},
    {"EyePlaneS", VALUE_EYE_PLANE, 0, 0, 0, MAX_TEXTURE_COORDINATES},
    {"EyePlaneT", VALUE_EYE_PLANE, 0, 1, 0, MAX_TEXTURE_COORDINATES},
    {"EyePlaneR", VALUE_EYE_PLANE, 0, 2, 0, MAX_TEXTURE_COORDINATES},
    {"EyePlaneQ", VALUE_EYE_PLANE, 0, 3, 0, MAX_TEXTURE_COORDINATES},
    {"ObjectPlaneS", VALUE_OBJECT_PLANE, 0, 0, 0, MAX_TEXTURE_COORDINATES},
    {"ObjectPlaneT", VALUE_OBJECT_PLANE, 0, 1, 0, MAX_TEXTURE_COORDINATES},
    {"ObjectPlaneR", VALUE_OBJECT_PLANE, 0, 2, 0, MAX_TEXTURE_COORDINATES},
    {"ObjectPlaneQ", VALUE_OBJECT_PLANE, 0, 3, 0, MAX_TEXTURE_COORDINATES},
    {"Fog.color", VALUE_FOG_COLOR, 0, 0, 0, 0},
    {"Fog.density", VALUE_FOG_PARAMETERS, 0, 0, 0, 0},
    {"Fog.start", VALUE_FOG_PARAMETERS, 0, 0, 1, 0},
    {"Fog.end", VALUE_FOG_PARAMETERS, 0, 0, 2, 0},
    {"Fog.scale", VALUE_FOG_PARAMETERS, 0, 0, 3, 0},
};

uint32_t legacy_state_find_uniform(const char *name)
{
    if (strncmp(name, "gl_", 3) != 0)
        return 0;
    const char *stem = name + 3;
    size_t stem_length = strcspn(stem, "[");
    const char *rest = stem + stem_length;
    unsigned subscript = 0;
    if (rest[0] == '[') {
        if (rest[1] < '0' || rest[1] > '9' || rest[2] != ']')
            return 0;
        subscript = (unsigned)(rest[1] - '0');
        rest += 3;
    }
    for (const struct uniform_name *row = uniform_names; row < uniform_names + ARRAY_LENGTH(uniform_names); row++) {
        if (strncmp(row->name, stem, stem_length) == 0 && strcmp(row->name + stem_length, rest) == 0 &&
            subscript < MAX(row->length, 1u))
            return (union state_value){
                .kind = row->kind, .index = row->index + subscript, .detail = row->detail, .skip = row->skip}
                .name;
    }
    return 0;
}
