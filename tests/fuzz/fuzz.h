/* A fuzz target is one file that defines `fuzz_target`. With replay.c it is an ordinary test, and with libfuzzer.c a
 * libFuzzer program. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FUZZ_MAX_SIZE 16384

struct fuzz_input {
    uint8_t *bytes;
    size_t size, capacity;
    uint64_t random;
};

struct fuzz_target {
    /* Whether Kiln accepted the input. A fault ends the process. */
    bool (*run)(const uint8_t *bytes, size_t size);
    /* Makes one change of a kind that the input's format often survives. */
    void (*mutate)(struct fuzz_input *input);
    unsigned replay_mutations;
};

extern const struct fuzz_target fuzz_target;

/* Below `limit`, or 0 if that is. */
size_t fuzz_random(struct fuzz_input *input, size_t limit);
/* Replaces `removed` bytes at `start`, if the result fits. `added` may lie in the input. */
void fuzz_splice(struct fuzz_input *input, size_t start, size_t removed, const void *added, size_t added_size);

void fuzz_mutate_bytes(struct fuzz_input *input);
void fuzz_mutate_words(struct fuzz_input *input);
void fuzz_mutate_text(struct fuzz_input *input);

struct fuzz_span {
    size_t start, size;
};

struct fuzz_span fuzz_random_word(struct fuzz_input *input);
/* With its newline. */
struct fuzz_span fuzz_random_line(struct fuzz_input *input);
