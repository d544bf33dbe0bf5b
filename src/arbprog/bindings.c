/* The names of what lies outside a program: constants, program parameters, GL state, attributes and results. */
#include "arbprog/parser.h"

#define COLORS "ambient diffuse specular "

static unsigned parse_side(struct parser *p)
{
    return arbprog_accept_member(p, "front back ") == 1;
}

static unsigned parse_secondary(struct parser *p)
{
    return arbprog_accept_member(p, "primary secondary ") == 1;
}

static unsigned parse_unit(struct parser *p)
{
    return arbprog_subscript(p, MAX_TEXTURE_COORDINATES, true);
}

/* range = "[" integer (".." integer)? "]" */
static void parse_range(struct parser *p, unsigned limit, bool in_array, unsigned range[2])
{
    arbprog_expect(p, "[");
    range[0] = range[1] = arbprog_integer(p, limit);
    if (in_array && arbprog_accept(p, "..")) {
        const char *where = p->token.text;
        range[1] = arbprog_integer(p, limit);
        if (range[1] < range[0])
            arbprog_fail_at(p, where, "the range ends before it starts");
    }
    arbprog_expect(p, "]");
}

/* matrix = name subscript? ("." modifier)? ("." "row" range)? */
static void parse_matrix(struct parser *p, bool in_array, parameter_list *list)
{
    static const uint8_t counts[] = {1, 0, 0, MAX_TEXTURE_COORDINATES, ARBPROG_MAX_MATRICES};
    unsigned name = arbprog_expect_member(p, "modelview projection mvp texture program ");
    struct arbprog_parameter row = {.source = ARBPROG_MODELVIEW_MATRIX + name};
    if (counts[name])
        row.index = arbprog_subscript(p, counts[name], row.source != ARBPROG_PROGRAM_MATRIX);
    row.detail = arbprog_accept_member(p, "inverse transpose invtrans ") + 1;
    unsigned range[2] = {0, 3};
    if (!in_array || arbprog_token_is(p->token, ".")) {
        arbprog_expect_member(p, "row ");
        parse_range(p, 4, in_array, range);
    }
    for (row.row = range[0]; row.row <= range[1]; row.row++)
        array_push_in(&p->arena, list, row);
}

/* light = subscript "." (color | "position" | "attenuation" | "spot" "." "direction" | "half") */
static void parse_light(struct parser *p, struct arbprog_parameter *state)
{
    state->index = arbprog_subscript(p, ARBPROG_MAX_LIGHTS, false);
    unsigned property = arbprog_expect_member(p, COLORS "position attenuation spot half ");
    if (property <= ARBPROG_SPECULAR) {
        state->source = ARBPROG_LIGHT_COLOR;
        state->detail = property;
    } else {
        state->source = ARBPROG_LIGHT_POSITION + property - (ARBPROG_SPECULAR + 1);
    }
    if (state->source == ARBPROG_LIGHT_SPOT_DIRECTION)
        arbprog_expect_member(p, "direction ");
}

/* lighting = "material" ... | "light" ... | "lightmodel" ... | "lightprod" ... */
static bool parse_lighting(struct parser *p, struct arbprog_parameter *state)
{
    if (arbprog_accept(p, "material")) {
        state->source = ARBPROG_MATERIAL;
        state->side = parse_side(p);
        state->detail = arbprog_expect_member(p, COLORS "emission shininess ");
    } else if (arbprog_accept(p, "light")) {
        parse_light(p, state);
    } else if (arbprog_accept(p, "lightmodel")) {
        state->source = arbprog_accept_member(p, "ambient ") == 0 ? ARBPROG_MODEL_AMBIENT : ARBPROG_SCENE_COLOR;
        if (state->source == ARBPROG_SCENE_COLOR) {
            state->side = parse_side(p);
            arbprog_expect_member(p, "scenecolor ");
        }
    } else if (arbprog_accept(p, "lightprod")) {
        state->source = ARBPROG_LIGHT_PRODUCT;
        state->index = arbprog_subscript(p, ARBPROG_MAX_LIGHTS, false);
        state->side = parse_side(p);
        state->detail = arbprog_expect_member(p, COLORS);
    } else {
        return false;
    }
    return true;
}

