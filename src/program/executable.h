/* The result of a successful link: each stage's shader, the values of the uniforms, and one table of resources that
 * answers every query. A context may go on drawing with it after its program is linked again or deleted. */
#pragma once

#include "program/interface.h"
#include "render/renderer.h"
#include "util/array.h"
#include "util/hash_map.h"

/* GL's program interfaces. */
enum resource_kind {
    RESOURCE_UNIFORM,
    RESOURCE_UNIFORM_BLOCK,
    RESOURCE_COUNTER_BUFFER,
    RESOURCE_BUFFER_VARIABLE,
    RESOURCE_STORAGE_BLOCK,
    RESOURCE_INPUT,
    RESOURCE_OUTPUT,
    RESOURCE_CAPTURED,
    RESOURCE_CAPTURE_BUFFER,
    RESOURCE_SUBROUTINE, /* these two have one for each stage */
    RESOURCE_SUBROUTINE_UNIFORM = RESOURCE_SUBROUTINE + STAGE_COUNT,
    RESOURCE_KIND_COUNT = RESOURCE_SUBROUTINE_UNIFORM + STAGE_COUNT,
};

/* A variable of a basic type or an array of them, a buffer, or a subroutine. A number that does not apply is -1. */
struct program_resource {
    const struct type *type; /* of one element */
    uint32_t value;          /* of a uniform with a location: its first word in the executable's values */
    uint32_t array_size;     /* 1 if it is no array, and 0 if the size is left to the buffer */
    bool is_array, row_major, patch;
    uint8_t stages; /* those that use it */
    enum resource_kind kind;
    const char *name; /* an array's ends in "[0]"; empty if it has none */
    int index;        /* in its list, or what a subroutine is selected by */
    int location, location_stride, component, color_index;
    int offset, array_stride, matrix_stride, top_level_size, top_level_stride;
    int buffer; /* the index of its block, counter buffer or capture buffer */

    int binding;
    uint32_t data_size; /* of a capture buffer, the stride */
    ARRAY(int) members; /* of a subroutine uniform, the functions that fit it */
};

struct resource_list {
    ARRAY(struct program_resource *) all;
    struct hash_map by_name;
    atomic_int longest_name; /* with its terminator; 0 until a program has asked */
};

struct uniform_location {
    struct program_resource *uniform; /* NULL if the location is free, or its uniform is not active */
    uint32_t element;
    bool taken;
};

struct location_table {
    ARRAY(struct uniform_location) entries;
    uint32_t first_free;
};

/* A sampler or an image. The word of the values holds its unit; or for a handle, two words hold that. */
struct opaque_slot {
    const struct type *type;
    uint32_t value;
};

/* A built-in uniform, or one element of it. */
struct state_uniform {
    const char *name;
    const struct type *type;
    uint32_t offset; /* in UNIFORMS_STATE */
    /* Left for the state layer, which knows what the name means and when its value changes. */
    uint32_t source, triggers;
};

#define MAX_STAGE_VARIANTS 8

struct executable_stage {
    struct stage_interface *interface; /* NULL if the stage is absent */
    struct shader *shader;
    uint32_t first_value; /* where its UNIFORMS_PROGRAM starts */
    ARRAY(struct opaque_slot) textures, images;
    ARRAY(struct program_resource *) buffers;

    /* UNIFORMS_STATE has a word for each subroutine location, then the built-in uniforms. */
    struct location_table subroutine_locations;
    ARRAY(struct state_uniform) state_uniforms;
    uint32_t state_size, state_triggers;

    struct stage_variant {
        uint64_t producer;
        struct shader *shader;
    } variants[MAX_STAGE_VARIANTS];
    unsigned variant_count;
};

struct executable {
    struct resource resource;
    struct arena arena;
    uint64_t serial; /* no other executable has it */
    unsigned stage_mask;
    bool separable, es, spirv;
    struct location_table locations;
    uint32_t *values;
    uint32_t value_count;
    ARRAY(struct opaque_slot) handle_uniforms;
    struct executable_stage stages[STAGE_COUNT];
    struct resource_list resources[RESOURCE_KIND_COUNT];
    struct capture_layout capture;

    /* What it was linked from, which the stage interfaces refer to. */
    ARRAY(struct resource *) sources;
    const struct link_request *request;
};

struct name_binding {
    const char *name;
    int location, index;
};

typedef ARRAY(struct name_binding) name_binding_list;

/* What the program object adds to its shaders. */
struct link_request {
    name_binding_list attributes, fragment_outputs;
    ARRAY(const char *) captured;
    bool capture_separately, separable;
    bool stored; /* as in struct glsl_options */
};

/* NULL if memory runs out. Release it as a resource. */
struct executable *executable_create(void);
/* Forgets all that a link that failed had decided. */
void executable_unlink(struct executable *executable);
/* Keeps a reference for as long as the executable lives. */
bool executable_keep_source(struct executable *executable, struct resource *source);

enum link_result { LINK_DONE, LINK_REFUSED, LINK_OUT_OF_MEMORY };

/* The caller has set the `interface` of each stage that is present. */
enum link_result executable_link(struct executable *executable, const struct link_request *request, struct text *log);

/* A separable program's first stage, with its inputs placed where `producer` writes the outputs of the same names. The
 * caller releases it. NULL if memory runs out. Threads must take turns. */
struct shader *executable_adapt_stage(struct executable *executable, enum stage stage,
                                      const struct executable *producer, enum stage producer_stage);
/* Whether the outputs and the inputs are the same variables, as OpenGL ES requires of a pipeline. */
bool executable_interfaces_match(const struct stage_interface *producer, const struct stage_interface *consumer);

/* By its name, with or without a final "[0]". NULL if there is none. */
struct program_resource *executable_find(const struct executable *executable, enum resource_kind kind,
                                         const char *name);
/* The same, also by the name of any element of an array. */
struct program_resource *executable_find_element(const struct executable *executable, enum resource_kind kind,
                                                 const char *name, uint32_t *element);
/* Splits "stem[12]". Gives the length of the stem, or of the whole name if it has no well-formed final subscript. */
size_t name_split_subscript(const char *name, uint32_t *element);

const char *stage_name(enum stage stage);
