/* Reads a module from start to end, and turns one entry point into a stage interface. */
#include "spirv/module.h"

#include <string.h>

#define HEADER_WORDS 5
#define MAX_BOUND (1u << 22)
#define LAST_VERSION 0x10600

enum { JUMP_OUT_OF_MEMORY = 1, JUMP_INVALID, JUMP_UNKNOWN_NAME };

void spirv_fail(struct module *module, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_printf(module->log, "error: SPIR-V word %td: ", module->position - module->words);
    text_vprintf(module->log, format, arguments);
    text_printf(module->log, "\n");
    va_end(arguments);
    longjmp(module->failure, JUMP_INVALID);
}

struct instruction spirv_decode(struct module *module, const uint32_t *words)
{
    module->position = words;
    spirv_require(module, words < module->end, "the module ends inside a function");
    unsigned count = words[0] >> SpvWordCountShift;
    spirv_require(module, count > 0 && count <= module->end - words, "the instruction has an impossible length");
    return (struct instruction){module, words, count, words[0] & SpvOpCodeMask};
}

uint32_t spirv_word(struct instruction in, unsigned index)
{
    if (index >= in.count)
        spirv_fail(in.module, "opcode %u has too few operands", in.op);
    return in.words[index];
}

static const char *read_string(struct instruction in, unsigned index)
{
    spirv_word(in, index);
    const char *text = (const char *)&in.words[index];
    spirv_require(in.module, memchr(text, 0, (size_t)(in.count - index) * 4), "a string has no end");
    return text;
}

struct definition *spirv_definition(struct module *module, uint32_t id)
{
    if (id == 0 || id >= module->bound)
        spirv_fail(module, "id %u is outside the module's bound", id);
    if (!module->definitions[id])
        module->definitions[id] = arena_new(module->arena, struct definition);
    return module->definitions[id];
}

/* Decorations */

int spirv_decoration(struct module *module, uint32_t id, int member, SpvDecoration kind)
{
    for (const struct decoration *item = spirv_definition(module, id)->decorations; item; item = item->next) {
        if (item->member == member && item->kind == kind)
            return item->value;
    }
    return -1;
}

static int to_int(uint32_t word)
{
    return (int)MIN(word, INT32_MAX);
}

static void decorate(struct module *module, uint32_t id, struct decoration decoration)
{
    struct definition *target = spirv_definition(module, id);
    spirv_require(module, ++module->steps < MAX_BOUND, "there are too many decorations");
    decoration.next = target->decorations;
    target->decorations = arena_copy(module->arena, &decoration, sizeof(decoration));
}

static void read_decoration(struct instruction in)
{
    unsigned first = in.op == SpvOpMemberDecorate ? 3 : 2;
    decorate(in.module, spirv_word(in, 1),
             (struct decoration){
                 .member = in.op == SpvOpMemberDecorate ? to_int(spirv_word(in, 2)) : WHOLE_OBJECT,
                 .kind = spirv_word(in, first),
                 .value = in.count > first + 1 ? to_int(in.words[first + 1]) : 0,
             });
}

static void read_group_decoration(struct instruction in)
{
    const struct decoration *group = spirv_definition(in.module, spirv_word(in, 1))->decorations;
    bool of_members = in.op == SpvOpGroupMemberDecorate;
    for (unsigned i = 2; i < in.count; i += 1 + of_members) {
        for (const struct decoration *item = group; item; item = item->next) {
            struct decoration copy = *item;
            copy.member = of_members ? to_int(spirv_word(in, i + 1)) : WHOLE_OBJECT;
            decorate(in.module, in.words[i], copy);
        }
    }
}

/* What the module asks for */

static void check_capability(struct instruction in)
{
    uint32_t capability = spirv_word(in, 1);
    switch (capability) {
    case SpvCapabilityGroupNonUniform ... SpvCapabilityGroupNonUniformQuad:
    case SpvCapabilitySubgroupBallotKHR:
    case SpvCapabilitySubgroupVoteKHR: in.module->uses_subgroups = true; return;
    case SpvCapabilityMatrix ... SpvCapabilityTessellation:
    case SpvCapabilityFloat64:
    case SpvCapabilityInt64:
    case SpvCapabilityAtomicStorage:
    case SpvCapabilityTessellationPointSize ... SpvCapabilitySampledRect:
    case SpvCapabilitySampled1D ... SpvCapabilityMultiViewport:
    case SpvCapabilityDrawParameters:
    case SpvCapabilityAtomicStorageOps:
    case SpvCapabilitySampleMaskPostDepthCoverage:
    case SpvCapabilityFragmentShaderPixelInterlockEXT:
    case SpvCapabilityFragmentShaderSampleInterlockEXT:
    case SpvCapabilityStencilExportEXT:
    case SpvCapabilityShaderViewportIndexLayerEXT: return;
    default: spirv_fail(in.module, "capability %u is not supported", capability);
    }
}

