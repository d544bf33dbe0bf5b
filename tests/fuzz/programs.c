#include "fuzz/programs.h"

#include <stdlib.h>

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
