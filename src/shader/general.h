/* A general routine is built without the keys of the shader's textures and of the stage's parts, and serves all of
 * them. It invokes an external sampler for each lookup, and an external for each part. A long shader is itself an
 * external, its body, that the routines for all states share. All give the same bits as code that is built in place. */
#pragma once

#include "shader/expand.h"
#include "shader/survey.h"

/* The numbers of the externals. */
#define EXTERNAL_BODY 0

/* `key` counts the shader's textures and images. */
static inline unsigned external_sampler(const struct shader *shader, unsigned form, unsigned key)
{
    return EXTERNAL_BODY + 1 + form * shader_key_count(shader) + key;
}

static inline unsigned external_part(const struct shader *shader, unsigned part)
{
    return external_sampler(shader, shader->survey->forms.count, 0) + part;
}

/* lookup.c */

/* The place of a slot among the shader's keys and descriptors. */
unsigned lookup_key_index(const struct shader *shader, bool on_image, unsigned slot);
/* In a routine with texture keys, for one slot. */
void lookup_expand(struct shader_expansion *expansion, const struct ir_abstract *operation, unsigned slot,
                   ir_value results[4]);
/* In a general routine, for whichever slot the operation chooses. */
void lookup_invoke(struct shader_expansion *expansion, const struct ir_abstract *operation, ir_value results[4]);
void lookup_build_sampler(struct ir_builder *b, const struct shader *shader, unsigned form,
                          const struct texture_key *key);

/* A sampler's parameters are IR_I32. */
#define LOOKUP_MAX_PARAMETERS (REQUEST_VALUE_COUNT + 1)
unsigned lookup_parameter_count(const struct shader *shader, unsigned form);
/* Gives their count. */
unsigned lookup_list_parameters(struct shader_expansion *expansion, const struct ir_abstract *operation,
                                ir_value *parameters);
void lookup_build(struct ir_builder *b, const struct shader *shader, unsigned form, const struct texture_key *key,
                  ir_value descriptor, const ir_value *parameters, ir_value results[4]);

/* bindless.c */

void bindless_expand(struct shader_expansion *expansion, const struct ir_abstract *operation, ir_value results[4]);

/* body.c */

void body_invoke(struct shader_expansion *expansion);
void body_build(struct ir_builder *b, const struct shader *shader);

/* expand.c */

/* As shader_expand, but never by invoking the body. */
void shader_expand_in_place(struct shader_expansion *expansion, ir_value live);

#define SHADER_ARGUMENT(expansion, field)                         \
    ir_load((expansion)->b, IR_I64, ir_arguments((expansion)->b), \
            (expansion)->arguments_offset + (int32_t)offsetof(struct shader_arguments, field), IR_CONSTANT)

/* The place of a slot in the list of those in use. */
static inline unsigned slot_rank(uint64_t used, unsigned slot)
{
    return (unsigned)__builtin_popcountll(used & (BIT64(slot) - 1));
}
