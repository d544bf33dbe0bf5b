/* The device's order, waiting and budgets. Commands here stop at gates, so that a test sees what runs beside what with
 * no reliance on timing. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <pthread.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "render/budgets.h"
#include "render/observer.h"
#include "render/transfers.h"
#include "util/memory.h"

#define WORKERS 3
#define PATIENCE (60 * CLOCK_SECOND)
#define COSTLY UINT32_MAX

struct gate {
    atomic_bool is_reached, is_open, is_passed;
    unsigned turn; /* among all that have been passed */
};

static atomic_uint turns, destroyed;

static bool comes_true(const atomic_bool *flag)
{
    for (int64_t deadline = clock_now() + PATIENCE; !*flag && clock_now() < deadline;)
        usleep(100);
    return *flag;
}

/* A wrong result here is only ever a missed fault. */
static bool stays_false(const atomic_bool *flag)
{
    usleep(20000);
    return !*flag;
}

static bool pass_gate(const void *arguments)
{
    struct gate *gate = *(struct gate *const *)arguments;
    gate->is_reached = true;
    comes_true(&gate->is_open);
    gate->turn = ++turns;
    gate->is_passed = true;
    return true;
}

static void submit(struct renderer *renderer, struct gate *gate, struct use use, uint64_t cost)
{
    assert_true(renderer_submit(
        renderer,
        &(struct command){
            .kind = COMMAND_COPY, .cost = cost, COMMAND_USES(use), COMMAND_ARGUMENTS(&gate), .run = pass_gate}));
}

static void *open_later(void *gate)
{
    usleep(20000);
    ((struct gate *)gate)->is_open = true;
    return NULL;
}

static void open_in_a_while(struct gate *gate)
{
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, open_later, gate), 0);
    pthread_detach(thread);
}

static void destroy_resource(struct resource *resource)
{
    destroyed++;
    memory_free(resource);
}

static struct resource *new_resource(size_t size)
{
    struct counter *counter = memory_alloc(sizeof(*counter));
    resource_init(&counter->resource, destroy_resource);
    counter->resource.size = size;
    return &counter->resource;
}

struct fixture {
    struct renderer *renderer, *other;
    struct resource *a, *b;
    struct gate gates[64];
};

static int set_up(void **state)
{
    struct fixture *f = *state = calloc(1, sizeof(*f));
    *f = (struct fixture){renderer_create(f), renderer_create(NULL), new_resource(0), new_resource(0), {{0}}};
    return 0;
}

static int tear_down(void **state)
{
    struct fixture *f = *state;
    for (size_t i = 0; i < ARRAY_LENGTH(f->gates); i++)
        f->gates[i].is_open = true;
    renderer_destroy(f->renderer);
    renderer_destroy(f->other);
    resource_release(f->a);
    resource_release(f->b);
    free(f);
    return resource_orphaned_size != 0;
}

static void a_flush_returns_before_its_work_is_done(void **state)
{
    struct fixture *f = *state;
    submit(f->renderer, &f->gates[0], use_to_write(f->a), COSTLY);
    struct fence fence = renderer_flush(f->renderer);
    assert_true(comes_true(&f->gates[0].is_reached));
    assert_false(renderer_wait(f->renderer, fence, 0));
    assert_false(renderer_wait(f->renderer, fence, CLOCK_MILLISECOND));
    assert_false(renderer_wait(NULL, fence, CLOCK_MILLISECOND));
    assert_true(renderer_is_busy(f->other, f->a, ACCESS_READ));
    assert_false(renderer_is_busy(f->renderer, f->b, ACCESS_WRITE));
    open_in_a_while(&f->gates[0]);
    assert_true(renderer_wait(f->other, fence, WAIT_FOREVER));
    assert_true(f->gates[0].is_passed);
    assert_false(renderer_is_busy(f->renderer, f->a, ACCESS_WRITE));
}

static void batches_that_only_share_reads_run_side_by_side(void **state)
{
    struct fixture *f = *state;
    submit(f->renderer, &f->gates[0], use_to_read(f->a), COSTLY);
    submit(f->renderer, &f->gates[1], use_to_write(f->b), COSTLY);
    submit(f->other, &f->gates[2], use_to_read(f->a), COSTLY);
    for (size_t i = 0; i < WORKERS; i++)
        assert_true(comes_true(&f->gates[i].is_reached));
    assert_false(renderer_is_busy(f->renderer, f->a, ACCESS_READ));
}

