/* Scenes for OpenGL's objects, its programs and its renderer. */
#include <stdio.h>
#include <string.h>

#include "fuzz/programs.h"
#include "memory/scene.h"

#define V "#version 460 compatibility\n"

static const char plain_vertex[] = V "void main() { gl_Position = gl_Vertex; }";
static const char letters[] = "Some bytes that serve as texels, as blocks, and as the contents of buffers, in turn.";

static GLuint build_stages(const char *const sources[FUZZ_STAGE_COUNT])
{
    GLuint program = glCreateProgram();
    for (unsigned stage = 0; stage < FUZZ_STAGE_COUNT; stage++) {
        if (!sources[stage])
            continue;
        GLuint shader = glCreateShader(fuzz_stages[stage]);
        glShaderSource(shader, 1, &sources[stage], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    glLinkProgram(program);
    return program;
}

/* The sources are in the order of the stages. */
#define BUILD(...) build_stages((const char *[FUZZ_STAGE_COUNT]){__VA_ARGS__})

static void note_draw(GLuint program, GLenum mode)
{
    static const GLfloat corners[][4] = {{-1, -1, 0, 1}, {1, -1, 0, 1}, {0, 3, 3, 1}, {0, 0, 0, 1}};
    glUseProgram(program);
    glClear(GL_COLOR_BUFFER_BIT);
    glVertexPointer(4, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawElements(mode, 6, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1, 2, 0, 1, 3});
    glDisableClientState(GL_VERTEX_ARRAY);
    glUseProgram(0);
    glDeleteProgram(program);
    scene_note_pixels();
}

static GLuint make_buffer(GLenum target)
{
    GLuint buffer = 0;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, 64, letters, GL_DYNAMIC_COPY);
    glBindBufferBase(target, 0, buffer);
    return buffer;
}

static void note_and_delete_buffer(GLuint buffer)
{
    char bytes[64] = "";
    glGetNamedBufferSubData(buffer, 0, sizeof(bytes), bytes);
    scene_note(bytes, sizeof(bytes));
    glDeleteBuffers(1, &buffer);
}

static GLuint make_texture(GLenum format, int levels, int side)
{
    GLuint texture = 0;
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, levels, format, side, side);
    glTextureSubImage2D(texture, 0, 0, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, letters);
    return texture;
}

static void note_and_delete_texture(GLuint texture, int level)
{
    GLfloat texels[2][2][4] = {0};
    glGetTextureSubImage(texture, level, 0, 0, 0, 2, 2, 1, GL_RGBA, GL_FLOAT, sizeof(texels), texels);
    scene_note(texels, sizeof(texels));
    glDeleteTextures(1, &texture);
}

static void note_label(GLenum kind, GLuint name, char label[8])
{
    glGetObjectLabel(kind, name, 8, NULL, memset(label, 0, 8));
    scene_note(label, 8);
}

/* A failure to replace something leaves the old one. */
static void replacements(void)
{
    char bytes[8] = "";
    GLuint buffer = make_buffer(GL_UNIFORM_BUFFER), texture = 0;
    glObjectLabel(GL_BUFFER, buffer, -1, "old");
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_1D, texture);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "old");
    if (!scene_ran_out()) {
        glNamedBufferData(buffer, 1 << 20, NULL, GL_STATIC_DRAW);
        const char *expected = scene_ran_out() ? letters : "\0\0\0";
        glGetNamedBufferSubData(buffer, 0, 4, bytes);
        scene_require(!memcmp(bytes, expected, 4));

        glObjectLabel(GL_BUFFER, buffer, -1, "new");
        expected = scene_ran_out() ? "old" : "new";
        note_label(GL_BUFFER, buffer, bytes);
        scene_require(!strcmp(bytes, expected));

        glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, "new one");
        expected = scene_ran_out() ? "old" : "new one";
        glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
        scene_require(scene_ran_out() || !strcmp(bytes, expected));
    }
    glDeleteTextures(1, &texture);
    glDeleteBuffers(1, &buffer);
}

