/* ATI_fragment_shader. */
#include <string.h>

#include "api/legacy/variants.h"
#include "legacy/machine.h"

#define COLOR_MASK (GL_RED_BIT_ATI | GL_GREEN_BIT_ATI | GL_BLUE_BIT_ATI)
#define ALPHA_MASK BIT(3)

static struct combiner_state *state_of(struct context *ctx)
{
    return &ctx->legacy.machine->combiner;
}

static bool check_defining(struct context *ctx, bool defining)
{
    return state_of(ctx)->defining == defining ||
           api_error(ctx, GL_INVALID_OPERATION, "%s fragment shader is being defined", defining ? "no" : "a");
}

static bool reject(struct context *ctx, const char *rule)
{
    return api_error(ctx, GL_INVALID_OPERATION, "%s", rule);
}

GLuint api_GenFragmentShadersATI(struct context *ctx, GLuint range)
{
    if (range == 0)
        return api_error(ctx, GL_INVALID_VALUE, "range is 0");
    if (!check_defining(ctx, false))
        return 0;
    GLuint first = names_generate_range(context_names(ctx, OBJECT_FRAGMENT_SHADER_ATI), range);
    return first ? first : api_out_of_memory(ctx);
}

static void *create_shader(UNUSED struct context *ctx, GLuint name, UNUSED const void *data)
{
    return object_create(sizeof(struct combiner_shader), GL_FRAGMENT_SHADER_ATI, name, NULL);
}

void api_BindFragmentShaderATI(struct context *ctx, GLuint id)
{
    if (!check_defining(ctx, false))
        return;
    struct combiner_shader *shader =
        id ? api_realize_object(ctx, OBJECT_FRAGMENT_SHADER_ATI, id, false, create_shader, NULL) : NULL;
    if (shader || !id)
        object_assign(&state_of(ctx)->bound, shader);
    ctx->dirty |= DIRTY_FIXED_FUNCTION;
}

static void unbind_shader(struct context *ctx, void *shader)
{
    if (shader == state_of(ctx)->bound)
        api_BindFragmentShaderATI(ctx, 0);
}

void api_DeleteFragmentShaderATI(struct context *ctx, GLuint id)
{
    if (check_defining(ctx, false))
        api_delete_objects(ctx, OBJECT_FRAGMENT_SHADER_ATI, 1, &id, unbind_shader);
}

void api_BeginFragmentShaderATI(struct context *ctx)
{
    if (!check_defining(ctx, false))
        return;
    memset(combiner_bound_code(state_of(ctx)), 0, sizeof(struct combiner_code));
    state_of(ctx)->defining = true;
    context_object_changed(ctx, DIRTY_FIXED_FUNCTION);
}

static bool reads_interpolators(const struct combiner_pass *pass)
{
    for (unsigned i = 0; i < 2 * pass->pair_count; i++) {
        const struct combiner_instruction *instruction = &pass->pairs[i / 2][i % 2];
        for (unsigned j = 0; j < instruction->operand_count; j++) {
            GLenum source = instruction->operands[j].source;
            if (source == GL_PRIMARY_COLOR || source == GL_SECONDARY_INTERPOLATOR_ATI)
                return true;
        }
    }
    return false;
}

void api_EndFragmentShaderATI(struct context *ctx)
{
    struct combiner_code *code = combiner_bound_code(state_of(ctx));
    if (!check_defining(ctx, true))
        return;
    state_of(ctx)->defining = false;
    if (code->last_pass && reads_interpolators(&code->passes[0]))
        reject(ctx, "only the last pass may read the colours");
    else if (!code->passes[code->last_pass].pair_count)
        reject(ctx, "the last pass has no arithmetic instruction");
    else
        code->serial = atomic_fetch_add(&ctx->shared->legacy.combiner_serial, 1) + 1;
    context_object_changed(ctx, DIRTY_FIXED_FUNCTION);
}

static bool check_register(struct context *ctx, GLuint name)
{
    return name - GL_REG_0_ATI < COMBINER_REGISTERS || api_bad_enum(ctx, "dst", name);
}

static bool uses_q(GLenum swizzle)
{
    return swizzle == GL_SWIZZLE_STQ_ATI || swizzle == GL_SWIZZLE_STQ_DQ_ATI;
}

