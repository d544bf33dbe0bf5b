/* A target as libFuzzer calls it. Most changes are the target's own, and the rest are libFuzzer's. */
#include "fuzz/fuzz.h"

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t capacity);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    fuzz_target.run(bytes, size);
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t capacity, unsigned seed)
{
    struct fuzz_input input = {bytes, size, capacity, seed};
    if (fuzz_random(&input, 4) == 0)
        return LLVMFuzzerMutate(bytes, size, capacity);
    fuzz_target.mutate(&input);
    return input.size;
}