static void objects(void)
{
    GLuint array = 0, sampler = 0, names[2] = {0}, far_name = 100000000;
    glCreateBuffers(2, names);
    glNamedBufferStorage(names[0], 4, letters, GL_MAP_READ_BIT);
    glBindBuffer(GL_ARRAY_BUFFER, far_name);
    glBindBuffer(GL_ARRAY_BUFFER, 5000);
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenSamplers(1, &sampler);
    glBindSampler(0, sampler);
    GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glObjectPtrLabel(sync, -1, "fence");
    scene_note((GLboolean[]){glIsBuffer(far_name), glIsVertexArray(array), glIsSampler(sampler), glIsSync(sync)}, 4);
    glDeleteSync(sync);
    glDeleteSamplers(1, &sampler);
    glDeleteVertexArrays(1, &array);
    glDeleteBuffers(4, (GLuint[]){names[0], names[1], far_name, 5000});
}

static void debug_output(void)
{
    char text[16] = "";
    while (glGetDebugMessageLog(1, 0, NULL, NULL, NULL, NULL, NULL, NULL))
        continue;
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, "group");
    glDebugMessageControl(GL_DONT_CARE, GL_DONT_CARE, GL_DEBUG_SEVERITY_LOW, 0, NULL, GL_TRUE);
    glDebugMessageControl(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_OTHER, GL_DONT_CARE, 1, &(GLuint){2}, GL_FALSE);
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_OTHER, 1, GL_DEBUG_SEVERITY_LOW, -1, "message");
    glPopDebugGroup();
    while (glGetDebugMessageLog(1, sizeof(text), NULL, NULL, NULL, NULL, NULL, text))
        scene_note(text, sizeof(text));
    scene_note((bool[]){glGetString(GL_EXTENSIONS)}, 1);
}

static void textures(void)
{
    GLuint texture = make_texture(GL_RGBA16F, 2, 5), view = 0, compressed = make_texture(GL_COMPRESSED_RED_RGTC1, 2, 4);
    glGenerateTextureMipmap(texture);
    glGenerateTextureMipmap(compressed);
    glCompressedTextureSubImage2D(compressed, 0, 0, 0, 4, 4, GL_COMPRESSED_RED_RGTC1, 8, letters);
    glGenTextures(1, &view);
    glTextureView(view, GL_TEXTURE_2D, texture, GL_RGBA16, 0, 2, 0, 1);
    glCopyImageSubData(compressed, GL_TEXTURE_2D, 0, 0, 0, 0, view, GL_TEXTURE_2D, 1, 0, 0, 0, 4, 4, 1);
    glClearTexSubImage(texture, 1, 1, 1, 0, 1, 1, 1, GL_RED, GL_BYTE, letters);
    glClear(GL_COLOR_BUFFER_BIT);
    glCopyTextureSubImage2D(texture, 1, 0, 1, 0, 0, 1, 1);
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_BYTE, NULL);
    note_and_delete_texture(texture, 1);
    note_and_delete_texture(view, 1);
    note_and_delete_texture(compressed, 1);
}

static void framebuffers(void)
{
    GLuint framebuffer = 0, renderbuffer = 0;
    glGenFramebuffers(1, &framebuffer);
    glCreateRenderbuffers(1, &renderbuffer);
    glNamedRenderbufferStorageMultisample(renderbuffer, 4, GL_RGBA16F, 24, 24);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    glRectf(-1, -1, 0.3f, 1);
    glEnable(GL_SCISSOR_TEST);
    glScissor(1, 1, 5, 5);
    glClear(GL_COLOR_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
    glBlitNamedFramebuffer(framebuffer, 0, 0, 0, 24, 24, 0, 0, 24, 24, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteRenderbuffers(1, &renderbuffer);
    glBlitFramebuffer(0, 0, 9, 9, 3, 3, 20, 20, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    scene_note_pixels();
}

/* Enough triangles, strewn over enough tiles, to be sorted and shared among threads. Their buffer then changes. */
static void large_draw(void)
{
    static GLshort points[6000][2];
    for (int i = 0; i < 6000; i++) {
        points[i][0] = (GLshort)(i / 3 * 37 % 500 + 4 * (i % 3 == 1));
        points[i][1] = (GLshort)(i / 3 * 101 % 500 + 4 * (i % 3 == 2));
    }
    GLuint framebuffer = 0, buffer = 0, texture = make_texture(GL_RGBA8, 1, 512);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, texture, 0);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, 512, 512);
    glOrtho(0, 512, 0, 512, -1, 1);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof(points), points, GL_STREAM_DRAW);
    glVertexPointer(2, GL_SHORT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_TRIANGLES, 0, 6000);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 4, letters);
    glDrawArrays(GL_POINTS, 0, 9);
    glDisableClientState(GL_VERTEX_ARRAY);
    scene_note_pixels();
    glLoadIdentity();
    glViewport(0, 0, 24, 24);
    glDeleteBuffers(1, &buffer);
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteTextures(1, &texture);
}

