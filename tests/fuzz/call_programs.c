/* The programs that a script may ask for, which between them use each stage and each kind of resource. */
#include <stdio.h>
#include <string.h>

#include "fuzz/calls.h"
#include "fuzz/programs.h"

#define LENGTH(array) (sizeof(array) / sizeof(*(array)))

enum { VERTEX, CONTROL, EVALUATION, GEOMETRY, FRAGMENT, COMPUTE };

#define PLAIN_VERTEX \
    "layout(location = 0) in vec4 position; out vec4 place; void main() { gl_Position = place = position; }"
#define PLAIN_FRAGMENT "in vec4 place; out vec4 color; void main() { color = place; }"
#define RESOURCES                                                                                    \
    "layout(std140, binding = 1) uniform Block { vec4 row[8]; };"                                    \
    "layout(std430, binding = 0) buffer Store { uint count; vec4 items[]; };"                        \
    "layout(binding = 0) uniform atomic_uint counter; layout(r32ui) uniform highp uimage2D picture;" \
    "vec4 touch(ivec2 p) { items[p.x] = row[p.y]; atomicAdd(count, imageAtomicAdd(picture, p, 1u));" \
    "    return items[items.length() - int(atomicCounterIncrement(counter))]; }"

/* NOLINTBEGIN(bugprone-suspicious-missing-comma) */
static const char *const programs[][FUZZ_STAGE_COUNT] = {
    {PLAIN_VERTEX, [FRAGMENT] = "in vec4 place; out vec4 color; uniform sampler2D map; uniform vec4 tint[2];"
                                "void main() { color = texture(map, place.xy) + tint[int(place.z)]; }"},
    {"layout(location = 0) in vec4 position; layout(location = 1) in ivec2 index; layout(location = 2) in mat2 turn;"
     "out vec4 place; void main() { gl_PointSize = position.z * 9.0;"
     "    gl_Position = place = position + vec4(turn[index.x], gl_VertexID, gl_InstanceID); }",
     [FRAGMENT] = "in vec4 place; layout(location = 0) out vec4 color; layout(location = 1) out ivec4 second;"
                  "void main() { if (place.x > 1.5) discard; gl_FragDepth = place.y; gl_SampleMask[0] = gl_SampleID;"
                  "    color = vec4(gl_PointCoord, gl_FrontFacing, 1); second = ivec4(gl_PrimitiveID); }"},
    {PLAIN_VERTEX, [FRAGMENT] = RESOURCES "out vec4 color; void main() { color = touch(ivec2(gl_FragCoord)); }"},
    {[COMPUTE] = RESOURCES "layout(local_size_x = 3) in; void main() { touch(ivec2(gl_GlobalInvocationID)); }"},
    {"layout(location = 0) in vec4 position; void main() { gl_Position = position; }",
     "layout(vertices = 3) out; void main() { gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;"
     "    gl_TessLevelOuter = float[4](1.0, 2.0, 3.0, 1.0); gl_TessLevelInner[0] = 2.0; }",
     "layout(triangles) in; out vec4 place;"
     "void main() { gl_Position = place = gl_in[1].gl_Position + gl_TessCoord.xyzz; }",
     [FRAGMENT] = PLAIN_FRAGMENT},
    {"layout(location = 0) in vec4 position; void main() { gl_Position = position; }",
     [GEOMETRY] = "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out; out vec4 place;"
                  "void main() { for (int i = 0; i < 3; i++) {"
                  "    gl_Position = place = gl_in[i].gl_Position; gl_Layer = gl_PrimitiveIDIn; EmitVertex(); } }",
     [FRAGMENT] = PLAIN_FRAGMENT},
    {PLAIN_VERTEX,
     [FRAGMENT] =
         "in vec4 place; out vec4 color; uniform highp samplerCube map;"
         "layout(binding = 1) uniform highp sampler2DArrayShadow shadow;"
         "layout(binding = 2) uniform highp sampler3D volume; layout(binding = 3) uniform highp sampler2DMS ms;"
         "layout(binding = 4) uniform highp isamplerBuffer texels;"
         "void main() { ivec3 p = ivec3(place * 9.0); color = texture(map, place.xyz) * texture(shadow, place)"
         "    + texture(volume, place.xyz) + texelFetch(ms, p.xy, p.z) + vec4(texelFetch(texels, p.x)); }"},
    {"subroutine vec4 Pick(); subroutine(Pick) vec4 first() { return vec4(1); } subroutine uniform Pick pick[2];"
     "subroutine(Pick) vec4 second() { return vec4(gl_DrawID, gl_BaseVertex, gl_BaseInstance, 1); }"
     "layout(location = 0) in dvec3 position; uniform dmat3 turn; out vec4 place; void main() {"
     "    gl_Position = place = vec4(turn * position, 1) + pick[1](); gl_ClipDistance[1] = place.x; }"},
    {"!!ARBvp1.0 ADDRESS a; PARAM p[] = {program.env[0..3], program.local[1], state.matrix.mvp};"
     "ARL a.x, vertex.position.z; ADD result.position, vertex.position, p[a.x]; MOV result.texcoord, vertex.color; END",
     [FRAGMENT] = "!!ARBfp1.0 OPTION ARB_fog_exp; TXP result.color, fragment.texcoord, texture, 2D; END"},
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */

const char *script_identifier(uint64_t number)
{
    static const char *const names[] = {"tint", "place",   "gl_Position", "gl_NextBuffer", "gl_SkipComponents2",
                                        "map",  "tint[1]", "position",    "color",         "Block",
                                        "row",  "Store",   "items[0]",    "pick",          "/tint",
                                        "",     "first",   "tint[",       "/a/../tint"};
    return names[number % LENGTH(names)];
}

static const char *whole_source(enum gl_test_api api, const char *body)
{
    static char source[2048];
    snprintf(source, sizeof(source), "#version %s\n%s", api == GL_TEST_ES2 ? "320 es\nprecision highp float;" : "460",
             body ? body : "");
    return source;
}

const char *script_shader_source(enum gl_test_api api, uint64_t number)
{
    return whole_source(api, programs[number / FUZZ_STAGE_COUNT % LENGTH(programs)][number % FUZZ_STAGE_COUNT]);
}

static void use_assembly(GLenum target, const char *text)
{
    glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)strlen(text), text);
    glEnable(target);
}

bool script_use_program(enum gl_test_api api, uint64_t number)
{
    const char *const *bodies = programs[number % LENGTH(programs)];
    if (bodies[VERTEX] && bodies[VERTEX][0] == '!') {
        use_assembly(GL_VERTEX_PROGRAM_ARB, bodies[VERTEX]);
        use_assembly(GL_FRAGMENT_PROGRAM_ARB, bodies[FRAGMENT]);
        return true;
    }
    GLuint program = glCreateProgram();
    for (unsigned stage = 0; stage < FUZZ_STAGE_COUNT; stage++) {
        if (!bodies[stage])
            continue;
        GLuint shader = glCreateShader(fuzz_stages[stage]);
        glShaderSource(shader, 1, (const char *[]){whole_source(api, bodies[stage])}, NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    GLint linked = GL_FALSE;
    glTransformFeedbackVaryings(program, !bodies[COMPUTE], (const char *[]){"place"}, GL_INTERLEAVED_ATTRIBS);
    glProgramParameteri(program, GL_PROGRAM_SEPARABLE, !bodies[CONTROL] && !bodies[GEOMETRY]);
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    glUseProgram(program);
    return linked;
}
