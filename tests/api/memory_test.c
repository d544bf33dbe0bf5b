/* Fails each allocation in turn. The functions of util/memory.h are defined here, so the linker leaves out the
 * driver's. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "api/api.h"
#include "api/driver.h"
#include "util/memory.h"

static long live_blocks, until_failure = -1;

static unsigned failure_count;

static bool should_fail(void)
{
    bool fails = until_failure >= 0 && until_failure-- == 0;
    failure_count += fails;
    return fails;
}

unsigned memory_failure_count(void)
{
    return failure_count;
}

void *memory_alloc_array(size_t count, size_t size)
{
    void *memory = should_fail() ? NULL : calloc(MAX(count, 1), MAX(size, 1));
    live_blocks += memory != NULL;
    return memory;
}

void *memory_alloc(size_t size)
{
    return memory_alloc_array(1, size);
}

void *memory_copy(const void *data, size_t size)
{
    void *memory = memory_alloc(size);
    return memory ? memcpy(memory, data, size) : NULL;
}

char *memory_copy_string(const char *text)
{
    return memory_copy(text, strlen(text) + 1);
}

void *memory_resize(void *memory, size_t size)
{
    return !memory ? memory_alloc(size) : should_fail() ? NULL : realloc(memory, size);
}

void memory_free(void *memory)
{
    live_blocks -= memory != NULL;
    free(memory);
}

void *memory_alloc_storage(size_t size)
{
    size_t whole = ALIGN_UP(size + MEMORY_SLACK, 64);
    void *memory = should_fail() ? NULL : aligned_alloc(64, whole);
    live_blocks += memory != NULL;
    return memory ? memset(memory, 0, whole) : NULL;
}

void memory_free_storage(void *memory, UNUSED size_t size)
{
    memory_free(memory);
}

static void use_buffers(struct context *ctx)
{
    GLuint buffers[2] = {0};
    api_CreateBuffers(ctx, 2, buffers);
    api_NamedBufferData(ctx, buffers[0], 64, NULL, GL_STATIC_DRAW);
    api_NamedBufferStorage(ctx, buffers[1], 4, "abc", 0);
    api_BindBufferBase(ctx, GL_UNIFORM_BUFFER, 3, 1000000);
    api_ObjectLabel(ctx, GL_BUFFER, buffers[0], -1, "label");
    api_BindBufferBase(ctx, GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffers[0]);
    api_DeleteBuffers(ctx, 1, &buffers[1]);
}

static void use_other_objects(struct context *ctx)
{
    GLuint name = 0;
    api_GenVertexArrays(ctx, 1, &name);
    api_BindVertexArray(ctx, name);
    api_BindVertexBuffer(ctx, 0, 7, 0, 16);
    api_GenTransformFeedbacks(ctx, 1, &name);
    api_BindTransformFeedback(ctx, GL_TRANSFORM_FEEDBACK, name);
    api_BeginQuery(ctx, GL_SAMPLES_PASSED, 1);
    api_BeginQuery(ctx, GL_TRANSFORM_FEEDBACK_OVERFLOW, 2);
    api_FenceSync(ctx, GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    api_PushDebugGroup(ctx, GL_DEBUG_SOURCE_APPLICATION, 0, -1, "group");
    api_DebugMessageControl(ctx, GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE, 0, NULL, GL_TRUE);
    api_GetString(ctx, GL_EXTENSIONS);
}

static void use_programs(struct context *ctx)
{
    const char *vertex = "uniform mat4 turn; varying vec4 tint; void main() { gl_Position = tint = turn * gl_Vertex; }";
    const char *captured = "tint";
    GLuint shader = api_CreateShader(ctx, GL_VERTEX_SHADER), program = api_CreateProgram(ctx);
    api_NamedStringARB(ctx, GL_SHADER_INCLUDE_ARB, -1, "/name", -1, "text");
    api_ShaderSource(ctx, shader, 1, &vertex, NULL);
    api_CompileShader(ctx, shader);
    api_AttachShader(ctx, program, shader);
    api_BindAttribLocation(ctx, program, 1, "name");
    api_TransformFeedbackVaryings(ctx, program, 1, &captured, GL_INTERLEAVED_ATTRIBS);
    api_LinkProgram(ctx, program);

    char binary[512];
    GLsizei size;
    GLenum format = 0;
    api_GetProgramBinary(ctx, program, sizeof(binary), &size, &format, binary);
    api_ProgramBinary(ctx, program, format, binary, size);
    api_UseProgram(ctx, program);
    api_CreateShaderProgramv(ctx, GL_VERTEX_SHADER, 1, &vertex);
}

/* Whether the driver said that memory ran out. */
static bool run_session(void)
{
    struct context *ctx;
    enum context_status status = driver_create_context(&(struct context_request){.api = API_COMPATIBILITY}, &ctx);
    if (status != CONTEXT_CREATED) {
        assert_int_equal(status, CONTEXT_NO_MEMORY);
        return true;
    }
    use_buffers(ctx);
    use_other_objects(ctx);
    use_programs(ctx);
    GLenum error = api_GetError(ctx);
    assert_true(error == GL_NO_ERROR || error == GL_OUT_OF_MEMORY);
    driver_destroy_context(ctx);
    return error == GL_OUT_OF_MEMORY;
}

static void every_failure_is_reported_and_nothing_leaks(UNUSED void **state)
{
    assert_false(run_session());
    long kept_for_the_process = live_blocks, site = 0;
    for (bool failed = true; failed; site++) {
        until_failure = site;
        bool reported = run_session();
        failed = until_failure < 0;
        assert_int_equal(reported, failed);
        assert_int_equal(live_blocks, kept_for_the_process);
    }
    assert_true(site > 30);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_failure_is_reported_and_nothing_leaks)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
