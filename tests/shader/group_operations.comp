#version 450
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_clustered : require
#extension GL_KHR_shader_subgroup_quad : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_shuffle_relative : require
#extension GL_KHR_shader_subgroup_vote : require
layout(local_size_x = 5, local_size_y = 2) in;
layout(binding = 0, std430) buffer Results { int results[][24]; };

#define GIVE(value) results[id][next++] = int(value)

void main()
{
    uint id = gl_WorkGroupID.x * 10u + gl_LocalInvocationIndex, next = 0u;
    int x = int(id * 7u % 11u) - 4;
    subgroupBarrier();
    GIVE(gl_NumSubgroups * 1000u + gl_SubgroupID * 100u + gl_SubgroupSize * 10u + gl_SubgroupInvocationID);
    GIVE(subgroupShuffleXor(x, 1u));
    GIVE(subgroupQuadSwapHorizontal(vec2(0, x)).y);
    GIVE(subgroupBroadcast(x, 1u) + 100 * subgroupQuadBroadcast(x, 0u));
    GIVE(gl_SubgroupInvocationID % 2u * uint(subgroupShuffleUp(x, 1u)));
    GIVE((1u - gl_SubgroupInvocationID % 2u) * uint(subgroupShuffleDown(x, 1u)));
    GIVE(subgroupShuffle(double(x), id % 2u));
    if (id % 3u == 1u)
        return;
    uvec4 positive = subgroupBallot(x > 0);
    GIVE(subgroupElect());
    GIVE(subgroupBroadcastFirst(x));
    GIVE(int(subgroupAll(x > 0)) + 2 * int(subgroupAny(x > 0)) + 4 * int(subgroupAllEqual(bvec2(true, x > 0))));
    GIVE(positive.x + positive.w + 16u * gl_SubgroupLtMask.x + gl_SubgroupGeMask.y);
    GIVE(int(subgroupInverseBallot(positive)) + 2 * int(subgroupBallotBitExtract(positive, 2u)));
    GIVE(subgroupBallotBitCount(positive) * 100u + subgroupBallotInclusiveBitCount(positive) * 10u +
         subgroupBallotExclusiveBitCount(positive));
    GIVE(subgroupBallotFindLSB(subgroupBallot(true)) * 10u + subgroupBallotFindMSB(subgroupBallot(true)));
    GIVE(subgroupAdd(x));
    GIVE(subgroupInclusiveMul(float(x)));
    GIVE(subgroupExclusiveMin(x));
    GIVE(subgroupExclusiveMax(uint(x)));
    GIVE(subgroupMax(dvec2(x)).y);
    GIVE(subgroupExclusiveAnd(x));
    GIVE(subgroupInclusiveOr(x));
    GIVE(subgroupXor(x > 0));
    GIVE(subgroupClusteredAdd(x, 2u));
    GIVE(subgroupClusteredMin(float(x), 4u));
}
