#version 450
#extension GL_ARB_fragment_shader_interlock : require
layout(pixel_interlock_ordered) in;
layout(std430, binding = 0) coherent buffer Hashes { uint hashes[]; };

void main()
{
    int pixel = int(gl_FragCoord.y) * 64 + int(gl_FragCoord.x);
    beginInvocationInterlockARB();
    hashes[pixel] = hashes[pixel] * 31u + uint(gl_FragCoord.z * 1024.0 + 0.5);
    endInvocationInterlockARB();
}
