/* Finds races in shared memory. One thread runs a group, so each word needs only a note of who has used it, and how,
 * since the last barrier. */
#include "shader/diagnostics.h"
#include "shader/operations.h"
#include "util/options/options.h"

#define ACCESS_KINDS 4

struct word_history {
    uint32_t barriers;
    uint16_t users[ACCESS_KINDS]; /* one more than an invocation or RACE_SEVERAL; or 0 */
};

bool shader_watches_races(const struct shader *shader)
{
    return shader->layout.shared_size && options_get()->debug & DEBUG_BARRIERS;
}

static uint32_t history_offset(const struct shader *shader)
{
    return ALIGN_UP(shader->layout.shared_size, 4);
}

uint32_t shader_group_memory_size(const struct shader *shader)
{
    uint32_t size = history_offset(shader);
    return shader_watches_races(shader) ? size + size / 4 * sizeof(struct word_history) : shader->layout.shared_size;
}

/* A load may peek at a word that atomics contest, to see whether its own is worth trying. */
static const uint8_t conflicts[ACCESS_KINDS] = {
    [SHARED_LOAD] = BIT(SHARED_STORE) | BIT(SHARED_UPDATE),
    [SHARED_STORE] = BIT(SHARED_LOAD) | BIT(SHARED_STORE) | BIT(SHARED_UPDATE) | BIT(SHARED_CONTEST),
    [SHARED_UPDATE] = BIT(SHARED_LOAD) | BIT(SHARED_STORE),
    [SHARED_CONTEST] = BIT(SHARED_STORE),
};

/* Kept inverted, so that the lowest is reported whichever group finds it. */
static void note_race(const struct shader *shader, struct race race)
{
    uint64_t bits = ~((uint64_t)race.offset << 32 | race.invocations[0] << 20 | race.invocations[1] << 8 |
                      race.accesses[0] << 4 | race.accesses[1]);
    _Atomic uint64_t *kept = &shader->diagnostics->race;
    for (uint64_t seen = *kept; seen < bits && !atomic_compare_exchange_weak(kept, &seen, bits);)
        continue;
}

bool shader_take_race(const struct shader *shader, struct race *race)
{
    uint64_t bits = ~atomic_exchange(&shader->diagnostics->race, 0);
    *race =
        (struct race){(uint32_t)(bits >> 32), {bits >> 20 & 0xfff, bits >> 8 & 0xfff}, {bits >> 4 & 0xf, bits & 0xf}};
    return ~bits != 0;
}

struct watched_access {
    uint32_t offset, invocation, barriers, kind, value;
};

/* Invocations that all store one value, as to set a flag, do not race with each other or with later loads. */
static void check_access(const struct shader *shader, uint8_t *memory, struct watched_access access, bool repeats_value)
{
    struct word_history *history = (struct word_history *)(memory + history_offset(shader)) + access.offset / 4;
    if (history->barriers != access.barriers)
        *history = (struct word_history){.barriers = access.barriers};
    uint16_t self = (uint16_t)(access.invocation + 1), *users = history->users;
    bool agrees = access.kind == SHARED_STORE && users[SHARED_STORE] && repeats_value;
    for_each_bit (kind, agrees ? 0 : conflicts[access.kind]) {
        bool is_agreed = kind == SHARED_STORE && access.kind == SHARED_LOAD && users[kind] == RACE_SEVERAL + 1;
        bool may_be_in_step =
            shader->uses_subgroups && (users[kind] - 1u) / SUBGROUP_SIZE == access.invocation / SUBGROUP_SIZE;
        if (users[kind] && users[kind] != self && !is_agreed && !may_be_in_step)
            note_race(shader, (struct race){access.offset, {users[kind] - 1u, access.invocation}, {kind, access.kind}});
    }
    users[access.kind] = users[access.kind] && users[access.kind] != self ? RACE_SEVERAL + 1 : self;
}

enum {
    WORD_OFFSET,
    WORD_INVOCATION,
    WORD_BARRIERS,
    WORD_KIND,
    WORD_VALUE,
    WORD_SHADER_LOW,
    WORD_SHADER_HIGH,
    WORD_COUNT
};

static void take_accesses(void *memory, uint32_t words[][IR_LANES], uint32_t lanes)
{
    for_each_bit (lane, lanes) {
        uint64_t shader = words[WORD_SHADER_LOW][lane] | (uint64_t)words[WORD_SHADER_HIGH][lane] << 32;
        struct watched_access access = {words[WORD_OFFSET][lane] & ~3u, words[WORD_INVOCATION][lane],
                                        words[WORD_BARRIERS][lane], words[WORD_KIND][lane], words[WORD_VALUE][lane]};
        /* The stores of these lanes are still to come. */
        uint32_t held = ((const uint32_t *)memory)[access.offset / 4];
        for_each_bit (earlier, lanes & (BIT(lane) - 1))
            held = words[WORD_OFFSET][earlier] == words[WORD_OFFSET][lane] ? words[WORD_VALUE][earlier] : held;
        check_access((const struct shader *)(uintptr_t)shader, memory, access, held == access.value);
    }
}

static enum shared_access access_of(const struct ir_abstract *operation)
{
    const unsigned updates =
        BIT(IR_ATOMIC_ADD) | BIT(IR_ATOMIC_FADD) | BIT(IR_ATOMIC_AND) | BIT(IR_ATOMIC_OR) | BIT(IR_ATOMIC_XOR);
    if (operation->code == OPERATION_BUFFER_ATOMIC)
        return updates & BIT(operation->constants[2]) ? SHARED_UPDATE : SHARED_CONTEST;
    return operation->code == OPERATION_LOAD_BUFFER ? SHARED_LOAD : SHARED_STORE;
}

void race_watch(struct shader_expansion *expansion, const struct ir_abstract *operation, ir_value offset, ir_value mask)
{
    struct ir_builder *b = expansion->b;
    enum shared_access kind = access_of(operation);
    uint64_t shader = (uintptr_t)expansion->shader;
    ir_if(b, mask);
    for (uint32_t i = 0; i < operation->constants[3]; i++) {
        ir_value words[WORD_COUNT] = {
            [WORD_OFFSET] = ir_iadd(b, offset, ir_int(b, 4 * i)),
            [WORD_INVOCATION] = expansion->hooks->system_value(expansion, SYSTEM_LOCAL_INDEX, 0),
            [WORD_BARRIERS] = ir_get(b, expansion->barriers),
            [WORD_KIND] = ir_int(b, kind),
            [WORD_VALUE] = kind == SHARED_STORE ? ir_as_int(b, operation->arguments[2 + i]) : ir_int(b, 0),
            [WORD_SHADER_LOW] = ir_int(b, (uint32_t)shader),
            [WORD_SHADER_HIGH] = ir_int(b, (uint32_t)(shader >> 32)),
        };
        ir_call(b, take_accesses, expansion->shared_memory, words, WORD_COUNT, NULL, 0);
    }
    ir_end_if(b);
}
