/* Functions and control flow. SPIR-V's blocks declare their structure, so a walk from block to block opens an IR
 * construct at each header and closes it at the header's merge block. Each open construct is an exit: a branch to its
 * target leaves it. A phi is a set of variables, which each branch to its block writes. */
#define SPV_ENABLE_UTILITY_CODE
#include <stdbool.h>
#include <stdlib.h>

#include "spirv/module.h"

#define MAX_STEPS (1 << 22)

/* The header defines it inline, and leaves it to one file to give it a body that can be called. */
extern inline void SpvHasResultAndType(SpvOp opcode, bool *hasResult, bool *hasResultType);

static void build_blocks(struct module *module, uint32_t block, uint32_t stop);

static void deepen(struct module *module, uint32_t *depth, uint32_t limit)
{
    spirv_require(module, ++*depth < limit, "control flow and calls are nested too deeply");
}

static void open_scope(struct module *module)
{
    deepen(module, &module->scope_depth, SPIRV_MAX_NESTING);
    module->scopes[module->scope_depth] = ++module->scope_count;
}

static void close_scope(struct module *module)
{
    module->scope_depth--;
}

static void open_exit(struct module *module, struct exit *exit, uint32_t target, bool loops)
{
    open_scope(module);
    *exit = (struct exit){target, loops ? ir_loop(module->b) : ir_block(module->b), module->call->exits};
    module->call->exits = exit;
}

static void close_exit(struct module *module, bool loops)
{
    (loops ? ir_end_loop : ir_end_block)(module->b);
    module->call->exits = module->call->exits->outer;
    close_scope(module);
}

static const struct exit *find_exit(const struct module *module, uint32_t target)
{
    const struct exit *exit = module->call->exits;
    while (exit && exit->target != target)
        exit = exit->outer;
    return exit;
}

static struct instruction next_step(struct instruction in)
{
    spirv_require(in.module, ++in.module->steps < MAX_STEPS, "the code has more than 4194304 instructions");
    return spirv_next(in);
}

static struct instruction find_place(struct module *module, uint32_t id, SpvOp op)
{
    const uint32_t *words = spirv_definition(module, id)->words;
    if (!words || (words[0] & SpvOpCodeMask) != op)
        spirv_fail(module, "id %u is not a %s", id, op == SpvOpLabel ? "block" : "function");
    return spirv_decode(module, words);
}

static bool ends_block(SpvOp op)
{
    return (op >= SpvOpBranch && op <= SpvOpUnreachable) || op == SpvOpTerminateInvocation;
}

static bool is_debug_line(SpvOp op)
{
    return op == SpvOpLine || op == SpvOpNoLine;
}

/* Branches */

static struct definition *phi_of(struct instruction phi)
{
    struct definition *definition = spirv_definition(phi.module, spirv_word(phi, 2));
    spirv_require(phi.module, definition->walk == phi.module->walk && definition->incoming,
                  "a branch leaves its function");
    return definition;
}

static void set_phis(struct module *module, uint32_t from, uint32_t to)
{
    struct instruction in = next_step(find_place(module, to, SpvOpLabel));
    for (; in.op == SpvOpPhi || is_debug_line(in.op); in = next_step(in)) {
        for (unsigned i = 3; in.op == SpvOpPhi && i + 1 < in.count; i += 2) {
            if (in.words[i + 1] == from)
                spirv_assign(module, phi_of(in)->incoming, phi_of(in)->local_type, spirv_value(module, in.words[i]));
        }
    }
}

static void build_branch(struct module *module, uint32_t from, uint32_t to, uint32_t stop)
{
    open_scope(module);
    set_phis(module, from, to);
    build_blocks(module, to, stop);
    close_scope(module);
}

