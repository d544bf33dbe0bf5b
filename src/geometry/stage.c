#include "geometry/stage.h"

#include "geometry/assemble.h"

void stage_begin(struct stage_builder *s, struct ir_builder *b, const struct shader *shader,
                 const struct texture_key *texture_keys, const struct shader_hooks *hooks)
{
    s->b = s->shader.b = b;
    s->shader.shader = shader;
    s->shader.texture_keys = texture_keys;
    s->shader.hooks = hooks;
    s->shader.arguments_offset = offsetof(struct stage_arguments, shader);
}

ir_value stage_load_list(struct stage_builder *s, ir_value list)
{
    struct ir_builder *b = s->b;
    ir_value start = ir_imul(b, ir_batch(b), ir_int(b, IR_LANES * sizeof(uint32_t)));
    return ir_load_lanes(b, 4, ir_offset(b, list, start), 0, IR_CONSTANT);
}

static ir_value gather_list(struct stage_builder *s, ir_value list, ir_value index)
{
    return ir_gather(s->b, 4, list, ir_shl(s->b, index, ir_int(s->b, 2)), 0, IR_CONSTANT);
}

ir_value stage_load_input(struct shader_expansion *expansion, unsigned word, ir_value vertex)
{
    struct stage_builder *s = stage_of(expansion);
    struct ir_builder *b = s->b;
    int32_t offset = vertex_layout_offset(&s->key->input, word);
    if (offset == VERTEX_WORD_ABSENT)
        return ir_float(b, vertex_default_word(word));
    if (word >= VARYING_VERTEX_COUNT * 4) {
        ir_value patch = ir_imul(b, s->primitive, ir_int(b, vertex_layout_patch_size(&s->key->input)));
        return ir_gather(b, 4, stage_argument(s, IR_I64, patches), patch, offset, IR_CONSTANT);
    }
    unsigned corners = s->key->input_corners;
    ir_value corner = ir_umin(b, vertex ? vertex : ir_int(b, 0), ir_int(b, corners - 1));
    corner = ir_iadd(b, ir_imul(b, s->primitive, ir_int(b, corners)), corner);
    ir_value start = gather_list(s, stage_argument(s, IR_I64, corners), corner);
    return ir_gather(b, 4, stage_argument(s, IR_I64, input), start, offset, IR_CONSTANT);
}

ir_value stage_system_value(struct shader_expansion *expansion, enum system_value value, UNUSED unsigned component)
{
    struct stage_builder *s = stage_of(expansion);
    struct ir_builder *b = s->b;
    switch (value) {
    case SYSTEM_PRIMITIVE_ID: {
        ir_value tag = gather_list(s, stage_argument(s, IR_I64, tags), s->primitive);
        return ir_iadd(b, ir_and(b, tag, ir_int(b, TAG_ID)), stage_argument(s, IR_I32, first_id));
    }
    case SYSTEM_INVOCATION_ID: return s->invocation;
    case SYSTEM_PATCH_VERTICES: return ir_int(b, s->key->input_corners);
    default: return ir_int(b, 0);
    }
}
