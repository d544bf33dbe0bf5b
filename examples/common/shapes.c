#include "common/shapes.h"

#include <math.h>
#include <stdlib.h>

float sine(float radians)
{
    double x = radians - 2 * M_PI * rint(radians / (2 * M_PI)), term = x, sum = x;
    for (int n = 3; n <= 21; n += 2) {
        term *= -x * x / (n * (n - 1));
        sum += term;
    }
    return (float)sum;
}

float cosine(float radians)
{
    return sine(radians + PI / 2);
}

struct vec3 vec3_add_scaled(struct vec3 a, struct vec3 b, float scale)
{
    return (struct vec3){a.x + b.x * scale, a.y + b.y * scale, a.z + b.z * scale};
}

struct vec3 vec3_cross(struct vec3 a, struct vec3 b)
{
    return (struct vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static float vec3_dot(struct vec3 a, struct vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

struct vec3 vec3_normalize(struct vec3 v)
{
    float length = sqrtf(vec3_dot(v, v));
    return length > 0 ? vec3_add_scaled((struct vec3){0, 0, 0}, v, 1 / length) : (struct vec3){0, 1, 0};
}

struct mat4 mat4_multiply(struct mat4 a, struct mat4 b)
{
    struct mat4 product = {{0}};
    for (int i = 0; i < 16; i++) {
        for (int k = 0; k < 4; k++)
            product.m[i] += a.m[k * 4 + i % 4] * b.m[i / 4 * 4 + k];
    }
    return product;
}

struct mat4 mat4_place(struct vec3 position, float scale, float yaw, float pitch)
{
    float c = cosine(yaw) * scale, s = sine(yaw) * scale, cp = cosine(pitch), sp = sine(pitch);
    struct mat4 turn = {{c, 0, -s, 0, 0, scale, 0, 0, s, 0, c, 0, 0, 0, 0, 1}};
    struct mat4 tilt = {{1, 0, 0, 0, 0, cp, sp, 0, 0, -sp, cp, 0, position.x, position.y, position.z, 1}};
    return mat4_multiply(tilt, turn);
}

struct mat4 mat4_look_at(struct vec3 eye, struct vec3 target)
{
    struct vec3 z = vec3_normalize(vec3_add_scaled(eye, target, -1));
    struct vec3 x = vec3_normalize(vec3_cross((struct vec3){0, 1, 0}, z)), y = vec3_cross(z, x);
    return (struct mat4){{x.x, y.x, z.x, 0, x.y, y.y, z.y, 0, x.z, y.z, z.z, 0, -vec3_dot(x, eye), -vec3_dot(y, eye),
                          -vec3_dot(z, eye), 1}};
}

struct mat4 mat4_perspective(float field, float aspect, float near, float far)
{
    float zoom = cosine(field / 2) / sine(field / 2), depth = near - far;
    return (struct mat4){
        {[0] = zoom / aspect, [5] = zoom, [10] = (far + near) / depth, [11] = -1, [14] = 2 * far * near / depth}};
}

void mat4_set_uniform(const char *name, struct mat4 matrix)
{
    glUniformMatrix4fv(canvas_uniform(name), 1, GL_FALSE, matrix.m);
}

struct vec3 shape_sphere(float u, float v, const void *data)
{
    (void)data;
    return (struct vec3){sine(PI * v) * sine(2 * PI * u), -cosine(PI * v), sine(PI * v) * cosine(2 * PI * u)};
}

struct vec3 shape_torus(float u, float v, const void *data)
{
    (void)data;
    float radius = 0.7f + 0.3f * cosine(2 * PI * v);
    return (struct vec3){radius * sine(2 * PI * u), 0.3f * sine(2 * PI * v), radius * cosine(2 * PI * u)};
}

static struct vec3 knot_path(float u)
{
    float angle = 2 * PI * u, radius = 0.6f + 0.26f * cosine(3 * angle);
    return (struct vec3){radius * sine(2 * angle), radius * cosine(2 * angle), 0.3f * sine(3 * angle)};
}

struct vec3 shape_knot(float u, float v, const void *data)
{
    (void)data;
    struct vec3 along = vec3_normalize(vec3_add_scaled(knot_path(u + 0.005f), knot_path(u - 0.005f), -1));
    struct vec3 side = vec3_normalize(vec3_cross(along, (struct vec3){0, 0, 1}));
    struct vec3 point = vec3_add_scaled(knot_path(u), side, 0.16f * cosine(2 * PI * v));
    return vec3_add_scaled(point, vec3_cross(side, along), 0.16f * sine(2 * PI * v));
}

struct vec3 shape_floor(float u, float v, const void *data)
{
    (void)data;
    return (struct vec3){2 * u - 1, 0, 1 - 2 * v};
}

struct vertex {
    struct vec3 position, normal;
    float u, v;
};

/* The normal is taken just inside the edge, where a pole would make it vanish. */
static struct vertex sample_surface(surface_function *surface, const void *data, float u, float v)
{
    const float step = 0.002f, inner = v < step ? step : v > 1 - step ? 1 - step : v;
    struct vec3 right = vec3_add_scaled(surface(u + step, inner, data), surface(u - step, inner, data), -1);
    struct vec3 up = vec3_add_scaled(surface(u, inner + step, data), surface(u, inner - step, data), -1);
    return (struct vertex){surface(u, v, data), vec3_normalize(vec3_cross(right, up)), u, v};
}

static void upload(GLenum target, void *data, size_t size)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, data, GL_STATIC_DRAW);
    free(data);
}

static void describe_vertices(void)
{
    const void *normal = (void *)offsetof(struct vertex, normal), *uv = (void *)offsetof(struct vertex, u);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(struct vertex), NULL);
    glVertexAttribPointer(1, 3, GL_FLOAT, GL_FALSE, sizeof(struct vertex), normal);
    glVertexAttribPointer(2, 2, GL_FLOAT, GL_FALSE, sizeof(struct vertex), uv);
    for (GLuint attribute = 0; attribute < 3; attribute++)
        glEnableVertexAttribArray(attribute);
    glVertexPointer(3, GL_FLOAT, sizeof(struct vertex), NULL);
    glNormalPointer(GL_FLOAT, sizeof(struct vertex), normal);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_NORMAL_ARRAY);
}

