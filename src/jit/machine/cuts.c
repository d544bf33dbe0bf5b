/* Chooses segments by a rough model of how long their chains of dependent instructions take. */
#include "jit/machine/segments.h"

/* The longest chain of a segment, in cycles, lies between these if a cut is allowed there. */
#define SHORTEST_CHAIN 30
#define LONGEST_CHAIN 70
/* In a shader's loop, slices drop out one by one, and each time the CPU misjudges the length of every segment. */
#define LONGEST_CHAIN_IN_LOOP 160
/* What it costs to keep a value for a later segment, and the most that a cut may cost. */
#define VECTOR_COST 3
#define WORD_COST 1
#define MAX_CUT_COST 40

static unsigned latency(const struct survey *survey, const struct machine_instruction *instruction)
{
    const struct machine_target *target = survey->program->target;
    return instruction->opcode ? target->latencies[target->select->latency(instruction)] : 0;
}

/* The values that an instruction needs at hand, each once, if they were made at `start` or later. */
struct inputs {
    machine_value values[ROLE_COUNT];
    unsigned count;
};

static inline struct inputs inputs_since(const struct survey *survey, uint32_t place, uint32_t start)
{
    struct inputs inputs;
    inputs.count = 0;
    for (unsigned role = 0; role < ROLE_COUNT; role++) {
        machine_value source = survey->code[place].sources[role];
        if (!source || survey->lives[source = survey_root(survey, source)].first < start)
            continue;
        bool is_new = true;
        for (unsigned i = 0; i < inputs.count; i++)
            is_new &= inputs.values[i] != source;
        inputs.values[inputs.count] = source;
        inputs.count += is_new;
    }
    return inputs;
}

/* Gives the cycle in which the instruction is done. Rare paths take no time. */
static inline uint32_t time_instruction(const struct survey *survey, uint32_t place, const struct inputs *inputs)
{
    const struct machine_instruction *instruction = &survey->code[place];
    struct life *result = &survey->lives[instruction->result];
    uint32_t time = 0;
    for (unsigned i = 0; i < inputs->count; i++)
        time = MAX(time, survey->lives[inputs->values[i]].ready);
    time = instruction->is_rare ? 0 : time + latency(survey, instruction);
    result->ready = result->first == place ? time : MAX(result->ready, time);
    return time;
}

static int keeping_cost(const struct survey *survey, machine_value value)
{
    return survey_is_whole_vector(survey, value) ? VECTOR_COST : WORD_COST;
}

/* How the cost of a cut changes from before the instruction to after it. */
static int cost_change(const struct survey *survey, uint32_t place, const struct inputs *inputs)
{
    machine_value result = survey->code[place].result;
    const struct life *life = &survey->lives[result];
    int change = life->first == place && life->last > place ? keeping_cost(survey, result) : 0;
    for (unsigned i = 0; i < inputs->count; i++)
        change -= survey->lives[inputs->values[i]].last == place ? keeping_cost(survey, inputs->values[i]) : 0;
    return change;
}

uint32_t cuts_end_segment(const struct survey *survey, struct span rest, enum machine_cut kind)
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
        struct inputs inputs = inputs_since(survey, place, rest.start);
        uint32_t time = time_instruction(survey, place, &inputs);
        chain = MAX(chain, time);
        cost += cost_change(survey, place, &inputs);
    }
    return chain > longest ? best : rest.end;
}

/* How much later a second trip ends than the first. If trips are independent, the CPU overlaps them by itself. */
static uint32_t recurrence(const struct survey *survey, struct span loop)
{
    uint32_t ends[2] = {0};
    for (uint32_t place = loop.start; place < loop.end; place++) {
        struct inputs inputs = inputs_since(survey, place, 1);
        for (unsigned i = 0; !survey->code[place].is_rare && i < inputs.count; i++)
            survey->lives[inputs.values[i]].ready = 0;
    }
    for (unsigned trip = 0; trip < 2; trip++) {
        for (uint32_t place = loop.start; place < loop.end; place++) {
            if (survey->code[place].is_rare)
                continue;
            struct inputs inputs = inputs_since(survey, place, 1);
            uint32_t time = time_instruction(survey, place, &inputs);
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
