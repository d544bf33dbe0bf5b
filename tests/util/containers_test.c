/* The containers: arenas, arrays, hash maps and text. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <string.h>

#include "util/array.h"
#include "util/hash_map.h"
#include "util/rect.h"
#include "util/text.h"

static void arena_aligns_and_zeroes_reused_memory(UNUSED void **state)
{
    struct arena arena = {0};
    for (int round = 0; round < 3; round++) {
        for (size_t size = 1; size < 3000000; size = size * 3 + 1) {
            uint8_t *zeroed = arena_alloc(&arena, size), *raw = arena_alloc_raw(&arena, size, 64);
            assert_int_equal((uintptr_t)zeroed % 16, 0);
            assert_int_equal((uintptr_t)raw % 64, 0);
            assert_int_equal(zeroed[0] | zeroed[size - 1], 0);
            memset(zeroed, 0xff, size);
            memset(raw, 0xff, size);
        }
        arena_reset(&arena);
        assert_int_equal(arena.used, 0);
    }
    arena_free(&arena);
}

static void arena_reports_failure_either_way(UNUSED void **state)
{
    static struct arena arena;
    assert_null(arena_alloc(&arena, SIZE_MAX - 8));
    jmp_buf on_failure;
    arena.on_failure = &on_failure;
    if (!setjmp(on_failure)) {
        arena_alloc(&arena, SIZE_MAX - 8);
        fail();
    }
    arena_free(&arena);
}

static void array_keeps_its_items_as_it_grows(UNUSED void **state)
{
    ARRAY(int) array = {0};
    for (int i = 0; i < 1000; i++)
        assert_true(array_push(&array, i * i));
    assert_false(array_reserve(&array, UINT32_MAX));
    int i = 0;
    array_for_each (item, &array) {
        assert_int_equal(*item, i * i);
        i++;
    }
    assert_int_equal(i, 1000);
    array_free(&array);
}

static void hash_map_agrees_with_a_table(UNUSED void **state)
{
    static char values[512];
    void *expected[ARRAY_LENGTH(values)] = {0};
    struct hash_map map = {0};
    uint32_t random = 1;
    for (int step = 0; step < 50000; step++) {
        random = random * 1664525 + 1013904223;
        uint32_t key = (random >> 8) % ARRAY_LENGTH(values);
        assert_ptr_equal(hash_map_get(&map, &key, sizeof(key)), expected[key]);
        if (random >> 31) {
            assert_true(hash_map_put(&map, &key, sizeof(key), expected[key] = &values[key]));
        } else {
            assert_ptr_equal(hash_map_remove(&map, &key, sizeof(key)), expected[key]);
            expected[key] = NULL;
        }
    }
    hash_map_free(&map);
}

static void text_grows(UNUSED void **state)
{
    struct text text = {0};
    assert_string_equal(text_string(&text), "");
    text_printf(&text, "%d:%s", 12, "ab");
    text_append(&text, "cdef", 2);
    assert_string_equal(text_string(&text), "12:abcd");
    text_free(&text);
}

static void rectangles_intersect_without_overflow(UNUSED void **state)
{
    struct rect both = rect_intersect((struct rect){5, -3, INT32_MAX, 10}, (struct rect){0, 0, 20, 20});
    assert_memory_equal(&both, (&(struct rect){5, 0, 15, 7}), sizeof(both));
    assert_true(rect_is_empty(rect_intersect((struct rect){INT32_MIN, 0, INT32_MAX, 1}, both)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arena_aligns_and_zeroes_reused_memory),
        cmocka_unit_test(arena_reports_failure_either_way),
        cmocka_unit_test(array_keeps_its_items_as_it_grows),
        cmocka_unit_test(hash_map_agrees_with_a_table),
        cmocka_unit_test(text_grows),
        cmocka_unit_test(rectangles_intersect_without_overflow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
