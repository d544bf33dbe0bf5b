/* A target as an ordinary test, whose arguments are files and folders of cases. Kiln must accept those named seed*, and
 * survive the others and a fixed series of changes to them all. */
#include <glob.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"

#include <cmocka.h>

static glob_t cases;

static struct fuzz_input read_case(const char *path)
{
    static uint8_t bytes[FUZZ_MAX_SIZE];
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    size_t size = fread(bytes, 1, sizeof(bytes), file);
    fclose(file);
    return (struct fuzz_input){.bytes = bytes, .size = size, .capacity = sizeof(bytes)};
}

/* From a block of the exact size, so that a sanitizer sees a read past the end. */
static bool run(const struct fuzz_input *input)
{
    uint8_t *copy = malloc(input->size ? input->size : 1);
    assert_non_null(copy);
    bool accepted = fuzz_target.run(memcpy(copy, input->bytes, input->size), input->size);
    free(copy);
    return accepted;
}

static void seeds_are_accepted_and_cases_survived(void **state)
{
    (void)state;
    assert_true(cases.gl_pathc > 0);
    for (size_t i = 0; i < cases.gl_pathc; i++) {
        const char *path = cases.gl_pathv[i];
        struct fuzz_input input = read_case(path);
        if (!run(&input) && !strncmp(basename(path), "seed", 4))
            fail_msg("%s was refused", path);
    }
}

static void changed_cases_are_survived(void **state)
{
    for (unsigned round = 0; cases.gl_pathc && round < fuzz_target.replay_mutations; round++) {
        struct fuzz_input input = read_case(cases.gl_pathv[round % cases.gl_pathc]);
        input.random = round;
        for (unsigned change = 0; change <= round % 3; change++)
            fuzz_target.mutate(&input);
        run(&input);
    }
    seeds_are_accepted_and_cases_survived(state);
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        char pattern[4096];
        snprintf(pattern, sizeof(pattern), "%s/*", argv[i]);
        if (glob(pattern, GLOB_APPEND, NULL, &cases) != 0)
            glob(argv[i], GLOB_APPEND, NULL, &cases);
    }
    const struct CMUnitTest tests[] = {cmocka_unit_test(seeds_are_accepted_and_cases_survived),
                                       cmocka_unit_test(changed_cases_are_survived)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