/* With no merge block, one side leaves a construct, and the other is where the walk goes on. */
static uint32_t build_conditional(struct instruction in, uint32_t block, uint32_t merge)
{
    struct module *module = in.module;
    struct ir_builder *b = module->b;
    ir_value condition = *spirv_operand(in, 1, 1, IR_MASK);
    uint32_t targets[2] = {spirv_word(in, 2), spirv_word(in, 3)};
    if (!merge) {
        bool first_leaves = find_exit(module, targets[0]);
        ir_if(b, first_leaves ? condition : ir_not(b, condition));
        build_branch(module, block, targets[!first_leaves], 0);
        ir_end_if(b);
        set_phis(module, block, targets[first_leaves]);
        return targets[first_leaves];
    }
    struct exit exit;
    open_exit(module, &exit, merge, false);
    ir_if(b, condition);
    build_branch(module, block, targets[0], merge);
    ir_else(b);
    build_branch(module, block, targets[1], merge);
    ir_end_if(b);
    close_exit(module, false);
    return merge;
}

struct switch_case {
    const uint32_t *place;
    uint32_t target;
    ir_value matches;
};

static int compare_places(const void *left, const void *right)
{
    const struct switch_case *a = left, *b = right;
    return (a->place > b->place) - (a->place < b->place);
}

/* In the order of their blocks, which is the order that they fall through in. */
static struct switch_case *read_cases(struct instruction in, unsigned *count)
{
    struct module *module = in.module;
    struct ir_builder *b = module->b;
    enum ir_type type = spirv_numeric_operand(in, 1, SCALARS_INTEGER)->scalar;
    ir_value selector = *spirv_operand(in, 1, 1, type), any = ir_bool(b, false);
    struct switch_case *cases = arena_new_array(&module->scratch, struct switch_case, in.count);
    unsigned width = type == IR_I64 ? 2 : 1;
    for (unsigned i = 3; i + width < in.count; i += width + 1) {
        uint64_t literal = in.words[i] | (width == 2 ? (uint64_t)in.words[i + 1] << 32 : 0);
        ir_value matches = ir_ieq(b, selector, ir_constant(b, type, literal));
        cases[(*count)++] = (struct switch_case){NULL, in.words[i + width], matches};
        any = ir_or(b, any, matches);
    }
    cases[(*count)++] = (struct switch_case){NULL, spirv_word(in, 2), ir_not(b, any)};
    for (unsigned i = 0; i < *count; i++)
        cases[i].place = find_place(module, cases[i].target, SpvOpLabel).words;
    qsort(cases, *count, sizeof(*cases), compare_places);
    return cases;
}

/* A lane that has entered a case enters each later one too, until it leaves the switch. */
static uint32_t build_switch(struct instruction in, uint32_t block, uint32_t merge)
{
    struct module *module = in.module;
    struct ir_builder *b = module->b;
    spirv_require(module, merge, "a switch has no merge block");
    unsigned count = 0;
    struct switch_case *cases = read_cases(in, &count);
    struct exit whole, next;
    open_exit(module, &whole, merge, false);
    for (unsigned i = 0; i < count; i++)
        set_phis(module, block, cases[i].target);
    ir_value entered = ir_bool(b, false);
    for (unsigned i = 0; i < count; i++) {
        entered = ir_or(b, entered, cases[i].matches);
        uint32_t following = i + 1 < count ? cases[i + 1].target : merge;
        if (following == cases[i].target)
            continue;
        ir_if(b, entered);
        /* A branch to the merge block always leaves the whole switch. */
        open_exit(module, &next, following == merge ? 0 : following, false);
        build_blocks(module, cases[i].target, next.target);
        close_exit(module, false);
        ir_end_if(b);
    }
    close_exit(module, false);
    return merge;
}

/* Gives the block that the walk goes on with, or 0. */
static uint32_t build_terminator(struct instruction in, uint32_t block, uint32_t merge)
{
    struct module *module = in.module;
    const struct call *call = module->call;
    switch (in.op) {
    case SpvOpBranch: set_phis(module, block, spirv_word(in, 1)); return in.words[1];
    case SpvOpBranchConditional: return build_conditional(in, block, merge);
    case SpvOpSwitch: return build_switch(in, block, merge);
    case SpvOpKill:
    case SpvOpTerminateInvocation:
        spirv_require(module, module->interface.stage == STAGE_FRAGMENT, "only a fragment can be discarded");
        shader_discard(module->shader, module->b);
        ir_leave(module->b, module->end_of_shader);
        return 0;
    case SpvOpReturnValue:
        spirv_assign(module, call->result, call->result_type, spirv_value(module, spirv_word(in, 1)));
        break;
    default: break;
    }
    ir_leave(module->b, call->end);
    return 0;
}

