/* Generated sampling code, against the model and on cases of its own. */
#include <math.h>
#include <string.h>
#include <sys/mman.h>

#include "format/harness.h"
#include "texture/sample_model.h"
#include "texture/shape.h"

enum {
    ROW_COORDINATES,
    ROW_LOD = 4,
    ROW_REFERENCE,
    ROW_OFFSET,
    ROW_DATA = ROW_OFFSET + 3,
    ROW_RESULT = ROW_DATA + 4,
    ROW_COUNT = ROW_RESULT + 4
};

struct fixture {
    struct texture_descriptor descriptor;
    union {
        float f[ROW_COUNT][IR_LANES];
        int32_t i[ROW_COUNT][IR_LANES];
    };
    struct texture_view view;
    struct sampler_state sampler;
    bool offsets;
    unsigned component;
};

static struct jit_routine *compile_request(struct fixture *f, enum sample_kind kind)
{
    struct texture_key key;
    texture_describe(&f->view, kind >= SAMPLE_IMAGE_LOAD ? NULL : &f->sampler, &key, &f->descriptor);
    struct ir_builder *b = ir_begin("sample");
    ir_value rows[ROW_RESULT], result[4];
    for (unsigned row = 0; row < ROW_RESULT; row++)
        rows[row] = load_row(b, offsetof(struct fixture, f), row);
    struct sample_request request = {
        .kind = kind, .component = f->component, .lod = rows[ROW_LOD], .reference = rows[ROW_REFERENCE]};
    memcpy(request.coordinates, &rows[ROW_COORDINATES], sizeof(request.coordinates));
    memcpy(request.data, &rows[ROW_DATA], sizeof(request.data));
    if (f->offsets)
        memcpy(request.offset, &rows[ROW_OFFSET], sizeof(request.offset));
    sample_build(b, &key, ir_arguments(b), &request, result);
    for (unsigned i = 0; i < 4; i++)
        store_row(b, offsetof(struct fixture, f), ROW_RESULT + i, result[i]);
    return compile_routine(b);
}

static void run_request(struct fixture *f, enum sample_kind kind)
{
    struct jit_routine *routine = compile_request(f, kind);
    run_batch(routine, f);
    jit_free(routine);
}

static float random_byte_value(uint64_t *seed)
{
    return (float)next_below(seed, 256) / 255;
}

static void make_texture(struct fixture *f, uint64_t *seed, enum texture_shape shape, enum format format,
                         const int size[3], unsigned levels)
{
    *f = (struct fixture){
        .view =
            {.shape = shape, .format = format, .swizzle = {0, 1, 2, 3}, .level_count = levels, .layer_count = size[2]},
        .sampler = {.min_filter = FILTER_LINEAR,
                    .mag_filter = FILTER_LINEAR,
                    .mip_filter = FILTER_LINEAR,
                    .min_lod = -1000,
                    .max_lod = 1000},
    };
    for (unsigned level = 0; level < levels; level++) {
        int layers = shape == TEXTURE_3D ? MAX(size[2] >> level, 1) : size[2];
        struct image *image = f->view.levels[level] =
            image_create(format, MAX(size[0] >> level, 1), MAX(size[1] >> level, 1), layers, 1);
        for (int row = 0; row < image->height * layers; row++) {
            union color colors[64], texels[64];
            for (int i = 0; i < image->width * 4; i++)
                colors[i / 4].f[i % 4] = random_byte_value(seed);
            format_pack_row(format, colors, texels, image->width);
            image_write(image, row / image->height, 0, (struct rect){0, row % image->height, image->width, 1}, texels,
                        0);
        }
    }
}

static void free_texture(struct fixture *f)
{
    for (unsigned level = 0; level < f->view.level_count; level++)
        resource_release(&f->view.levels[level]->resource);
}

