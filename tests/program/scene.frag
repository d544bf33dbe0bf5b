#version 450
layout(location = 1) in Corner { vec3 tint; flat int which; } corner;
layout(binding = 2) uniform sampler2D maps[2];
layout(std140, binding = 1, row_major) uniform Settings { mat2 weights; };
layout(location = 0) out vec4 color;

void main()
{
    if (gl_FragCoord.x < 8)
        discard;
    color = vec4(corner.tint, texture(maps[corner.which], vec2(0.5)).g * weights[corner.which].x);
}
