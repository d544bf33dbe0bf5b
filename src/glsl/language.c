/* Versions and extensions, and the features that each turns on. */
#include <string.h>

#include "glsl/compiler.h"

static const struct {
    uint16_t desktop, es;
} first_versions[] = {
#define X(name, desktop, es) {desktop, es},
    GLSL_FEATURES(X)
#undef X
};

struct extension {
    char name[46];        /* without "GL_" */
    uint16_t desktop, es; /* the first version of the language that may enable it, or 0 */
    uint8_t features[14];
};

#define F(name) FEATURE_##name
#define SUBGROUP "KHR_shader_subgroup" /* the one extension of the API that stands for several here */
#define ES_GEOMETRY F(GEOMETRY), F(IO_BLOCKS), F(INVOCATIONS), F(PRIMITIVE_ID), F(FRAGMENT_LAYER)
#define ES_GPU_SHADER5 F(PRECISE), F(FMA), F(DYNAMIC_OPAQUE_INDEX), F(GATHER_OFFSETS)
#define ES_TESSELLATION F(TESSELLATION), F(IO_BLOCKS), F(PRECISE)

static const struct extension extensions[] = {
    {"AMD_conservative_depth", 110, 0, {F(CONSERVATIVE_DEPTH), F(LAYOUT)}},
    {"AMD_gpu_shader_int64", 110, 0, {F(INT64)}},
    {"AMD_shader_stencil_export", 110, 0, {F(STENCIL_EXPORT_AMD)}},
    {"AMD_shader_trinary_minmax", 110, 0, {F(TRINARY_MINMAX)}},
    {"AMD_texture_texture4", 110, 0, {F(TEXTURE4)}},
    {"AMD_vertex_shader_layer", 110, 0, {F(VERTEX_LAYER)}},
    {"AMD_vertex_shader_viewport_index", 110, 0, {F(VERTEX_VIEWPORT)}},
    {"ANDROID_extension_pack_es31a", 0, 310, {0}},
    {"ARB_ES3_1_compatibility", 110, 0, {F(ES31_BUILTINS), F(INTEGER_MIX)}},
    {"ARB_ES3_2_compatibility", 110, 0, {F(BOUNDING_BOX)}},
    {"ARB_arrays_of_arrays", 110, 0, {F(ARRAYS_OF_ARRAYS)}},
    {"ARB_bindless_texture", 110, 0, {F(BINDLESS), F(LAYOUT)}},
    {"ARB_compatibility", 110, 0, {F(COMPATIBILITY), F(DEPRECATED), F(VARYING)}},
    {"ARB_compute_shader", 110, 0, {F(COMPUTE), F(MEMORY_ATOMICS), F(LAYOUT)}},
    {"ARB_compute_variable_group_size", 110, 0, {F(VARIABLE_GROUP_SIZE)}},
    {"ARB_conservative_depth", 110, 0, {F(CONSERVATIVE_DEPTH), F(LAYOUT)}},
    {"ARB_cull_distance", 110, 0, {F(CULL_DISTANCE)}},
    {"ARB_derivative_control", 110, 0, {F(DERIVATIVE_CONTROL)}},
    {"ARB_draw_buffers", 110, 0, {0}},
    {"ARB_draw_instanced", 110, 0, {F(INSTANCE_ID_ARB), F(INSTANCE_ID)}},
    {"ARB_enhanced_layouts", 110, 0, {F(ENHANCED_LAYOUTS)}},
    {"ARB_explicit_attrib_location", 110, 0, {F(ATTRIBUTE_LOCATION), F(OUTPUT_INDEX), F(LAYOUT)}},
    {"ARB_explicit_uniform_location", 110, 0, {F(UNIFORM_LOCATION)}},
    {"ARB_fragment_coord_conventions", 110, 0, {F(COORDINATE_CONVENTIONS), F(LAYOUT)}},
    {"ARB_fragment_layer_viewport", 110, 0, {F(FRAGMENT_LAYER), F(FRAGMENT_VIEWPORT)}},
    {"ARB_fragment_shader_interlock", 110, 0, {F(INTERLOCK), F(LAYOUT)}},
    {"ARB_gpu_shader5",
     110,
     0,
     {ES_GPU_SHADER5, F(GATHER), F(GATHER_COMPONENT), F(IMPLICIT_UNSIGNED), F(INTEGER_FUNCTIONS), F(INVOCATIONS),
      F(STREAMS), F(SAMPLE_INTERPOLATION), F(SAMPLE_MASK_IN), F(BIT_ENCODING), F(PACK_4X8)}},
    {"ARB_gpu_shader_fp64", 110, 0, {F(DOUBLE)}},
    {"ARB_gpu_shader_int64", 110, 0, {F(INT64)}},
    {"ARB_post_depth_coverage", 110, 0, {F(POST_DEPTH_COVERAGE), F(LAYOUT)}},
    {"ARB_sample_shading", 110, 0, {F(SAMPLE_VARIABLES)}},
    {"ARB_separate_shader_objects", 110, 0, {F(SEPARATE_SHADERS), F(LAYOUT)}},
    {"ARB_shader_atomic_counter_ops", 110, 0, {F(COUNTER_OPERATIONS_ARB)}},
    {"ARB_shader_atomic_counters", 110, 0, {F(ATOMIC_COUNTERS)}},
    {"ARB_shader_ballot", 110, 0, {F(BALLOT)}},
    {"ARB_shader_bit_encoding", 110, 0, {F(BIT_ENCODING)}},
    {"ARB_shader_clock", 110, 0, {F(CLOCK)}},
    {"ARB_shader_draw_parameters", 110, 0, {F(DRAW_PARAMETERS_ARB)}},
    {"ARB_shader_group_vote", 110, 0, {F(VOTE_ARB)}},
    {"ARB_shader_image_load_store", 110, 0, {F(IMAGES), F(IMAGE_ATOMICS), F(IMAGE_FORMATS), F(LAYOUT)}},
    {"ARB_shader_image_size", 110, 0, {F(IMAGE_SIZE)}},
    {"ARB_shader_precision", 110, 0, {0}},
    {"ARB_shader_stencil_export", 110, 0, {F(STENCIL_EXPORT_ARB)}},
    {"ARB_shader_storage_buffer_object", 110, 0, {F(STORAGE_BLOCKS), F(MEMORY_ATOMICS), F(LAYOUT)}},
    {"ARB_shader_subroutine", 110, 0, {F(SUBROUTINES)}},
    {"ARB_shader_texture_image_samples", 110, 0, {F(QUERY_SAMPLES)}},
    {"ARB_shader_texture_lod", 110, 0, {F(TEXTURE_LOD_ARB)}},
    {"ARB_shader_viewport_layer_array", 110, 0, {F(VERTEX_LAYER), F(VERTEX_VIEWPORT)}},
    {"ARB_shading_language_420pack", 110, 0, {F(PACK420), F(BINDING), F(LAYOUT)}},
    {"ARB_shading_language_include", 110, 0, {F(INCLUDE)}},
    {"ARB_shading_language_packing", 110, 0, {F(PACK_4X8), F(PACK_SNORM_HALF), F(PACK_UNORM)}},
    {"ARB_tessellation_shader", 110, 0, {F(TESSELLATION), F(LAYOUT)}},
    {"ARB_texture_cube_map_array", 110, 0, {F(CUBE_ARRAY)}},
    {"ARB_texture_gather", 110, 0, {F(GATHER)}},
    {"ARB_texture_multisample", 110, 0, {F(MULTISAMPLE), F(MULTISAMPLE_ARRAY)}},
    {"ARB_texture_query_levels", 110, 0, {F(QUERY_LEVELS)}},
    {"ARB_texture_query_lod", 110, 0, {F(QUERY_LOD_ARB), F(QUERY_LOD)}},
    {"ARB_texture_rectangle", 110, 0, {F(RECTANGLE)}},
    {"ARB_uniform_buffer_object", 110, 0, {F(UNIFORM_BLOCKS), F(LAYOUT)}},
    {"ARB_vertex_attrib_64bit", 110, 0, {F(ATTRIBUTE_64BIT), F(DOUBLE)}},
    {"ARB_viewport_array", 110, 0, {F(VIEWPORT_ARRAY)}},
    {"ARM_shader_framebuffer_fetch_depth_stencil", 110, 100, {F(FRAMEBUFFER_FETCH_DEPTH_STENCIL)}},
    {"EXT_blend_func_extended", 0, 100, {F(DUAL_SOURCE_EXT), F(OUTPUT_INDEX)}},
    {"EXT_clip_cull_distance", 0, 300, {F(CLIP_DISTANCE), F(CULL_DISTANCE)}},
    {"EXT_conservative_depth", 0, 300, {F(CONSERVATIVE_DEPTH)}},
    {"EXT_debug_printf", 110, 100, {F(DEBUG_PRINTF)}},
    {"EXT_demote_to_helper_invocation", 110, 300, {F(DEMOTE)}},
    {"EXT_draw_buffers", 0, 100, {0}},
    {"EXT_draw_instanced", 110, 100, {F(INSTANCE_ID_EXT)}},
    {"EXT_frag_depth", 0, 100, {F(FRAGMENT_DEPTH_EXT)}},
    {"EXT_geometry_point_size", 0, 310, {F(GEOMETRY_POINT_SIZE)}},
    {"EXT_geometry_shader", 0, 310, {ES_GEOMETRY}},
    {"EXT_gpu_shader4",
     110,
     0,
     {F(GPU_SHADER4), F(INTEGERS), F(CENTROID), F(NOPERSPECTIVE), F(INSTANCE_ID), F(PRIMITIVE_ID), F(TEXTURE_ARRAY),
      F(TEXTURE_ARRAY_EXT), F(TEXTURE_BUFFER)}},
    {"EXT_gpu_shader5", 0, 310, {ES_GPU_SHADER5}},
    {"EXT_primitive_bounding_box", 0, 310, {F(BOUNDING_BOX_EXT)}},
    {"EXT_separate_shader_objects", 0, 100, {F(SEPARATE_SHADERS), F(LAYOUT)}},
    {"EXT_shader_framebuffer_fetch", 110, 100, {F(FRAMEBUFFER_FETCH), F(FRAMEBUFFER_FETCH_COHERENT)}},
    {"EXT_shader_framebuffer_fetch_non_coherent",
     110,
     100,
     {F(FRAMEBUFFER_FETCH), F(FRAMEBUFFER_FETCH_NONCOHERENT), F(LAYOUT)}},
    {"EXT_shader_group_vote", 0, 300, {F(VOTE_EXT)}},
    {"EXT_shader_image_load_formatted", 110, 0, {F(IMAGE_LOAD_FORMATTED)}},
    {"EXT_shader_implicit_conversions", 0, 310, {F(IMPLICIT_CONVERSIONS), F(IMPLICIT_UNSIGNED)}},
    {"EXT_shader_integer_mix", 110, 100, {F(INTEGER_MIX)}},
    {"EXT_shader_io_blocks", 0, 310, {F(IO_BLOCKS)}},
    {"EXT_shader_pixel_local_storage", 0, 300, {F(LOCAL_STORAGE)}},
    {"EXT_shader_texture_lod", 0, 100, {F(TEXTURE_LOD_EXT)}},
    {"EXT_shadow_samplers", 0, 100, {F(SHADOW_SAMPLERS)}},
    {"EXT_tessellation_point_size", 0, 310, {F(TESSELLATION_POINT_SIZE)}},
    {"EXT_tessellation_shader", 0, 310, {ES_TESSELLATION}},
    {"EXT_texture_array", 110, 0, {F(TEXTURE_ARRAY), F(TEXTURE_ARRAY_EXT)}},
    {"EXT_texture_buffer", 0, 310, {F(TEXTURE_BUFFER)}},
    {"EXT_texture_cube_map_array", 0, 310, {F(CUBE_ARRAY)}},
    {"EXT_texture_query_lod", 0, 300, {F(QUERY_LOD_ARB)}},
    {"EXT_texture_shadow_lod", 110, 300, {F(SHADOW_LOD)}},
    {"INTEL_shader_atomic_float_minmax", 110, 0, {F(ATOMIC_FLOAT_MINMAX), F(ATOMIC_FLOAT_EXCHANGE)}},
    {"KHR_blend_equation_advanced", 110, 100, {F(BLEND_ADVANCED)}},
    {SUBGROUP "_arithmetic", 140, 310, {F(SUBGROUP_BASIC), F(SUBGROUP_ARITHMETIC)}},
    {SUBGROUP "_ballot", 140, 310, {F(SUBGROUP_BASIC), F(SUBGROUP_BALLOT)}},
    {SUBGROUP "_basic", 140, 310, {F(SUBGROUP_BASIC)}},
    {SUBGROUP "_clustered", 140, 310, {F(SUBGROUP_BASIC), F(SUBGROUP_CLUSTERED)}},
    {SUBGROUP "_quad", 140, 310, {F(SUBGROUP_BASIC), F(SUBGROUP_QUAD)}},
    {SUBGROUP "_shuffle", 140, 310, {F(SUBGROUP_BASIC), F(SUBGROUP_SHUFFLE)}},
    {SUBGROUP "_shuffle_relative", 140, 310, {F(SUBGROUP_BASIC), F(SUBGROUP_SHUFFLE_RELATIVE)}},
    {SUBGROUP "_vote", 140, 310, {F(SUBGROUP_BASIC), F(SUBGROUP_VOTE)}},
    {"MESA_shader_integer_functions", 110, 300, {F(INTEGER_FUNCTIONS), F(IMPLICIT_UNSIGNED)}},
    {"NV_image_formats", 0, 310, {F(IMAGE_FORMATS)}},
    {"NV_shader_atomic_float", 110, 0, {F(ATOMIC_FLOAT_ADD), F(ATOMIC_FLOAT_EXCHANGE)}},
    {"NV_shader_noperspective_interpolation", 0, 300, {F(NOPERSPECTIVE)}},
    {"OES_EGL_image_external", 0, 100, {F(EXTERNAL_TEXTURE)}},
    {"OES_EGL_image_external_essl3", 0, 300, {F(EXTERNAL_TEXTURE), F(EXTERNAL_TEXTURE_ESSL3)}},
    {"OES_geometry_point_size", 0, 310, {F(GEOMETRY_POINT_SIZE)}},
    {"OES_geometry_shader", 0, 310, {ES_GEOMETRY}},
    {"OES_gpu_shader5", 0, 310, {ES_GPU_SHADER5}},
    {"OES_primitive_bounding_box", 0, 310, {F(BOUNDING_BOX_OES)}},
    {"OES_sample_variables", 0, 300, {F(SAMPLE_VARIABLES), F(SAMPLE_MASK_IN)}},
    {"OES_shader_image_atomic", 0, 310, {F(IMAGE_ATOMICS)}},
    {"OES_shader_io_blocks", 0, 310, {F(IO_BLOCKS)}},
    {"OES_shader_multisample_interpolation", 0, 300, {F(SAMPLE_INTERPOLATION)}},
    {"OES_standard_derivatives", 0, 100, {F(DERIVATIVES)}},
    {"OES_tessellation_point_size", 0, 310, {F(TESSELLATION_POINT_SIZE)}},
    {"OES_tessellation_shader", 0, 310, {ES_TESSELLATION}},
    {"OES_texture_3D", 0, 100, {F(TEXTURE_3D)}},
    {"OES_texture_buffer", 0, 310, {F(TEXTURE_BUFFER)}},
    {"OES_texture_cube_map_array", 0, 310, {F(CUBE_ARRAY)}},
    {"OES_texture_storage_multisample_2d_array", 0, 310, {F(MULTISAMPLE_ARRAY)}},
    {"OES_viewport_array", 0, 310, {F(VIEWPORT_ARRAY), F(FRAGMENT_VIEWPORT)}},
    {"OVR_multiview", 130, 300, {F(MULTIVIEW), F(LAYOUT)}},
    {"OVR_multiview2", 130, 300, {F(MULTIVIEW), F(LAYOUT)}},
};
_Static_assert(ARRAY_LENGTH(extensions) <= GLSL_MAX_EXTENSIONS, "struct language has a flag for each extension");