static void read_entry_point(struct instruction in, const struct spirv_request *request)
{
    in.module->entry_point_count++;
    /* The execution models are in the order of the stages. */
    if (spirv_word(in, 1) == (uint32_t)request->stage && !strcmp(read_string(in, 3), request->entry_point))
        in.module->entry_point = in.words[2];
}

static uint32_t mode_operand(struct instruction in, unsigned index, uint32_t limit)
{
    uint32_t value = spirv_word(in, 3 + index);
    if (value > limit)
        spirv_fail(in.module, "execution mode %u has the value %u, and the limit is %u", in.words[2], value, limit);
    return value;
}

static void read_execution_mode(struct instruction in)
{
    struct shader_layout *layout = &in.module->interface.layout;
    switch (spirv_word(in, 2)) {
    case SpvExecutionModeInvocations: layout->invocations = mode_operand(in, 0, MAX_GEOMETRY_INVOCATIONS); break;
    case SpvExecutionModeSpacingFractionalEven: layout->spacing = SPACING_FRACTIONAL_EVEN; break;
    case SpvExecutionModeSpacingFractionalOdd: layout->spacing = SPACING_FRACTIONAL_ODD; break;
    case SpvExecutionModeVertexOrderCw: layout->clockwise = true; break;
    case SpvExecutionModePixelCenterInteger: layout->pixel_center_integer = true; break;
    case SpvExecutionModeOriginUpperLeft: layout->origin_upper_left = true; break;
    case SpvExecutionModeEarlyFragmentTests: layout->early_tests = true; break;
    case SpvExecutionModePostDepthCoverage: layout->post_depth_coverage = true; break;
    case SpvExecutionModePixelInterlockOrderedEXT:
    case SpvExecutionModePixelInterlockUnorderedEXT: layout->interlocks_pixels = true; break;
    case SpvExecutionModePointMode: layout->point_mode = true; break;
    case SpvExecutionModeXfb: in.module->captures = true; break;
    case SpvExecutionModeInputPoints: layout->input_primitive = PRIMITIVE_POINTS; break;
    case SpvExecutionModeInputLines: layout->input_primitive = PRIMITIVE_LINES; break;
    case SpvExecutionModeInputLinesAdjacency: layout->input_primitive = PRIMITIVE_LINES_ADJACENCY; break;
    case SpvExecutionModeInputTrianglesAdjacency: layout->input_primitive = PRIMITIVE_TRIANGLES_ADJACENCY; break;
    case SpvExecutionModeTriangles: layout->input_primitive = layout->domain = PRIMITIVE_TRIANGLES; break;
    case SpvExecutionModeQuads: layout->domain = PRIMITIVE_QUADS; break;
    case SpvExecutionModeIsolines: layout->domain = PRIMITIVE_LINES; break;
    case SpvExecutionModeOutputPoints: layout->output_primitive = PRIMITIVE_POINTS; break;
    case SpvExecutionModeOutputLineStrip: layout->output_primitive = PRIMITIVE_LINE_STRIP; break;
    case SpvExecutionModeOutputTriangleStrip: layout->output_primitive = PRIMITIVE_TRIANGLE_STRIP; break;
    case SpvExecutionModeOutputVertices:
        if (in.module->interface.stage == STAGE_GEOMETRY)
            layout->max_vertices = mode_operand(in, 0, MAX_GEOMETRY_VERTICES);
        else
            layout->patch_vertices = mode_operand(in, 0, MAX_PATCH_VERTICES);
        break;
    case SpvExecutionModeLocalSize:
        for (unsigned axis = 0; axis < 3; axis++)
            layout->group_size[axis] = mode_operand(in, axis, MAX_WORK_GROUP_INVOCATIONS);
        break;
    default: break;
    }
}

