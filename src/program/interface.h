/* What a front end hands the linker for one stage. The front end lists the stage's variables; the linker matches them
 * with other stages and gives each a place; then the front end builds the IR that uses those places. */
#pragma once

#include "program/type.h"
#include "shader/shader.h"
#include "util/text.h"

/* Under KILN_DEBUG=strict, a line of an info log has this before what was accepted against the specification. */
#define LOG_NOT_PORTABLE "warning: not portable"

enum variable_mode {
    VARIABLE_INPUT,
    VARIABLE_OUTPUT,
    VARIABLE_UNIFORM,
    VARIABLE_UNIFORM_BLOCK,
    VARIABLE_STORAGE_BLOCK
};

/* Where a value is, as a tree in the shape of its type. To reach a part, add up each of `offset`, `texture`, `image`
 * and `word` along the path from the root; an array adds its index times the stride of each. Then come the components
 * of a vector, one after another, also across the end of a slot. In an array of blocks, the index picks the buffer slot
 * of a uniform or storage block, counting in row-major order, and the stride of `offset` is zero. */
struct placement {
    uint32_t offset;         /* bytes, in the default uniforms, a block or a counter buffer */
    uint32_t texture, image; /* the stage's resource slots */
    uint32_t word;           /* of an input or output */
    struct {
        uint32_t offset, texture, image, word;
    } stride;
    uint32_t matrix_stride; /* bytes between columns, or between rows if row-major; four for each word of a varying */
    bool row_major;
    const struct placement *children; /* one for each field, or one for an array's elements */
};

struct interface_variable {
    const char *name;        /* for a block, its instance name, or NULL */
    const struct type *type; /* a block is one variable; implicit array sizes are settled */
    enum variable_mode mode;
    struct qualifiers qualifiers;
    /* The front end places built-in inputs and outputs itself. Each that is used or redeclared is listed under its own
     * name, members of gl_PerVertex too. A redeclared gl_PerVertex is listed as well, only to be matched. */
    bool builtin;
    int builtin_word;            /* where it is, for transform feedback; -1 for a system value */
    bool per_vertex;             /* the outermost array is the vertex, and takes no place */
    bool used, written;          /* by code that main can reach; what is written is also used */
    bool mentioned;              /* by any function, even one that main cannot reach; GLSL only */
    bool implicit_size;          /* the outermost length came from the indices in use, so another stage's may differ */
    uint32_t used_length;        /* if not 0, a uniform array is used only with constant indices below this */
    uint64_t unused_elements;    /* of an array: a bit for each outermost index, modulo 64, that nothing can reach */
    const uint32_t *initializer; /* a uniform's words, tightly packed */

    /* From the linker. */
    /* NULL for what is not used, for an output that nothing reads and for an input that nothing writes. Such an output
     * is an ordinary variable, and such an input is zero. */
    const struct placement *placement;
    enum uniform_space space; /* a subroutine uniform is a word that holds a function's index */
    unsigned buffer;          /* the first buffer slot of a block or an atomic counter */
};

struct subroutine_function {
    const char *name;
    int index; /* -1 until the linker gives one, unless the shader did */
    const struct type **types;
    unsigned type_count;
};

struct stage_interface {
    enum stage stage;
    unsigned version; /* 110 to 460 */
    bool es, spirv;
    bool invariant_all; /* #pragma STDGL invariant(all) */
    struct shader_layout layout;
    uint32_t advanced_blend_equations;
    int xfb_strides[MAX_CAPTURE_BUFFERS]; /* -1 if not declared */
    struct interface_variable **variables;
    unsigned variable_count;
    struct subroutine_function *subroutines;
    unsigned subroutine_count;

    /* Builds the stage's code into `b`, once everything has a place. On failure it says why in `log`. It may be called
     * again, for another shader, with other places. */
    bool (*emit)(struct stage_interface *stage, struct shader *shader, struct ir_builder *b, struct text *log);
};