/* What enabling GL_ANDROID_extension_pack_es31a enables with it. */
static const char android_pack[][46] = {
    "KHR_blend_equation_advanced",
    "OES_sample_variables",
    "OES_shader_image_atomic",
    "OES_shader_multisample_interpolation",
    "OES_texture_storage_multisample_2d_array",
    "EXT_geometry_shader",
    "EXT_gpu_shader5",
    "EXT_primitive_bounding_box",
    "EXT_shader_io_blocks",
    "EXT_tessellation_shader",
    "EXT_texture_buffer",
    "EXT_texture_cube_map_array",
};

static void update_features(struct compiler *c)
{
    struct language *language = &c->language;
    bool *features = language->features;
    for (unsigned i = 0; i < FEATURE_COUNT; i++)
        features[i] = glsl_version(c, first_versions[i].desktop, first_versions[i].es);
    features[F(COMPATIBILITY)] = language->compatibility_profile;
    features[F(DEPRECATED)] = language->compatibility_profile || !glsl_version(c, 420, 300);
    features[F(VARYING)] = language->compatibility_profile || !glsl_version(c, c->options->stored ? 0 : 420, 300);

    for (unsigned i = 0; i < ARRAY_LENGTH(extensions); i++) {
        for (unsigned k = 0; language->enabled[i] && k < ARRAY_LENGTH(extensions[i].features); k++)
            features[extensions[i].features[k]] = true;
    }
    features[F(NEVER)] = false;
    features[F(VARYING_FLOATS)] = features[F(VARYING)] && !language->es;
    features[F(PACK_UNORM)] |= features[F(PACK_4X8)];
}

