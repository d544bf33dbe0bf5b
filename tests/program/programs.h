/* For tests of programs that may fail to link, or that need state before they do. */
#pragma once

#include "gl_fixture.h"

#define GLSL(...) "#version 450\n" #__VA_ARGS__
#define PLAIN_VERTEX GLSL(layout(location = 0) in vec4 position; void main() { gl_Position = position; })
#define PLAIN_FRAGMENT GLSL(out vec4 color; void main() { color = vec4(1); })

/* Attaches the shaders, either of which may be NULL, and does not link. */
GLuint program_from(const char *vertex, const char *fragment);
GLint program_state(GLuint program, GLenum pname);
bool program_links(GLuint program);
void assert_log_mentions(GLuint program, const char *text);
void assert_link_fails(const char *vertex, const char *fragment, const char *reason);
/* Of the resource with that name. */
GLint program_property(GLuint program, GLenum interface, const char *name, GLenum property);
void draw_window(void);
