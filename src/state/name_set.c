/* A binary tree whose leaves have a bit for each of 64 names. Every span knows its runs of free names, which leads a
 * search straight to the first that is long enough. A span with no name in use is absent. Place n is for name n + 1. */
#include "state/name_set.h"

#include "util/memory.h"

struct free_runs {
    uint64_t at_start, at_end, longest;
};

struct name_span {
    union {
        struct name_span *halves[2];
        uint64_t bits;
    };
    struct free_runs runs;
};

static uint64_t span_size(unsigned height)
{
    return (uint64_t)64 << height;
}

static struct free_runs runs_of(const struct name_span *span, unsigned height)
{
    uint64_t size = span_size(height);
    return span ? span->runs : (struct free_runs){size, size, size};
}

static struct free_runs runs_in_bits(uint64_t bits)
{
    if (!bits)
        return runs_of(NULL, 0);
    struct free_runs runs = {(uint64_t)__builtin_ctzll(bits), (uint64_t)__builtin_clzll(bits), 0};
    for (uint64_t starts = ~bits & (bits << 1 | 1); starts; starts &= starts - 1) {
        uint64_t above = bits >> __builtin_ctzll(starts),
                 length = above ? (uint64_t)__builtin_ctzll(above) : runs.at_end;
        runs.longest = MAX(runs.longest, length);
    }
    return runs;
}

static struct free_runs runs_in_halves(const struct name_span *span, unsigned height)
{
    struct free_runs low = runs_of(span->halves[0], height - 1), high = runs_of(span->halves[1], height - 1);
    uint64_t in_either = MAX(low.longest, high.longest);
    return (struct free_runs){
        low.at_start + (span->halves[0] ? 0 : high.at_start),
        high.at_end + (span->halves[1] ? 0 : low.at_end),
        MAX(in_either, low.at_end + high.at_start),
    };
}

/* Marks the span's places from `first` up to `end`. */
static bool mark(struct name_span **link, unsigned height, uint64_t first, uint64_t end, bool used)
{
    if (!*link && used)
        *link = memory_alloc(sizeof(**link));
    struct name_span *span = *link;
    if (!span)
        return !used;
    bool marked = true;
    if (height) {
        uint64_t half = span_size(height - 1);
        if (first < half)
            marked = mark(&span->halves[0], height - 1, first, MIN(end, half), used);
        if (marked && end > half)
            marked = mark(&span->halves[1], height - 1, MAX(first, half) - half, end - half, used);
        span->runs = runs_in_halves(span, height);
    } else {
        uint64_t bits = UINT64_MAX >> (64 - (end - first)) << first;
        span->bits = used ? span->bits | bits : span->bits & ~bits;
        span->runs = runs_in_bits(span->bits);
    }
    if (span->runs.longest == span_size(height)) {
        memory_free(span);
        *link = NULL;
    }
    return marked;
}

bool name_set_add(struct name_set *set, uint32_t first, uint32_t count)
{
    uint64_t end = (uint64_t)first - 1 + count;
    for (; end > span_size(set->height); set->height++) {
        if (!set->root)
            continue;
        struct name_span *root = memory_alloc(sizeof(*root));
        if (!root)
            return false;
        root->halves[0] = set->root;
        root->runs = runs_in_halves(root, set->height + 1);
        set->root = root;
    }
    return mark(&set->root, set->height, first - 1, end, true);
}

void name_set_remove(struct name_set *set, uint32_t first, uint32_t count)
{
    uint64_t end = MIN((uint64_t)first - 1 + count, span_size(set->height));
    if (first <= end)
        mark(&set->root, set->height, first - 1, end, false);
    if (!set->root)
        set->height = 0;
}

/* The span has such a run. */
static uint64_t find_run(const struct name_span *span, unsigned height, uint32_t count)
{
    if (runs_of(span, height).at_start >= count)
        return 0;
    if (!height) {
        uint64_t starts = ~span->bits;
        for (uint32_t length = 1; length < count; length++)
            starts &= starts >> 1;
        return (uint64_t)__builtin_ctzll(starts);
    }
    struct free_runs low = runs_of(span->halves[0], height - 1), high = runs_of(span->halves[1], height - 1);
    if (low.longest >= count)
        return find_run(span->halves[0], height - 1, count);
    if (low.at_end + high.at_start >= count)
        return span_size(height - 1) - low.at_end;
    return span_size(height - 1) + find_run(span->halves[1], height - 1, count);
}

uint32_t name_set_find_free(const struct name_set *set, uint32_t count)
{
    struct free_runs runs = runs_of(set->root, set->height);
    uint64_t place =
        runs.longest >= count ? find_run(set->root, set->height, count) : span_size(set->height) - runs.at_end;
    return place + count <= UINT32_MAX ? (uint32_t)place + 1 : 0;
}

/* The span has a place in use from `first` on. */
static uint64_t find_used(const struct name_span *span, unsigned height, uint64_t first)
{
    if (!height)
        return first + (uint64_t)__builtin_ctzll(span->bits >> first);
    uint64_t half = span_size(height - 1);
    if (first < half - runs_of(span->halves[0], height - 1).at_end)
        return find_used(span->halves[0], height - 1, first);
    return half + find_used(span->halves[1], height - 1, MAX(first, half) - half);
}

uint32_t name_set_next(const struct name_set *set, uint32_t name)
{
    bool has_more = name < span_size(set->height) - runs_of(set->root, set->height).at_end;
    return has_more ? (uint32_t)find_used(set->root, set->height, name) + 1 : 0;
}
