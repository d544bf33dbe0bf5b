#version 450
layout(location = 0) in vec4 position;
layout(location = 0) uniform mat3 turn = mat3(0, 1, 0, 0, 0, 1, 1, 0, 0);
layout(location = 1) out Corner { vec3 tint; flat int which; } corner;

void main()
{
    gl_Position = position;
    corner.tint = inverse(turn) * vec3(0.2, 0.4, 0.6);
    corner.which = 1;
}
