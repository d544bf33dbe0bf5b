#version 450
// 4,096 steps, as a tree of calls or as a loop. A step uses all that a function can reach from a fragment shader.
layout(location = 0) uniform bool as_tree;
layout(binding = 0) uniform sampler2D image;
layout(location = 0) in vec2 place;
layout(location = 0) out vec4 color;
int steps = 0;

vec2 f0(vec2 v)
{
    if (++steps == 3000 && gl_FragCoord.x > 12.0)
        discard;
    vec4 texel = texture(image, place + v / 64.0);
    color.zw = fract(color.zw + texel.zw + interpolateAtOffset(place, v / 4.0));
    return fract(v + texel.xy + dFdx(v.x));
}

#define LEVEL(f, g) vec2 f(vec2 v) { return g(g(v)); }
LEVEL(f1, f0) LEVEL(f2, f1) LEVEL(f3, f2) LEVEL(f4, f3) LEVEL(f5, f4) LEVEL(f6, f5)
LEVEL(f7, f6) LEVEL(f8, f7) LEVEL(f9, f8) LEVEL(f10, f9) LEVEL(f11, f10) LEVEL(f12, f11)

void main()
{
    vec2 v = place;
    color = vec4(0);
#ifndef WITHOUT_TREE
    if (as_tree)
        v = f12(v);
#endif
    for (int i = 0; i < 4096 && !as_tree; i++)
        v = f0(v);
    color.xy = v;
}
