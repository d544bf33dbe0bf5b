/* Each version is made of the extensions that it took in, as the appendices of the specification list them. An API gets
 * the version before the first that lacks one. The table names desktop extensions only: ES 2.0 to 3.2 are subsets of
 * desktop GL, for which its compatibility extensions vouch. */
#include "api/context/versions.h"

#define MOST_NEEDS 24
#define NEED(name) (EXTENSION_##name + 1)

struct version {
    uint8_t number;
    uint16_t needs[MOST_NEEDS]; /* up to a zero */
};

static const struct version desktop_versions[] = {
    {14, {0}},
    {15, {NEED(ARB_occlusion_query), NEED(ARB_vertex_buffer_object)}},
    {20,
     {NEED(ARB_draw_buffers), NEED(ARB_fragment_shader), NEED(ARB_point_sprite), NEED(ARB_shader_objects),
      NEED(ARB_texture_non_power_of_two), NEED(ARB_vertex_shader), NEED(EXT_blend_equation_separate)}},
    {21, {NEED(ARB_pixel_buffer_object), NEED(EXT_texture_sRGB)}},
    {30,
     {NEED(ARB_depth_buffer_float), NEED(ARB_framebuffer_object), NEED(ARB_framebuffer_sRGB),
      NEED(ARB_half_float_vertex), NEED(ARB_map_buffer_range), NEED(ARB_shader_texture_lod),
      NEED(ARB_texture_compression_rgtc), NEED(ARB_texture_float), NEED(ARB_texture_rg), NEED(ARB_vertex_array_object),
      NEED(EXT_draw_buffers2), NEED(EXT_packed_float), NEED(EXT_texture_array), NEED(EXT_texture_integer),
      NEED(EXT_texture_shared_exponent), NEED(EXT_transform_feedback), NEED(NV_conditional_render)}},
    {31,
     {NEED(ARB_copy_buffer), NEED(ARB_draw_instanced), NEED(ARB_texture_buffer_object), NEED(ARB_texture_rectangle),
      NEED(ARB_uniform_buffer_object), NEED(EXT_texture_snorm)}},
    {32,
     {NEED(ARB_depth_clamp), NEED(ARB_draw_elements_base_vertex), NEED(ARB_fragment_coord_conventions),
      NEED(ARB_provoking_vertex), NEED(ARB_seamless_cube_map), NEED(ARB_sync), NEED(ARB_texture_multisample),
      NEED(ARB_vertex_array_bgra)}},
    {33,
     {NEED(ARB_blend_func_extended), NEED(ARB_explicit_attrib_location), NEED(ARB_instanced_arrays),
      NEED(ARB_occlusion_query2), NEED(ARB_sampler_objects), NEED(ARB_shader_bit_encoding),
      NEED(ARB_texture_rgb10_a2ui), NEED(ARB_texture_swizzle), NEED(ARB_timer_query),
      NEED(ARB_vertex_type_2_10_10_10_rev)}},
    {40,
     {NEED(ARB_draw_buffers_blend), NEED(ARB_draw_indirect), NEED(ARB_gpu_shader5), NEED(ARB_gpu_shader_fp64),
      NEED(ARB_sample_shading), NEED(ARB_shader_subroutine), NEED(ARB_tessellation_shader),
      NEED(ARB_texture_buffer_object_rgb32), NEED(ARB_texture_cube_map_array), NEED(ARB_texture_gather),
      NEED(ARB_texture_query_lod), NEED(ARB_transform_feedback2), NEED(ARB_transform_feedback3)}},
    {41,
     {NEED(ARB_ES2_compatibility), NEED(ARB_get_program_binary), NEED(ARB_separate_shader_objects),
      NEED(ARB_shader_precision), NEED(ARB_vertex_attrib_64bit), NEED(ARB_viewport_array)}},
    {42,
     {NEED(ARB_base_instance), NEED(ARB_compressed_texture_pixel_storage), NEED(ARB_conservative_depth),
      NEED(ARB_internalformat_query), NEED(ARB_map_buffer_alignment), NEED(ARB_shader_atomic_counters),
      NEED(ARB_shader_image_load_store), NEED(ARB_shading_language_420pack), NEED(ARB_shading_language_packing),
      NEED(ARB_texture_compression_bptc), NEED(ARB_texture_storage), NEED(ARB_transform_feedback_instanced)}},
    {43,
     {NEED(ARB_ES3_compatibility),
      NEED(ARB_arrays_of_arrays),
      NEED(ARB_clear_buffer_object),
      NEED(ARB_compute_shader),
      NEED(ARB_copy_image),
      NEED(ARB_explicit_uniform_location),
      NEED(ARB_fragment_layer_viewport),
      NEED(ARB_framebuffer_no_attachments),
      NEED(ARB_internalformat_query2),
      NEED(ARB_invalidate_subdata),
      NEED(ARB_multi_draw_indirect),
      NEED(ARB_program_interface_query),
      NEED(ARB_robust_buffer_access_behavior),
      NEED(ARB_shader_image_size),
      NEED(ARB_shader_storage_buffer_object),
      NEED(ARB_stencil_texturing),
      NEED(ARB_texture_buffer_range),
      NEED(ARB_texture_query_levels),
      NEED(ARB_texture_storage_multisample),
      NEED(ARB_texture_view),
      NEED(ARB_vertex_attrib_binding),
      NEED(KHR_debug)}},
    {44,
     {NEED(ARB_buffer_storage), NEED(ARB_clear_texture), NEED(ARB_enhanced_layouts), NEED(ARB_multi_bind),
      NEED(ARB_query_buffer_object), NEED(ARB_texture_mirror_clamp_to_edge), NEED(ARB_texture_stencil8),
      NEED(ARB_vertex_type_10f_11f_11f_rev)}},
    {45,
     {NEED(ARB_ES3_1_compatibility), NEED(ARB_clip_control), NEED(ARB_conditional_render_inverted),
      NEED(ARB_cull_distance), NEED(ARB_derivative_control), NEED(ARB_direct_state_access),
      NEED(ARB_get_texture_sub_image), NEED(ARB_shader_texture_image_samples), NEED(ARB_texture_barrier),
      NEED(KHR_context_flush_control), NEED(KHR_robustness)}},
    {46,
     {NEED(ARB_gl_spirv), NEED(ARB_indirect_parameters), NEED(ARB_pipeline_statistics_query),
      NEED(ARB_polygon_offset_clamp), NEED(ARB_shader_atomic_counter_ops), NEED(ARB_shader_draw_parameters),
      NEED(ARB_shader_group_vote), NEED(ARB_spirv_extensions), NEED(ARB_texture_filter_anisotropic),
      NEED(ARB_transform_feedback_overflow_query), NEED(KHR_no_error)}},
};

