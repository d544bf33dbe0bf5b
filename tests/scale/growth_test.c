/* Runs the benchmark's growth jobs, and counts their work in place of timing it: the blocks of code that run in the
 * files which meson.build lists, and the cache lines that are copied for draws. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "jobs/job.h"
#include "util/arena.h"

/* Ten, with room for a logarithm. */
#define MOST_GROWTH 20

struct job_size job_size = {64, 64, 1};

static uint64_t steps;

/* NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): the compiler and the linker choose these. */
void __sanitizer_cov_trace_pc(void);
void *__real_arena_copy(struct arena *arena, const void *data, size_t size);
void *__wrap_arena_copy(struct arena *arena, const void *data, size_t size);

void __sanitizer_cov_trace_pc(void)
{
    steps++;
}

void *__wrap_arena_copy(struct arena *arena, const void *data, size_t size)
{
    steps += size / 64;
    return __real_arena_copy(arena, data, size);
}
/* NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */

static uint64_t count_steps(const struct job *job, float work)
{
    job_size.work = work;
    canvas_open(job_size.width, job_size.height);
    canvas_require_renderer("Kiln");
    job->set_up();
    uint64_t before = steps;
    job->draw(0);
    glFinish();
    assert_int_equal(glGetError(), GL_NO_ERROR);
    return steps - before;
}

static void cost_follows_the_work(void **state)
{
    uint64_t usual = count_steps(*state, 1), more = count_steps(*state, 10);
    print_message("%.1f times the steps\n", (double)more / (double)usual);
    assert_in_range(more, usual + 1, usual * MOST_GROWTH);
}

int main(void)
{
    struct CMUnitTest tests[GROWTH_JOB_COUNT];
    for (int i = 0; i < GROWTH_JOB_COUNT; i++)
        tests[i] = (struct CMUnitTest){growth_jobs[i].name, cost_follows_the_work, NULL, NULL, (void *)&growth_jobs[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
