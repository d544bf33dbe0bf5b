/* A benchmark job: something to set up, and a frame to draw again and again. Frame n is the same on every run. */
#pragma once

#include "common/shapes.h"

struct job_size {
    int width, height;
    float work; /* scales the job's own quantity: layers, objects, triangles, draws or lights */
};

extern struct job_size job_size;

static inline int job_count(int usual)
{
    int count = (int)((float)usual * job_size.work);
    return count > 0 ? count : 1;
}

struct job {
    const char *name, *description;
    void (*set_up)(void);
    void (*draw)(int frame);
};

extern const struct job job_layers, job_divergent, job_scene, job_scene_msaa, job_triangles, job_draws, job_immediate,
    job_passes, job_compute, job_transfers, job_compile, job_long, job_compile_long, job_bloom, job_ground, job_volume,
    job_arrays, job_deferred, job_views, job_linked, job_video, job_loading, job_blits, job_points, job_lines,
    job_needles, job_bitmaps;

#define GROWTH_JOB_COUNT 10
extern const struct job growth_jobs[GROWTH_JOB_COUNT];

/* A repeating, mipmapped pattern with varying alpha, left bound. */
GLuint job_texture(int size, int seed);
/* Pixels of the same pattern, as RGBA8. The caller frees them. */
uint8_t *job_pattern(int width, int height, int seed);
/* Per-pixel lighting of a texture, for a mesh. Programs of different `variant`s share no code that a cache could keep.
 */
GLuint job_lit_program(int variant);
struct mat4 job_camera(struct vec3 eye);

/* For canvas_filter. */
#define FILTER_SHADER(text) "#version 430\nin vec2 uv;\nout vec4 color;\n" text

/* A texture to draw into. Where one is taken, NULL is the window. */
struct job_target {
    GLuint texture, framebuffer;
    int width, height;
};

/* The texture and the framebuffer are left bound. */
struct job_target job_target(GLenum format, int width, int height);
void job_draw_to(const struct job_target *target);
/* Blits it over the window, which is left bound. */
void job_show(const struct job_target *target, GLenum filter);
