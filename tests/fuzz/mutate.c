/* Seeded changes to bytes, to 32-bit words, and to the tokens and lines of a text. */
#include <ctype.h>
#include <string.h>

#include "fuzz/fuzz.h"

#define pick(input, table) (table)[fuzz_random(input, sizeof(table) / sizeof((table)[0]))]

size_t fuzz_random(struct fuzz_input *input, size_t limit)
{
    input->random = input->random * 6364136223846793005u + 1442695040888963407u;
    return limit ? (size_t)(input->random >> 33) % limit : 0;
}

void fuzz_splice(struct fuzz_input *input, size_t start, size_t removed, const void *added, size_t added_size)
{
    static uint8_t copy[FUZZ_MAX_SIZE];
    if (added_size > sizeof(copy) || input->size - removed + added_size > input->capacity)
        return;
    memcpy(copy, added, added_size);
    memmove(input->bytes + start + added_size, input->bytes + start + removed, input->size - start - removed);
    memcpy(input->bytes + start, copy, added_size);
    input->size += added_size - removed;
}

void fuzz_mutate_bytes(struct fuzz_input *input)
{
    size_t start = fuzz_random(input, input->size + 1);
    uint8_t byte = (uint8_t)fuzz_random(input, 256);
    fuzz_splice(input, start, start < input->size && fuzz_random(input, 4), &byte, fuzz_random(input, 8) != 0);
}

void fuzz_mutate_words(struct fuzz_input *input)
{
    static const uint32_t extremes[] = {0, 0xffff, 0x10000, 0x7fffffff, 0x80000000, 0xffffffff};
    size_t count = input->size / 4;
    if (!count)
        return;
    uint8_t *place = input->bytes + 4 * fuzz_random(input, count);
    uint32_t word;
    memcpy(&word, place, 4);
    switch (fuzz_random(input, 5)) {
    case 0: word = pick(input, extremes); break;
    case 1: word += (uint32_t)fuzz_random(input, 9) - 4; break;
    case 2: word = (word & 0xffff0000) | (uint32_t)fuzz_random(input, 400); break;
    case 3: word = (word & 0xffff0000) | (uint32_t)fuzz_random(input, 64); break;
    default: memcpy(&word, input->bytes + 4 * fuzz_random(input, count), 4);
    }
    memcpy(place, &word, 4);
}

static bool is_in_word(uint8_t byte)
{
    return isalnum(byte) || byte == '_';
}

static bool is_in_line(uint8_t byte)
{
    return byte != '\n';
}

static struct fuzz_span random_span(struct fuzz_input *input, bool (*belongs)(uint8_t))
{
    size_t start = fuzz_random(input, input->size), end = start;
    while (start && belongs(input->bytes[start - 1]))
        start--;
    while (end < input->size && belongs(input->bytes[end]))
        end++;
    return (struct fuzz_span){start, end - start};
}

struct fuzz_span fuzz_random_word(struct fuzz_input *input)
{
    return random_span(input, is_in_word);
}

struct fuzz_span fuzz_random_line(struct fuzz_input *input)
{
    struct fuzz_span line = random_span(input, is_in_line);
    line.size += line.start + line.size < input->size;
    return line;
}

static struct fuzz_span random_number(struct fuzz_input *input)
{
    struct fuzz_span word = {0};
    for (int tries = 0; tries < 32 && !(word.size && isdigit(input->bytes[word.start])); tries++)
        word = fuzz_random_word(input);
    return word;
}

void fuzz_mutate_text(struct fuzz_input *input)
{
    static const char *const numbers[] = {"0",         "1",          "2",          "3",   "4",    "-1",
                                          "31",        "32",         "64",         "255", "4096", "65536",
                                          "268435456", "2147483647", "2147483648", "1e38"};
    struct fuzz_span to = fuzz_random_word(input), from = fuzz_random_word(input);
    switch (fuzz_random(input, 8)) {
    case 0: to = fuzz_random_line(input), from.size = 0; break;
    case 1: to = (struct fuzz_span){fuzz_random_line(input).start, 0}, from = fuzz_random_line(input); break;
    case 2: from.size = fuzz_random(input, input->size - from.start) % 24; break;
    case 3:
    case 4: {
        const char *number = pick(input, numbers);
        to = random_number(input);
        fuzz_splice(input, to.start, to.size, number, strlen(number));
        return;
    }
    default: break;
    }
    fuzz_splice(input, to.start, to.size, input->bytes + from.start, from.size);
}