static int find_extension(const char *name)
{
    for (unsigned i = 0; i < ARRAY_LENGTH(extensions); i++) {
        if (glsl_same_text(extensions[i].name, name))
            return (int)i;
    }
    return -1;
}

static bool is_version(unsigned version, bool es)
{
    if (es)
        return version == 100 || version == 300 || version == 310 || version == 320;
    return version % 10 == 0 &&
           ((version >= 110 && version <= 150) || version == 330 || (version >= 400 && version <= 460));
}

void glsl_set_version(struct compiler *c, unsigned version, const char *profile)
{
    const struct glsl_options *options = c->options;
    bool es = profile && !strcmp(profile, "es"), compatibility = profile && !strcmp(profile, "compatibility");
    if (profile && !es && !compatibility && strcmp(profile, "core") != 0)
        glsl_error(c, "`%s' is not a profile: use core, compatibility or es", profile);
    if (profile && version < 150)
        glsl_error(c, "#version %u takes no profile", version);
    es |= version == 100;

    unsigned newest = es ? options->max_es_version : options->es ? 0 : options->max_version;
    if (!is_version(version, es) || version > newest)
        glsl_error(c, "GLSL%s %u.%02u is not supported by this context", es ? " ES" : "", version / 100, version % 100);
    if (compatibility && !options->compatibility)
        glsl_error(c, "the compatibility profile needs a compatibility context");

    c->language.version = version;
    c->language.es = es;
    /* This extension is older than #extension, so it starts enabled. */
    c->language.enabled[find_extension("ARB_texture_rectangle")] = !es;
    c->language.compatibility_profile =
        !es && (compatibility || version < 140 || (version == 140 && options->compatibility));
    update_features(c);
}

