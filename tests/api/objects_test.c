/* Objects and name tables. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "state/object.h"

#define THREADS 4
#define NAMES_PER_THREAD 2000

static atomic_int finished;

static void count_finish(UNUSED struct object *object)
{
    finished++;
}

static struct object *make(GLuint name)
{
    return object_create(sizeof(struct object), GL_BUFFER, name, count_finish);
}

static void names_go_from_free_to_reserved_to_named(UNUSED void **state)
{
    struct name_table table;
    names_init(&table);
    GLuint names[3];
    assert_true(names_generate(&table, 3, names));
    assert_memory_equal(names, ((GLuint[]){1, 2, 3}), sizeof(names));
    assert_true(names_in_use(&table, 2));
    assert_null(names_find(&table, 2));

    struct object *object = names_insert(&table, make(2));
    assert_ptr_equal(names_find(&table, 2), object);
    names_remove(&table, 2);
    assert_false(names_in_use(&table, 2));
    assert_true(names_generate(&table, 2, names));
    assert_memory_equal(names, ((GLuint[]){2, 4}), 2 * sizeof(GLuint));
    names_free(&table);
}

static void an_object_outlives_its_name(UNUSED void **state)
{
    struct name_table table;
    names_init(&table);
    finished = 0;
    struct object *held = object_retain(names_insert(&table, make(UINT32_MAX)));
    names_insert(&table, make(7));
    assert_ptr_equal(names_find(&table, UINT32_MAX), held);
    names_free(&table);
    assert_int_equal(finished, 1);
    object_release(held);
    assert_int_equal(finished, 2);
}

static void a_range_steps_over_names_in_use(UNUSED void **state)
{
    struct name_table table;
    names_init(&table);
    names_insert(&table, make(3));
    assert_int_equal(names_generate_range(&table, 4), 4);
    assert_int_equal(names_generate_range(&table, 2), 1);
    assert_int_equal(names_generate_range(&table, UINT32_MAX), 0);
    names_free(&table);
}

static void a_set_of_names_agrees_with_a_plain_list(UNUSED void **state)
{
    enum { SIZE = 1500 };
    static char used[2 * SIZE];
    struct name_set set = {0};
    for (uint32_t round = 0, seed = 1; round < 20000; round++) {
        seed = seed * 1664525 + 1013904223;
        uint32_t first = 1 + (seed >> 8) % MIN(round + 1, SIZE), count = 1 + (seed >> 20) % (round % 16 ? 4 : 200);
        bool adds = seed >> 29 < 3 + round / 2000 % 4;
        memset(&used[first], adds, count);
        if (adds)
            assert_true(name_set_add(&set, first, count));
        else
            name_set_remove(&set, first, count);

        uint32_t start = 1;
        for (uint32_t name = 1; name < start + count; name++)
            start = used[name] ? name + 1 : start;
        assert_int_equal(name_set_find_free(&set, count), start);
        const char *next = memchr(&used[first + 1], 1, sizeof(used) - first - 1);
        assert_int_equal(name_set_next(&set, first), next ? next - used : 0);
    }
    assert_true(name_set_add(&set, UINT32_MAX, 1));
    assert_int_equal(name_set_next(&set, 2 * SIZE), UINT32_MAX);
    assert_int_equal(name_set_next(&set, UINT32_MAX), 0);
    name_set_remove(&set, 1, UINT32_MAX);
    assert_null(set.root);
}

static void the_first_to_adopt_a_name_keeps_it(UNUSED void **state)
{
    struct name_table table;
    names_init(&table);
    finished = 0;
    struct object *first = names_adopt(&table, make(5));
    assert_ptr_equal(names_adopt(&table, make(5)), first);
    assert_int_equal(finished, 1);
    names_free(&table);
}

static void *fill_table(void *table)
{
    for (int i = 0; i < NAMES_PER_THREAD; i++) {
        GLuint name;
        if (names_generate(table, 1, &name))
            names_insert(table, make(name));
    }
    return NULL;
}

static void threads_never_get_the_same_name(UNUSED void **state)
{
    struct name_table table;
    names_init(&table);
    finished = 0;
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, fill_table, &table), 0);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    assert_int_equal(finished, 0);
    for (GLuint name = 1; name <= THREADS * NAMES_PER_THREAD; name++)
        assert_int_equal(object_name(names_find(&table, name)), name);
    names_free(&table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_go_from_free_to_reserved_to_named), cmocka_unit_test(an_object_outlives_its_name),
        cmocka_unit_test(a_range_steps_over_names_in_use),         cmocka_unit_test(the_first_to_adopt_a_name_keeps_it),
        cmocka_unit_test(a_set_of_names_agrees_with_a_plain_list), cmocka_unit_test(threads_never_get_the_same_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