/* Opaque, textured layers, of which only the last need be shaded. */
static void piled_draws(void)
{
    GLuint texture = make_texture(GL_RGBA8, 1, 4);
    glBindTextureUnit(0, texture);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_DEPTH_TEST);
    for (int layer = 0; layer < 40; layer++) {
        glTexCoord2f((float)layer / 40, 0);
        glRectf(-1, -1, 1, 1);
    }
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_TEXTURE_2D);
    scene_note_pixels();
    glDeleteTextures(1, &texture);
}

static void stages(void)
{
    GLuint query = 0, feedback = 0, buffer, samples = 0;
    const char *control = V "layout(vertices = 1) out;"
                            "void main() { gl_TessLevelOuter = float[](1, 2, 1, 1); gl_TessLevelInner[0] = 1; }";
    const char *evaluation = V "layout(triangles) in; void main() { gl_Position = vec4(gl_TessCoord, 1); }";
    const char *geometry =
        V "layout(triangles) in; layout(line_strip, max_vertices = 3) out; layout(xfb_offset = 0) out float x;"
          "void main() { for (int i = 0; i < 3; i++) { x = (gl_Position = gl_in[i].gl_Position).x; EmitVertex(); } }";
    const char *vertex = V "void main() { gl_Position = gl_Vertex; }";
    GLuint program = BUILD(vertex, control, evaluation, geometry);
    glGenTransformFeedbacks(1, &feedback);
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback);
    buffer = make_buffer(GL_TRANSFORM_FEEDBACK_BUFFER);
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glUseProgram(program);
    glBeginTransformFeedback(GL_LINES);
    glDrawArrays(GL_PATCHES, 0, 3);
    glEndTransformFeedback();
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
    scene_note(&samples, sizeof(samples));
    note_and_delete_buffer(buffer);
    note_draw(program, GL_PATCHES);
    glDeleteQueries(1, &query);
    glDeleteTransformFeedbacks(1, &feedback);
}

static void resources(void)
{
    GLuint buffer = make_buffer(GL_SHADER_STORAGE_BUFFER), texture = make_texture(GL_RGBA8, 1, 4);
    glBindTextureUnit(0, texture);
    const char *compute = V "layout(local_size_x = 2) in; shared int sum; buffer B { int b[]; };"
                            "void main() { atomicAdd(sum, b[1]); barrier(); b[0] = sum; }";
    const char *fragment = V "buffer B { int b[]; }; uniform sampler2D map; uniform int n = 2; out vec4 color;"
                             "void main() { b[2] = n; color = texture(map, gl_FragCoord.xy / 9) * gl_Fog.end; }";
    GLuint program = BUILD([5] = compute);
    glUseProgram(program);
    glDispatchCompute(1, 1, 1);
    glDeleteProgram(program);
    note_draw(BUILD([4] = fragment), GL_TRIANGLES);
    note_and_delete_buffer(buffer);
    glDeleteTextures(1, &texture);
}

static void program_objects(void)
{
    const char *source = V "#extension GL_ARB_shading_language_include : require\n#include <name>\n"
                           "in vec4 place; void main() { gl_Position = place * HALF; }";
    GLuint shader = glCreateShader(GL_VERTEX_SHADER), program = glCreateProgram();
    glNamedStringARB(GL_SHADER_INCLUDE_ARB, -1, "/name", -1, "#define HALF 0.5\n");
    glShaderSource(shader, 1, &source, NULL);
    glCompileShaderIncludeARB(shader, 1, (const char *[]){"/"}, NULL);
    glAttachShader(program, shader);
    glBindAttribLocation(program, 0, "place");
    glBindFragDataLocation(program, 0, "color");
    glTransformFeedbackVaryings(program, 1, (const char *[]){"gl_Position"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glDeleteShader(shader);
    glDeleteNamedStringARB(-1, "/name");

    char binary[512];
    GLsizei size = 0;
    GLenum format = 0;
    glGetProgramBinary(program, sizeof(binary), &size, &format, binary);
    glProgramBinary(program, format, binary, size);
    note_draw(program, GL_TRIANGLES);
}

/* The varyings are declared in different orders, so the fragment shader is adapted to the other. */
static void pipelines(void)
{
    const char *vertex = V "out gl_PerVertex { vec4 gl_Position; }; out vec4 a, b;"
                           "void main() { gl_Position = a = gl_Vertex; b = -a; }";
    const char *fragment = V "in vec4 b; out vec4 color; void main() { color = b; }";
    GLuint pipeline = 0, programs[] = {glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &vertex),
                                       glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &fragment)};
    glGenProgramPipelines(1, &pipeline);
    glBindProgramPipeline(pipeline);
    for (int i = 0; i < 2; i++) {
        glUseProgramStages(pipeline, i ? GL_FRAGMENT_SHADER_BIT : GL_VERTEX_SHADER_BIT, programs[i]);
        glDeleteProgram(programs[i]);
    }
    note_draw(0, GL_TRIANGLES);
    glDeleteProgramPipelines(1, &pipeline);
}

