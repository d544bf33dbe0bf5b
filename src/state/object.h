/* What every GL object starts with, and the tables that give objects their names. */
#pragma once

#include <pthread.h>

#include "state/name_set.h"
#include "util/gl/types.h"
#include "util/hash_map.h"
#include "util/resource.h"

/* Each kind has its own names. */
enum object_kind {
    OBJECT_BUFFER,
    OBJECT_TEXTURE,
    OBJECT_SAMPLER,
    OBJECT_RENDERBUFFER,
    OBJECT_PROGRAM, /* and shaders */
    OBJECT_DISPLAY_LIST,
    OBJECT_ASSEMBLY_PROGRAM,
    OBJECT_FRAGMENT_SHADER_ATI,
    OBJECT_SYNC,
    OBJECT_SHARED_COUNT,
    /* These belong to one context. */
    OBJECT_FRAMEBUFFER = OBJECT_SHARED_COUNT,
    OBJECT_PIPELINE,
    OBJECT_VERTEX_ARRAY,
    OBJECT_TRANSFORM_FEEDBACK,
    OBJECT_QUERY,
    OBJECT_KIND_COUNT,
};

/* The first member of each object's struct. */
struct object {
    struct resource resource;
    GLuint name;
    GLenum identifier; /* as for glObjectLabel: GL_BUFFER, GL_SHADER, GL_PROGRAM... */
    char *label;
    void (*finish)(struct object *object);
};

/* A zeroed struct of `size` bytes with one reference, or NULL. When the last reference goes, `finish` (which may be
 * NULL) releases what the struct holds; the label and the struct itself are then freed. */
void *object_create(size_t size, GLenum identifier, GLuint name, void (*finish)(struct object *object));

/* These take a pointer to any object's struct, or NULL. */
static inline void *object_retain(void *object)
{
    if (object)
        resource_retain(object);
    return object;
}

static inline void object_release(void *object)
{
    resource_release(object);
}

static inline GLuint object_name(const void *object)
{
    return object ? ((const struct object *)object)->name : 0;
}

/* Makes the pointer at `slot` a counted reference to `object`. */
#define object_assign(slot, object)                    \
    do {                                               \
        __typeof__(*(slot)) assigned_before = *(slot); \
        *(slot) = object_retain(object);               \
        object_release(assigned_before);               \
    } while (0)

#define NAME_PAGE_SIZE 512
#define NAME_PAGE_COUNT 128

/* Any thread may use a table. A name is free, reserved (generated, with no object yet), or names an object, to which
 * the table holds a reference. Small names are found without a lock. */
struct name_table {
    _Atomic(_Atomic(struct object *) *) pages[NAME_PAGE_COUNT];
    struct hash_map large;
    struct name_set used; /* the names that are not free */
    pthread_mutex_t mutex;
};

void names_init(struct name_table *table);
void names_free(struct name_table *table);
/* NULL for zero, and for a free or reserved name. The result is borrowed. */
void *names_find(struct name_table *table, GLuint name);
/* Whether the name is reserved or has an object. */
bool names_in_use(struct name_table *table, GLuint name);
/* Reserves `count` names. On failure, none. */
bool names_generate(struct name_table *table, GLsizei count, GLuint *names);
/* Reserves consecutive names, and returns the first, or 0. */
GLuint names_generate_range(struct name_table *table, GLuint count);
/* Puts `object`, which may be NULL for a failed allocation, under its own name in place of what was there. The table
 * takes over the caller's reference. Returns the object, or releases it and returns NULL if memory runs out. */
void *names_insert(struct name_table *table, void *object);
/* As names_insert, but if another thread has just given the name an object, that one stays and is returned. */
void *names_adopt(struct name_table *table, void *object);
/* Frees the name, and releases its object if it has one. */
void names_remove(struct name_table *table, GLuint name);
void names_remove_range(struct name_table *table, GLuint first, GLuint count);
