#include <stdlib.h>
#include <string.h>

#include "ir/builder.h"
#include "ir/interpret.h"
#include "ir/random_program.h"

static void optimising_keeps_the_results_of_random_programs(UNUSED void **state)
{
    static struct random_memory plain, optimised;
    for (uint32_t seed = 0; seed < 1500; seed++) {
        random_memory_fill(&plain, seed);
        random_memory_fill(&optimised, seed);
        interpret(ir_compact(random_program(seed, true)), &plain, RANDOM_LANES);
        interpret(ir_finish(random_program(seed, true)), &optimised, RANDOM_LANES);
        if (memcmp(&plain, &optimised, offsetof(struct random_memory, self)) != 0)
            fail_msg("seed %u", seed);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(optimising_keeps_the_results_of_random_programs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