static void random_texture(struct fixture *f, uint64_t *seed)
{
    static const enum format formats[] = {FORMAT_RGBA8_UNORM, FORMAT_RGBA8_UNORM,  FORMAT_RGBX8_UNORM,
                                          FORMAT_A8_UNORM,    FORMAT_LA8_UNORM,    FORMAT_RGBA8_SRGB,
                                          FORMAT_R16_UNORM,   FORMAT_RGBA16_FLOAT, FORMAT_RGB32_FLOAT,
                                          FORMAT_D16,         FORMAT_D24_S8,       FORMAT_D32_FLOAT};
    static const int sizes[] = {1, 2, 3, 8, 13, 16, 32, 37};
    enum texture_shape shape = next_below(seed, 3) ? next_below(seed, TEXTURE_BUFFER) : TEXTURE_2D;
    int size[3] = {sizes[next_below(seed, 8)], sizes[next_below(seed, 8)], sizes[next_below(seed, 4)]};
    int skipped = shape == TEXTURE_3D ? 0 : next_below(seed, 2);
    size[1] = shape_is_cube(shape) ? size[0] : shape_axes(shape) == 1 ? 1 : size[1];
    size[2] = skipped + (shape_is_cube(shape) ? 12 : size[2]);
    make_texture(f, seed, shape, formats[next_below(seed, ARRAY_LENGTH(formats))], size,
                 shape == TEXTURE_RECTANGLE ? 1 : 1 + next_below(seed, 4));
    f->view.first_layer = skipped;
    f->view.layer_count -= skipped;

    struct sampler_state *sampler = &f->sampler;
    for (unsigned i = 0; i < 4; i++) {
        sampler->wrap[i % 3] =
            shape == TEXTURE_RECTANGLE ? WRAP_CLAMP_TO_EDGE + next_below(seed, 3) : next_below(seed, 8);
        sampler->border.f[i] = random_byte_value(seed);
        f->view.swizzle[i] = next_below(seed, 4) ? i : (unsigned)next_below(seed, 6);
    }
    sampler->min_filter = next_below(seed, 3) != 0;
    sampler->mag_filter = next_below(seed, 3) != 0;
    sampler->mip_filter = next_below(seed, 3);
    sampler->seamless = next_below(seed, 3);
    sampler->compare_enabled = format_info(f->view.format)->depth_bits && next_below(seed, 3);
    sampler->compare = next_below(seed, 8);
    sampler->lod_bias = (float)next_below(seed, 3) - 1;
    sampler->min_lod = next_below(seed, 4) ? -1000 : 0.75f;
    sampler->max_lod = next_below(seed, 4) ? 1000 : 1.25f;
    f->offsets = !shape_is_cube(shape) && next_below(seed, 3) == 0;
}

/* Lanes are a block of pixels, from far less than a texel apart to many. The numbers have few bits, so that no rounding
 * can tip a choice between texels. */
static void random_coordinates(struct fixture *f, uint64_t *seed)
{
    int spread = 4 << next_below(seed, 7), major = next_below(seed, 3), lods = 1 + next_below(seed, 2) * 20;
    for (int axis = 0; axis < 4; axis++) {
        int origin = next_below(seed, 2) ? next_below(seed, 1024) : next_below(seed, 5120) - 2048;
        int across = next_below(seed, 2 * spread) - spread, up = next_below(seed, 2 * spread) - spread;
        for (int lane = 0; lane < IR_LANES; lane++) {
            int x = (lane & 1) | (lane >> 1 & 2), y = (lane >> 1 & 1) | (lane >> 2 & 2);
            float value = ((float)(origin + x * across + y * up) + 0.25f) / 1024;
            if (shape_is_cube(f->view.shape) && axis < 3)
                value = axis == major ? (origin & 1 ? -1.0f : 1.0f) : fmodf(value, 1);
            f->f[ROW_COORDINATES + axis][lane] = f->view.shape == TEXTURE_RECTANGLE ? value * 16 : value;
            f->i[ROW_OFFSET + axis % 3][lane] = f->offsets ? origin % 8 : 0;
        }
    }
    int lod = next_below(seed, 24) - 8;
    for (int lane = 0; lane < IR_LANES; lane++) {
        f->f[ROW_LOD][lane] = (float)(lod + next_below(seed, lods)) / 8;
        f->f[ROW_REFERENCE][lane] = ((float)next_below(seed, 255) + 0.5f) / 255;
    }
}

static void check_lane(const struct fixture *f, unsigned lane, bool gather, unsigned round)
{
    struct model_request request = {.lod = f->f[ROW_LOD][lane],
                                    .reference = f->f[ROW_REFERENCE][lane],
                                    .gather_component = gather ? (int)f->component : -1};
    for (unsigned i = 0; i < 4; i++) {
        request.coordinates[i] = f->f[ROW_COORDINATES + i][lane];
        request.offset[i % 3] = f->i[ROW_OFFSET + i % 3][lane];
    }
    double expected[4];
    model_sample(&f->view, &f->sampler, &request, expected);
    for (unsigned i = 0; i < 4; i++) {
        if (!(fabs(f->f[ROW_RESULT + i][lane] - expected[i]) < 1.5 / 255))
            fail_msg("round %u, shape %d, %s, lane %u: %f should be %f", round, f->view.shape,
                     format_info(f->view.format)->name, lane, f->f[ROW_RESULT + i][lane], expected[i]);
    }
}