static bool check_route_source(struct context *ctx, const struct combiner_code *code, unsigned pass,
                               struct combiner_route route)
{
    if (route.source - GL_REG_0_ATI < COMBINER_REGISTERS)
        return (pass > 0 && !uses_q(route.swizzle)) ||
               reject(ctx, "only the second pass routes registers, and not their q");
    for (unsigned i = 0; i < COMBINER_PASSES * COMBINER_REGISTERS; i++) {
        const struct combiner_route *other = &code->passes[i / COMBINER_REGISTERS].routes[i % COMBINER_REGISTERS];
        if (other->source == route.source && uses_q(other->swizzle) != uses_q(route.swizzle))
            return reject(ctx, "a shader takes either r or q from a set of coordinates");
    }
    return true;
}

static void add_route(struct context *ctx, GLuint destination, struct combiner_route route)
{
    struct combiner_code *code = combiner_bound_code(state_of(ctx));
    unsigned pass = code->last_pass + (code->passes[code->last_pass].pair_count > 0);
    if (!check_defining(ctx, true) || !check_register(ctx, destination))
        return;
    if (route.source - GL_REG_0_ATI >= COMBINER_REGISTERS && route.source - GL_TEXTURE0 >= MAX_TEXTURE_COORDINATES)
        api_bad_enum(ctx, route.samples ? "interp" : "coord", route.source);
    else if (route.swizzle < GL_SWIZZLE_STR_ATI || route.swizzle > GL_SWIZZLE_STQ_DQ_ATI)
        api_bad_enum(ctx, "swizzle", route.swizzle);
    else if (pass == COMBINER_PASSES || code->passes[pass].routes[destination - GL_REG_0_ATI].source)
        reject(ctx, "a shader has two passes, and each loads a register once");
    else if (check_route_source(ctx, code, pass, route))
        code->passes[code->last_pass = pass].routes[destination - GL_REG_0_ATI] = route;
}

void api_PassTexCoordATI(struct context *ctx, GLuint dst, GLuint coord, GLenum swizzle)
{
    add_route(ctx, dst, (struct combiner_route){coord, swizzle, false});
}

void api_SampleMapATI(struct context *ctx, GLuint dst, GLuint interp, GLenum swizzle)
{
    add_route(ctx, dst, (struct combiner_route){interp, swizzle, true});
}

static bool check_operation(struct context *ctx, const struct combiner_instruction *instruction)
{
    GLenum operation = instruction->operation;
    GLbitfield scale = instruction->modifiers & ~GL_SATURATE_BIT_ATI;
    if (scale > GL_EIGHTH_BIT_ATI || scale & (scale - 1))
        return api_bad_enum(ctx, "dstMod", instruction->modifiers);
    if (instruction->operand_count == 1)
        return check_one_of(ctx, "op", operation, GL_MOV_ATI);
    if (instruction->operand_count == 2)
        return check_one_of(ctx, "op", operation, GL_ADD_ATI, GL_SUB_ATI, GL_MUL_ATI, GL_DOT3_ATI, GL_DOT4_ATI);
    return check_one_of(ctx, "op", operation, GL_MAD_ATI, GL_LERP_ATI, GL_CND_ATI, GL_CND0_ATI, GL_DOT2_ADD_ATI);
}

static bool check_operands(struct context *ctx, const struct combiner_instruction *instruction)
{
    bool reads_alpha = instruction->mask == ALPHA_MASK || instruction->operation == GL_DOT4_ATI;
    unsigned constants = 0;
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        GLenum source = instruction->operands[i].source, replication = instruction->operands[i].replication;
        if (source - GL_CON_0_ATI < COMBINER_CONSTANTS)
            constants |= BIT(source - GL_CON_0_ATI);
        else if (source - GL_REG_0_ATI >= COMBINER_REGISTERS &&
                 !check_one_of(ctx, "arg", source, GL_ZERO, GL_ONE, GL_PRIMARY_COLOR, GL_SECONDARY_INTERPOLATOR_ATI))
            return false;
        if (!check_one_of(ctx, "argRep", replication, GL_NONE, GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA))
            return false;
        if (source == GL_SECONDARY_INTERPOLATOR_ATI && (replication == GL_ALPHA || (!replication && reads_alpha)))
            return reject(ctx, "the secondary colour has no alpha");
    }
    return __builtin_popcount(constants) < 3 || reject(ctx, "an instruction reads at most two constants");
}

static void add_instruction(struct context *ctx, struct combiner_instruction instruction)
{
    struct combiner_code *code = combiner_bound_code(state_of(ctx));
    struct combiner_pass *pass = &code->passes[code->last_pass];
    if (!check_defining(ctx, true) || !check_register(ctx, instruction.destination) ||
        !check_operation(ctx, &instruction) || !check_operands(ctx, &instruction))
        return;
    bool alpha = instruction.mask == ALPHA_MASK;
    bool joins = alpha && pass->pair_count && !pass->pairs[pass->pair_count - 1][1].operation;
    GLenum partner = joins ? pass->pairs[pass->pair_count - 1][0].operation : GL_NONE;
    if (!joins && pass->pair_count == COMBINER_PAIRS) {
        reject(ctx, "the pass is full");
    } else if (alpha && partner != instruction.operation &&
               (partner == GL_DOT4_ATI || combiner_is_dot_product(instruction.operation))) {
        reject(ctx, "the alpha instruction does not go with the colour instruction before it");
    } else {
        pass->pair_count += !joins;
        pass->pairs[pass->pair_count - 1][alpha] = instruction;
    }
}