static void check_layout(struct module *module)
{
    struct shader_layout *layout = &module->interface.layout;
    uint64_t invocations = (uint64_t)layout->group_size[0] * layout->group_size[1] * layout->group_size[2];
    switch (module->interface.stage) {
    case STAGE_CONTROL: spirv_require(module, layout->patch_vertices, "OutputVertices is missing"); break;
    case STAGE_EVALUATION: spirv_require(module, layout->domain, "Triangles, Quads or Isolines is missing"); break;
    case STAGE_GEOMETRY: layout->invocations = MAX(layout->invocations, 1); break;
    case STAGE_COMPUTE:
        spirv_require(module, invocations && invocations <= MAX_WORK_GROUP_INVOCATIONS,
                      "the size of the work group is missing or too large");
        break;
    default: break;
    }
}

/* The pass over the module */

static void note_place(struct instruction in, unsigned index)
{
    struct definition *definition = spirv_definition(in.module, spirv_word(in, index));
    spirv_require(in.module, !definition->words, "an id is defined twice");
    definition->words = in.words;
}

static void read_preamble(struct instruction in, const struct spirv_request *request)
{
    struct module *module = in.module;
    switch (in.op) {
    case SpvOpCapability: check_capability(in); break;
    case SpvOpMemoryModel:
        spirv_require(module, spirv_word(in, 1) == SpvAddressingModelLogical, "addressing must be logical");
        break;
    case SpvOpExtInstImport:
        if (!strcmp(read_string(in, 2), "GLSL.std.450"))
            module->standard_set = in.words[1];
        else if (!strcmp(read_string(in, 2), "NonSemantic.DebugPrintf"))
            module->print_set = in.words[1];
        else if (strncmp(read_string(in, 2), "NonSemantic.", strlen("NonSemantic.")) != 0)
            spirv_fail(module, "the instruction set %s is not supported", read_string(in, 2));
        break;
    case SpvOpEntryPoint: read_entry_point(in, request); break;
    case SpvOpExecutionMode:
        if (spirv_word(in, 1) == module->entry_point)
            read_execution_mode(in);
        break;
    case SpvOpString:
    case SpvOpName: spirv_definition(module, spirv_word(in, 1))->name = read_string(in, 2); break;
    case SpvOpDecorate:
    case SpvOpMemberDecorate: read_decoration(in); break;
    case SpvOpGroupDecorate:
    case SpvOpGroupMemberDecorate: read_group_decoration(in); break;
    default: break;
    }
}

static void read_declaration(struct instruction in, const struct spirv_request *request)
{
    switch (in.op) {
    case SpvOpTypeVoid ... SpvOpTypeFunction:
        note_place(in, 1);
        spirv_read_type(in);
        break;
    case SpvOpUndef:
    case SpvOpConstantTrue ... SpvOpSpecConstantOp:
        note_place(in, 2);
        spirv_read_constant(in, request);
        break;
    case SpvOpVariable:
        note_place(in, 2);
        spirv_read_variable(in);
        break;
    default: break;
    }
}

static _Noreturn void fail_unknown(struct module *module)
{
    longjmp(module->failure, JUMP_UNKNOWN_NAME);
}

static void check_names(struct module *module, const struct spirv_request *request)
{
    if (!module->entry_point) {
        text_printf(module->log, "error: the module has no entry point `%s' for this stage\n", request->entry_point);
        fail_unknown(module);
    }
    for (unsigned i = 0; i < request->constant_count; i++) {
        int wanted = to_int(request->constants[i].id);
        uint32_t id = 1;
        while (id < module->bound &&
               !(module->definitions[id] && spirv_decoration(module, id, WHOLE_OBJECT, SpvDecorationSpecId) == wanted))
            id++;
        if (id == module->bound) {
            text_printf(module->log, "error: the module has no specialization constant %u\n", request->constants[i].id);
            fail_unknown(module);
        }
    }
}

