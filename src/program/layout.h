/* Lays a type out as a tree of placements. The root is at zero, and whoever knows where the value starts moves it.
 * Allocations come from an arena that jumps on failure. */
#pragma once

#include "program/interface.h"
#include "util/array.h"

/* In bytes. An array of unknown length counts as one element. */
struct extent {
    uint32_t size, alignment;
};

/* Of a block or any part of one. The shared and packed layouts are std140. Sizes saturate. */
struct extent layout_extent(const struct type *type, enum packing packing, bool row_major);
/* For a block or an array of blocks. The size is that of one. */
struct placement *layout_block(struct arena *arena, const struct type *type, uint32_t *size);

/* Outside blocks, with no padding. Samplers and images take slots, and counters and subroutines a word. */
struct placement *layout_uniform(struct arena *arena, const struct type *type);

enum varying_layout {
    LAYOUT_SLOTS,      /* as locations are counted */
    LAYOUT_ATTRIBUTES, /* the same, but any vector takes one slot */
    LAYOUT_TIGHT,      /* word after word; only a change of interpolation starts a new slot */
};

/* Members with a location of their own are placed there, counting from the root. `words` gets the size. */
struct placement *layout_varying(struct arena *arena, const struct type *type, enum varying_layout layout,
                                 uint32_t *words);
bool layout_mixes_interpolation(const struct type *type);

/* A part of a value that GL lists as one variable: a basic type, or an array of one. */
struct leaf {
    const char *name; /* without the array's subscript */
    const struct type *type;
    bool is_array, in_struct;
    uint32_t length;            /* 1 if it is no array */
    struct placement at;        /* summed from the root; the strides are the array's */
    const struct field *member; /* of the block that it is in, or NULL */
    uint32_t block_element;     /* in an array of blocks */
    uint32_t top_level_size, top_level_stride;
};

enum leaf_option {
    LEAVES_OF_FIRST_BLOCK = BIT(0),  /* an array of blocks is listed once, with no subscript */
    LEAVES_OF_FIRST_MEMBER = BIT(1), /* of a member that is an array of aggregates, only element 0 is listed */
};

struct leaf_list {
    ARRAY(struct leaf) leaves;
};

/* `name` is empty for a block whose members go by their own names. False if there are too many to list. */
bool layout_list_leaves(struct arena *arena, const char *name, const struct type *type,
                        const struct placement *placement, unsigned options, struct leaf_list *list);