/* The index of an extension that this shader may enable, or -1. A desktop context does not list the ES extensions, but
 * it has what they add, unless that takes commands of their own. */
static int find_available_extension(const struct compiler *c, const char *name)
{
    int index = strncmp(name, "GL_", 3) ? -1 : find_extension(name + 3);
    if (index < 0 || !glsl_version(c, extensions[index].desktop, extensions[index].es))
        return -1;
    bool implied = c->language.es && !c->options->es && !extensions[index].desktop && !strstr(name, "EGL") &&
                   !strstr(name, "local_storage");
    if (!strncmp(name + 3, SUBGROUP, strlen(SUBGROUP)))
        name = "GL_" SUBGROUP;
    /* No context lists this one, which belongs to the language alone. */
    implied |= extensions[index].features[0] == FEATURE_DEBUG_PRINTF;
    return implied || c->options->has_extension(c->options->data, name) ? index : -1;
}

static void set_all_extensions(struct compiler *c, bool enabled)
{
    for (unsigned i = 0; i < ARRAY_LENGTH(extensions); i++) {
        char name[sizeof(extensions[i].name) + 3] = "GL_";
        memcpy(name + 3, extensions[i].name, sizeof(extensions[i].name));
        c->language.enabled[i] = enabled && find_available_extension(c, name) >= 0;
    }
    /* This one changes what a sampler is, so a shader that got it unawares could not call another's functions. */
    c->language.enabled[find_extension("ARB_bindless_texture")] = false;
}

