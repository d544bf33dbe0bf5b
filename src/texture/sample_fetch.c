/* Access by integer coordinates: texel fetches, and image loads, stores and atomics. A lane that is out of bounds is
 * given the first texel's address; it reads a texel of zero bits, and writes nothing. */
#include "texture/blocks.h"
#include "texture/sampling.h"

struct address {
    struct level level;
    ir_value offset, inside;
};

static ir_value coordinate(const struct sampling *s, unsigned axis)
{
    ir_value value = sampling_int(s, s->request->coordinates[axis]), offset = s->request->offset[MIN(axis, 2)];
    return offset && axis < s->axes ? ir_iadd(s->b, value, ir_as_int(s->b, offset)) : value;
}

static bool has_layers(const struct sampling *s)
{
    return shape_is_array(s->key->shape) || shape_is_cube(s->key->shape);
}

static ir_value no_offset(const struct sampling *s)
{
    return sampling_offset(s, ir_int(s->b, 0));
}

static void add_term(struct ir_builder *b, struct address *address, ir_value offset, ir_value index, ir_value limit)
{
    address->offset = ir_iadd(b, address->offset, offset);
    address->inside = ir_and(b, address->inside, ir_ult(b, index, limit));
}

/* `border` is how far the image starts before texel 0. */
static void locate_in_level(const struct sampling *s, struct level level, unsigned border, struct address *address)
{
    struct ir_builder *b = s->b;
    address->level = level;
    for (unsigned axis = 0; axis < s->axes; axis++) {
        ir_value index = ir_iadd(b, coordinate(s, axis), ir_int(b, border));
        add_term(b, address, sampling_axis_offset(s, level, axis, index), index, sampling_size(s, level, axis));
    }
    if (has_layers(s)) {
        ir_value layer = coordinate(s, s->axes);
        add_term(b, address, sampling_axis_offset(s, level, 2, layer), layer, DESCRIPTOR(s, IR_I32, layer_count));
    }
    if (shape_is_multisampled(s->key->shape)) {
        ir_value sample = sampling_int(s, s->request->lod);
        ir_value offset = ir_imul(b, sample, ir_int(b, 16 * format_info(s->key->format)->size));
        add_term(b, address, sampling_offset(s, offset), sample, LEVEL_FIELD(s, level, IR_I32, samples));
    }
}

/* `level` is uniform. */
static struct address locate(const struct sampling *s, ir_value level, ir_value level_exists)
{
    struct ir_builder *b = s->b;
    struct address address = {.offset = no_offset(s), .inside = level_exists};
    if (s->key->shape == TEXTURE_BUFFER) {
        ir_value index = coordinate(s, 0), offset = ir_imul(b, index, ir_int(b, format_info(s->key->format)->size));
        address.level.data = DESCRIPTOR(s, IR_I64, buffer);
        add_term(b, &address, offset, index, DESCRIPTOR(s, IR_I32, layer_count));
    } else {
        locate_in_level(s, sampling_level(s, level), 0, &address);
    }
    address.offset = ir_select(b, address.inside, address.offset, no_offset(s));
    return address;
}

/* Replaces the words of the lanes that are outside the level, but on its border texels. */
static void gather_border(const struct sampling *s, ir_value level, ir_value missed, ir_value words[4])
{
    struct ir_builder *b = s->b;
    struct address address = {.offset = no_offset(s), .inside = missed};
    locate_in_level(s, sampling_frame(s, sampling_level(s, level)), 1, &address);
    ir_value border[4];
    sampling_load(s, address.level, ir_select(b, address.inside, address.offset, no_offset(s)), IR_CONSTANT, border);
    for (unsigned word = 0; word < format_word_count(s->key->format); word++)
        words[word] = ir_select(b, address.inside, border[word], words[word]);
}

static void gather_words(const struct sampling *s, ir_value level, ir_value level_exists, enum ir_memory kind,
                         ir_value words[4])
{
    struct address address = locate(s, level, level_exists);
    if (kind == IR_CONSTANT)
        sampling_load_quads(s, address.level, address.offset, words);
    else
        sampling_load(s, address.level, address.offset, kind, words);
    for (unsigned word = 0; word < format_word_count(s->key->format); word++)
        words[word] = ir_select(s->b, address.inside, words[word], ir_int(s->b, 0));
    if (s->key->framed)
        gather_border(s, level, ir_and_not(s->b, level_exists, address.inside), words);
}

