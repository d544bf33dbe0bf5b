/* Loading and reading the values of uniforms (§7.6.1, §7.14). The entry points are generated. */
#include <math.h>
#include <string.h>

#include "api/shader/shader_api.h"
#include "shader/bindless.h"

/* NULL for a location that is silently ignored, and also after an error. */
static const struct uniform_location *find_location(struct context *ctx, const struct executable *executable,
                                                    GLint location)
{
    const struct location_table *table = &executable->locations;
    if (LIKELY((GLuint)location < table->entries.count && table->entries.items[location].taken))
        return table->entries.items[location].uniform ? &table->entries.items[location] : NULL;
    if (location != -1)
        api_error(ctx, GL_INVALID_OPERATION, "location is %d, which no uniform of the program has", location);
    return NULL;
}

static unsigned element_words(const struct type *type)
{
    return type->rows * type->columns * type_component_words(type);
}

static bool accepts(const struct type *type, struct uniform_form form)
{
    if (type->rows != form.rows || type->columns != form.columns)
        return false;
    if (type->base == form.base)
        return true;
    if (type->base == TYPE_BOOL)
        return form.base != TYPE_DOUBLE && form.base != TYPE_HANDLE;
    return form.base == TYPE_INT && !type_is_numeric(type);
}

static void store_words(struct context *ctx, uint32_t *words, const void *values, size_t count, unsigned dirty)
{
    if (memcmp(words, values, count * sizeof(*words)) == 0)
        return;
    memcpy(words, values, count * sizeof(*words));
    ctx->dirty |= dirty;
}

static void store_units(struct context *ctx, const struct program_resource *uniform, uint32_t *words,
                        const GLint *units, size_t count)
{
    bool is_image = type_as_opaque(uniform->type)->base == TYPE_IMAGE;
    if (is_image && context_is(ctx, IN_ES)) {
        api_error(ctx, GL_INVALID_OPERATION, "`%s' is an image, whose unit only the shader can set", uniform->name);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (!check_index(ctx, "the unit", (GLuint)units[i], is_image ? MAX_IMAGE_UNITS : MAX_TEXTURE_UNITS))
            return;
    }
    if (uniform->type->base != TYPE_HANDLE) {
        store_words(ctx, words, units, count, DIRTY_PROGRAM_BINDINGS);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t handle = bindless_unit_handle((unsigned)units[i], uniform->type->shape);
        store_words(ctx, &words[2 * i], &handle, 2, DIRTY_PROGRAM_BINDINGS | DIRTY_UNIFORMS);
    }
}

static void store_booleans(struct context *ctx, uint32_t *words, const void *values, size_t count, enum base_type base)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t truth;
        if (BIT(base) & TYPES_64_BIT)
            truth = ((const uint64_t *)values)[i] != 0;
        else /* Either zero is false, and so a float's sign is left out. */
            truth = ((const uint32_t *)values)[i] << (base == TYPE_FLOAT) != 0;
        store_words(ctx, &words[i], &truth, 1, DIRTY_UNIFORMS);
    }
}

static void store_transposed(struct context *ctx, const struct type *type, uint32_t *words, const uint32_t *values,
                             size_t count)
{
    size_t size = type_component_words(type);
    for (size_t i = 0; i < count; i++, words += element_words(type)) {
        for (size_t row = 0; row < type->rows; row++) {
            for (size_t column = 0; column < type->columns; column++, values += size)
                store_words(ctx, &words[(column * type->rows + row) * size], values, size, DIRTY_UNIFORMS);
        }
    }
}

static void set_uniform(struct context *ctx, const struct executable *executable, GLint location, GLsizei count,
                        const void *values, struct uniform_form form)
{
    if (!check_not_negative(ctx, "count", count))
        return;
    if (UNLIKELY(form.transpose && context_is(ctx, GATE_ES20))) {
        api_error(ctx, GL_INVALID_VALUE, "transpose must be GL_FALSE in OpenGL ES 2.0");
        return;
    }
    const struct uniform_location *entry = find_location(ctx, executable, location);
    if (!entry)
        return;
    const struct program_resource *uniform = entry->uniform;
    const struct type *type = uniform->type;
    if (UNLIKELY(!accepts(type, form))) {
        api_error(ctx, GL_INVALID_OPERATION, "`%s' is a %s, which this command does not load", uniform->name,
                  type->name);
        return;
    }
    if (UNLIKELY(count > 1 && !uniform->is_array)) {
        api_error(ctx, GL_INVALID_OPERATION, "count is %d, and `%s' is no array", count, uniform->name);
        return;
    }
    size_t elements = MIN((uint32_t)count, uniform->array_size - entry->element), size = element_words(type);
    uint32_t *words = &executable->values[uniform->value + entry->element * size];
    if (!elements || !values)
        return;
    if (LIKELY(type->base == form.base && !form.transpose))
        store_words(ctx, words, values, elements * size, DIRTY_UNIFORMS);
    else if (form.transpose)
        store_transposed(ctx, type, words, values, elements);
    else if (type->base == TYPE_BOOL)
        store_booleans(ctx, words, values, elements * size, form.base);
    else
        store_units(ctx, uniform, words, values, elements);
}

