/* Sampling, fetching, image units and their queries, each as one struct sample_request. */
#include <string.h>

#include "spirv/module.h"

struct image_access {
    struct instruction in;
    struct value image;
    const struct type *type;
    struct sample_request request;
    const ir_value *gather_offsets; /* four pairs, or NULL */
};

static struct image_access start(struct instruction in, struct value image, enum sample_kind kind)
{
    const struct type *type = image.pointer->type->type;
    bool on_unit = kind >= SAMPLE_IMAGE_LOAD, on_either = kind == SAMPLE_QUERY_SIZE || kind == SAMPLE_QUERY_SAMPLES;
    bool suits = type->base == TYPE_IMAGE ? on_unit || on_either : type->base == TYPE_SAMPLER && !on_unit;
    spirv_require(in.module, suits && image.pointer->variable->storage == SpvStorageClassUniformConstant,
                  "the operand is not the kind of image that is needed");
    bool only_fetched = type->shape >= TEXTURE_BUFFER;
    spirv_require(in.module, !only_fetched || kind == SAMPLE_FETCH || on_unit || on_either,
                  "the image cannot be filtered");
    return (struct image_access){.in = in, .image = image, .type = type, .request.kind = kind};
}

static unsigned dimensions(enum texture_shape shape)
{
    switch (shape) {
    case TEXTURE_1D:
    case TEXTURE_1D_ARRAY:
    case TEXTURE_BUFFER: return 1;
    case TEXTURE_3D:
    case TEXTURE_CUBE:
    case TEXTURE_CUBE_ARRAY: return 3;
    default: return 2;
    }
}

static bool is_multisampled(enum texture_shape shape)
{
    return shape == TEXTURE_2D_MULTISAMPLE || shape == TEXTURE_2D_MULTISAMPLE_ARRAY;
}

static void copy_operand(const struct image_access *access, unsigned index, unsigned count, enum ir_type type,
                         ir_value *target)
{
    memcpy(target, spirv_operand(access->in, index, count, type), count * sizeof(*target));
}

static bool takes_texels(const struct image_access *access)
{
    return access->request.kind == SAMPLE_FETCH || access->request.kind >= SAMPLE_QUERY_SIZE;
}

static void read_coordinates(struct image_access *access, unsigned index)
{
    enum texture_shape shape = access->type->shape;
    bool layered = shape == TEXTURE_1D_ARRAY || shape == TEXTURE_2D_ARRAY || shape == TEXTURE_2D_MULTISAMPLE_ARRAY ||
                   (shape == TEXTURE_CUBE_ARRAY && !takes_texels(access));
    unsigned count = dimensions(shape) + (layered && access->request.kind != SAMPLE_QUERY_LOD);
    copy_operand(access, index, count, takes_texels(access) ? IR_I32 : IR_F32, access->request.coordinates);
}

static void project(struct image_access *access)
{
    struct ir_builder *b = access->in.module->b;
    struct sample_request *request = &access->request;
    unsigned count = dimensions(access->type->shape);
    ir_value q = spirv_operand(access->in, 4, count + 1, IR_F32)[count];
    for (unsigned i = 0; i < count; i++)
        request->coordinates[i] = ir_fdiv(b, request->coordinates[i], q);
    if (request->reference)
        request->reference = ir_fdiv(b, request->reference, q);
}

/* The optional operands follow their mask in the order of its bits. */
static void read_options(struct image_access *access, unsigned index)
{
    struct sample_request *request = &access->request;
    unsigned size = dimensions(access->type->shape);
    uint32_t mask = index < access->in.count ? access->in.words[index++] : 0;
    for_each_bit (bit, mask) {
        switch (bit) {
        case SpvImageOperandsBiasShift:
        case SpvImageOperandsLodShift:
        case SpvImageOperandsSampleShift:
            copy_operand(access, index++, 1, takes_texels(access) ? IR_I32 : IR_F32, &request->lod);
            break;
        case SpvImageOperandsGradShift:
            spirv_require(access->in.module, request->kind == SAMPLE_LOD, "this instruction takes no gradients");
            request->kind = SAMPLE_GRADIENT;
            copy_operand(access, index++, size, IR_F32, request->dx);
            copy_operand(access, index++, size, IR_F32, request->dy);
            break;
        case SpvImageOperandsConstOffsetShift:
        case SpvImageOperandsOffsetShift: copy_operand(access, index++, size, IR_I32, request->offset); break;
        case SpvImageOperandsConstOffsetsShift:
            access->gather_offsets = spirv_operand(access->in, index++, 8, IR_I32);
            break;
        case SpvImageOperandsSignExtendShift:
        case SpvImageOperandsZeroExtendShift: break;
        default: spirv_fail(access->in.module, "image operand %u is not supported", (unsigned)bit);
        }
    }
    spirv_require(access->in.module,
                  request->lod || (request->kind != SAMPLE_LOD && !is_multisampled(access->type->shape)),
                  "the level or the sample is missing");
}

