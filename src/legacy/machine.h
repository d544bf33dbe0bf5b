/* What the compatibility profile keeps for a context, besides the plain state that a program can push and pop. */
#pragma once

#include "legacy/attribute_stack.h"
#include "legacy/list.h"
#include "legacy/pixel/bitmap.h"
#include "legacy/shading/assembly.h"
#include "legacy/shading/combiner_shader.h"
#include "legacy/shading/stages.h"
#include "legacy/vertex/evaluator.h"
#include "legacy/vertex/feedback.h"
#include "legacy/vertex/immediate.h"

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
