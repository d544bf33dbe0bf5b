/* Whatever a script says, each pointer is valid for all that GL may do with it, so any fault is Kiln's. */
#include <string.h>
#include <sys/mman.h>

#include "fuzz/calls.h"
#include "fuzz/fuzz.h"

#define MAX_AMOUNT 40
#define MAX_STORAGE 65536
/* No image may have a side this long. */
#define REFUSED_EXTENT 32768
/* Enough for any image that a script can make, with every pixel storage mode at MAX_AMOUNT. */
#define BLOCK_SIZE ((size_t)2 << 30)
/* Before a block, for a stride that is negative. */
#define MARGIN 65536
#define FILLED_ELEMENTS 256

/* Each parameter has a block of its own for each use. */
enum use { USE_INPUT, USE_OUTPUT, USE_VERTICES, USE_COUNT };

static uint8_t *block_for(unsigned index, enum use use)
{
    static void *blocks[MAX_PARAMETERS][USE_COUNT];
    void **block = &blocks[index][use];
    if (!*block) {
        uint8_t *start = mmap(NULL, 2 * BLOCK_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        assert_int_equal(mprotect(start, MARGIN + BLOCK_SIZE, PROT_READ | PROT_WRITE), 0);
        *block = start + MARGIN;
    }
    return *block;
}

static int64_t to_integer(double value)
{
    return value > -0x1p63 && value < 0x1p63 ? (int64_t)value : INT64_MAX;
}

static int64_t to_amount(int64_t value)
{
    return value < 0 ? -1 : value % (MAX_AMOUNT + 1);
}

static int64_t to_vertex(const struct script *script, int64_t value)
{
    return script->has_client_arrays ? (int64_t)((uint64_t)value % (MAX_AMOUNT + 1)) : value;
}

static void *fill_array(void *array, enum kind kind, double value)
{
    uint64_t integer = (uint64_t)to_integer(value);
    struct fuzz_input noise = {.random = integer};
    memset(array, 0, FILLED_ELEMENTS * sizeof(double));
    for (unsigned i = 0; i < FILLED_ELEMENTS; i++) {
        double real = i ? value * ((double)fuzz_random(&noise, 9) / 4 - 1) : value;
        switch (kind) {
        case KIND_INTEGERS: ((GLuint *)array)[i] = (GLuint)integer + i % OBJECT_COUNT; break;
        case KIND_WIDE_INTEGERS: ((uint64_t *)array)[i] = integer; break;
        case KIND_AMOUNTS: ((GLsizei *)array)[i] = (GLsizei)to_amount((int64_t)integer); break;
        case KIND_FLOATS: ((GLfloat *)array)[i] = (GLfloat)real; break;
        case KIND_DOUBLES: ((GLdouble *)array)[i] = real; break;
        default: ((GLuint *)array)[i] = (GLuint)fuzz_random(&noise, (uint32_t)integer) * (value < 0 ? 3 : 1);
        }
    }
    return array;
}

const GLfloat *script_floats(double limit)
{
    return fill_array(block_for(0, USE_INPUT), KIND_FLOATS, limit);
}

static bool is_bound(const struct script *script, GLenum binding)
{
    GLint buffer = 0;
    bool in_es1 = binding == GL_ARRAY_BUFFER_BINDING || binding == GL_ELEMENT_ARRAY_BUFFER_BINDING;
    if (script->api == GL_TEST_ES1 ? in_es1 : script->api != GL_TEST_ES2 || binding != GL_QUERY_BUFFER_BINDING)
        glGetIntegerv(binding, &buffer);
    return buffer;
}

static bool is_offset(const struct script *script, enum kind kind)
{
    static const GLenum bindings[] = {[KIND_ARRAY] = GL_ARRAY_BUFFER_BINDING,
                                      [KIND_INDICES] = GL_ELEMENT_ARRAY_BUFFER_BINDING,
                                      [KIND_UNPACKED] = GL_PIXEL_UNPACK_BUFFER_BINDING,
                                      [KIND_PACKED] = GL_PIXEL_PACK_BUFFER_BINDING,
                                      [KIND_QUERIED] = GL_QUERY_BUFFER_BINDING,
                                      [KIND_DRAWS] = GL_DRAW_INDIRECT_BUFFER_BINDING,
                                      [KIND_DISPATCH] = GL_DISPATCH_INDIRECT_BUFFER_BINDING};
    return bindings[kind] && is_bound(script, bindings[kind]);
}

/* Lessens the counts of the commands that an indirect call could read from its buffer, whose other words stay wild. */
static bool tame_commands(const struct script *script, const struct command *command, const struct argument *arguments,
                          unsigned index)
{
    bool draws = command->parameters[index].kind == KIND_DRAWS;
    GLenum target = draws ? GL_DRAW_INDIRECT_BUFFER : GL_DISPATCH_INDIRECT_BUFFER;
    GLint size = 0;
    glGetBufferParameteriv(target, GL_BUFFER_SIZE, &size);
    GLuint *words = glMapBufferRange(target, 0, size, GL_MAP_READ_BIT | GL_MAP_WRITE_BIT);
    if (!words)
        return false;
    uint64_t length = !draws ? 3 : strstr(command->name, "Elements") ? 5 : 4;
    uint64_t counts = !draws || script->has_client_arrays ? length : 2;
    int64_t stride = strstr(command->name, "Multi") ? arguments[command->parameter_count - 1].integer : 0;
    for (uint64_t i = 0; i < MAX_AMOUNT * counts; i++) {
        uint64_t start = (uint64_t)arguments[index].integer / 4 + i / counts * (stride ? (uint64_t)stride / 4 : length);
        if (start + i % counts < (uint64_t)size / 4)
            words[start + i % counts] %= draws ? 13 : 5;
    }
    return glUnmapBuffer(target);
}

static void GLAPIENTRY check_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                                     const GLchar *message, const void *data)
{
    (void)source, (void)type, (void)id, (void)severity, (void)data;
    assert_int_equal(message[length], 0);
}

