/* A target as libFuzzer calls it. Most changes are the target's own, and the rest are libFuzzer's. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"

#define MAX_WORDS 4096

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t capacity);
void __lsan_do_leak_check(void);

static char words[MAX_WORDS][64];
static size_t word_count;
static volatile sig_atomic_t out_of_time;

static void note_time_limit(int number)
{
    out_of_time = number;
}

/* libFuzzer puts the words of its dictionary anywhere, which a parser seldom survives, so they are read here too. */
int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
    signal(SIGXCPU, note_time_limit);
    setenv("KILN_DEBUG", "validate", false);
    for (int i = 1; i < *argc; i++) {
        FILE *file = strncmp((*argv)[i], "-dict=", 6) ? NULL : fopen((*argv)[i] + 6, "r");
        while (file && word_count < MAX_WORDS && fscanf(file, " \"%63[^\"]\"", words[word_count]) == 1)
            word_count++;
        if (file)
            fclose(file);
    }
    return 0;
}

/* A run lasts until the soft limit on processor time. Looking for leaks takes as long as a hundred inputs, so it is
 * done once, at the end. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (out_of_time) {
        __lsan_do_leak_check();
        raise(SIGUSR1); /* asks libFuzzer to finish */
    }
    fuzz_target.run(bytes, size);
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t capacity, unsigned seed)
{
    struct fuzz_input input = {bytes, size, capacity, seed};
    size_t choice = fuzz_random(&input, 8);
    if (choice == 0)
        return LLVMFuzzerMutate(bytes, size, capacity);
    if (choice <= 2 && word_count) {
        struct fuzz_span span = fuzz_random_word(&input);
        const char *word = words[fuzz_random(&input, word_count)];
        fuzz_splice(&input, span.start, span.size, word, strlen(word));
    } else {
        fuzz_target.mutate(&input);
    }
    return input.size;
}