void glsl_set_extension(struct compiler *c, const char *name, const char *behavior)
{
    bool require = !strcmp(behavior, "require"), enable = require || !strcmp(behavior, "enable");
    bool warn = !strcmp(behavior, "warn");
    if (!enable && !warn && strcmp(behavior, "disable") != 0)
        glsl_error(c, "`%s' is not a behavior: use require, enable, warn or disable", behavior);

    int index = find_available_extension(c, name);
    if (!strcmp(name, "all")) {
        if (enable)
            glsl_error(c, "cannot %s all extensions", behavior);
        set_all_extensions(c, warn);
    } else if (index >= 0) {
        c->language.enabled[index] = enable || warn;
        for (unsigned i = 0; !strcmp(name, "GL_ANDROID_extension_pack_es31a") && i < ARRAY_LENGTH(android_pack); i++)
            c->language.enabled[find_extension(android_pack[i])] = enable || warn;
    } else if (require) {
        glsl_error(c, "extension `%s' is not supported", name);
    } else {
        glsl_warning(c, "extension `%s' is not supported", name);
    }
    update_features(c);
}

bool glsl_is_predefined(const struct compiler *c, const char *name)
{
    const struct language *language = &c->language;
    if (!strcmp(name, "GL_ES"))
        return language->es;
    if (!strcmp(name, "GL_es_profile"))
        return glsl_version(c, 0, 300);
    if (!strcmp(name, "GL_core_profile"))
        return glsl_version(c, 150, 0) && !language->compatibility_profile;
    if (!strcmp(name, "GL_compatibility_profile"))
        return glsl_version(c, 150, 0) && language->compatibility_profile;
    if (!strcmp(name, "GL_FRAGMENT_PRECISION_HIGH"))
        return glsl_version(c, 130, 100);
    return find_available_extension(c, name) >= 0;
}

static const char *extension_with(const struct compiler *c, enum feature feature)
{
    for (const struct extension *extension = extensions; extension < extensions + ARRAY_LENGTH(extensions);
         extension++) {
        if (glsl_version(c, extension->desktop, extension->es) &&
            memchr(extension->features, feature, sizeof(extension->features)))
            return extension->name;
    }
    return NULL;
}

void glsl_require(struct compiler *c, enum feature feature, const char *what)
{
    if (glsl_has(c, feature))
        return;
    const char *dialect = c->language.es ? "GLSL ES" : "GLSL", *extension = feature ? extension_with(c, feature) : NULL;
    unsigned version = c->language.es ? first_versions[feature].es : first_versions[feature].desktop;
    if (version)
        glsl_error(c, "%s needs %s %u.%02u%s%s", what, dialect, version / 100, version % 100,
                   extension ? " or GL_" : "", extension ? extension : "");
    if (extension)
        glsl_error(c, "%s needs GL_%s", what, extension);
    glsl_error(c, "%s is not allowed in %s %u.%02u", what, dialect, c->language.version / 100,
               c->language.version % 100);
}
