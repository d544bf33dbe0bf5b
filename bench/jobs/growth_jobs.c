/* Jobs that make many small calls beside something large: many objects, a long array, a wide target or many layers. The
 * work scales both, so a call that looks through all of the large thing shows as a hundred times the cost, not ten. */
#define EGL_NO_X11
#include <EGL/egl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "job.h"

static GLuint *names, program;

static void set_up_names(void)
{
    free(names);
    names = canvas_allocate((size_t)job_count(5000), sizeof(*names));
}

/* A loader keeps a buffer for each mesh, and replaces its staging buffer as it goes. */
static void draw_names(int frame)
{
    (void)frame;
    GLuint staging;
    glCreateBuffers(1, &staging);
    for (int i = 0; i < job_count(5000); i++) {
        glDeleteBuffers(1, &staging);
        glCreateBuffers(1, &staging);
        glCreateBuffers(1, &names[i]);
    }
    glDeleteBuffers(job_count(5000), names);
    glDeleteBuffers(1, &staging);
}

/* Pairs of lists do not fit the holes that single ones have left. Some lists have names of the program's own choice. */
static void draw_lists(int frame)
{
    (void)frame;
    GLuint count = (GLuint)job_count(1000), first = glGenLists(2 * (GLsizei)count);
    for (GLuint i = 0; i < count; i++)
        glDeleteLists(first + 2 * i, 1);
    for (GLuint i = 0; i < count; i++) {
        glGenLists(2);
        glNewList((i + 1) << 17, GL_COMPILE);
        glEndList();
    }
    for (GLuint i = 0; i <= count; i++)
        glDeleteLists(i << 17, 1 << 17);
}

static void draw_relinks(int frame)
{
    (void)frame;
    program = glCreateProgram();
    glCreateTransformFeedbacks(job_count(1000), names);
    for (int i = 0; i < job_count(100); i++)
        glLinkProgram(program);
    glDeleteTransformFeedbacks(job_count(1000), names);
    glDeleteProgram(program);
}

static void set_up_uniforms(void)
{
    char source[256];
    snprintf(source, sizeof(source),
             "#version 330\nstruct light { float power; };\nuniform light lights[%d];\nout vec4 color;\n"
             "void main() { color = vec4(lights[int(gl_FragCoord.x)].power); }\n",
             job_count(300));
    program = canvas_filter(source);
}

static void draw_uniforms(int frame)
{
    for (GLuint index = 0; index < (GLuint)job_count(300); index++) {
        char name[64];
        glGetProgramiv(program, GL_ACTIVE_UNIFORM_MAX_LENGTH, &(GLint){0});
        glGetActiveUniformName(program, index, sizeof(name), NULL, name);
        glUniform1f(glGetUniformLocation(program, name), (float)frame);
        glBindAttribLocation(program, 0, name);
    }
}

static void draw_images(int frame)
{
    (void)frame;
    PFNGLEGLIMAGETARGETTEXTURE2DOESPROC adopt =
        (PFNGLEGLIMAGETARGETTEXTURE2DOESPROC)eglGetProcAddress("glEGLImageTargetTexture2DOES");
    EGLDisplay display = eglGetCurrentDisplay();
    EGLImage *images = canvas_allocate((size_t)job_count(500), sizeof(*images));
    for (int i = 0; i < job_count(500); i++) {
        GLuint textures[2] = {canvas_texture(GL_RGBA8, 4, 4, 1)};
        images[i] = eglCreateImage(display, eglGetCurrentContext(), EGL_GL_TEXTURE_2D,
                                   (EGLClientBuffer)(uintptr_t)textures[0], NULL);
        glGenTextures(1, &textures[1]);
        glBindTexture(GL_TEXTURE_2D, textures[1]);
        adopt(GL_TEXTURE_2D, images[i]);
        glDeleteTextures(2, textures);
    }
    for (int i = 0; i < job_count(500); i++)
        eglDestroyImage(display, images[i]);
    free(images);
}

static void draw_messages(int frame)
{
    (void)frame;
    glEnable(GL_DEBUG_OUTPUT);
    for (GLuint id = 0; id < (GLuint)job_count(2000); id++)
        glDebugMessageControl(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, GL_DONT_CARE, 1, &id, GL_FALSE);
    for (GLuint id = 0; id < (GLuint)job_count(2000); id++)
        glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, id, GL_DEBUG_SEVERITY_HIGH, -1, "step");
}

/* A grid whose vertices lie in the array in no order. */
static int side;
static float (*vertices)[2];

static GLuint place_of(int column, int row)
{
    const uint64_t prime = 1000003;
    return (GLuint)((uint64_t)(row * side + column) * prime % (uint64_t)(side * side));
}