static GLbitfield color_mask(GLuint mask)
{
    return mask ? mask & COLOR_MASK : COLOR_MASK;
}

void api_ColorFragmentOp1ATI(struct context *ctx, GLenum op, GLuint dst, GLuint dstMask, GLuint dstMod, GLuint arg1,
                             GLuint arg1Rep, GLuint arg1Mod)
{
    add_instruction(ctx,
                    (struct combiner_instruction){op, dst, color_mask(dstMask), dstMod, 1, {{arg1, arg1Rep, arg1Mod}}});
}

void api_ColorFragmentOp2ATI(struct context *ctx, GLenum op, GLuint dst, GLuint dstMask, GLuint dstMod, GLuint arg1,
                             GLuint arg1Rep, GLuint arg1Mod, GLuint arg2, GLuint arg2Rep, GLuint arg2Mod)
{
    add_instruction(ctx,
                    (struct combiner_instruction){
                        op, dst, color_mask(dstMask), dstMod, 2, {{arg1, arg1Rep, arg1Mod}, {arg2, arg2Rep, arg2Mod}}});
}

void api_ColorFragmentOp3ATI(struct context *ctx, GLenum op, GLuint dst, GLuint dstMask, GLuint dstMod, GLuint arg1,
                             GLuint arg1Rep, GLuint arg1Mod, GLuint arg2, GLuint arg2Rep, GLuint arg2Mod, GLuint arg3,
                             GLuint arg3Rep, GLuint arg3Mod)
{
    add_instruction(ctx, (struct combiner_instruction){
                             op,
                             dst,
                             color_mask(dstMask),
                             dstMod,
                             3,
                             {{arg1, arg1Rep, arg1Mod}, {arg2, arg2Rep, arg2Mod}, {arg3, arg3Rep, arg3Mod}}});
}

void api_AlphaFragmentOp1ATI(struct context *ctx, GLenum op, GLuint dst, GLuint dstMod, GLuint arg1, GLuint arg1Rep,
                             GLuint arg1Mod)
{
    add_instruction(ctx, (struct combiner_instruction){op, dst, ALPHA_MASK, dstMod, 1, {{arg1, arg1Rep, arg1Mod}}});
}

void api_AlphaFragmentOp2ATI(struct context *ctx, GLenum op, GLuint dst, GLuint dstMod, GLuint arg1, GLuint arg1Rep,
                             GLuint arg1Mod, GLuint arg2, GLuint arg2Rep, GLuint arg2Mod)
{
    add_instruction(ctx, (struct combiner_instruction){
                             op, dst, ALPHA_MASK, dstMod, 2, {{arg1, arg1Rep, arg1Mod}, {arg2, arg2Rep, arg2Mod}}});
}

void api_AlphaFragmentOp3ATI(struct context *ctx, GLenum op, GLuint dst, GLuint dstMod, GLuint arg1, GLuint arg1Rep,
                             GLuint arg1Mod, GLuint arg2, GLuint arg2Rep, GLuint arg2Mod, GLuint arg3, GLuint arg3Rep,
                             GLuint arg3Mod)
{
    add_instruction(ctx, (struct combiner_instruction){
                             op,
                             dst,
                             ALPHA_MASK,
                             dstMod,
                             3,
                             {{arg1, arg1Rep, arg1Mod}, {arg2, arg2Rep, arg2Mod}, {arg3, arg3Rep, arg3Mod}}});
}

void api_SetFragmentShaderConstantATI(struct context *ctx, GLuint dst, const GLfloat *value)
{
    struct combiner_code *code = combiner_bound_code(state_of(ctx));
    unsigned index = dst - GL_CON_0_ATI;
    if (index >= COMBINER_CONSTANTS) {
        api_bad_enum(ctx, "dst", dst);
    } else if (state_of(ctx)->defining) {
        memcpy(code->constants[index], value, sizeof(float[4]));
        code->local_constants |= BIT(index);
    } else {
        memcpy(ctx->legacy.combiner_constants[index], value, sizeof(float[4]));
        ctx->dirty |= DIRTY_FIXED_VALUES;
    }
}
