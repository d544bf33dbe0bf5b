/* A call leaves a record of its invocation and its values. Threads add those in any order, so they are sorted, and only
 * then put into words. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shader/diagnostics.h"
#include "shader/operations.h"
#include "shader/survey.h"
#include "util/text.h"

#define KEY_WORDS 4

_Static_assert(KEY_WORDS + PRINT_MAX_WORDS <= IR_MAX_ABSTRACT_ARGUMENTS, "a print must fit an abstract operation");

struct print_format {
    const struct shader *shader;
    uint32_t number, word_count, argument_count;
    struct printed_type {
        uint8_t type, count; /* enum ir_type */
        bool is_signed;
    } arguments[PRINT_MAX_WORDS];
    char text[];
};

struct print_record {
    /* In the order that they sort by. */
    struct {
        uint32_t invocation[KEY_WORDS], turn, format_number, values[PRINT_MAX_WORDS];
    } words;
    const struct print_format *format;
};

/* What tells a stage's invocations apart, most significant first. */
static const struct {
    uint8_t count, values[KEY_WORDS][2]; /* enum system_value, and the component */
} keys[STAGE_COUNT] = {
    [STAGE_VERTEX] = {2, {{SYSTEM_INSTANCE_ID}, {SYSTEM_VERTEX_ID}}},
    [STAGE_CONTROL] = {2, {{SYSTEM_PRIMITIVE_ID}, {SYSTEM_INVOCATION_ID}}},
    [STAGE_EVALUATION] =
        {3, {{SYSTEM_PRIMITIVE_ID}, {SYSTEM_TESSELLATION_COORDINATE, 1}, {SYSTEM_TESSELLATION_COORDINATE}}},
    [STAGE_GEOMETRY] = {2, {{SYSTEM_PRIMITIVE_ID}, {SYSTEM_INVOCATION_ID}}},
    [STAGE_FRAGMENT] =
        {4, {{SYSTEM_FRAGMENT_COORDINATE, 1}, {SYSTEM_FRAGMENT_COORDINATE}, {SYSTEM_PRIMITIVE_ID}, {SYSTEM_SAMPLE_ID}}},
    [STAGE_COMPUTE] = {4, {{SYSTEM_GROUP_ID, 2}, {SYSTEM_GROUP_ID, 1}, {SYSTEM_GROUP_ID}, {SYSTEM_LOCAL_INDEX}}},
};

/* Building */

static bool is_wide(enum ir_type type)
{
    return type == IR_I64 || type == IR_F64;
}

static bool add_words(struct ir_builder *b, ir_value value, struct ir_abstract *operation)
{
    enum ir_type type = ir_type_of(b, value);
    if (operation->argument_count + is_wide(type) >= KEY_WORDS + PRINT_MAX_WORDS)
        return false;
    ir_value *words = &operation->arguments[operation->argument_count];
    if (is_wide(type)) {
        words[0] = ir_low32(b, ir_bitcast(b, IR_I64, value));
        words[1] = ir_high32(b, ir_bitcast(b, IR_I64, value));
    } else {
        words[0] = type == IR_MASK ? ir_select(b, value, ir_int(b, 1), ir_int(b, 0)) : ir_as_int(b, value);
    }
    operation->argument_count += 1 + is_wide(type);
    return true;
}

bool shader_print(struct shader *shader, struct ir_builder *b, const char *text, const struct print_argument *arguments,
                  unsigned count)
{
    struct ir_abstract operation = {.code = OPERATION_PRINT, .argument_count = KEY_WORDS};
    for (unsigned i = 0; i < KEY_WORDS; i++) {
        const uint8_t *key = keys[shader->stage].values[i];
        operation.arguments[i] =
            i < keys[shader->stage].count ? shader_system_value(shader, b, key[0], key[1]) : ir_int(b, 0);
    }
    for (unsigned i = 0; i < count; i++) {
        for (unsigned k = 0; k < arguments[i].count; k++) {
            if (!add_words(b, arguments[i].values[k], &operation))
                return false;
        }
    }

    struct shader_diagnostics *diagnostics = shader->diagnostics;
    size_t size = strlen(text) + 1;
    struct print_format *format = arena_alloc(&diagnostics->print_formats, sizeof(*format) + size);
    shader->survey->failed |= !format;
    if (!format)
        return true;
    *format =
        (struct print_format){shader, diagnostics->print_count++, operation.argument_count - KEY_WORDS, count, {{0}}};
    memcpy(format->text, text, size);
    for (unsigned i = 0; i < count; i++)
        format->arguments[i] = (struct printed_type){ir_type_of(b, arguments[i].values[0]), (uint8_t)arguments[i].count,
                                                     arguments[i].is_signed};
    memcpy(operation.constants, &format, sizeof(struct print_format *));
    shader->writes_memory = true;
    ir_abstract(b, &operation, NULL);
    return true;
}