static void *make_indices(const struct script *script, unsigned index, double value)
{
    return fill_array(block_for(index, USE_INPUT), KIND_BYTES, (double)to_vertex(script, to_integer(value)));
}

static void *make_list(const struct script *script, enum kind kind, unsigned index, double value)
{
    static const void *list[MAX_AMOUNT];
    uint64_t number = (uint64_t)to_integer(value);
    const void *indices = kind != KIND_INDEX_LISTS          ? NULL
                          : is_offset(script, KIND_INDICES) ? (void *)number
                                                            : make_indices(script, index, value);
    for (unsigned i = 0; i < MAX_AMOUNT; i++) {
        list[i] = kind == KIND_STRINGS   ? script_identifier(number + i)
                  : kind == KIND_SOURCES ? script_shader_source(script->api, number)
                                         : indices;
    }
    return list;
}

static void *make_pointer(struct script *script, enum kind kind, unsigned index, double value, int64_t last_amount)
{
    uint64_t number = (uint64_t)to_integer(value);
    if (is_offset(script, kind))
        return (void *)number;
    uint8_t *input = block_for(index, USE_INPUT);
    switch (kind) {
    case KIND_SYNC: return number < OBJECT_COUNT ? script->syncs[number] : (void *)number;
    case KIND_CALLBACK: return number ? check_message : NULL;
    case KIND_NULL: return NULL;
    case KIND_STRING: return strncpy((char *)input, script_identifier(number), MAX_AMOUNT + 1);
    case KIND_STRINGS:
    case KIND_SOURCES:
    case KIND_INDEX_LISTS: return make_list(script, kind, index, value);
    case KIND_VERTICES: return fill_array(input, KIND_INTEGERS, (double)to_vertex(script, (int64_t)number));
    case KIND_INDICES: return make_indices(script, index, value);
    case KIND_DRAWS: return fill_array(input, KIND_BYTES, (double)(number % 13));
    case KIND_ARRAY:
        script->has_client_arrays = true;
        return fill_array(block_for(index, USE_VERTICES), KIND_FLOATS, value);
    case KIND_OUTPUT:
    case KIND_PACKED:
    case KIND_QUERIED: return block_for(index, USE_OUTPUT);
    case KIND_SIZED_OUTPUT: return block_for(index, USE_OUTPUT) + BLOCK_SIZE - (last_amount < 0 ? 0 : last_amount);
    default: return fill_array(input, kind, value);
    }
}

static int64_t to_extent(int64_t value, int64_t *room)
{
    int32_t extent = (int32_t)value;
    if (extent <= 0 || extent >= REFUSED_EXTENT)
        return extent;
    extent = (int32_t)((extent - 1) % *room + 1);
    *room /= extent;
    return extent;
}

bool script_make_arguments(struct script *script, const struct command *command, const double *values,
                           struct argument *arguments)
{
    int64_t room = MAX_STORAGE, last_amount = 0;
    for (unsigned i = 0; i < command->parameter_count; i++) {
        enum kind kind = command->parameters[i].kind;
        int64_t integer = to_integer(values[i]);
        void *pointer = (void *)integer;
        switch (kind) {
        case KIND_INTEGER:
        case KIND_ENUM:
        case KIND_REAL: break;
        case KIND_AMOUNT: integer = last_amount = to_amount(integer); break;
        case KIND_EXTENT: integer = to_extent(integer, &room); break;
        case KIND_BUFFER_SIZE: integer %= MAX_STORAGE; break;
        case KIND_VERTEX: integer = to_vertex(script, integer); break;
        case KIND_INDEX_TYPE:
            if (script->has_client_arrays && (GLenum)integer == GL_UNSIGNED_INT)
                integer = GL_UNSIGNED_SHORT;
            break;
        case KIND_ARRAY_OFFSET: integer = (GLuint)arguments[1].integer ? integer : 0; break;
        default: pointer = make_pointer(script, kind, i, values[i], last_amount);
        }
        arguments[i] = (struct argument){integer, kind == KIND_REAL ? values[i] : (double)integer, pointer};
    }
    for (unsigned i = 0; i < command->parameter_count; i++) {
        enum kind kind = command->parameters[i].kind;
        if ((kind == KIND_DRAWS || kind == KIND_DISPATCH) && is_offset(script, kind))
            return tame_commands(script, command, arguments, i);
    }
    return true;
}
