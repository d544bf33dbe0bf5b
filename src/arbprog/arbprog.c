/* A whole program: its header, its options and what they add at its end, and its outputs. */
#include <string.h>

#include "arbprog/parser.h"
#include "util/encoding.h"
#include "util/float_state.h"

#define LOG2_E 1.44269504f

static bool skip_prefix(struct parser *p, const char *prefix)
{
    size_t length = strlen(prefix);
    bool found = (size_t)(p->end - p->next) >= length && memcmp(p->next, prefix, length) == 0;
    p->next += found ? length : 0;
    return found;
}

/* Options of one list exclude each other, though each may be repeated. */
static bool accept_exclusive_option(struct parser *p, const char *names, uint8_t *chosen)
{
    const char *where = p->token.text;
    int choice = arbprog_accept_one_of(p, names) + 1;
    if (choice && *chosen && *chosen != choice)
        arbprog_fail_at(p, where, "this option conflicts with an earlier one");
    if (choice)
        *chosen = choice;
    return choice != 0;
}

static bool accept_fragment_option(struct parser *p)
{
    struct shader_layout *layout = &p->program->shader->layout;
    bool *flags[] = {&p->shadow_option, &p->draw_buffers_option, &p->draw_buffers_option, &layout->origin_upper_left,
                     &layout->pixel_center_integer};
    int flag =
        arbprog_accept_one_of(p, "ARB_fragment_program_shadow ARB_draw_buffers ATI_draw_buffers "
                                 "ARB_fragment_coord_origin_upper_left ARB_fragment_coord_pixel_center_integer ");
    if (flag >= 0)
        *flags[flag] = true;
    return flag >= 0 || accept_exclusive_option(p, "ARB_fog_linear ARB_fog_exp ARB_fog_exp2 ", &p->fog) ||
           accept_exclusive_option(p, "ARB_precision_hint_fastest ARB_precision_hint_nicest ", &p->precision_hint);
}

/* program = header ("OPTION" name ";")* ((declaration | instruction) ";")* "END" */
static void parse_program(struct parser *p)
{
    const char *header = p->stage == STAGE_VERTEX ? "!!ARBvp1.0" : "!!ARBfp1.0";
    if (encoding_is_utf16(p->next, (size_t)(p->end - p->next)))
        arbprog_fail_at(p, p->next, ENCODING_UTF16_MESSAGE);
    p->next += encoding_mark_length(p->next, (size_t)(p->end - p->next));
    if (!skip_prefix(p, header))
        arbprog_fail_at(p, p->next, "the text does not start with %s", header);
    arbprog_advance(p);

    while (arbprog_accept(p, "OPTION")) {
        if (p->stage == STAGE_VERTEX && arbprog_accept(p, "ARB_position_invariant"))
            p->program->position_invariant = true;
        else if (p->stage == STAGE_VERTEX || !accept_fragment_option(p))
            arbprog_expected(p, "a supported option");
        arbprog_expect(p, ";");
    }
    while (!arbprog_token_is(p->token, "END")) {
        if (!arbprog_parse_declaration(p))
            arbprog_parse_instruction(p);
        arbprog_expect(p, ";");
    }
}

/* The sums are in the order that fixed function uses, which is what makes the position invariant. */
static struct vector transform_position(struct parser *p, enum arbprog_source matrix)
{
    struct vector position = arbprog_load_attribute(p, ATTRIBUTE_GENERIC0), result;
    for (unsigned i = 0; i < 4; i++) {
        struct vector row = arbprog_load_parameter(p, &(struct arbprog_parameter){.source = matrix, .row = i});
        result.c[i] = ir_fmul(p->b, row.c[0], position.c[0]);
        for (unsigned column = 1; column < 4; column++)
            result.c[i] = ir_fma(p->b, row.c[column], position.c[column], result.c[i]);
    }
    return result;
}

static ir_value fog_factor(struct parser *p)
{
    enum { DENSITY, START, END, SCALE };
    struct ir_builder *b = p->b;
    struct vector fog = arbprog_load_parameter(p, &(struct arbprog_parameter){.source = ARBPROG_FOG_PARAMETERS});
    ir_value distance = arbprog_load_attribute(p, VARYING_FOG).c[0];
    if (p->fog == FOG_OPTION_LINEAR)
        return ir_fmul(b, ir_fsub(b, fog.c[END], distance), fog.c[SCALE]);
    ir_value depth = ir_fmul(b, fog.c[DENSITY], distance);
    return ir_exp2(b, ir_fmul(b, p->fog == FOG_OPTION_EXP2 ? ir_fmul(b, depth, depth) : depth, ir_float(b, -LOG2_E)));
}