/* state = lighting | "fog" ... | "texgen" ... | "clip" ... | "point" ... | "texenv" ... | "depth" ... */
static struct arbprog_parameter parse_state_vector(struct parser *p)
{
    struct arbprog_parameter state = {0};
    bool vertex = p->stage == STAGE_VERTEX;
    if (arbprog_accept(p, "fog")) {
        state.source = ARBPROG_FOG_COLOR + arbprog_expect_member(p, "color params ");
    } else if (vertex && arbprog_accept(p, "texgen")) {
        state.index = parse_unit(p);
        state.source = ARBPROG_EYE_PLANE + arbprog_expect_member(p, "eye object ");
        state.detail = arbprog_expect_member(p, "s t r q ");
    } else if (vertex && arbprog_accept(p, "clip")) {
        state.index = arbprog_subscript(p, MAX_CLIP_DISTANCES, false);
        state.source = ARBPROG_CLIP_PLANE + arbprog_expect_member(p, "plane ");
    } else if (vertex && arbprog_accept(p, "point")) {
        state.source = ARBPROG_POINT_SIZE + arbprog_expect_member(p, "size attenuation ");
    } else if (!vertex && arbprog_accept(p, "texenv")) {
        state.index = parse_unit(p);
        state.source = ARBPROG_ENVIRONMENT_COLOR + arbprog_expect_member(p, "color ");
    } else if (!vertex && arbprog_accept(p, "depth")) {
        state.source = ARBPROG_DEPTH_RANGE + arbprog_expect_member(p, "range ");
    } else if (!parse_lighting(p, &state)) {
        arbprog_expected(p, "state that this kind of program can read");
    }
    return state;
}

/* program parameters = "." ("env" | "local") range */
static void parse_program_parameters(struct parser *p, bool in_array, parameter_list *list)
{
    struct arbprog_parameter parameter = {.source = ARBPROG_ENVIRONMENT + arbprog_expect_member(p, "env local ")};
    unsigned range[2];
    parse_range(p,
                parameter.source == ARBPROG_LOCAL ? ARBPROG_MAX_LOCAL_PARAMETERS : ARBPROG_MAX_ENVIRONMENT_PARAMETERS,
                in_array, range);
    for (parameter.index = range[0]; parameter.index <= range[1]; parameter.index++)
        array_push_in(&p->arena, list, parameter);
}

static float parse_signed_number(struct parser *p)
{
    return arbprog_negative_sign(p) ? -arbprog_number(p) : arbprog_number(p);
}

/* constant = signed number | "{" signed number ("," signed number){0,3} "}" */
static struct arbprog_parameter parse_constant(struct parser *p)
{
    if (!arbprog_accept(p, "{")) {
        float value = parse_signed_number(p);
        return (struct arbprog_parameter){.constant = {value, value, value, value}};
    }
    struct arbprog_parameter vector = {.constant = {parse_signed_number(p), 0.0f, 0.0f, 1.0f}};
    for (unsigned i = 1; i < 4 && arbprog_accept(p, ","); i++)
        vector.constant[i] = parse_signed_number(p);
    arbprog_expect(p, "}");
    return vector;
}

/* parameters = "state" "." ("matrix" matrix | state) | "program" program parameters | constant */
bool arbprog_parse_parameters(struct parser *p, bool in_array, parameter_list *list)
{
    if (arbprog_accept(p, "state")) {
        arbprog_expect(p, ".");
        if (arbprog_accept(p, "matrix"))
            parse_matrix(p, in_array, list);
        else
            array_push_in(&p->arena, list, parse_state_vector(p));
    } else if (arbprog_accept(p, "program")) {
        parse_program_parameters(p, in_array, list);
    } else if (p->token.kind != TOKEN_WORD) {
        array_push_in(&p->arena, list, parse_constant(p));
    } else {
        return false;
    }
    return true;
}

