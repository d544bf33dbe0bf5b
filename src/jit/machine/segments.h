/* What cuts.c, which chooses where segments start, shares with segments.c, which builds them. Places are those of the
 * code as it was lowered. */
#pragma once

#include "jit/machine/lower.h"

struct life {
    uint32_t first, last; /* places; `first` is 0 unless each slice makes the value anew */
    uint32_t ready;       /* in cycles */
    int32_t cell;         /* its offset from the start of a row, or 0 */
    machine_value alias;  /* what stands for it in the segment that starts at `alias_start` */
    uint32_t alias_start;
};

struct span {
    uint32_t start, end;
};

struct survey {
    const struct machine_program *program;
    const struct machine_instruction *code;
    struct life *lives;
};

/* The value that has to be at hand to fetch this one. */
static inline machine_value survey_root(const struct survey *survey, machine_value value)
{
    while (survey->program->values.items[value].base > MACHINE_POOL)
        value = survey->program->values.items[value].base;
    return value;
}

static inline bool survey_is_whole_vector(const struct survey *survey, machine_value value)
{
    const struct machine_register *v = &survey->program->values.items[value];
    return v->class == CLASS_VECTOR && !v->is_word;
}

/* Where the segment that starts `rest` should end. */
uint32_t cuts_end_segment(const struct survey *survey, struct span rest, enum machine_cut kind);
/* The places of the first MACHINE_LOOP whose trips are worth taking in turns, and of its MACHINE_REPEAT. With none,
 * both are the end. */
struct span cuts_find_loop(const struct survey *survey, struct span rest);