static void a_write_is_ordered_with_every_other_use_by_any_renderer(void **state)
{
    struct fixture *f = *state;
    for (size_t pair = 1; pair < 8; pair += pair == 3 ? 2 : 1) {
        struct gate *first = &f->gates[2 * pair], *second = first + 1;
        submit(f->renderer, first, (struct use){f->a, pair & 1, false}, COSTLY);
        submit(pair & 4 ? f->other : f->renderer, second, (struct use){f->a, pair >> 1 & 1, false}, COSTLY);
        second->is_open = true;
        assert_true(stays_false(&second->is_reached));
        first->is_open = true;
        renderer_sync(f->renderer, f->a, ACCESS_WRITE);
        assert_true(second->is_passed && first->turn < second->turn);
    }
}

static void a_cheap_command_waits_only_if_something_is_in_its_way(void **state)
{
    struct fixture *f = *state;
    f->gates[1].is_open = f->gates[2].is_open = true;
    submit(f->renderer, &f->gates[0], use_to_write(f->a), COSTLY);
    submit(f->renderer, &f->gates[1], use_to_write(f->b), 0);
    submit(f->renderer, &f->gates[2], use_to_read(f->a), 0);
    assert_true(f->gates[1].is_passed);
    assert_false(f->gates[2].is_reached);
    assert_true(renderer_is_recording(f->renderer, f->a));
    f->gates[0].is_open = true;
    assert_true(renderer_wait(f->renderer, renderer_mark(f->renderer), WAIT_FOREVER));
    assert_true(f->gates[2].is_passed);
}

static void a_sync_does_not_wait_for_other_work(void **state)
{
    struct fixture *f = *state;
    submit(f->renderer, &f->gates[0], use_to_write(f->a), COSTLY);
    submit(f->renderer, &f->gates[1], use_to_write(f->b), COSTLY);
    assert_true(comes_true(&f->gates[0].is_reached));
    open_in_a_while(&f->gates[1]);
    renderer_sync(f->renderer, f->b, ACCESS_READ);
    assert_true(f->gates[1].is_passed && !f->gates[0].is_passed);
}

static void a_time_stamp_stands_between_all_commands(void **state)
{
    struct fixture *f = *state;
    struct counter *time = (struct counter *)new_resource(0);
    f->gates[1].is_open = true;
    submit(f->renderer, &f->gates[0], use_to_write(f->a), COSTLY);
    renderer_stamp_time(f->renderer, time, false);
    submit(f->renderer, &f->gates[1], use_to_write(f->b), COSTLY);
    assert_true(stays_false(&f->gates[1].is_reached));
    int64_t opened = clock_now();
    f->gates[0].is_open = true;
    renderer_finish(f->renderer);
    assert_in_range(time->value, opened, clock_now());
    resource_release(&time->resource);
}

static void work_on_exposed_memory_is_over_when_the_call_returns(void **state)
{
    struct fixture *f = *state;
    f->a->is_exposed = true;
    open_in_a_while(&f->gates[0]);
    submit(f->renderer, &f->gates[0], use_to_read(f->a), COSTLY);
    assert_true(f->gates[0].is_passed);
}

static void a_fence_outlives_its_renderer(void **state)
{
    struct fixture *f = *state;
    submit(f->other, &f->gates[0], use_to_write(f->a), COSTLY);
    struct fence fence = renderer_flush(f->other);
    open_in_a_while(&f->gates[0]);
    renderer_destroy(f->other);
    assert_true(f->gates[0].is_passed);
    f->other = renderer_create(NULL);
    submit(f->other, &f->gates[1], use_to_write(f->a), COSTLY);
    assert_true(renderer_wait(f->renderer, fence, 0));
}

static void a_renderer_gets_only_so_far_ahead(void **state)
{
    struct fixture *f = *state;
    open_in_a_while(&f->gates[0]);
    for (unsigned i = 0; i < budget_batches(); i++) {
        f->gates[i + 1].is_open = true;
        submit(f->renderer, &f->gates[i], use_to_write(f->a), COSTLY);
    }
    assert_true(f->gates[0].is_passed);
}

static void orphans_last_until_their_work_is_done_and_have_a_budget(void **state)
{
    struct fixture *f = *state;
    destroyed = 0;
    f->gates[2].is_open = true;
    for (size_t i = 0; i < 2; i++) {
        struct resource *orphan = new_resource(ORPHAN_BYTES * 2 / 3);
        submit(f->renderer, &f->gates[i], use_to_read(orphan), COSTLY);
        resource_release(orphan);
    }
    assert_int_equal(destroyed, 0);
    assert_int_equal(resource_orphaned_size, ORPHAN_BYTES * 4 / 3);
    open_in_a_while(&f->gates[0]);
    open_in_a_while(&f->gates[1]);
    submit(f->renderer, &f->gates[2], use_to_read(f->a), 0);
    assert_int_equal(destroyed, 2);
}

