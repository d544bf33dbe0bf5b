/* Types, their layouts, and the names of their parts. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <string.h>

#include "program/executable.h"
#include "program/layout.h"

static struct arena arena;

static const struct type *numeric(const char *name)
{
    for (enum base_type base = TYPE_BOOL; base <= TYPE_DOUBLE; base++) {
        for (unsigned size = 0; size < 16; size++) {
            const struct type *type = type_numeric(base, size % 4 + 1, size / 4 + 1);
            if (type && !strcmp(type->name, name))
                return type;
        }
    }
    return NULL;
}

static struct field field(const char *name, const char *type, uint32_t length)
{
    const struct type *element = numeric(type);
    return (struct field){name, length ? type_array(&arena, element, length) : element, qualifiers_none, 0};
}

static const struct type *record(enum base_type base, enum packing packing, const struct field *fields, unsigned count)
{
    struct type type = {.base = base, .name = "Record", .field_count = count, .packing = packing};
    type.fields = arena_copy(&arena, fields, count * sizeof(*fields));
    return arena_copy(&arena, &type, sizeof(type));
}

static void built_in_types_are_unique(UNUSED void **state)
{
    assert_ptr_equal(numeric("mat2x3"), type_numeric(TYPE_FLOAT, 3, 2));
    assert_string_equal(type_opaque(TYPE_SAMPLER, TEXTURE_2D_MULTISAMPLE, TYPE_UINT, false)->name, "usampler2DMS");
    assert_null(type_numeric(TYPE_INT, 2, 2));
    assert_null(type_numeric(TYPE_FLOAT, 1, 2));
    assert_null(type_opaque(TYPE_SAMPLER, TEXTURE_3D, TYPE_FLOAT, true));
    assert_string_equal(type_array(&arena, field("", "float", 3).type, 2)->name, "float[2][3]");
}

static void counts_saturate(UNUSED void **state)
{
    assert_int_equal(type_slot_count(numeric("dmat3"), false), 6);
    assert_int_equal(type_slot_count(numeric("dmat3"), true), 3);
    assert_int_equal(type_word_count(type_array(&arena, field("", "dmat4", 1u << 31).type, 1u << 31)),
                     TYPE_COUNT_LIMIT);
}

static void check_block(enum packing packing, const uint32_t offsets[5], uint32_t array_stride, uint32_t size)
{
    struct field fields[] = {field("a", "vec3", 0), field("b", "float", 0), field("c", "vec2", 2),
                             field("d", "mat2x3", 0), field("e", "double", 0)};
    fields[3].qualifiers.row_major = true;
    uint32_t measured;
    const struct placement *block = layout_block(&arena, record(TYPE_BLOCK, packing, fields, 5), &measured);
    for (unsigned i = 0; i < 5; i++)
        assert_int_equal(block->children[i].offset, offsets[i]);
    assert_int_equal(block->children[2].stride.offset, array_stride);
    assert_int_equal(block->children[3].matrix_stride, array_stride);
    assert_int_equal(measured, size);
}

static void blocks_follow_std140_and_std430(UNUSED void **state)
{
    check_block(PACKING_STD140, (const uint32_t[]){0, 12, 16, 48, 96}, 16, 112);
    check_block(PACKING_STD430, (const uint32_t[]){0, 12, 16, 32, 56}, 8, 64);
}

static void offset_and_align_move_a_member(UNUSED void **state)
{
    struct field fields[] = {field("a", "float", 0), field("b", "float", 0), field("c", "float", 0)};
    fields[1].qualifiers.offset = 40;
    fields[1].qualifiers.align = 32;
    uint32_t size;
    const struct placement *block = layout_block(&arena, record(TYPE_BLOCK, PACKING_STD430, fields, 3), &size);
    assert_int_equal(block->children[1].offset, 64);
    assert_int_equal(block->children[2].offset, 68);
}

static void varyings_take_slots_or_words(UNUSED void **state)
{
    uint32_t words;
    const struct type *type = field("", "mat3", 2).type;
    assert_int_equal(layout_varying(&arena, type, LAYOUT_SLOTS, &words)->stride.word, 12);
    assert_int_equal(words, 24);
    assert_int_equal(layout_varying(&arena, type, LAYOUT_TIGHT, &words)->stride.word, 9);
    assert_int_equal(words, 18);
}

static void leaves_are_named_as_gl_lists_them(UNUSED void **state)
{
    const struct type *maps = type_array(&arena, type_opaque(TYPE_SAMPLER, TEXTURE_2D, TYPE_FLOAT, false), 2);
    struct field fields[] = {field("tint", "vec3", 0), {"maps", maps, qualifiers_none, 0}};
    const struct type *type = type_array(&arena, record(TYPE_STRUCT, PACKING_SHARED, fields, 2), 2);
    struct leaf_list list = {0};
    assert_true(layout_list_leaves(&arena, "lights", type, layout_uniform(&arena, type), 0, &list));
    assert_int_equal(list.leaves.count, 4);
    assert_string_equal(list.leaves.items[2].name, "lights[1].tint");
    assert_int_equal(list.leaves.items[2].at.offset, 12);
    assert_string_equal(list.leaves.items[3].name, "lights[1].maps");
    assert_int_equal(list.leaves.items[3].at.texture, 2);
    assert_int_equal(list.leaves.items[3].length, 2);
}

static void subscripts_are_plain_decimal(UNUSED void **state)
{
    uint32_t element;
    assert_int_equal(name_split_subscript("a[1][23]", &element), 4);
    assert_int_equal(element, 23);
    assert_int_equal(name_split_subscript("a[01]", &element), 5);
    assert_int_equal(name_split_subscript("a[ 1]", &element), 5);
    assert_int_equal(name_split_subscript("a[1].b", &element), 6);
    assert_int_equal(name_split_subscript("a[4294967297]", &element), 13);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(built_in_types_are_unique),       cmocka_unit_test(counts_saturate),
        cmocka_unit_test(blocks_follow_std140_and_std430), cmocka_unit_test(offset_and_align_move_a_member),
        cmocka_unit_test(varyings_take_slots_or_words),    cmocka_unit_test(leaves_are_named_as_gl_lists_them),
        cmocka_unit_test(subscripts_are_plain_decimal),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_free(&arena);
    return failures;
}