/* Blocks */

static void build_primitive_control(struct instruction in)
{
    struct module *module = in.module;
    uint32_t stream = in.count > 1 ? spirv_constant_word(module, in.words[1]) : 0;
    spirv_require(module, module->interface.stage == STAGE_GEOMETRY && stream < MAX_VERTEX_STREAMS,
                  "this stage has no such stream");
    bool emits = in.op == SpvOpEmitVertex || in.op == SpvOpEmitStreamVertex;
    (emits ? shader_emit_vertex : shader_end_primitive)(module->shader, module->b, stream);
}

static void build_instruction(struct instruction in)
{
    struct module *module = in.module;
    switch (in.op) {
    case SpvOpNop:
    case SpvOpLine:
    case SpvOpNoLine:
    case SpvOpBeginInvocationInterlockEXT: /* the fragments of a pixel run whole, one after another */
    case SpvOpEndInvocationInterlockEXT:
    case SpvOpLoopMerge:
    case SpvOpSelectionMerge: break;
    case SpvOpMemoryBarrier: ir_memory_barrier(module->b); break;
    case SpvOpPhi:
        spirv_define(module, in.words[2], spirv_recall(module, phi_of(in)->incoming, phi_of(in)->local_type));
        break;
    case SpvOpFunctionCall: spirv_build_call(in); break;
    case SpvOpExtInst: spirv_build_extended(in); break;
    case SpvOpEmitVertex ... SpvOpEndStreamPrimitive: build_primitive_control(in); break;
    case SpvOpControlBarrier:
        /* A subgroup runs in step, so it has nothing to wait for. */
        if (module->uses_subgroups && spirv_constant_word(module, spirv_word(in, 1)) == SpvScopeSubgroup) {
            if (spirv_constant_word(module, spirv_word(in, 2)) != SpvScopeSubgroup)
                ir_memory_barrier(module->b);
            break;
        }
        ir_memory_barrier(module->b);
        if (module->interface.stage == STAGE_CONTROL || module->interface.stage == STAGE_COMPUTE)
            shader_barrier(module->shader, module->b);
        break;
    default:
        if (!spirv_build_memory(in) && !spirv_build_composite(in) && !spirv_build_arithmetic(in) &&
            !spirv_build_image(in) && !spirv_build_subgroup(in))
            spirv_fail(module, "opcode %u is not allowed here", in.op);
    }
}

static uint32_t build_block(struct module *module, uint32_t block)
{
    uint32_t merge = 0;
    struct instruction in = next_step(find_place(module, block, SpvOpLabel));
    for (; !ends_block(in.op); in = next_step(in)) {
        merge = in.op == SpvOpSelectionMerge ? spirv_word(in, 1) : merge;
        build_instruction(in);
    }
    return build_terminator(in, block, merge);
}

static uint32_t build_loop(struct module *module, uint32_t header, uint32_t merge, uint32_t continuing)
{
    struct exit loop, part;
    open_exit(module, &loop, merge, true);
    open_exit(module, &part, continuing, false);
    build_blocks(module, build_block(module, header), continuing);
    close_exit(module, false);
    if (continuing != header) {
        open_exit(module, &part, header, false);
        build_blocks(module, continuing, header);
        close_exit(module, false);
    }
    close_exit(module, true);
    return merge;
}

/* `stop` is the block that follows the innermost construct, which is reached without a jump. */
static void build_blocks(struct module *module, uint32_t block, uint32_t stop)
{
    deepen(module, &module->recursion, SPIRV_MAX_RECURSION);
    while (block && block != stop) {
        const struct exit *exit = find_exit(module, block);
        if (exit) {
            ir_leave(module->b, exit->label);
            break;
        }
        struct instruction in = find_place(module, block, SpvOpLabel);
        while (in.op != SpvOpLoopMerge && !ends_block(in.op))
            in = next_step(in);
        block = in.op == SpvOpLoopMerge ? build_loop(module, block, spirv_word(in, 1), spirv_word(in, 2))
                                        : build_block(module, block);
    }
    module->recursion--;
}