/* The generic attribute that a conventional one may share storage with, as far as programs can know. */
static unsigned generic_twin(unsigned attribute)
{
    if (attribute >= ATTRIBUTE_TEXTURE0)
        return ATTRIBUTE_GENERIC0 + 8 + attribute - ATTRIBUTE_TEXTURE0;
    return ATTRIBUTE_GENERIC0 + 2 + attribute - ATTRIBUTE_NORMAL;
}

static unsigned parse_vertex_attribute(struct parser *p)
{
    switch (arbprog_expect_member(p, "position normal color fogcoord texcoord attrib ")) {
    case 0: return ATTRIBUTE_GENERIC0;
    case 1: return ATTRIBUTE_NORMAL;
    case 2: return ATTRIBUTE_COLOR + parse_secondary(p);
    case 3: return ATTRIBUTE_FOG;
    case 4: return ATTRIBUTE_TEXTURE0 + parse_unit(p);
    default: return ATTRIBUTE_GENERIC0 + arbprog_subscript(p, MAX_VERTEX_ATTRIBUTES, false);
    }
}

static unsigned parse_fragment_attribute(struct parser *p)
{
    switch (arbprog_expect_member(p, "position color fogcoord texcoord ")) {
    case 0: return SLOT_FRAGMENT_POSITION;
    case 1: return VARYING_COLOR + parse_secondary(p);
    case 2: return VARYING_FOG;
    default: return VARYING_TEXTURE0 + parse_unit(p);
    }
}

/* attribute = ("vertex" | "fragment") "." name ... */
bool arbprog_parse_attribute(struct parser *p, unsigned *slot)
{
    const char *where = p->token.text;
    bool vertex = p->stage == STAGE_VERTEX;
    if (!arbprog_accept(p, vertex ? "vertex" : "fragment"))
        return false;
    *slot = vertex ? parse_vertex_attribute(p) : parse_fragment_attribute(p);
    p->attributes |= BIT64(*slot);
    for_each_bit (conventional, vertex ? p->attributes & ~(BIT64(ATTRIBUTE_NORMAL) - 1) : 0) {
        if (p->attributes & BIT64(generic_twin(conventional)))
            arbprog_fail_at(p, where,
                            "vertex.attrib[%u] is used together with the conventional attribute that may alias it",
                            generic_twin(conventional));
    }
    return true;
}

static unsigned parse_vertex_result(struct parser *p)
{
    const char *where = p->token.text;
    switch (arbprog_expect_member(p, "position fogcoord pointsize texcoord color ")) {
    case 0:
        if (p->program->position_invariant)
            arbprog_fail_at(p, where, "a position-invariant program cannot use result.position");
        return VARYING_POSITION;
    case 1: return VARYING_FOG;
    case 2: return VARYING_POINT_SIZE;
    case 3: return VARYING_TEXTURE0 + parse_unit(p);
    default: break;
    }
    unsigned first = parse_side(p) ? VARYING_BACK_COLOR : VARYING_COLOR;
    return first + parse_secondary(p);
}

/* result = "result" "." name ... */
bool arbprog_parse_result(struct parser *p, unsigned *slot)
{
    if (!arbprog_accept(p, "result"))
        return false;
    if (p->stage == STAGE_VERTEX)
        *slot = parse_vertex_result(p);
    else if (arbprog_expect_member(p, "color depth ") == 1)
        *slot = OUTPUT_DEPTH;
    else
        *slot = OUTPUT_COLOR0 + (p->draw_buffers_option ? arbprog_subscript(p, MAX_DRAW_BUFFERS, true) : 0);
    return true;
}
