/* The thread pool. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <fenv.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util/bulk.h"
#include "util/pool.h"

#define TASKS 300

struct tally {
    atomic_uint runs[TASKS], inside[POOL_MAX_THREADS + 1];
    atomic_bool clashed;
};

static void count_task(void *data, unsigned index, unsigned thread)
{
    struct tally *tally = data;
    if (thread >= pool_seat_count() || tally->inside[thread]++)
        tally->clashed = true;
    tally->runs[index]++;
    tally->inside[thread]--;
}

/* Returns its argument if each task of each job ran once. */
static void *run_jobs(void *success)
{
    for (unsigned count = 0; count < TASKS; count++) {
        struct tally tally = {0};
        pool_run(count_task, &tally, count);
        for (unsigned index = 0; index < TASKS; index++) {
            if (tally.clashed || tally.runs[index] != (index < count))
                return NULL;
        }
    }
    return success;
}

static void each_task_runs_once_with_several_callers(void **state)
{
    pthread_t callers[3];
    for (unsigned i = 0; i < ARRAY_LENGTH(callers); i++)
        assert_int_equal(pthread_create(&callers[i], NULL, run_jobs, state), 0);
    for (unsigned i = 0; i < ARRAY_LENGTH(callers); i++) {
        void *result;
        pthread_join(callers[i], &result);
        assert_non_null(result);
    }
}

static void a_child_has_a_pool_of_its_own(void **state)
{
    assert_non_null(run_jobs(state));
    pid_t child = fork();
    if (!child)
        _exit(run_jobs(state) ? 0 : 1);
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static void add_task(void *data, unsigned index, UNUSED unsigned thread)
{
    volatile float tiny = 0x1p-30f;
    ((volatile float *)data)[index] = 1 + tiny;
}

static void tasks_round_to_nearest_whatever_the_caller_does(UNUSED void **state)
{
    float sums[TASKS], own;
    fesetround(FE_UPWARD);
    pool_run(add_task, sums, TASKS);
    add_task(&own, 0, 0);
    fesetround(FE_TONEAREST);
    assert_true(own > 1);
    for (unsigned index = 0; index < TASKS; index++)
        assert_true(sums[index] == 1);
}

/* The caller waits until a worker has taken the other task. */
static void read_worker_mask(void *data, UNUSED unsigned index, unsigned thread)
{
    static atomic_bool taken;
    if (thread && !atomic_exchange(&taken, true))
        pthread_sigmask(SIG_SETMASK, NULL, data);
    while (!taken)
        usleep(100);
}

static void workers_take_no_signals_but_their_faults(UNUSED void **state)
{
    sigset_t blocked;
    pool_run(read_worker_mask, &blocked, 2);
    assert_true(sigismember(&blocked, SIGINT) && sigismember(&blocked, SIGALRM) && sigismember(&blocked, SIGCHLD));
    assert_false(sigismember(&blocked, SIGSEGV) || sigismember(&blocked, SIGBUS));
}

static void bulk_moves_and_clears_match_the_c_library(UNUSED void **state)
{
    enum { SIZE = (1 << 20) + 77 };
    static const size_t targets[] = {0, SIZE, SIZE + 2, 2 * SIZE + 1}, source = SIZE + 1;
    static uint8_t ours[3 * SIZE + 2], theirs[sizeof(ours)];
    for (size_t i = 0; i < ARRAY_LENGTH(targets); i++) {
        for (size_t byte = 0; byte < sizeof(ours); byte++)
            ours[byte] = theirs[byte] = (uint8_t)(byte % 251 + 1);
        bulk_move(ours + targets[i], ours + source, SIZE);
        memmove(theirs + targets[i], theirs + source, SIZE);
        assert_memory_equal(ours, theirs, sizeof(ours));
        bulk_clear(ours + targets[i], SIZE);
        memset(theirs + targets[i], 0, SIZE);
        assert_memory_equal(ours, theirs, sizeof(ours));
    }
}

int main(void)
{
    setenv("KILN_THREADS", "5", 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_task_runs_once_with_several_callers),
        cmocka_unit_test(a_child_has_a_pool_of_its_own),
        cmocka_unit_test(tasks_round_to_nearest_whatever_the_caller_does),
        cmocka_unit_test(workers_take_no_signals_but_their_faults),
        cmocka_unit_test(bulk_moves_and_clears_match_the_c_library),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