static struct texel load(const struct sampling *s, ir_value level, ir_value level_exists)
{
    /* Shaders can write to a buffer while it is also bound as a texture. */
    bool constant = s->request->kind == SAMPLE_FETCH && s->key->shape != TEXTURE_BUFFER;
    ir_value words[1][4];
    if (constant && sampling_has_window(s)) {
        ir_value x = ir_select(s->b, level_exists, coordinate(s, 0), ir_int(s->b, UINT32_MAX));
        struct taps taps[2] = {{.first = x}, {.first = coordinate(s, 1)}};
        struct window window =
            sampling_place_window(s, sampling_level(s, level), taps, has_layers(s) ? coordinate(s, 2) : IR_NONE);
        struct window_read read = sampling_begin_window(s, &window);
        gather_words(s, level, level_exists, IR_CONSTANT, words[0]);
        sampling_end_window(s, &read, words);
    } else {
        gather_words(s, level, level_exists, constant ? IR_CONSTANT : IR_MUTABLE, words[0]);
    }
    return sampling_unpack(s, words[0]);
}

static struct texel load_from_levels(const struct sampling *s, ir_value level)
{
    struct ir_builder *b = s->b;
    ir_value exists = ir_ule(b, level, s->key->mipmapped ? DESCRIPTOR(s, IR_I32, last_level) : ir_int(b, 0));
    if (!s->key->mipmapped || ir_is_constant(b, level, NULL))
        return load(s, level, exists);

    struct texel_variable texel = texel_declare(b, sampling_value_type(s), s->channels);
    ir_label loop = ir_loop(b);
    ir_value current = ir_first_lane(b, level);
    texel_set(b, texel, load(s, ir_predict(b, current), exists));
    ir_leave_if(b, loop, ir_ieq(b, level, current));
    ir_end_loop(b);
    return texel_get(b, texel);
}

void sampling_fetch(const struct sampling *s, ir_value result[4])
{
    bool has_level = s->request->kind == SAMPLE_FETCH && shape_is_filtered(s->key->shape);
    struct texel texel = has_level ? load_from_levels(s, sampling_int(s, s->request->lod))
                                   : load(s, ir_int(s->b, 0), ir_bool(s->b, true));
    for (unsigned component = 0; component < 4; component++)
        result[component] = sampling_component(s, texel, component);
}

static struct address locate_for_writing(const struct sampling *s)
{
    return locate(s, ir_int(s->b, 0), s->request->mask ? s->request->mask : ir_bool(s->b, true));
}

static ir_value writing_lanes(const struct sampling *s, struct address address, const struct texel_access *access)
{
    return access->served ? ir_and(s->b, address.inside, access->served) : address.inside;
}

void sampling_store(const struct sampling *s)
{
    struct address address = locate_for_writing(s);
    unsigned unit_size = block_unit_size(format_info(s->key->format)->size);
    ir_value words[4];
    format_build_pack(s->b, s->key->format, s->request->data, words);
    struct texel_access access = sampling_begin_access(s, address.level, address.offset, 0);
    for (unsigned word = 0; word < format_word_count(s->key->format); word++)
        ir_scatter(s->b, unit_size, access.pointer, access.offsets, (int32_t)word * sampling_word_step(s), words[word],
                   writing_lanes(s, address, &access));
    sampling_end_access(s, &access, NULL);
}

ir_value sampling_atomic(const struct sampling *s)
{
    const struct sample_request *request = s->request;
    if (format_info(s->key->format)->size != 4)
        return ir_int(s->b, 0);
    struct address address = locate_for_writing(s);
    struct texel_access access = sampling_begin_access(s, address.level, address.offset, 1);
    ir_value old = ir_atomic(s->b, request->atomic, access.pointer, access.offsets, sampling_int(s, request->data[0]),
                             sampling_int(s, request->data[1]), writing_lanes(s, address, &access), false);
    sampling_end_access(s, &access, &old);
    return old;
}
