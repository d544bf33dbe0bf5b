/* Generated sampling code, against the model and on cases of its own. */
#include <math.h>
#include <string.h>
#include <sys/mman.h>

#include "texture/sample_fixture.h"
#include "texture/sample_model.h"
#include "texture/shape.h"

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

/* Eight rows take six probes, which give each row its share to within a third. */
static void anisotropy_averages_along_the_footprint(UNUSED void **state)
{
    static struct fixture f;
    uint64_t seed = 0;
    make_texture(&f, &seed, TEXTURE_2D, FORMAT_R8_UNORM, (int[]){8, 8, 1}, 4);
    f.sampler.max_anisotropy = 16;
    set_steps(&f, 1.0f / 8, 1);
    float total = 0;
    for (int bright = 0; bright <= 8; bright++) {
        for (int y = 0; y < 8; y++)
            image_clear(f.view.levels[0], 0, (struct rect){0, y, 8, 1},
                        (uint32_t[4]){y == bright || bright == 8 ? 255 : 0}, (uint32_t[4]){255});
        run_request(&f, SAMPLE_IMPLICIT);
        if (bright < 8) {
            assert_float_equal(f.f[ROW_RESULT][0] * 8, 1, 0.35);
            total += f.f[ROW_RESULT][0];
        }
    }
    assert_float_equal(total, 1, 1e-3);
    assert_true(f.f[ROW_RESULT][0] == 1);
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

static void whole_quads_are_fetched_either_way_up(UNUSED void **state)
{
    static const enum format formats[] = {FORMAT_R8_UNORM, FORMAT_RG8_UNORM, FORMAT_RGBA8_UNORM, FORMAT_RGBA16_FLOAT};
    static struct fixture f;
    for (unsigned round = 0; round < ARRAY_LENGTH(formats); round++) {
        uint64_t seed = round;
        make_texture(&f, &seed, TEXTURE_2D, formats[round], (int[]){13, 13, 1}, 1);
        struct jit_routine *routine = compile_request(&f, SAMPLE_FETCH);
        for (int n = 0; n < 256; n++) {
            int *xs = f.i[ROW_COORDINATES], *ys = f.i[ROW_COORDINATES + 1];
            for (unsigned i = 0; i < IR_LANES; i++) {
                xs[image_lane(i % 4, i / 4)] = n % 8 + (int)(i % 4 ^ (n & 64 ? 3 : 0));
                ys[image_lane(i % 4, i / 4)] = n / 8 % 8 + (int)(i / 4 ^ (n & 128 ? 3 : 0));
            }
            run_batch(routine, &f);
            for (int lane = 0; lane < IR_LANES; lane++)
                assert_true(f.f[ROW_RESULT][lane] == model_texel(&f.view, 0, xs[lane], ys[lane], 0).f[0]);
        }
        jit_free(routine);
        free_texture(&f);
    }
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
        cmocka_unit_test(whole_quads_are_fetched_either_way_up),
        cmocka_unit_test(images_store_and_add_within_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