/* Functions */

static struct definition *local_defined_by(struct instruction in)
{
    bool has_result, has_type;
    SpvHasResultAndType(in.op, &has_result, &has_type);
    if (!has_result || !has_type)
        return NULL;
    struct definition *definition = spirv_definition(in.module, spirv_word(in, 2));
    spirv_require(in.module, !definition->words, "an id is defined twice");
    return definition;
}

static void declare_locals(struct instruction function)
{
    struct module *module = function.module;
    uint32_t block = 0;
    for (struct instruction in = next_step(function); in.op != SpvOpFunctionEnd; in = next_step(in)) {
        block = in.op == SpvOpLabel ? spirv_word(in, 1) : block;
        struct definition *local = local_defined_by(in);
        if (!local)
            continue;
        spirv_require(module, local->walk != module->walk, "an id is defined twice");
        local->walk = module->walk;
        local->value = (struct value){0};
        local->local_type = spirv_type(module, in.words[1]);
        local->home_function = function.words;
        /* Parameters and variables are made where the whole function can see them. */
        local->home_block = in.op == SpvOpVariable ? 0 : block;
        local->spill = NULL;
        local->incoming = in.op == SpvOpPhi ? spirv_declare(module, local->local_type) : NULL;
    }
}

/* Any word that could be an id counts as one, which at worst declares variables that nothing reads. */
static void declare_spills(struct instruction function)
{
    struct module *module = function.module;
    uint32_t block = 0;
    for (struct instruction in = next_step(function); in.op != SpvOpFunctionEnd; in = next_step(in)) {
        block = in.op == SpvOpLabel ? in.words[1] : block;
        for (unsigned i = 1; i < in.count; i++) {
            struct definition *used = in.words[i] < module->bound ? module->definitions[in.words[i]] : NULL;
            bool is_local = used && used->walk == module->walk && used->home_function == function.words;
            bool travels = is_local && used->home_block && (used->home_block != block || in.op == SpvOpPhi);
            if (travels && !used->spill)
                used->spill = spirv_declare(module, used->local_type);
        }
    }
}

static void forget_locals(struct instruction function)
{
    for (struct instruction in = next_step(function); in.op != SpvOpFunctionEnd; in = next_step(in)) {
        struct definition *local = local_defined_by(in);
        if (local)
            local->walk = 0;
    }
}

struct value spirv_inline_function(struct module *module, uint32_t id, const struct value *arguments, unsigned count)
{
    struct instruction function = find_place(module, id, SpvOpFunction);
    struct definition *definition = spirv_definition(module, id);
    spirv_require(module, definition->walk != module->walk, "a function calls itself");
    definition->walk = module->walk;
    deepen(module, &module->recursion, SPIRV_MAX_RECURSION);
    struct call call = {.result_type = spirv_type(module, function.words[1])}, *caller = module->call;
    call.result = spirv_declare(module, call.result_type);
    open_scope(module);
    call.end = ir_block(module->b);
    module->end_of_shader = caller ? module->end_of_shader : call.end;
    module->call = &call;
    declare_locals(function);
    declare_spills(function);

    struct instruction in = next_step(function);
    for (unsigned given = 0; in.op != SpvOpLabel; in = next_step(in)) {
        spirv_require(module, is_debug_line(in.op) || (in.op == SpvOpFunctionParameter && given < count),
                      "a function has no body, or too few arguments");
        if (in.op == SpvOpFunctionParameter)
            spirv_define(module, in.words[2], arguments[given++]);
    }
    build_blocks(module, in.words[1], 0);

    forget_locals(function);
    module->call = caller;
    ir_end_block(module->b);
    close_scope(module);
    module->recursion--;
    definition->walk = 0;
    return spirv_recall(module, call.result, call.result_type);
}
