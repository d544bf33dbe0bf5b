/* Blending, the logic op and the colour write masks (§17.3.6, §17.3.9, §17.4.2). */
#include "api/api.h"
#include "state/translate.h"

#define ALL_BUFFERS (BIT(MAX_DRAW_BUFFERS) - 1)

/* The draw buffer's bit, or none after an error. */
static unsigned one_buffer(struct context *ctx, GLuint index)
{
    return check_index(ctx, "buf", index, MAX_DRAW_BUFFERS) ? BIT(index) : 0;
}

static bool check_equation(struct context *ctx, const char *argument, GLenum mode, bool advanced)
{
    int equation = translate_blend_equation(mode);
    return (equation >= 0 && (advanced || equation < BLEND_MULTIPLY)) || api_bad_enum(ctx, argument, mode);
}

static void set_equations(struct context *ctx, unsigned buffers, GLenum rgb, GLenum alpha)
{
    for_each_bit (i, buffers) {
        api_set(ctx, color.blend[i].equation_rgb, rgb, DIRTY_COLOR);
        api_set(ctx, color.blend[i].equation_alpha, alpha, DIRTY_COLOR);
    }
}

static void set_joint_equation(struct context *ctx, unsigned buffers, GLenum mode)
{
    if (check_equation(ctx, "mode", mode, context_is(ctx, IN_SHADERS)))
        set_equations(ctx, buffers, mode, mode);
}

static void set_separate_equations(struct context *ctx, unsigned buffers, GLenum rgb, GLenum alpha)
{
    if (check_equation(ctx, "modeRGB", rgb, false) && check_equation(ctx, "modeAlpha", alpha, false))
        set_equations(ctx, buffers, rgb, alpha);
}

void api_BlendEquation(struct context *ctx, GLenum mode)
{
    set_joint_equation(ctx, ALL_BUFFERS, mode);
}

void api_BlendEquationi(struct context *ctx, GLuint buf, GLenum mode)
{
    set_joint_equation(ctx, one_buffer(ctx, buf), mode);
}

void api_BlendEquationSeparate(struct context *ctx, GLenum modeRGB, GLenum modeAlpha)
{
    set_separate_equations(ctx, ALL_BUFFERS, modeRGB, modeAlpha);
}

void api_BlendEquationSeparatei(struct context *ctx, GLuint buf, GLenum modeRGB, GLenum modeAlpha)
{
    set_separate_equations(ctx, one_buffer(ctx, buf), modeRGB, modeAlpha);
}

static bool check_factor(struct context *ctx, const char *argument, GLenum value, bool destination)
{
    int factor = translate_blend_factor(value);
    bool in_es1 = factor < BLEND_CONSTANT_COLOR || (factor == BLEND_ALPHA_SATURATE && !destination);
    return (factor >= 0 && (in_es1 || !context_is(ctx, IN_ES1))) || api_bad_enum(ctx, argument, value);
}

static void set_factors(struct context *ctx, unsigned buffers, GLenum source_rgb, GLenum destination_rgb,
                        GLenum source_alpha, GLenum destination_alpha)
{
    if (!check_factor(ctx, "the source factor", source_rgb, false) ||
        !check_factor(ctx, "the destination factor", destination_rgb, true) ||
        !check_factor(ctx, "the source alpha factor", source_alpha, false) ||
        !check_factor(ctx, "the destination alpha factor", destination_alpha, true))
        return;
    for_each_bit (i, buffers) {
        api_set(ctx, color.blend[i].source_rgb, source_rgb, DIRTY_COLOR);
        api_set(ctx, color.blend[i].destination_rgb, destination_rgb, DIRTY_COLOR);
        api_set(ctx, color.blend[i].source_alpha, source_alpha, DIRTY_COLOR);
        api_set(ctx, color.blend[i].destination_alpha, destination_alpha, DIRTY_COLOR);
    }
}

void api_BlendFunc(struct context *ctx, GLenum sfactor, GLenum dfactor)
{
    set_factors(ctx, ALL_BUFFERS, sfactor, dfactor, sfactor, dfactor);
}

void api_BlendFunci(struct context *ctx, GLuint buf, GLenum src, GLenum dst)
{
    set_factors(ctx, one_buffer(ctx, buf), src, dst, src, dst);
}

void api_BlendFuncSeparate(struct context *ctx, GLenum sfactorRGB, GLenum dfactorRGB, GLenum sfactorAlpha,
                           GLenum dfactorAlpha)
{
    set_factors(ctx, ALL_BUFFERS, sfactorRGB, dfactorRGB, sfactorAlpha, dfactorAlpha);
}

void api_BlendFuncSeparatei(struct context *ctx, GLuint buf, GLenum srcRGB, GLenum dstRGB, GLenum srcAlpha,
                            GLenum dstAlpha)
{
    set_factors(ctx, one_buffer(ctx, buf), srcRGB, dstRGB, srcAlpha, dstAlpha);
}

void api_BlendColor(struct context *ctx, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha)
{
    const float color[] = {red, green, blue, alpha};
    for (size_t i = 0; i < 4; i++)
        api_set(ctx, color.blend_color[i], color[i], DIRTY_COLOR);
}

/* A pixel's fragments are always blended in order, so there is nothing to wait for. */
void api_BlendBarrier(UNUSED struct context *ctx)
{
}

void api_LogicOp(struct context *ctx, GLenum opcode)
{
    if (opcode >= GL_CLEAR && opcode <= GL_SET)
        api_set(ctx, color.logic_op, opcode, DIRTY_COLOR);
    else
        api_bad_enum(ctx, "opcode", opcode);
}

static void set_write_masks(struct context *ctx, unsigned buffers, bool red, bool green, bool blue, bool alpha)
{
    for_each_bit (i, buffers)
        api_set(ctx, color.write_masks[i], (uint8_t)(red | green << 1 | blue << 2 | alpha << 3), DIRTY_COLOR);
}

void api_ColorMask(struct context *ctx, GLboolean red, GLboolean green, GLboolean blue, GLboolean alpha)
{
    set_write_masks(ctx, ALL_BUFFERS, red, green, blue, alpha);
}

void api_ColorMaski(struct context *ctx, GLuint index, GLboolean r, GLboolean g, GLboolean b, GLboolean a)
{
    set_write_masks(ctx, one_buffer(ctx, index), r, g, b, a);
}
