/* glGetString and glGetStringi (§22.2). */
#include "api/context/strings.h"

#include <stdio.h>

#include "api/context/features.h"
#include "state/session.h"

/* Desktop versions from the newest down, then those of ES. An empty string stands for a shader with no #version. */
static const struct {
    uint16_t version;
    char text[8];
} shading_languages[] = {
    {460, "460"}, {450, "450"}, {440, "440"},    {430, "430"},    {420, "420"},    {410, "410"},
    {400, "400"}, {330, "330"}, {150, "150"},    {140, "140"},    {130, "130"},    {120, "120"},
    {110, "110"}, {110, ""},    {450, "320 es"}, {450, "310 es"}, {430, "300 es"}, {410, "100"},
};

static const char spirv_extensions[][40] = {
    "SPV_EXT_fragment_shader_interlock", "SPV_EXT_shader_stencil_export",        "SPV_EXT_shader_viewport_index_layer",
    "SPV_KHR_post_depth_coverage",       "SPV_KHR_shader_atomic_counter_ops",    "SPV_KHR_shader_ballot",
    "SPV_KHR_shader_draw_parameters",    "SPV_KHR_storage_buffer_storage_class", "SPV_KHR_subgroup_vote",
};

const char *driver_renderer_name(void)
{
    return "Kiln " KILN_VERSION;
}

static const char *version_string(struct context *ctx)
{
    const char *prefix = context_is(ctx, IN_ES1) ? "OpenGL ES-CM " : context_is(ctx, IN_ES2) ? "OpenGL ES " : "";
    const char *profile = context_is(ctx, IN_CORE) ? " (Core Profile)" : "";
    if (context_is(ctx, IN_COMPATIBILITY) && ctx->version >= 32)
        profile = " (Compatibility Profile)";
    char *text = ctx->session->version_text;
    snprintf(text, sizeof(ctx->session->version_text), "%s%u.%u%s Kiln " KILN_VERSION, prefix, ctx->version / 10,
             ctx->version % 10, profile);
    return text;
}

static const char *shading_language_string(struct context *ctx)
{
    char *text = ctx->session->glsl_version_text;
    snprintf(text, sizeof(ctx->session->glsl_version_text), "%s%u.%02u",
             context_is(ctx, IN_ES) ? "OpenGL ES GLSL ES " : "", ctx->glsl_version / 100, ctx->glsl_version % 100);
    return text;
}

unsigned strings_extension_count(struct context *ctx)
{
    if (!features_list_extensions(ctx))
        api_out_of_memory(ctx);
    return ctx->session->extension_count;
}

static const char *find_string(struct context *ctx, GLenum name)
{
    if (name == GL_VENDOR)
        return "The Kiln authors";
    if (name == GL_RENDERER)
        return driver_renderer_name();
    if (name == GL_VERSION)
        return version_string(ctx);
    if (name == GL_SHADING_LANGUAGE_VERSION && context_is(ctx, IN_SHADERS))
        return shading_language_string(ctx);
    if (name == GL_EXTENSIONS && !context_is(ctx, IN_CORE))
        return strings_extension_count(ctx) ? ctx->session->extension_text : "";
    struct get_value value;
    if (name == GL_PROGRAM_ERROR_STRING_ARB && get_legacy_value(ctx, name, &value) && value.type == GET_AS_POINTER)
        return value.pointer;
    api_bad_enum(ctx, "name", name);
    return NULL;
}

const GLubyte *api_GetString(struct context *ctx, GLenum name)
{
    return (const GLubyte *)find_string(ctx, name);
}

/* NULL past the last. */
static const char *shading_language_at(const struct context *ctx, GLuint index)
{
    for (size_t i = 0; i < ARRAY_LENGTH(shading_languages); i++) {
        if (shading_languages[i].version <= ctx->glsl_version && index-- == 0)
            return shading_languages[i].text;
    }
    return NULL;
}

unsigned strings_shading_language_count(const struct context *ctx)
{
    unsigned count = 0;
    while (shading_language_at(ctx, count))
        count++;
    return count;
}

unsigned strings_spirv_extension_count(void)
{
    return ARRAY_LENGTH(spirv_extensions);
}

static const char *find_indexed_string(struct context *ctx, GLenum name, GLuint index)
{
    if (name == GL_EXTENSIONS)
        return check_index(ctx, "index", index, strings_extension_count(ctx)) ? ctx->session->extension_names[index]
                                                                              : NULL;
    if (name == GL_SHADING_LANGUAGE_VERSION && context_is(ctx, IN_DESKTOP))
        return check_index(ctx, "index", index, strings_shading_language_count(ctx)) ? shading_language_at(ctx, index)
                                                                                     : NULL;
    if (name == GL_SPIR_V_EXTENSIONS && context_is(ctx, IN_DESKTOP))
        return check_index(ctx, "index", index, strings_spirv_extension_count()) ? spirv_extensions[index] : NULL;
    api_bad_enum(ctx, "name", name);
    return NULL;
}

const GLubyte *api_GetStringi(struct context *ctx, GLenum name, GLuint index)
{
    return (const GLubyte *)find_indexed_string(ctx, name, index);
}
