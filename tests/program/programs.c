#include "programs.h"

#include <string.h>

static void attach(GLuint program, GLenum stage, const char *source)
{
    if (!source)
        return;
    GLuint shader = gl_build_shader(stage, source);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

GLuint program_from(const char *vertex, const char *fragment)
{
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, vertex);
    attach(program, GL_FRAGMENT_SHADER, fragment);
    return program;
}

GLint program_state(GLuint program, GLenum pname)
{
    GLint value = -1;
    glGetProgramiv(program, pname, &value);
    return value;
}

bool program_links(GLuint program)
{
    glLinkProgram(program);
    return program_state(program, GL_LINK_STATUS);
}

void assert_log_mentions(GLuint program, const char *text)
{
    char log[1024];
    glGetProgramInfoLog(program, sizeof(log), NULL, log);
    if (!strstr(log, text))
        fail_msg("\"%s\" is not in the log: %s", text, log);
}

void assert_link_fails(const char *vertex, const char *fragment, const char *reason)
{
    GLuint program = program_from(vertex, fragment);
    assert_false(program_links(program));
    assert_log_mentions(program, reason);
    glDeleteProgram(program);
}

GLint program_property(GLuint program, GLenum interface, const char *name, GLenum property)
{
    GLuint index = glGetProgramResourceIndex(program, interface, name);
    assert_int_not_equal(index, GL_INVALID_INDEX);
    GLint value = -2;
    glGetProgramResourceiv(program, interface, index, 1, &property, 1, NULL, &value);
    return value;
}

void draw_window(void)
{
    gl_draw_rect(-1, -1, 1, 1, 0);
}
