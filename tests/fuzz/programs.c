#include "fuzz/programs.h"

#include <stdlib.h>
#include <string.h>

#define OP_ENTRY_POINT 15

const GLenum fuzz_stages[FUZZ_STAGE_COUNT] = {GL_VERTEX_SHADER,   GL_TESS_CONTROL_SHADER, GL_TESS_EVALUATION_SHADER,
                                              GL_GEOMETRY_SHADER, GL_FRAGMENT_SHADER,     GL_COMPUTE_SHADER};

void fuzz_prepare_context(void)
{
    static struct gl_fixture fixture;
    if (fixture.context && glGetGraphicsResetStatus() == GL_NO_ERROR)
        return;
    if (fixture.context)
        gl_fixture_destroy(&fixture);
    setenv("KILN_SHADER_TIMEOUT", "1", true);
    fixture = gl_fixture_create((struct gl_fixture_options){.width = 8, .height = 8, .robust = true});

    GLuint buffer, texture;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, 1024, NULL, GL_DYNAMIC_COPY);
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 3, GL_RGBA8, 4, 4);
    for (GLuint unit = 0; unit < 4; unit++) {
        glBindBufferBase(GL_UNIFORM_BUFFER, unit, buffer);
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, unit, buffer);
        glBindBufferBase(GL_ATOMIC_COUNTER_BUFFER, unit, buffer);
        glBindTextureUnit(unit, texture);
        glBindImageTexture(unit, texture, 0, GL_FALSE, 0, GL_READ_WRITE, GL_R32UI);
    }
}

GLuint fuzz_link_glsl(const uint8_t *bytes, size_t size)
{
    static const char letters[FUZZ_STAGE_COUNT] = {'v', 't', 'e', 'g', 'f', 'c'};
    GLuint program = glCreateProgram();
    const char *text = memchr(bytes, '@', size), *end = (const char *)bytes + size;
    while (text && end - text >= 2) {
        const char *letter = memchr(letters, text[1], sizeof(letters)), *source = text + 2;
        text = memchr(source, '@', (size_t)(end - source));
        GLuint shader = glCreateShader(fuzz_stages[letter ? letter - letters : 0]);
        glShaderSource(shader, 1, &source, &(GLint){(GLint)((text ? text : end) - source)});
        glCompileShader(shader);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    glProgramParameteri(program, GL_PROGRAM_SEPARABLE, size % 2);
    glLinkProgram(program);
    return program;
}

static GLenum find_stage(const uint8_t *bytes, size_t size)
{
    uint32_t words[2];
    for (size_t offset = 20; offset + sizeof(words) <= size; offset += 4) {
        memcpy(words, bytes + offset, sizeof(words));
        if (words[0] > 0xffff && (words[0] & 0xffff) == OP_ENTRY_POINT)
            return fuzz_stages[words[1] % FUZZ_STAGE_COUNT];
    }
    return GL_VERTEX_SHADER;
}

GLuint fuzz_link_spirv(const uint8_t *bytes, size_t size)
{
    GLuint program = glCreateProgram(), shader = glCreateShader(find_stage(bytes, size));
    glShaderBinary(1, &shader, GL_SHADER_BINARY_FORMAT_SPIR_V, bytes, (GLsizei)size);
    glSpecializeShader(shader, "main", 0, NULL, NULL);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    glProgramParameteri(program, GL_PROGRAM_SEPARABLE, GL_TRUE);
    glLinkProgram(program);
    return program;
}

void fuzz_draw(void)
{
    static const GLfloat corners[3][2] = {{-1, -1}, {1, -1}, {0, 1}};
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDrawArrays(GL_PATCHES, 0, 3);
    glFinish();
}

bool fuzz_run_program(GLuint program)
{
    GLint linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (linked) {
        glUseProgram(program);
        glDispatchCompute(1, 1, 1);
        fuzz_draw();
        glUseProgram(0);
    }
    glDeleteProgram(program);
    return linked;
}
