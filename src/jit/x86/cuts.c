/* Chooses stages by a rough model of how long their chains of dependent instructions take. */
#include "jit/x86/stages.h"

/* The longest chain of a stage, in cycles, lies between these if a cut is allowed there. */
#define SHORTEST_CHAIN 30
#define LONGEST_CHAIN 70
/* In a shader's loop, slices drop out one by one, and each time the CPU misjudges the length of every stage. */
#define LONGEST_CHAIN_IN_LOOP 160
/* What it costs to keep a value for a later stage, and the most that a cut may cost. */
#define VECTOR_COST 3
#define WORD_COST 1
#define MAX_CUT_COST 40

static unsigned latency(const struct machine_instruction *instruction)
{
    if (instruction->kind == MACHINE_FMA)
        return 4;
    switch (instruction->opcode) {
    case X86_NONE: return 0;
    case X86_DIVPS: return 11;
    case X86_SQRTPS: return 16;
    case X86_GATHER: return 30;
    case X86_MOVD:
    case X86_MOVD_STORE:
    case X86_MOVQ_TO_SCALAR ... X86_PEXTRQ:
    case X86_PBROADCASTD:
    case X86_KMOV_TO_SCALAR:
    case X86_MOVMSKPS: return 6;
    case X86_ADDPS ... X86_MULPS:
    case X86_ROUNDPS ... X86_PTESTNMD:
    case X86_PMULLD ... X86_PMULUDQ:
    case X86_PMULLW ... X86_PMULHRSW:
    case X86_PERMD ... X86_PMOVDW: return 4;
    default: return instruction->has_address && instruction->opcode != X86_LEA ? 5 : 1;
    }
}

/* Makes what the instruction reads ready at cycle 0, if it was made before `start`. */
static void forget_earlier_times(const struct survey *survey, uint32_t place, uint32_t start)
{
    for (unsigned role = 0; role < ROLE_COUNT; role++) {
        struct life *source = &survey->lives[survey_root(survey, survey->code[place].sources[role])];
        source->ready = source->first < start ? 0 : source->ready;
    }
}

/* Gives the cycle in which the instruction is done. Rare paths take no time. */
static uint32_t time_instruction(const struct survey *survey, uint32_t place)
{
    const struct machine_instruction *instruction = &survey->code[place];
    struct life *result = &survey->lives[instruction->result];
    uint32_t time = 0;
    for (unsigned role = 0; role < ROLE_COUNT; role++) {
        machine_value source = survey_root(survey, instruction->sources[role]);
        time = MAX(time, source ? survey->lives[source].ready : 0);
    }
    time = instruction->is_rare ? 0 : time + latency(instruction);
    result->ready = result->first == place ? time : MAX(result->ready, time);
    return time;
}

static int keeping_cost(const struct survey *survey, machine_value value, uint32_t start)
{
    return survey->lives[value].first < start ? 0 : survey_is_whole_vector(survey, value) ? VECTOR_COST : WORD_COST;
}

/* How the cost of a cut changes from before the instruction to after it. */
static int cost_change(const struct survey *survey, uint32_t place, uint32_t start)
{
    const struct machine_instruction *instruction = &survey->code[place];
    const struct life *result = &survey->lives[instruction->result];
    int change = result->first == place && result->last > place ? keeping_cost(survey, instruction->result, start) : 0;
    machine_value roots[ROLE_COUNT];
    for (unsigned role = 0; role < ROLE_COUNT; role++) {
        roots[role] = survey_root(survey, instruction->sources[role]);
        bool ends = survey->lives[roots[role]].last == place;
        for (unsigned earlier = 0; earlier < role; earlier++)
            ends &= roots[earlier] != roots[role];
        change -= ends ? keeping_cost(survey, roots[role], start) : 0;
    }
    return change;
}

uint32_t cuts_end_stage(const struct survey *survey, struct span rest, enum machine_cut kind)
{
    uint32_t best = rest.end, chain = 0;
    int cost = 0, least = MAX_CUT_COST;
    uint32_t longest = kind == CUT_IN_LOOP ? LONGEST_CHAIN_IN_LOOP : LONGEST_CHAIN;
    for (uint32_t place = rest.start; place < rest.end; place++) {
        if (chain > longest && best != rest.end)
            return best;
        if (survey->code[place].cut == kind && chain >= SHORTEST_CHAIN && cost <= least) {
            least = cost;
            best = place;
        }
        forget_earlier_times(survey, place, rest.start);
        uint32_t time = time_instruction(survey, place);
        chain = MAX(chain, time);
        cost += cost_change(survey, place, rest.start);
    }
    return chain > longest ? best : rest.end;
}

/* How much later a second trip ends than the first. If trips are independent, the CPU overlaps them by itself. */
static uint32_t recurrence(const struct survey *survey, struct span loop)
{
    uint32_t ends[2] = {0};
    for (uint32_t place = loop.start; place < loop.end; place++)
        forget_earlier_times(survey, place, loop.start);
    for (unsigned trip = 0; trip < 2; trip++) {
        for (uint32_t place = loop.start; place < loop.end; place++) {
            uint32_t time = time_instruction(survey, place);
            ends[trip] = MAX(ends[trip], time);
        }
    }
    return ends[1] - ends[0];
}

struct span cuts_find_loop(const struct survey *survey, struct span rest)
{
    struct span loop = {0};
    unsigned depth = 0;
    for (uint32_t place = rest.start; place < rest.end; place++) {
        const struct machine_instruction *instruction = &survey->code[place];
        if (instruction->kind == MACHINE_LOOP && !depth++)
            loop.start = place;
        if (instruction->kind != MACHINE_REPEAT || --depth)
            continue;
        loop.end = place;
        if (instruction->cut == CUT_AFTER_TRIP && recurrence(survey, loop) >= SHORTEST_CHAIN)
            return loop;
    }
    return (struct span){rest.end, rest.end};
}
