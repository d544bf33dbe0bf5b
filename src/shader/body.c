/* A whole shader as an external, whose arguments are its struct shader_arguments. Its parameters are the live lanes,
 * its inputs and its system values, and its results are the live lanes and its outputs, each in the order of their
 * numbers. */
#include "ir/procedure.h"
#include "shader/general.h"

#define VARYING_WORDS (VARYING_COUNT * 4)
#define SYSTEM_WORDS (ARRAY_LENGTH(((struct shader_survey *)NULL)->system_components) * 4)

struct body_builder {
    struct shader_expansion expansion;
    ir_value inputs[VARYING_WORDS], system_values[SYSTEM_WORDS];
};

static bool has_word(const uint8_t *components, unsigned word)
{
    return components[word / 4] & BIT(word % 4);
}

static ir_value live_word(struct shader_expansion *expansion)
{
    struct ir_builder *b = expansion->b;
    ir_value live = ir_get(b, expansion->live), one = ir_int(b, 1);
    return ir_select(b, live, one, ir_int(b, 0));
}

/* The caller */

static ir_value ask_for_input(struct shader_expansion *expansion, unsigned word)
{
    unsigned mode = expansion->shader->survey->input_modes[word];
    if (!mode--)
        return expansion->hooks->load_input(expansion, word, IR_NONE);
    return expansion->hooks->interpolate(expansion, word, mode % 4, mode / 4, NULL);
}

void body_invoke(struct shader_expansion *expansion)
{
    struct ir_builder *b = expansion->b;
    const struct shader *shader = expansion->shader;
    ir_value words[1 + VARYING_WORDS + SYSTEM_WORDS] = {live_word(expansion)};
    unsigned argument_count = 1, result_count = 1;
    for (unsigned word = 0; word < VARYING_WORDS; word++) {
        if (has_word(shader->inputs, word))
            words[argument_count++] = ir_as_int(b, ask_for_input(expansion, word));
        result_count += has_word(shader->outputs, word);
    }
    for (unsigned word = 0; word < SYSTEM_WORDS; word++) {
        if (has_word(shader->survey->system_components, word))
            words[argument_count++] = ir_as_int(b, expansion->hooks->system_value(expansion, word / 4, word % 4));
    }
    ir_value data = ir_offset(b, ir_arguments(b), ir_int(b, (uint32_t)expansion->arguments_offset));
    ir_invoke_external(b, ir_int(b, EXTERNAL_BODY), data, !shader->writes_memory, words, argument_count, words,
                       result_count);

    ir_set(b, expansion->live, ir_ine(b, words[0], ir_int(b, 0)));
    for (unsigned word = 0, result = 1; word < VARYING_WORDS; word++) {
        if (has_word(shader->outputs, word))
            ir_set(b, expansion->outputs[word], words[result++]);
    }
}

/* The external */

static ir_value load_input(struct shader_expansion *expansion, unsigned word, UNUSED ir_value vertex)
{
    return CONTAINER_OF(expansion, struct body_builder, expansion)->inputs[word];
}

static ir_value interpolate(struct shader_expansion *expansion, unsigned word, UNUSED enum interpolation interpolation,
                            UNUSED enum sample_location location, UNUSED const ir_value where[2])
{
    return load_input(expansion, word, IR_NONE);
}

static ir_value system_value(struct shader_expansion *expansion, enum system_value value, unsigned component)
{
    return CONTAINER_OF(expansion, struct body_builder, expansion)->system_values[value * 4 + component];
}

void body_build(struct ir_builder *b, const struct shader *shader)
{
    static const struct shader_hooks hooks = {
        .system_value = system_value, .load_input = load_input, .interpolate = interpolate};
    struct body_builder body = {.expansion = {.b = b, .shader = shader, .hooks = &hooks}};
    ir_value live = ir_ine(b, ir_parameter(b, 0), ir_int(b, 0));
    unsigned parameter = 1, result = 1;
    for (unsigned word = 0; word < VARYING_WORDS; word++)
        body.inputs[word] = has_word(shader->inputs, word) ? ir_parameter(b, parameter++) : IR_NONE;
    for (unsigned word = 0; word < SYSTEM_WORDS; word++) {
        if (has_word(shader->survey->system_components, word))
            body.system_values[word] = ir_parameter(b, parameter++);
    }
    shader_expand_in_place(&body.expansion, live);

    ir_return(b, 0, live_word(&body.expansion));
    for (unsigned word = 0; word < VARYING_WORDS; word++) {
        if (has_word(shader->outputs, word))
            ir_return(b, result++, shader_output(&body.expansion, word));
    }
}