static void read_instructions(struct module *module, const struct spirv_request *request)
{
    const uint32_t *first = module->words + HEADER_WORDS;
    for (const uint32_t *next = first; next < module->end; next += next[0] >> SpvWordCountShift)
        read_preamble(spirv_decode(module, next), request);
    check_names(module, request);
    bool in_functions = false;
    for (const uint32_t *next = first; next < module->end; next += next[0] >> SpvWordCountShift) {
        struct instruction in = spirv_decode(module, next);
        in_functions |= in.op == SpvOpFunction;
        if (in.op == SpvOpFunction || in.op == SpvOpLabel)
            note_place(in, in.op == SpvOpLabel ? 1 : 2);
        else if (!in_functions)
            read_declaration(in, request);
    }
}

bool spirv_has_header(const void *module, size_t size)
{
    uint32_t magic = 0;
    if (module && size >= HEADER_WORDS * sizeof(magic) && size % sizeof(magic) == 0)
        memcpy(&magic, module, sizeof(magic));
    return magic == SpvMagicNumber || __builtin_bswap32(magic) == SpvMagicNumber;
}

static void read_header(struct module *module, const struct spirv_request *request)
{
    spirv_require(module, spirv_has_header(request->module, request->size), "this is no SPIR-V module");
    uint32_t *words = arena_copy(module->arena, request->module, request->size);
    size_t count = request->size / sizeof(*words);
    bool swapped = words[0] != SpvMagicNumber;
    for (size_t i = 0; swapped && i < count; i++)
        words[i] = __builtin_bswap32(words[i]);
    module->words = module->position = words;
    module->end = words + count;
    module->bound = words[3];
    spirv_require(module, words[1] >= 0x10000 && words[1] <= LAST_VERSION, "the version is not supported");
    spirv_require(module, module->bound <= MAX_BOUND, "the bound on ids is too large");
    module->definitions = arena_new_array(module->arena, struct definition *, module->bound + 1);
}

/* Constants are folded by the builder of the rehearsal, which is then thrown away. */
static void read_module(struct module *module, const struct spirv_request *request)
{
    read_header(module, request);
    module->walk = 1;
    read_instructions(module, request);
    check_layout(module);
    spirv_build_entry_point(module);
    spirv_require(module, !ir_failed(module->b), "the shader is too large");
    spirv_declare_variables(module);
}

/* With no request, builds the stage. */
static int catch_jumps(struct module *module, const struct spirv_request *request)
{
    switch (setjmp(module->failure)) {
    case 0: break;
    case JUMP_INVALID: return JUMP_INVALID;
    case JUMP_UNKNOWN_NAME: return JUMP_UNKNOWN_NAME;
    default: text_printf(module->log, "error: out of memory\n"); return JUMP_OUT_OF_MEMORY;
    }
    if (request)
        read_module(module, request);
    else
        spirv_build_entry_point(module);
    return 0;
}

static int run(struct module *module, const struct spirv_request *request, struct shader *shader, struct ir_builder *b,
               struct text *log)
{
    jmp_buf *outer = module->arena->on_failure;
    module->arena->on_failure = module->scratch.on_failure = &module->failure;
    module->shader = shader;
    shader->uses_subgroups = module->uses_subgroups;
    module->b = b;
    module->log = log;
    int jump = catch_jumps(module, request);
    module->arena->on_failure = outer;
    arena_free(&module->scratch);
    return jump;
}

static bool emit(struct stage_interface *stage, struct shader *shader, struct ir_builder *b, struct text *log)
{
    return run(CONTAINER_OF(stage, struct module, interface), NULL, shader, b, log) == 0;
}

enum spirv_result spirv_read_stage(struct arena *arena, const struct spirv_request *request, struct text *log,
                                   struct stage_interface **interface)
{
    struct module *module = arena_new(arena, struct module);
    struct shader *shader = shader_create(request->stage);
    struct ir_builder *b = ir_begin("rehearsal");
    int jump = JUMP_OUT_OF_MEMORY;
    if (module && shader && b) {
        module->arena = arena;
        module->interface = (struct stage_interface){
            .stage = request->stage, .version = 460, .spirv = true, .xfb_strides = {-1, -1, -1, -1}, .emit = emit};
        jump = run(module, request, shader, b, log);
    } else {
        text_printf(log, "error: out of memory\n");
    }
    if (b)
        ir_abandon(b);
    if (shader)
        resource_release(&shader->resource);
    *interface = jump ? NULL : &module->interface;
    return !jump ? SPIRV_DONE : jump == JUMP_UNKNOWN_NAME ? SPIRV_UNKNOWN_NAME : SPIRV_INVALID;
}