void api_set_uniform(struct context *ctx, GLint location, GLsizei count, const void *values, struct uniform_form form)
{
    const struct program_object *program = ctx->shader.program;
    if (!program && ctx->shader.pipeline)
        program = ctx->shader.pipeline->active;
    if (LIKELY(program && program->linked))
        set_uniform(ctx, program->executable, location, count, values, form);
    else
        api_error(ctx, GL_INVALID_OPERATION, program ? "the active program failed to link" : "no program is active");
}

void api_set_program_uniform(struct context *ctx, GLuint program, GLint location, GLsizei count, const void *values,
                             struct uniform_form form)
{
    const struct program_object *object = api_find_linked_program(ctx, program);
    if (object)
        set_uniform(ctx, object->executable, location, count, values, form);
}

/* Reading */

union component {
    int32_t int32;
    uint32_t uint32;
    int64_t int64;
    uint64_t uint64;
    float float32;
    double float64;
};

static double to_real(union component value, enum base_type base)
{
    switch (base) {
    case TYPE_FLOAT: return value.float32;
    case TYPE_DOUBLE: return value.float64;
    case TYPE_UINT: return value.uint32;
    case TYPE_INT64: return (double)value.int64;
    case TYPE_UINT64: return (double)value.uint64;
    default: return value.int32;
    }
}

/* Wide enough for every value of every integer type. */
static __int128 to_whole(union component value, enum base_type base)
{
    if (base == TYPE_INT64)
        return value.int64;
    if (base == TYPE_UINT64)
        return value.uint64;
    double real = round(to_real(value, base));
    return isnan(real) ? 0 : (__int128)CLAMP(real, -0x1p100, 0x1p100);
}

/* Out of range, an integer gives the nearest value that the type has. */
static union component convert(union component value, enum base_type from, enum base_type to)
{
    __int128 whole = to_whole(value, from);
    switch (to) {
    case TYPE_FLOAT: return (union component){.float32 = (float)to_real(value, from)};
    case TYPE_DOUBLE: return (union component){.float64 = to_real(value, from)};
    case TYPE_INT: return (union component){.int32 = (int32_t)CLAMP(whole, INT32_MIN, INT32_MAX)};
    case TYPE_UINT: return (union component){.uint32 = (uint32_t)CLAMP(whole, 0, UINT32_MAX)};
    case TYPE_INT64: return (union component){.int64 = (int64_t)CLAMP(whole, INT64_MIN, INT64_MAX)};
    default: return (union component){.uint64 = (uint64_t)CLAMP(whole, 0, UINT64_MAX)};
    }
}

void api_get_uniform(struct context *ctx, GLuint program, GLint location, GLsizei size, enum base_type base,
                     void *params)
{
    const struct program_object *object = api_find_linked_program(ctx, program);
    if (object && location == -1)
        api_error(ctx, GL_INVALID_OPERATION, "location is -1");
    const struct uniform_location *entry = object ? find_location(ctx, object->executable, location) : NULL;
    if (!entry)
        return;
    const struct type *type = entry->uniform->type;
    enum base_type stored = type->base == TYPE_HANDLE ? TYPE_UINT64 : type->base;
    size_t count = (size_t)type->rows * type->columns;
    size_t stored_words = type_component_words(type), wanted_size = BIT(base) & TYPES_64_BIT ? 8 : 4;
    if (size < (GLsizei)(count * wanted_size)) {
        api_error(ctx, size < 0 ? GL_INVALID_VALUE : GL_INVALID_OPERATION,
                  "bufSize is %d, and the value takes %zu bytes", size, count * wanted_size);
        return;
    }
    const uint32_t *words = &object->executable->values[entry->uniform->value + entry->element * element_words(type)];
    for (size_t i = 0; i < count; i++) {
        union component value = {0};
        memcpy(&value, &words[i * stored_words], stored_words * sizeof(*words));
        if (type->base == TYPE_HANDLE && value.uint64 >> 32 == BINDLESS_BOUND)
            value.uint64 = bindless_unit_of(value.uint64);
        value = stored == base ? value : convert(value, stored, base);
        memcpy((char *)params + i * wanted_size, &value, wanted_size);
    }
}