/* Running */

static int compare_records(const void *a, const void *b)
{
    const uint32_t *x = a, *y = b;
    for (size_t i = 0; i < sizeof((struct print_record){0}.words) / sizeof(*x); i++) {
        if (x[i] != y[i])
            return x[i] < y[i] ? -1 : 1;
    }
    return 0;
}

/* Keeps the first lines. How often a vertex is shaded depends on how its draw was cut into jobs, so repeats go. */
static void settle(const struct shader *shader)
{
    struct shader_diagnostics *diagnostics = shader->diagnostics;
    struct print_record *records = diagnostics->prints.items;
    uint32_t kept = MIN(diagnostics->prints.count, 1);
    if (records)
        qsort(records, diagnostics->prints.count, sizeof(*records), compare_records);
    for (uint32_t i = 1; records && i < diagnostics->prints.count; i++) {
        if (shader->stage != STAGE_VERTEX || compare_records(&records[kept - 1], &records[i]) != 0)
            records[kept++] = records[i];
    }
    diagnostics->dropped_prints |= kept > PRINT_MAX_LINES;
    diagnostics->prints.count = MIN(kept, PRINT_MAX_LINES);
}

static void take_print(void *data, uint32_t words[][IR_LANES], uint32_t lanes)
{
    const struct print_format *format = data;
    struct shader_diagnostics *diagnostics = format->shader->diagnostics;
    pthread_mutex_lock(&diagnostics->printing);
    for_each_bit (lane, lanes) {
        struct print_record record = {
            .words.turn = words[0][lane], .words.format_number = format->number, .format = format};
        for (unsigned i = 0; i < KEY_WORDS; i++)
            record.words.invocation[i] = words[1 + i][lane];
        for (unsigned i = 0; i < format->word_count; i++)
            record.words.values[i] = words[1 + KEY_WORDS + i][lane];
        diagnostics->dropped_prints |= !array_push(&diagnostics->prints, record);
    }
    if (diagnostics->prints.count > 4 * PRINT_MAX_LINES)
        settle(format->shader);
    pthread_mutex_unlock(&diagnostics->printing);
}

void print_expand(struct shader_expansion *expansion, const struct ir_abstract *operation)
{
    struct ir_builder *b = expansion->b;
    const void *format;
    memcpy(&format, operation->constants, sizeof(format));
    ir_value words[1 + IR_MAX_ABSTRACT_ARGUMENTS] = {ir_get(b, expansion->prints)};
    for (unsigned i = 0; i < operation->argument_count; i++)
        words[1 + i] = ir_as_int(b, operation->arguments[i]);
    ir_if(b, ir_get(b, expansion->live));
    ir_call(b, take_print, ir_pointer(b, format), words, 1 + operation->argument_count, NULL, 0);
    ir_end_if(b);
    ir_set(b, expansion->prints, ir_iadd(b, words[0], ir_int(b, 1)));
}

/* Putting into words */

#define LINE_SIZE 900

struct line {
    char text[LINE_SIZE];
    size_t length;
};

static void append(struct line *line, const char *text, size_t length)
{
    length = MIN(length, LINE_SIZE - 1 - line->length);
    memcpy(line->text + line->length, text, length);
    line->text[line->length += length] = 0;
}

/* conversion = "%" flags width? ("." precision)? ("v" digit)? "l"* letter */
struct conversion {
    const char *start, *end;
    int prefix_length; /* up to the precision */
    char letter;       /* 0 if it is malformed */
};

static struct conversion read_conversion(const char *start)
{
    const char *digits = "0123456789", *at = start + 1;
    at += MIN(strspn(at, "-+ #0"), 5);
    at += MIN(strspn(at, digits), 2);
    if (*at == '.')
        at += 1 + MIN(strspn(at + 1, digits), 2);
    struct conversion conversion = {start, start + 1, (int)(at - start), 0};
    at += at[0] == 'v' && at[1] >= '2' && at[1] <= '4' ? 2 : 0;
    at += strspn(at, "l");
    if (*at && strchr("diouxXaAeEfFgG", *at)) {
        conversion.letter = *at;
        conversion.end = at + 1;
    }
    return conversion;
}

