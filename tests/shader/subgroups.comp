#version 450
#extension GL_ARB_shader_ballot : require
#extension GL_ARB_shader_group_vote : require
#extension GL_ARB_gpu_shader_int64 : require
layout(local_size_x = 24) in;
layout(binding = 0, std430) buffer Results { uint results[][8]; };

void main()
{
    uint id = gl_LocalInvocationIndex;
    if (id % 5u == 0u)
        return;
    results[id][0] = gl_SubGroupSizeARB * 100u + gl_SubGroupInvocationARB;
    results[id][1] = uint(ballotARB(id % 3u != 0u));
    results[id][2] = uint(gl_SubGroupEqMaskARB | gl_SubGroupLtMaskARB << 4 | gl_SubGroupGeMaskARB << 8);
    results[id][3] = uint(gl_SubGroupLeMaskARB | gl_SubGroupGtMaskARB << 4);
    results[id][4] = readFirstInvocationARB(id);
    results[id][5] = readInvocationARB(id, 3u);
    results[id][6] = uint(anyInvocationARB(id == 9u)) + 2u * uint(allInvocationsARB(id < 6u));
    results[id][7] = uint(allInvocationsEqualARB(id < 14u));
}
