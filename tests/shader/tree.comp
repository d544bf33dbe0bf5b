#version 450
// 4,096 steps, as a tree of calls or as a loop. A step uses all that a function can reach from a compute shader.
layout(local_size_x = 24) in;
layout(location = 0) uniform bool as_tree;
layout(location = 1) uniform uint weights[80];
layout(binding = 0) uniform usampler2D tables[2];
layout(binding = 0, std430) buffer Results { uint total; uint results[]; };

struct State { uint word; bool flip; double sum; uint recent[3]; };
shared uint relay[24];
uint steps = 0u;
uint history[20];

uint f0(inout State s, usampler2D table, uint factors[80], out uint old)
{
    uint id = gl_LocalInvocationIndex;
    old = s.word;
    relay[id] = s.word;
    barrier();
    s.word = s.word * 5u + relay[(id + 1u) % 24u] + factors[steps++ % 80u];
    barrier();
    history[s.word % 20u] += id;
    s.recent[s.word % 3u] ^= history[7];
    if (s.word % 7u == 0u) {
        s.flip = !s.flip;
        return atomicAdd(total, 1u) * 0u + texelFetch(table, ivec2(s.word & 1u, 0), 0).x;
    }
    s.sum += double(s.word);
    return s.flip ? 1u : 2u;
}

#define LEVEL(f, g) \
    uint f(inout State s, usampler2D table, uint factors[80], out uint old) \
    { uint first = g(s, table, factors, old); return first + g(s, table, factors, old); }
LEVEL(f1, f0) LEVEL(f2, f1) LEVEL(f3, f2) LEVEL(f4, f3) LEVEL(f5, f4) LEVEL(f6, f5)
LEVEL(f7, f6) LEVEL(f8, f7) LEVEL(f9, f8) LEVEL(f10, f9) LEVEL(f11, f10) LEVEL(f12, f11)

void main()
{
    uint id = gl_LocalInvocationIndex, sum = 0u, old;
    State s = State(id, false, 0.0, uint[](1u, 2u, 3u));
    for (int i = 0; i < 20; i++)
        history[i] = 0u;
#ifndef WITHOUT_TREE
    if (as_tree)
        sum = f12(s, tables[gl_WorkGroupID.x & 1u], weights, old);
#endif
    for (int i = 0; i < 4096 && !as_tree; i++)
        sum += f0(s, tables[gl_WorkGroupID.x & 1u], weights, old);
    results[gl_GlobalInvocationID.x] = sum + old + s.word + uint(s.sum / 4096.0) + s.recent[id % 3u] + history[id % 20u];
}