static void more_renderers_than_slots_all_get_through(void **state)
{
    struct fixture *f = *state;
    struct renderer *renderers[80];
    static struct gate gates[ARRAY_LENGTH(renderers)];
    open_in_a_while(&gates[0]);
    for (size_t i = 0; i < ARRAY_LENGTH(renderers); i++) {
        if (i)
            gates[i].is_open = true;
        submit(renderers[i] = renderer_create(NULL), &gates[i], use_to_write(f->a), COSTLY);
    }
    for (size_t i = 0; i < ARRAY_LENGTH(renderers); i++) {
        renderer_destroy(renderers[i]);
        assert_int_equal(gates[i].turn, gates[0].turn + i);
    }
}

static bool fail_to_run(UNUSED const void *arguments)
{
    return false;
}

static void a_late_failure_is_reported_once(void **state)
{
    struct fixture *f = *state;
    assert_true(renderer_submit(f->renderer, &(struct command){.cost = COSTLY, .arguments = f, .run = fail_to_run}));
    renderer_finish(f->renderer);
    assert_true(renderer_take_failure(f->renderer));
    assert_false(renderer_take_failure(f->renderer) || renderer_take_failure(f->other));
}

static void a_child_finds_the_work_done_and_can_do_more(void **state)
{
    struct fixture *f = *state;
    submit(f->renderer, &f->gates[0], use_to_write(f->a), COSTLY);
    open_in_a_while(&f->gates[0]);
    pid_t child = fork();
    if (!child) {
        f->gates[1].is_open = true;
        submit(f->renderer, &f->gates[1], use_to_read(f->a), COSTLY);
        renderer_finish(f->renderer);
        _exit(f->gates[0].is_passed && f->gates[1].is_passed ? 0 : 1);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static atomic_bool stand_in_came;

static void nap(UNUSED void *data, UNUSED unsigned index, unsigned thread)
{
    if (thread == pool_thread_count())
        stand_in_came = true;
    else if (!stand_in_came)
        usleep(200);
}

static bool run_naps(UNUSED const void *arguments)
{
    pool_run(nap, NULL, 100000);
    return true;
}

static void a_thread_stands_in_for_a_program_that_sleeps(void **state)
{
    struct fixture *f = *state;
    renderer_submit(f->renderer, &(struct command){.cost = COSTLY, .arguments = f, .run = run_naps});
    for (int64_t deadline = clock_now() + PATIENCE; !stand_in_came && clock_now() < deadline;)
        usleep(10000);
    assert_true(stand_in_came);
}

static unsigned seen_before, seen_after;

static void count_before(void *client, const struct command *command)
{
    seen_before += client && command->uses[command->use_count - 1].resource == ((struct fixture *)client)->a;
}

static void count_after(UNUSED void *client, const struct command *command)
{
    seen_after += *((const uint8_t *)((const struct buffer_range *)command->arguments)->data + (1 << 20) - 1) == 7;
}

/* It comes last, since an observer stays. */
static void an_observer_sees_each_command_and_its_results(void **state)
{
    struct fixture *f = *state;
    static struct observer observer = {.kinds = BIT(COMMAND_COPY), .before = count_before, .after = count_after};
    static uint8_t bytes[1 << 20];
    observer_add(OBSERVER_SPARE, &observer);
    observer_add(OBSERVER_SPARE, &observer);
    renderer_stamp_time(f->renderer, (struct counter *)f->a, false);
    renderer_fill_bytes(f->renderer, (struct buffer_range){f->a, bytes, sizeof(bytes)}, (const uint32_t[4]){7}, 1);
    assert_int_equal(seen_before, 1);
    assert_int_equal(seen_after, 1);
}

#define test(function) cmocka_unit_test_setup_teardown(function, set_up, tear_down)

int main(void)
{
    setenv("KILN_THREADS", (const char[]){'1' + WORKERS, 0}, 1);
    const struct CMUnitTest tests[] = {
        test(a_flush_returns_before_its_work_is_done),
        test(batches_that_only_share_reads_run_side_by_side),
        test(a_write_is_ordered_with_every_other_use_by_any_renderer),
        test(a_cheap_command_waits_only_if_something_is_in_its_way),
        test(a_sync_does_not_wait_for_other_work),
        test(a_time_stamp_stands_between_all_commands),
        test(work_on_exposed_memory_is_over_when_the_call_returns),
        test(a_fence_outlives_its_renderer),
        test(a_renderer_gets_only_so_far_ahead),
        test(orphans_last_until_their_work_is_done_and_have_a_budget),
        test(more_renderers_than_slots_all_get_through),
        test(a_late_failure_is_reported_once),
        test(a_child_finds_the_work_done_and_can_do_more),
        test(a_thread_stands_in_for_a_program_that_sleeps),
        test(an_observer_sees_each_command_and_its_results),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