static const struct version es_versions[] = {
    {20,
     {NEED(ARB_ES2_compatibility), NEED(ARB_fragment_shader), NEED(ARB_framebuffer_object), NEED(ARB_vertex_shader)}},
    {30,
     {NEED(ARB_ES3_compatibility), NEED(ARB_sampler_objects), NEED(ARB_texture_storage),
      NEED(ARB_uniform_buffer_object)}},
    {31,
     {NEED(ARB_ES3_1_compatibility), NEED(ARB_compute_shader), NEED(ARB_separate_shader_objects),
      NEED(ARB_shader_image_load_store)}},
    {32,
     {NEED(ARB_ES3_2_compatibility), NEED(ARB_tessellation_shader), NEED(KHR_blend_equation_advanced),
      NEED(KHR_texture_compression_astc_ldr)}},
};

static unsigned highest_of(const struct version *versions, size_t count, const bool *extensions)
{
    unsigned highest = 0;
    for (size_t i = 0; i < count; i++) {
        for (const uint16_t *need = versions[i].needs; *need; need++) {
            if (!extensions[*need - 1])
                return highest;
        }
        highest = versions[i].number;
    }
    return highest;
}

unsigned versions_highest(enum context_api api, const bool extensions[EXTENSION_COUNT])
{
    if (api == API_ES1)
        return 11;
    if (api == API_ES2)
        return highest_of(es_versions, ARRAY_LENGTH(es_versions), extensions);
    return highest_of(desktop_versions, ARRAY_LENGTH(desktop_versions), extensions);
}
