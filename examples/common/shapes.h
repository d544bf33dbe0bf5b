/* Vectors, matrices and meshes. The sine is computed here, so that pictures do not depend on the C library's version.
 */
#pragma once

#include "common/canvas.h"

#define PI 3.14159265f

struct vec3 {
    float x, y, z;
};

/* By columns, as GL takes it. */
struct mat4 {
    float m[16];
};

float sine(float radians);
float cosine(float radians);

struct vec3 vec3_add_scaled(struct vec3 a, struct vec3 b, float scale);
struct vec3 vec3_cross(struct vec3 a, struct vec3 b);
struct vec3 vec3_normalize(struct vec3 v);

struct mat4 mat4_multiply(struct mat4 a, struct mat4 b);
/* Scales, turns about y and then x, and moves. */
struct mat4 mat4_place(struct vec3 position, float scale, float yaw, float pitch);
struct mat4 mat4_look_at(struct vec3 eye, struct vec3 target);
/* `field` is the vertical angle of view. */
struct mat4 mat4_perspective(float field, float aspect, float near, float far);
void mat4_set_uniform(const char *name, struct mat4 matrix);

/* A point of a surface, for u and v from 0 to 1. The outside is where u runs right and v runs up. */
typedef struct vec3 surface_function(float u, float v, const void *data);
surface_function shape_sphere, shape_torus, shape_knot, shape_floor;

/* Attributes 0, 1 and 2 are position, normal and (u, v). The same arrays serve fixed-function drawing. */
struct mesh {
    GLuint array;
    int index_count;
};

struct mesh mesh_create(surface_function *surface, const void *data, int columns, int rows);
void mesh_draw(struct mesh mesh);