static void draw_polygon(void)
{
    glBegin(GL_POLYGON);
    glVertex2f(-1, -1);
    glVertex2f(1, -1);
    glTexCoord2f(1, 1);
    glVertex2f(0, 1);
    glEnd();
}

static void fixed_function(void)
{
    glClear(GL_COLOR_BUFFER_BIT);
    glBegin(GL_POINTS);
    for (int i = 0; i < 1000; i++)
        glVertex2f(0, 0);
    glNormal3f(0, 1, 0);
    glEnd();
    glPushAttrib(GL_TEXTURE_BIT);
    glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS);
    glPushMatrix();
    glEnable(GL_LIGHTING);
    draw_polygon();
    glDisable(GL_LIGHTING);
    glMap1f(GL_MAP1_VERTEX_3, 0, 1, 3, 2, (GLfloat[]){-1, 0, 0, 1, 1, 0});
    glEnable(GL_MAP1_VERTEX_3);
    glEvalMesh1(GL_LINE, 0, 1);
    glPopMatrix();
    glPopClientAttrib();
    glPopAttrib();
    scene_note_pixels();
}

static void lists(void)
{
    GLuint list = glGenLists(1);
    glClear(GL_COLOR_BUFFER_BIT);
    glNewList(list, GL_COMPILE);
    glTexCoord2f(0, 0);
    draw_polygon();
    draw_polygon();
    glBitmap(8, 2, 0, 0, 0, 0, (const GLubyte *)letters);
    glVertexPointer(2, GL_FLOAT, 0, (GLfloat[]){0, 0, 1, 1});
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_LINES, 0, 2);
    glDisableClientState(GL_VERTEX_ARRAY);
    glEndList();
    glCallList(list);
    glDeleteLists(list, 1);
    scene_note_pixels();
}

static void pixel_rectangles(void)
{
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawPixels(4, 4, GL_RGBA, GL_UNSIGNED_BYTE, letters);
    glEnable(GL_BLEND);
    glPixelZoom(2, 2);
    glCopyPixels(1, 1, 3, 3, GL_COLOR);
    glDrawPixels(2, 2, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, letters);
    glPixelZoom(1, 1);
    glDisable(GL_BLEND);
    scene_note_pixels();
}

static void selection(void)
{
    GLuint hits[8] = {0};
    glSelectBuffer(8, hits);
    glRenderMode(GL_SELECT);
    glPushName(7);
    draw_polygon();
    glRenderMode(GL_RENDER);
    scene_note(hits, sizeof(hits));
}

static void use_assembly(const char *text, size_t size)
{
    GLenum target = strstr(text, "ARBfp") ? GL_FRAGMENT_PROGRAM_ARB : GL_VERTEX_PROGRAM_ARB;
    glBindProgramARB(target, 1);
    glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)size, text);
    glProgramLocalParameter4fARB(target, 3, 1, 2, 3, 4);
    glEnable(target);
    note_draw(0, GL_TRIANGLES);
    glDisable(target);
    glDeleteProgramsARB(1, (GLuint[]){1});
}

/* A triangle that is long on the target, and whose vertices are far apart in their array. */
static void sparse_sliver(void)
{
    static const GLfloat corners[][2] = {{-1, -1}, [100] = {-0.9f, -1}, [200] = {1, 1}};
    GLuint texture = make_texture(GL_RGBA8, 1, 256), framebuffer = 0;
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, texture, 0);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, 256, 256);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, (GLubyte[]){0, 100, 200});
    glDisableClientState(GL_VERTEX_ARRAY);
    glViewport(0, 0, 24, 24);
    glDeleteFramebuffers(1, &framebuffer);
    note_and_delete_texture(texture, 0);
}

