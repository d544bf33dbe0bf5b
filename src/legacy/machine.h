/* What the compatibility profile keeps for a context, besides the plain state that a program can push and pop. */
#pragma once

#include "legacy/assembly.h"
#include "legacy/attribute_stack.h"
#include "legacy/bitmap.h"
#include "legacy/combiner_shader.h"
#include "legacy/evaluator.h"
#include "legacy/feedback.h"
#include "legacy/immediate.h"
#include "legacy/list.h"
#include "legacy/stages.h"

struct legacy_machine {
    struct immediate immediate;
    struct bitmap_batch bitmaps;
    struct legacy_stages stages;
    struct list_compiler compiler;
    unsigned list_depth; /* of the lists that are running */
    struct evaluator_map maps[2][EVALUATOR_TARGET_COUNT];
    struct selection selection;
    struct feedback feedback;
    struct attribute_stacks stacks;
    struct assembly_state assembly;
    struct combiner_state combiner;
};