static void set_up_faces(void)
{
    side = (int)sqrtf((float)job_count(3000)) + 1;
    free(vertices);
    vertices = canvas_allocate((size_t)side * (size_t)side, sizeof(*vertices));
    for (int i = 0; i < side * side; i++) {
        const int at[2] = {i % side, i / side};
        for (int axis = 0; axis < 2; axis++)
            vertices[place_of(at[0], at[1])][axis] = (float)at[axis] * 2 / (float)side - 1;
    }
    glVertexPointer(2, GL_FLOAT, 0, vertices);
    glEnableClientState(GL_VERTEX_ARRAY);
}

static void draw_faces(int frame)
{
    (void)frame;
    for (int y = 0; y + 1 < side; y++) {
        for (int x = 0; x + 1 < side; x++) {
            const GLuint face[] = {place_of(x, y), place_of(x + 1, y), place_of(x + 1, y + 1), place_of(x, y + 1)};
            glDrawElements(GL_QUADS, 4, GL_UNSIGNED_INT, face);
        }
    }
}

static GLuint framebuffer;

/* One byte to a pixel, so that a large one takes little memory. */
static void set_up_target(int width, int height)
{
    framebuffer = canvas_framebuffer(GL_COLOR_ATTACHMENT0, canvas_texture(GL_R8, width, height, 1));
    glViewport(0, 0, width, height);
}

static void set_up_slivers(void)
{
    set_up_target(job_count(800), job_count(800));
}

/* Plain triangles, clipped ones, and both kinds of line. */
static void draw_slivers(int frame)
{
    (void)frame;
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    for (int kind = 0; kind < 4; kind++) {
        (kind == 3 ? glEnable : glDisable)(GL_LINE_SMOOTH);
        glBegin(kind < 2 ? GL_TRIANGLES : GL_LINES);
        for (int i = 0; i < 100; i++) {
            float x = 0.99f - 0.002f * (float)i;
            glVertex3f(-x, -0.99f, kind == 1 ? 1.1f : 0);
            glVertex2f(x, 0.99f);
            if (kind < 2)
                glVertex2f(x, 0.99f - 2 / (float)job_count(800));
        }
        glEnd();
    }
    glFinish();
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void set_up_specks(void)
{
    int size = (int)(10000 * sqrtf(job_size.work));
    set_up_target(size, size);
}

static void draw_specks(int frame)
{
    (void)frame;
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    for (int i = 0; i < job_count(300); i++) {
        glBegin(GL_POINTS);
        glVertex2f(0, 0);
        glEnd();
        glFinish();
    }
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static GLuint stack;

static void set_up_slices(void)
{
    glCreateTextures(GL_TEXTURE_2D_ARRAY, 1, &stack);
    glTextureStorage3D(stack, 1, GL_R8, 512, 4, job_count(200));
    glBindTextureUnit(0, stack);
    glBindImageTexture(0, stack, 0, GL_TRUE, 0, GL_READ_ONLY, GL_R8);
    canvas_filter("#version 420\n"
                  "uniform sampler2DArray stack;\n"
                  "layout(r8) uniform readonly image2DArray image;\n"
                  "in vec2 uv;\n"
                  "out vec4 color;\n"
                  "void main() { color = texture(stack, vec3(uv, 0.0)) + imageLoad(image, ivec3(0)); }\n");
    glViewport(0, 0, 1, 1);
}

static void draw_slices(int frame)
{
    for (int layer = 0; layer < job_count(200); layer++) {
        glClearTexSubImage(stack, 0, 0, 0, layer, 512, 4, 1, GL_RED, GL_INT, &(GLint){(frame + layer) % 100 << 24});
        glBindTextureUnit(0, 0);
        glBindTextureUnit(0, stack);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    }
}

const struct job growth_jobs[GROWTH_JOB_COUNT] = {
    {"names", "5,000 buffers, made while another is replaced", set_up_names, draw_names},
    {"lists", "1,000 ranges of display lists, made among holes and deleted", set_up_names, draw_lists},
    {"relinks", "100 links beside 1,000 transform feedback objects", set_up_names, draw_relinks},
    {"uniforms", "300 uniforms, listed and found by name", set_up_uniforms, draw_uniforms},
    {"messages", "2,000 debug messages, each switched off by its ID", set_up_names, draw_messages},
    {"images", "500 EGL images, each given to a texture", set_up_names, draw_images},
    {"faces", "3,000 draws of one face from a shuffled client array", set_up_faces, draw_faces},
    {"slivers", "400 thin triangles and lines across 800x800 pixels", set_up_slivers, draw_slivers},
    {"specks", "300 points, each finished alone, on 100 million pixels", set_up_specks, draw_specks},
    {"slices", "200 layers of an array, each cleared and then sampled", set_up_slices, draw_slices},
};