static void apply_fog(struct parser *p, struct vector *color)
{
    struct ir_builder *b = p->b;
    struct vector fog = arbprog_load_parameter(p, &(struct arbprog_parameter){.source = ARBPROG_FOG_COLOR});
    ir_value factor = ir_saturate(b, fog_factor(p));
    for (unsigned i = 0; i < 3; i++) {
        if (color->c[i])
            color->c[i] = ir_fma(b, ir_fsub(b, ir_saturate(b, color->c[i]), fog.c[i]), factor, fog.c[i]);
    }
}

static void store_outputs(struct parser *p)
{
    for (unsigned slot = 0; slot < ARRAY_LENGTH(p->outputs); slot++) {
        bool depth = p->stage == STAGE_FRAGMENT && slot == OUTPUT_DEPTH;
        bool scalar = depth || (p->stage == STAGE_VERTEX && (slot == VARYING_FOG || slot == VARYING_POINT_SIZE));
        for (unsigned i = 0; i < (scalar ? 1 : 4); i++) {
            ir_value value = p->outputs[slot].c[depth ? 2 : i];
            if (value)
                shader_store_output(p->program->shader, p->b, (struct shader_address){.word = 4 * slot + i}, value);
        }
    }
}

static void finish_program(struct parser *p)
{
    struct arbprog *program = p->program;
    /* What options add does not count against the program. */
    struct arbprog_counts counts = program->counts;
    counts.attributes = (unsigned)__builtin_popcountll(p->attributes);
    program->counts.parameters = 0;
    if (program->position_invariant) {
        p->outputs[VARYING_POSITION] = transform_position(p, ARBPROG_MVP_MATRIX);
        p->outputs[VARYING_CLIP_VERTEX] = transform_position(p, ARBPROG_MODELVIEW_MATRIX);
    }
    for (unsigned buffer = 0; p->fog && buffer < MAX_DRAW_BUFFERS; buffer++)
        apply_fog(p, &p->outputs[OUTPUT_COLOR0 + buffer]);
    program->counts = counts;
    program->shader->layout.broadcast_color = p->stage == STAGE_FRAGMENT && !p->draw_buffers_option;
    store_outputs(p);
}

static bool build(struct parser *p)
{
    if (setjmp(p->on_failure)) {
        ir_abandon(p->b);
        return false;
    }
    p->program->counts.texture_indirections = p->stage == STAGE_FRAGMENT;
    parse_program(p);
    finish_program(p);
    p->program->parameter_count = p->uniforms.count;
    p->program->parameters = memory_copy(p->uniforms.items, p->uniforms.count * sizeof(*p->uniforms.items));
    return shader_finish(p->program->shader, p->b) && p->program->parameters;
}

struct arbprog *arbprog_compile(enum stage stage, const char *text, size_t length, struct arbprog_error *error)
{
    *error = (struct arbprog_error){.position = -1, .message = "out of memory"};
    struct parser p = {.stage = stage, .start = text, .next = text, .end = text + length, .error = error};
    p.arena.on_failure = &p.on_failure;
    p.symbols.arena = p.bindings.arena = &p.arena;
    p.program = memory_alloc(sizeof(*p.program));
    if (!p.program)
        return NULL;
    p.program->shader = shader_create(stage);
    p.b = p.program->shader ? ir_begin(stage == STAGE_VERTEX ? "vertex_program" : "fragment_program") : NULL;

    float_state saved = float_state_enter();
    bool built = p.b && build(&p);
    float_state_leave(saved);
    arena_free(&p.arena);
    if (!built) {
        arbprog_free(p.program);
        return NULL;
    }
    error->message[0] = '\0';
    return p.program;
}

void arbprog_free(struct arbprog *program)
{
    if (!program)
        return;
    if (program->shader)
        resource_release(&program->shader->resource);
    memory_free(program->parameters);
    memory_free(program);
}