static void set_constant_0(const char *module, size_t size)
{
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
    glShaderBinary(1, &shader, GL_SHADER_BINARY_FORMAT_SPIR_V, module, (GLsizei)size);
    glSpecializeShader(shader, "main", 1, (GLuint[]){0}, (GLuint[]){2});
    glDeleteShader(shader);
}

void scene_use_file(void)
{
    static char text[FUZZ_MAX_SIZE];
    FILE *file = fopen(scene_file, "rb");
    scene_require(file);
    size_t size = fread(text, 1, sizeof(text) - 1, file);
    fclose(file);
    if (text[0] == '!') {
        use_assembly(text, size);
        return;
    }
    if (strstr(basename(scene_file), "mix.frag"))
        set_constant_0(text, size);
    GLuint program = (text[0] == '@' ? fuzz_link_glsl : fuzz_link_spirv)((const uint8_t *)text, size);
    GLint count = 0;
    glGetProgramInterfaceiv(program, GL_UNIFORM, GL_ACTIVE_RESOURCES, &count);
    scene_note(&count, sizeof(count));
    glGetProgramiv(program, GL_LINK_STATUS, &count);
    scene_require(count || scene_ran_out());
    glDeleteProgram(program);
}

/* Calls so deep that they need procedures, and so many lookups that the routine is a general one. */
static void big_shader(void)
{
    char source[8192] = V "uniform sampler2D t[32]; vec4 v; float table[2]; void f0(int i) { table[i] = v.x;"
                          "for (int n = 0; n < 9; n++) v += texture(t[i], v.xy) + sin(v) + table[1 - i]; }";
    for (int i = 1; i <= 125; i++)
        sprintf(source + strlen(source), "void f%d(int i) { f%d(i); }", i, i - 1);
    sprintf(source + strlen(source), "void main() { f125(int(gl_FragCoord.x) & 1); gl_FragColor = v / 64.0; }");
    note_draw(BUILD(plain_vertex, NULL, NULL, NULL, source), GL_TRIANGLES);
}

static void handles(void)
{
    GLuint texture = make_texture(GL_RGBA8, 3, 4);
    GLuint64 handle = scene_ran_out() ? 0 : glGetTextureHandleARB(texture);
    if (handle)
        glMakeTextureHandleResidentARB(handle);
    const char *fragment = V "#extension GL_ARB_bindless_texture : require\n"
                             "layout(bindless_sampler, location = 0) uniform sampler2D t[2]; uniform sampler2D bound;"
                             "void main() { vec2 p = gl_FragCoord.xy / 9; sampler2D s = p.x > 1 ? bound : t[1];"
                             "gl_FragColor = texture(t[0], p) + texture(s, p) / 4; }";
    GLuint program = BUILD(plain_vertex, NULL, NULL, NULL, fragment);
    glProgramUniformHandleui64ARB(program, 0, handle);
    note_draw(program, GL_TRIANGLES);
    glDeleteTextures(1, &texture);
}

/* A small texture of floats is filtered from a sheet, if there is memory for one. */
static void sheets(void)
{
    GLuint texture = make_texture(GL_RGBA16F, 1, 4);
    glBindTextureUnit(0, texture);
    note_draw(BUILD(V "void main() { gl_Position = gl_Vertex; }", NULL, NULL, NULL,
                    V "uniform sampler2D t; void main() { gl_FragColor = texture(t, gl_FragCoord.xy / 7.); }"),
              GL_TRIANGLES);
    glDeleteTextures(1, &texture);
}

const struct scene gl_scenes[] = {
    SCENE(replacements),     SCENE(objects),    SCENE(debug_output),  SCENE(textures),       SCENE(sheets),
    SCENE(framebuffers),     SCENE(large_draw), SCENE(piled_draws),   SCENE(stages),         SCENE(resources),
    SCENE(program_objects),  SCENE(pipelines),  SCENE(lists),         SCENE(fixed_function), SCENE(selection),
    SCENE(pixel_rectangles), SCENE(big_shader), SCENE(sparse_sliver), SCENE(handles),        {0},
};
