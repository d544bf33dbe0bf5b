#version 450
// A seed for the SPIR-V target: images, matrices, structures and extended instructions.
layout(location = 0) in vec4 place;
layout(location = 1) flat in ivec2 cell;
layout(binding = 0) uniform sampler2D map;
layout(binding = 1) uniform sampler2DArrayShadow shadows;
layout(binding = 0, r32ui) uniform uimage2D counts;
layout(binding = 0) uniform atomic_uint total;
struct Light { vec3 way; mat2x3 turn; float sizes[2]; };
layout(std140, binding = 0) uniform Lights { Light lights[2]; };
layout(constant_id = 0) const uint SHIFT = 3;
layout(location = 0) out vec4 color;

void main()
{
    Light light = lights[cell.x];
    int exponent;
    vec3 way = reflect(light.turn * place.xy, cross(light.way, frexp(place.z, exponent).xxx));
    color = textureGrad(map, way.xy, dFdx(way.xy), way.zz) + textureGatherOffset(map, place.zw, ivec2(1), 2);
    color.x += texture(shadows, place) + texelFetch(map, cell, exponent).y + light.sizes[cell.y];
    color.yz = mix(unpackHalf2x16(imageAtomicAdd(counts, cell, SHIFT << 1)), vec2(textureSize(map, 0)), isnan(way.xy));
    color[cell.y] = float(bitfieldExtract(atomicCounterIncrement(total), 1, 4)) + interpolateAtOffset(place, way.xy).w;
    gl_FragDepth = determinant(transpose(light.turn) * outerProduct(way, place.xy));
}