/* Moves the rows of blocks of an image some 20 MB apart, and its layers over 2 GB, in memory that is otherwise unused.
 */
static void spread_out(struct image *image)
{
    struct image far = *image;
    far.row_stride = (20 << 20) + 64;
    far.layer_stride = ((size_t)2 << 30) - 3 * (size_t)far.row_stride / 2 + (size_t)(image->layers == 1) * (1 << 30);
    far.data = mmap(NULL, far.layer_stride * (size_t)(far.layers + 1), PROT_READ | PROT_WRITE,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (far.data == MAP_FAILED)
        skip();
    madvise(far.data, far.layer_stride * (size_t)far.layers, MADV_NOHUGEPAGE);
    for (int layer = 0; layer < far.layers; layer++) {
        for (int y = 0; y < far.height; y += 4)
            memcpy(image_block(&far, layer, 0, y), image_block(image, layer, 0, y), image->row_stride);
    }
    *image = far;
}

static void random_states_match_the_model(UNUSED void **state)
{
    static struct fixture f;
    for (unsigned round = 0; round < 600; round++) {
        uint64_t seed = round;
        random_texture(&f, &seed);
        bool gather = shape_axes(f.view.shape) == 2 && next_below(&seed, 5) == 0;
        f.component = next_below(&seed, 4);
        if (gather && f.sampler.compare_enabled)
            f.view.swizzle[f.component] = SWIZZLE_RED;
        struct image *base = f.view.levels[0], as_made = *base;
        if (round % 4 == 3)
            spread_out(base);
        struct jit_routine *routine = compile_request(&f, gather ? SAMPLE_GATHER : SAMPLE_LOD);
        for (unsigned batch = 0; batch < 8; batch++) {
            random_coordinates(&f, &seed);
            run_batch(routine, &f);
            for (unsigned lane = 0; lane < IR_LANES; lane++)
                check_lane(&f, lane, gather, round);
        }
        if (image_is_far(base))
            munmap(base->data, base->layer_stride * (size_t)(base->layers + 1));
        *base = as_made;
        jit_free(routine);
        free_texture(&f);
    }
}

/* Every texel is within [0, 1], so anything else came from outside the texture. */
static void wild_coordinates_stay_inside(UNUSED void **state)
{
    static const float wild[] = {NAN, INFINITY, -INFINITY, 3e38f, -3e9f, 0, 8388608.0f, -1e-30f};
    static struct fixture f;
    for (unsigned round = 0; round < 200; round++) {
        uint64_t seed = round;
        random_texture(&f, &seed);
        f.sampler.max_anisotropy = round % 2 ? 16 : 1;
        for (unsigned i = 0; i < ROW_DATA * IR_LANES; i++)
            f.f[i / IR_LANES][i % IR_LANES] = wild[next_below(&seed, ARRAY_LENGTH(wild))];
        run_request(&f, round % 3 ? SAMPLE_IMPLICIT : SAMPLE_FETCH);
        for (unsigned i = 0; i < 4 * IR_LANES; i++)
            assert_false(fabsf(f.f[ROW_RESULT + i % 4][i / 4] - 0.5f) > 0.501f);
        free_texture(&f);
    }
}

static void set_steps(struct fixture *f, float across, float up)
{
    for (int lane = 0; lane < IR_LANES; lane++) {
        f->f[ROW_COORDINATES][lane] = (float)(lane & 1) * across;
        f->f[ROW_COORDINATES + 1][lane] = (float)(lane >> 1 & 1) * up;
        f->f[ROW_COORDINATES + 2][lane] = 1;
    }
}

static void level_of_detail_follows_the_longer_side(UNUSED void **state)
{
    static struct fixture f;
    uint64_t seed = 0;
    make_texture(&f, &seed, TEXTURE_2D, FORMAT_R8_UNORM, (int[]){64, 16, 1}, 4);
    for (int step = 0; step < 40; step++) {
        float lod = (float)step / 7 - 1;
        set_steps(&f, exp2f(lod) / 64, 0.1f / 16);
        run_request(&f, SAMPLE_QUERY_LOD);
        assert_float_equal(f.f[ROW_RESULT][5], CLAMP(lod, 0, 3), 0.001);
        assert_float_equal(f.f[ROW_RESULT + 1][5], lod, 0.001);
    }
    f.sampler.max_anisotropy = 4;
    set_steps(&f, 1.0f / 64, 16.0f / 16);
    run_request(&f, SAMPLE_QUERY_LOD);
    assert_float_equal(f.f[ROW_RESULT][0], 2, 0);
    free_texture(&f);

    make_texture(&f, &seed, TEXTURE_CUBE, FORMAT_R8_UNORM, (int[]){32, 32, 6}, 4);
    set_steps(&f, 0.25f, 0);
    run_request(&f, SAMPLE_QUERY_LOD);
    assert_float_equal(f.f[ROW_RESULT][3], 2, 0);
    free_texture(&f);
}

static void anisotropy_averages_along_the_footprint(UNUSED void **state)
{
    static struct fixture f;
    uint64_t seed = 0;
    make_texture(&f, &seed, TEXTURE_2D, FORMAT_RGBA8_UNORM, (int[]){8, 8, 1}, 4);
    f.sampler.max_anisotropy = 16;
    set_steps(&f, 1.0f / 8, 1);
    float expected = 0;
    for (int i = 0; i < 16; i++)
        expected += model_texel(&f.view, 0, i % 2 * 7, i / 2, 0).f[0] / 16;
    run_request(&f, SAMPLE_IMPLICIT);
    assert_float_equal(f.f[ROW_RESULT][0], expected, 1e-4);
    free_texture(&f);
}

static void texel_centres_give_exact_texels(UNUSED void **state)
{
    static struct fixture f;
    uint64_t seed = 0;
    make_texture(&f, &seed, TEXTURE_2D, FORMAT_RGBA8_UNORM, (int[]){19, 10, 1}, 1);
    for (int left = 0; left < 16; left++) {
        for (unsigned i = 0; i < IR_LANES; i++) {
            f.f[ROW_COORDINATES][image_lane(i % 4, i / 4)] = ((float)(left + i % 4) + 0.5f) / 19;
            f.f[ROW_COORDINATES + 1][image_lane(i / 4, i % 4)] = ((float)(i % 4) + 3.5f) / 10;
        }
        run_request(&f, SAMPLE_IMPLICIT);
        for (int i = 0; i < 4 * IR_LANES; i++) {
            int x = i % 4, y = i / 4 % 4, channel = i / 16;
            assert_true(f.f[ROW_RESULT + channel][image_lane(x, y)] ==
                        model_texel(&f.view, 0, left + x, 3 + y, 0).f[channel]);
        }
    }
    free_texture(&f);
}

static void reductions_ignore_texels_with_no_weight(UNUSED void **state)
{
    static struct fixture f;
    uint64_t seed = 0;
    make_texture(&f, &seed, TEXTURE_2D, FORMAT_RGBA8_UNORM, (int[]){8, 8, 1}, 1);
    f.sampler.reduction = REDUCE_MAXIMUM;
    for (int lane = 0; lane < IR_LANES; lane++) {
        f.f[ROW_COORDINATES][lane] = 0.1f;
        f.f[ROW_COORDINATES + 1][lane] = ((float)lane + 0.5f) / 8;
    }
    run_request(&f, SAMPLE_LOD);
    for (int y = 0; y < 8; y++)
        assert_true(f.f[ROW_RESULT][y] ==
                    fmaxf(model_texel(&f.view, 0, 0, y, 0).f[0], model_texel(&f.view, 0, 1, y, 0).f[0]));
    free_texture(&f);
}

static void fetches_and_queries_see_each_level(UNUSED void **state)
{
    static struct fixture f;
    uint64_t seed = 0;
    make_texture(&f, &seed, TEXTURE_2D_ARRAY, FORMAT_RGBA16_FLOAT, (int[]){20, 9, 3}, 3);
    for (int lane = 0; lane < IR_LANES; lane++) {
        f.i[ROW_COORDINATES][lane] = lane - 1;
        f.i[ROW_COORDINATES + 1][lane] = 1;
        f.i[ROW_COORDINATES + 2][lane] = lane % 3;
        f.i[ROW_LOD][lane] = lane % 4;
    }
    run_request(&f, SAMPLE_FETCH);
    for (int lane = 0; lane < IR_LANES; lane++) {
        bool inside = lane > 0 && lane % 4 < 3 && lane - 1 < 20 >> lane % 4;
        assert_true(f.f[ROW_RESULT + 3][lane] ==
                    (inside ? model_texel(&f.view, lane % 4, lane - 1, 1, lane % 3).f[3] : 0));
    }
    run_request(&f, SAMPLE_QUERY_SIZE);
    assert_memory_equal(((int[]){f.i[ROW_RESULT][2], f.i[ROW_RESULT + 1][2], f.i[ROW_RESULT + 2][2]}),
                        ((int[]){5, 2, 3}), 3 * sizeof(int));
    run_request(&f, SAMPLE_QUERY_LEVELS);
    assert_int_equal(f.i[ROW_RESULT][0], 3);
    free_texture(&f);

    f.view.level_count = 0;
    run_request(&f, SAMPLE_IMPLICIT);
    assert_true(f.f[ROW_RESULT][0] == 0 && f.f[ROW_RESULT + 3][0] == 1);
}

static void neighbouring_fetches_stop_at_every_edge(UNUSED void **state)
{
    static struct fixture f;
    uint64_t seed = 0;
    make_texture(&f, &seed, TEXTURE_2D_ARRAY, FORMAT_RG8_UNORM, (int[]){16, 9, 2}, 1);
    struct jit_routine *routine = compile_request(&f, SAMPLE_FETCH);
    for (unsigned round = 0; round < 400; round++) {
        const int origin[4] = {next_below(&seed, 24) - 5, next_below(&seed, 16) - 5, next_below(&seed, 3),
                               next_below(&seed, 8) == 0};
        for (int i = 0; i < 4 * IR_LANES; i++)
            f.i[i % 4 < 3 ? ROW_COORDINATES + i % 4 : ROW_LOD][i / 4] =
                origin[i % 4] + (i % 4 < 2 ? next_below(&seed, 3) : 0);
        run_batch(routine, &f);
        for (int lane = 0; lane < IR_LANES; lane++) {
            int x = f.i[ROW_COORDINATES][lane], y = f.i[ROW_COORDINATES + 1][lane];
            bool inside = x >= 0 && x < 16 && y >= 0 && y < 9 && origin[2] < 2 && origin[3] == 0;
            assert_true(f.f[ROW_RESULT + 1][lane] == (inside ? model_texel(&f.view, 0, x, y, origin[2]).f[1] : 0));
        }
    }
    jit_free(routine);
    free_texture(&f);
}

static void images_store_and_add_within_bounds(UNUSED void **state)
{
    static struct fixture f;
    struct image *image = image_create(FORMAT_R32_UINT, 6, 5, 1, 4);
    f.view = (struct texture_view){
        .shape = TEXTURE_2D_MULTISAMPLE, .format = FORMAT_R32_UINT, .level_count = 1, .levels = {image}};
    for (int lane = 0; lane < IR_LANES; lane++) {
        f.i[ROW_COORDINATES][lane] = lane;
        f.i[ROW_COORDINATES + 1][lane] = 4;
        f.i[ROW_LOD][lane] = 3;
        f.i[ROW_DATA][lane] = 10 + lane;
    }
    run_request(&f, SAMPLE_IMAGE_STORE);
    run_request(&f, SAMPLE_IMAGE_ATOMIC);
    assert_memory_equal(f.i[ROW_RESULT], ((int[]){10, 11, 12, 13, 14, 15, 0, 0}), 8 * sizeof(int));
    uint32_t row[6];
    image_read(image, 0, 3, (struct rect){0, 4, 6, 1}, row, 0);
    assert_memory_equal(row, ((int[]){20, 22, 24, 26, 28, 30}), sizeof(row));
    free_texture(&f);

    f.view = (struct texture_view){
        .shape = TEXTURE_BUFFER, .format = FORMAT_RGB32_UINT, .buffer_data = (uint8_t *)row, .buffer_texels = 2};
    run_request(&f, SAMPLE_IMAGE_LOAD);
    assert_memory_equal(f.i[ROW_RESULT + 2], ((int[]){24, 30, 0}), 3 * sizeof(int));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_states_match_the_model),
        cmocka_unit_test(wild_coordinates_stay_inside),
        cmocka_unit_test(level_of_detail_follows_the_longer_side),
        cmocka_unit_test(anisotropy_averages_along_the_footprint),
        cmocka_unit_test(texel_centres_give_exact_texels),
        cmocka_unit_test(reductions_ignore_texels_with_no_weight),
        cmocka_unit_test(fetches_and_queries_see_each_level),
        cmocka_unit_test(neighbouring_fetches_stop_at_every_edge),
        cmocka_unit_test(images_store_and_add_within_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