/* The value's own type decides how its bits are read, whatever the letter. */
static void append_value(struct line *line, const struct conversion *conversion, struct printed_type type,
                         const uint32_t *words)
{
    uint64_t bits = is_wide(type.type) ? words[0] | (uint64_t)words[1] << 32 : words[0];
    int64_t integer = type.is_signed && !is_wide(type.type) ? (int32_t)bits : (int64_t)bits;
    double real = type.is_signed ? (double)integer : (double)bits;
    bool is_real = type.type == IR_F32 || type.type == IR_F64;
    if (type.type == IR_F32)
        real = float_from_bits(words[0]);
    else if (is_real)
        memcpy(&real, &bits, sizeof(real));

    char format[24], piece[512], letter = conversion->letter;
    if (is_real && strchr("diu", letter))
        letter = 'g';
    bool wants_real = !strchr("diouxX", letter);
    snprintf(format, sizeof(format), "%.*s%s%c", conversion->prefix_length, conversion->start, wants_real ? "" : "ll",
             letter);
    if (wants_real)
        snprintf(piece, sizeof(piece), format, real == real ? real : __builtin_fabs(real));
    else
        snprintf(piece, sizeof(piece), format, strchr("di", letter) ? (long long)integer : (long long)bits);
    text_use_decimal_point(piece);
    append(line, piece, strlen(piece));
}

static void write_text(struct line *line, const struct print_record *record)
{
    const struct print_format *format = record->format;
    const uint32_t *words = record->words.values;
    const struct printed_type *argument = format->arguments;
    for (const char *text = format->text; *text;) {
        struct conversion conversion = *text == '%' ? read_conversion(text) : (struct conversion){0};
        if (!conversion.letter || argument == format->arguments + format->argument_count) {
            append(line, text, 1);
            text += text[0] == '%' && text[1] == '%' ? 2 : 1;
            continue;
        }
        for (unsigned i = 0; i < argument->count; i++, words += 1 + is_wide(argument->type)) {
            append(line, ", ", i ? 2 : 0);
            append_value(line, &conversion, *argument, words);
        }
        argument++;
        text = conversion.end;
    }
    while (line->length && line->text[line->length - 1] == '\n')
        line->text[--line->length] = 0;
}

static void name_invocation(char *text, size_t size, enum stage stage, const uint32_t key[KEY_WORDS])
{
    switch (stage) {
    case STAGE_VERTEX: snprintf(text, size, "vertex %u of instance %u", key[1], key[0]); break;
    case STAGE_CONTROL: snprintf(text, size, "control point %u of patch %u", key[1], key[0]); break;
    case STAGE_GEOMETRY: snprintf(text, size, "invocation %u of primitive %u", key[1], key[0]); break;
    case STAGE_EVALUATION:
        snprintf(text, size, "point (%g %g) of patch %u", (double)float_from_bits(key[2]),
                 (double)float_from_bits(key[1]), key[0]);
        text_use_decimal_point(text);
        break;
    case STAGE_FRAGMENT:
        snprintf(text, size, "fragment %d,%d of primitive %u", (int)float_from_bits(key[1]),
                 (int)float_from_bits(key[0]), key[2]);
        break;
    default: snprintf(text, size, "invocation %u of group %u,%u,%u", key[3], key[2], key[1], key[0]); break;
    }
}

/* The reader may call back into GL, so it runs with no lock. */
bool shader_take_prints(const struct shader *shader, print_reader *read, void *data)
{
    struct shader_diagnostics *diagnostics = shader->diagnostics;
    pthread_mutex_lock(&diagnostics->printing);
    settle(shader);
    __typeof__(diagnostics->prints) records = diagnostics->prints;
    bool is_whole = !diagnostics->dropped_prints;
    memset(&diagnostics->prints, 0, sizeof(records));
    diagnostics->dropped_prints = false;
    pthread_mutex_unlock(&diagnostics->printing);
    array_for_each (record, &records) {
        char invocation[80];
        struct line line = {.length = 0};
        name_invocation(invocation, sizeof(invocation), shader->stage, record->words.invocation);
        write_text(&line, record);
        read(data, invocation, line.text);
    }
    array_free(&records);
    return is_whole;
}