struct mesh mesh_create(surface_function *surface, const void *data, int columns, int rows)
{
    struct mesh mesh = {.index_count = columns * rows * 6};
    int stride = columns + 1, vertex_count = stride * (rows + 1);
    struct vertex *vertices = canvas_allocate((size_t)vertex_count, sizeof(*vertices));
    for (int i = 0; i < vertex_count; i++) {
        int column = i % stride, row = i / stride;
        vertices[i] = sample_surface(surface, data, (float)column / (float)columns, (float)row / (float)rows);
    }
    const int corners[6] = {0, 1, stride + 1, 0, stride + 1, stride};
    GLuint *indices = canvas_allocate((size_t)mesh.index_count, sizeof(*indices));
    for (int i = 0; i < mesh.index_count; i++)
        indices[i] = (GLuint)(i / 6 / columns * stride + i / 6 % columns + corners[i % 6]);

    glGenVertexArrays(1, &mesh.array);
    glBindVertexArray(mesh.array);
    upload(GL_ARRAY_BUFFER, vertices, (size_t)vertex_count * sizeof(*vertices));
    upload(GL_ELEMENT_ARRAY_BUFFER, indices, (size_t)mesh.index_count * sizeof(*indices));
    describe_vertices();
    return mesh;
}

void mesh_draw(struct mesh mesh)
{
    glBindVertexArray(mesh.array);
    glDrawElements(GL_TRIANGLES, mesh.index_count, GL_UNSIGNED_INT, NULL);
}