static void run(const struct image_access *access, ir_value result[4])
{
    struct module *module = access->in.module;
    if (access->type->base == TYPE_IMAGE)
        shader_access_image(module->shader, module->b, spirv_slot(access->image), &access->request, result);
    else
        shader_sample(module->shader, module->b, spirv_slot(access->image), &access->request, result);
}

static void finish(struct image_access *access)
{
    ir_value result[4], corner[4];
    if (!access->gather_offsets)
        run(access, result);
    for (unsigned i = 0; access->gather_offsets && i < 4; i++) {
        memcpy(access->request.offset, &access->gather_offsets[2 * i], 2 * sizeof(ir_value));
        run(access, corner);
        result[i] = corner[3];
    }
    spirv_give(access->in, result, 4);
}

/* The eight opcodes count through three bits: explicit level, reference, projection. */
static void build_sample(struct instruction in)
{
    unsigned form = in.op - SpvOpImageSampleImplicitLod;
    struct image_access access = start(in, spirv_pointer(in, 3), form & 1 ? SAMPLE_LOD : SAMPLE_IMPLICIT);
    read_coordinates(&access, 4);
    if (form & 2)
        copy_operand(&access, 5, 1, IR_F32, &access.request.reference);
    if (form & 4)
        project(&access);
    read_options(&access, form & 2 ? 6 : 5);
    finish(&access);
}

static void build_gather(struct instruction in)
{
    struct image_access access = start(in, spirv_pointer(in, 3), SAMPLE_GATHER);
    read_coordinates(&access, 4);
    if (in.op == SpvOpImageDrefGather)
        copy_operand(&access, 5, 1, IR_F32, &access.request.reference);
    else
        access.request.component = spirv_constant_word(in.module, spirv_word(in, 5)) & 3;
    read_options(&access, 6);
    finish(&access);
}

static void build_read(struct instruction in, enum sample_kind kind)
{
    struct image_access access = start(in, spirv_pointer(in, 3), kind);
    read_coordinates(&access, 4);
    read_options(&access, 5);
    finish(&access);
}

static void build_write(struct instruction in)
{
    struct image_access access = start(in, spirv_pointer(in, 1), SAMPLE_IMAGE_STORE);
    read_coordinates(&access, 2);
    unsigned count = spirv_numeric_operand(in, 3, BIT(IR_I32) | BIT(IR_F32))->parts;
    enum ir_type type = access.type->sampled == TYPE_FLOAT ? IR_F32 : IR_I32;
    for (unsigned i = 0; i < 4; i++)
        access.request.data[i] = ir_constant(in.module->b, type, 0);
    copy_operand(&access, 3, MIN(count, 4), type, access.request.data);
    read_options(&access, 4);
    run(&access, NULL);
}

static void build_query(struct instruction in, enum sample_kind kind)
{
    struct image_access access = start(in, spirv_pointer(in, 3), kind);
    if (in.op == SpvOpImageQuerySizeLod)
        copy_operand(&access, 4, 1, IR_I32, &access.request.lod);
    finish(&access);
}

ir_value spirv_image_atomic(struct value image, struct instruction texel, enum ir_atomic operation, ir_value value,
                            ir_value expected)
{
    struct image_access access = start(texel, image, SAMPLE_IMAGE_ATOMIC);
    read_coordinates(&access, 4);
    if (is_multisampled(access.type->shape))
        copy_operand(&access, 5, 1, IR_I32, &access.request.lod);
    access.request.atomic = operation;
    access.request.data[0] = value;
    access.request.data[1] = expected;
    ir_value result[4];
    run(&access, result);
    return result[0];
}

bool spirv_build_image(struct instruction in)
{
    switch (in.op) {
    case SpvOpImageSampleImplicitLod ... SpvOpImageSampleProjDrefExplicitLod: build_sample(in); return true;
    case SpvOpImageGather:
    case SpvOpImageDrefGather: build_gather(in); return true;
    case SpvOpImageFetch: build_read(in, SAMPLE_FETCH); return true;
    case SpvOpImageRead: build_read(in, SAMPLE_IMAGE_LOAD); return true;
    case SpvOpImageQueryLod: build_read(in, SAMPLE_QUERY_LOD); return true;
    case SpvOpImageWrite: build_write(in); return true;
    case SpvOpImageQuerySize:
    case SpvOpImageQuerySizeLod: build_query(in, SAMPLE_QUERY_SIZE); return true;
    case SpvOpImageQueryLevels: build_query(in, SAMPLE_QUERY_LEVELS); return true;
    case SpvOpImageQuerySamples: build_query(in, SAMPLE_QUERY_SAMPLES); return true;
    default: return false;
    }
}
