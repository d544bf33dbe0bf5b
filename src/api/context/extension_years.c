#include "api/context/extension_years.h"

#include <string.h>

#include "util/macros.h"

#define PREFIX_LENGTH (sizeof("GL_") - 1)
/* For an extension that is not in the table. */
#define NEWEST_YEAR 2025

/* Each name has a space on either side. */
static const struct {
    unsigned year;
    const char *names;
} years[] = {
    {1994, " ARB_multisample "},
    {1995, " EXT_abgr EXT_bgra EXT_blend_color EXT_blend_minmax EXT_blend_subtract EXT_copy_texture EXT_subtexture "
           "EXT_texture_object EXT_vertex_array "},
    {1996, " EXT_compiled_vertex_array EXT_texture EXT_texture3D IBM_rasterpos_clip "},
    {1997, " ARB_point_parameters EXT_draw_range_elements EXT_packed_pixels EXT_point_parameters EXT_rescale_normal "
           "EXT_separate_specular_color EXT_texture_edge_clamp SGIS_generate_mipmap SGIS_texture_border_clamp "
           "SGIS_texture_edge_clamp SGIS_texture_lod "},
    {1998, " ARB_framebuffer_sRGB ARB_multitexture EXT_framebuffer_sRGB IBM_multimode_draw_arrays "
           "IBM_texture_mirrored_repeat "},
    {1999, " 3DFX_texture_compression_FXT1 ARB_texture_cube_map ARB_texture_env_add ARB_transpose_matrix "
           "EXT_blend_func_separate EXT_fog_coord EXT_multi_draw_arrays EXT_secondary_color EXT_texture_env_add "
           "EXT_texture_filter_anisotropic EXT_texture_lod_bias INGR_blend_func_separate NV_blend_square "
           "NV_light_max_exponent NV_texgen_reflection NV_texture_env_combine4 S3_s3tc SUN_multi_draw_arrays "},
    {2000,
     " ARB_texture_border_clamp ARB_texture_compression EXT_framebuffer_object EXT_texture_compression_s3tc "
     "EXT_texture_env_combine EXT_texture_env_dot3 MESA_window_pos NV_packed_depth_stencil NV_texture_rectangle "},
    {2001, " ARB_depth_texture ARB_occlusion_query ARB_shadow ARB_texture_env_combine ARB_texture_env_crossbar "
           "ARB_texture_env_dot3 ARB_texture_mirrored_repeat ARB_window_pos ATI_fragment_shader EXT_stencil_two_side "
           "EXT_texture_cube_map NV_copy_depth_to_color NV_depth_clamp NV_fog_distance NV_half_float "},
    {2002,
     " APPLE_packed_pixels ARB_draw_buffers ARB_fragment_program ARB_fragment_shader ARB_shader_objects "
     "ARB_vertex_program ARB_vertex_shader ATI_draw_buffers ATI_texture_env_combine3 ATI_texture_float "
     "EXT_shadow_funcs EXT_stencil_wrap MESA_pack_invert NV_primitive_restart OES_byte_coordinates OES_fixed_point "
     "OES_stencil_wrap "},
    {2003, " ARB_depth_clamp ARB_fragment_program_shadow ARB_half_float_pixel ARB_occlusion_query2 ARB_point_sprite "
           "ARB_shading_language_100 ARB_sync ARB_texture_non_power_of_two ARB_vertex_buffer_object "
           "ATI_blend_equation_separate EXT_blend_equation_separate OES_compressed_paletted_texture OES_query_matrix "
           "OES_read_format OES_single_precision "},
    {2004, " ARB_color_buffer_float ARB_pixel_buffer_object ARB_texture_compression_rgtc ARB_texture_float "
           "ARB_texture_rectangle ATI_texture_compression_3dc EXT_packed_float EXT_pixel_buffer_object "
           "EXT_texture_compression_dxt1 EXT_texture_compression_rgtc EXT_texture_mirror_clamp EXT_texture_rectangle "
           "EXT_texture_sRGB EXT_texture_shared_exponent OES_draw_texture OES_point_size_array OES_point_sprite "},
    {2005, " ARB_framebuffer_object EXT_framebuffer_blit EXT_framebuffer_multisample EXT_packed_depth_stencil "
           "EXT_texture_format_BGRA8888 OES_compressed_ETC1_RGB8_texture OES_depth24 OES_element_index_uint "
           "OES_fbo_render_mipmap OES_framebuffer_object OES_mapbuffer OES_rgb8_rgba8 OES_standard_derivatives "
           "OES_stencil8 OES_texture_3D OES_texture_env_crossbar OES_texture_float OES_texture_float_linear "
           "OES_texture_half_float OES_texture_half_float_linear OES_texture_mirrored_repeat OES_texture_npot "
           "OES_vertex_half_float "},
    {2006,
     " ARB_vertex_array_object ATI_separate_stencil ATI_texture_mirror_once EXT_draw_buffers2 EXT_draw_instanced "
     "EXT_gpu_program_parameters EXT_gpu_shader4 EXT_texture_array EXT_texture_compression_latc EXT_texture_integer "
     "EXT_texture_sRGB_decode EXT_timer_query OES_EGL_image OES_depth_texture "},
    {2007, " EXT_texture_buffer_object OES_packed_depth_stencil OES_texture_cube_map "},
    {2008, " AMD_texture_texture4 ARB_copy_buffer ARB_depth_buffer_float ARB_draw_instanced ARB_half_float_vertex "
           "ARB_instanced_arrays ARB_map_buffer_range ARB_texture_buffer_object ARB_texture_rg ARB_texture_swizzle "
           "ARB_vertex_array_bgra EXT_texture_swizzle EXT_texture_type_2_10_10_10_REV EXT_vertex_array_bgra "
           "NV_conditional_render OES_get_program_binary "},
    {2009,
     " AMD_conservative_depth AMD_draw_buffers_blend AMD_seamless_cubemap_per_texture AMD_shader_stencil_export "
     "APPLE_texture_max_level ARB_ES2_compatibility ARB_blend_func_extended ARB_compatibility ARB_debug_output "
     "ARB_draw_buffers_blend ARB_draw_elements_base_vertex ARB_explicit_attrib_location "
     "ARB_fragment_coord_conventions ARB_provoking_vertex ARB_sample_shading ARB_sampler_objects "
     "ARB_seamless_cube_map ARB_shader_stencil_export ARB_shader_texture_lod ARB_tessellation_shader "
     "ARB_texture_buffer_object_rgb32 ARB_texture_cube_map_array ARB_texture_gather ARB_texture_multisample "
     "ARB_texture_query_lod ARB_texture_rgb10_a2ui ARB_uniform_buffer_object ARB_vertex_type_2_10_10_10_rev "
     "EXT_discard_framebuffer EXT_provoking_vertex EXT_read_format_bgra EXT_texture_snorm MESA_texture_signed_rgba "
     "NV_copy_image NV_pack_subimage NV_texture_barrier OES_blend_equation_separate OES_blend_func_separate "
     "OES_blend_subtract ATI_meminfo "},
    {2010, " ARB_draw_indirect ARB_get_program_binary ARB_gpu_shader5 ARB_gpu_shader_fp64 ARB_robustness "
           "ARB_separate_shader_objects ARB_shader_bit_encoding ARB_shader_precision ARB_shader_subroutine "
           "ARB_texture_compression_bptc ARB_timer_query ARB_transform_feedback2 ARB_transform_feedback3 "
           "ARB_vertex_attrib_64bit ARB_viewport_array EXT_direct_state_access EXT_frag_depth EXT_vertex_attrib_64bit "
           "NV_fbo_color_attachments OES_EGL_image_external OES_EGL_sync OES_vertex_array_object OES_viewport_array "},
    {2011,
     " AMD_multi_draw_indirect ANGLE_pack_reverse_row_order ANGLE_texture_compression_dxt3 "
     "ANGLE_texture_compression_dxt5 ARB_base_instance ARB_compressed_texture_pixel_storage ARB_conservative_depth "
     "ARB_internalformat_query ARB_map_buffer_alignment ARB_shader_atomic_counters ARB_shader_image_load_store "
     "ARB_shading_language_420pack ARB_shading_language_packing ARB_texture_storage ARB_transform_feedback_instanced"
     " EXT_framebuffer_multisample_blit_scaled EXT_occlusion_query_boolean EXT_robustness EXT_texture_rg "
     "EXT_transform_feedback EXT_unpack_subimage NV_draw_buffers NV_read_buffer NV_read_depth NV_read_depth_stencil "
     "NV_read_stencil EXT_texture_storage EXT_shadow_samplers EXT_multisampled_render_to_texture "},
    {2012,
     " AMD_query_buffer_object AMD_shader_trinary_minmax AMD_vertex_shader_layer AMD_vertex_shader_viewport_index "
     "ARB_ES3_compatibility ARB_arrays_of_arrays ARB_clear_buffer_object ARB_compute_shader ARB_copy_image "
     "ARB_explicit_uniform_location ARB_fragment_layer_viewport ARB_framebuffer_no_attachments "
     "ARB_invalidate_subdata ARB_multi_draw_indirect ARB_program_interface_query ARB_robust_buffer_access_behavior "
     "ARB_shader_image_size ARB_shader_storage_buffer_object ARB_stencil_texturing ARB_texture_buffer_range "
     "ARB_texture_query_levels ARB_texture_storage_multisample ARB_texture_view ARB_vertex_attrib_binding "
     "EXT_draw_buffers EXT_map_buffer_range KHR_debug KHR_robustness KHR_texture_compression_astc_ldr "
     "NV_pixel_buffer_object NV_shader_atomic_float OES_depth_texture_cube_map OES_required_internalformat "
     "OES_surfaceless_context APPLE_sync NV_generate_mipmap_sRGB "},
    {2013,
     " AMD_pinned_memory ARB_buffer_storage ARB_clear_texture ARB_enhanced_layouts ARB_indirect_parameters "
     "ARB_internalformat_query2 ARB_multi_bind ARB_query_buffer_object ARB_seamless_cubemap_per_texture "
     "ARB_shader_draw_parameters ARB_shader_group_vote ARB_shading_language_include ARB_texture_mirror_clamp_to_edge"
     " ARB_texture_stencil8 ARB_vertex_type_10f_11f_11f_rev EXT_color_buffer_float EXT_debug_label "
     "EXT_sRGB_write_control EXT_separate_shader_objects EXT_shader_framebuffer_fetch EXT_shader_group_vote "
     "EXT_shader_implicit_conversions EXT_shader_integer_mix EXT_tessellation_point_size EXT_tessellation_shader "
     "ARB_bindless_texture ARB_compute_variable_group_size NVX_gpu_memory_info "},
    {2014, " ANDROID_extension_pack_es31a ARB_ES3_1_compatibility ARB_clip_control ARB_conditional_render_inverted "
           "ARB_cull_distance ARB_derivative_control ARB_direct_state_access ARB_get_texture_sub_image "
           "ARB_pipeline_statistics_query ARB_shader_texture_image_samples ARB_texture_barrier "
           "ARB_transform_feedback_overflow_query ARM_shader_framebuffer_fetch_depth_stencil EXT_base_instance "
           "EXT_compressed_ETC1_RGB8_sub_texture EXT_copy_image EXT_draw_buffers_indexed EXT_draw_elements_base_vertex "
           "EXT_gpu_shader5 EXT_polygon_offset_clamp EXT_primitive_bounding_box EXT_render_snorm EXT_shader_io_blocks "
           "EXT_texture_border_clamp EXT_texture_buffer EXT_texture_cube_map_array EXT_texture_norm16 EXT_texture_view "
           "KHR_blend_equation_advanced KHR_blend_equation_advanced_coherent KHR_context_flush_control "
           "KHR_robust_buffer_access_behavior NV_image_formats NV_shader_noperspective_interpolation OES_copy_image "
           "OES_draw_buffers_indexed OES_draw_elements_base_vertex OES_gpu_shader5 OES_primitive_bounding_box "
           "OES_sample_shading OES_sample_variables OES_shader_io_blocks OES_shader_multisample_interpolation "
           "OES_tessellation_point_size OES_tessellation_shader OES_texture_border_clamp OES_texture_buffer "
           "OES_texture_cube_map_array OES_texture_stencil8 OES_texture_storage_multisample_2d_array OES_texture_view "
           "EXT_shader_pixel_local_storage NV_conservative_raster "},
    {2015,
     " ARB_ES3_2_compatibility ARB_gpu_shader_int64 ARB_parallel_shader_compile ARB_post_depth_coverage "
     "ARB_shader_atomic_counter_ops ARB_shader_ballot ARB_shader_clock ARB_shader_viewport_layer_array "
     "ARB_texture_filter_minmax EXT_blend_func_extended EXT_buffer_storage EXT_float_blend EXT_geometry_point_size "
     "EXT_geometry_shader EXT_texture_filter_minmax EXT_texture_sRGB_R8 EXT_texture_sRGB_RG8 KHR_no_error "
     "KHR_texture_compression_astc_sliced_3d OES_EGL_image_external_essl3 OES_geometry_point_size "
     "OES_geometry_shader OES_shader_image_atomic ARB_fragment_shader_interlock ARB_sample_locations OVR_multiview "
     "OVR_multiview2 OVR_multiview_multisampled_render_to_texture "},
    {2016, " ARB_gl_spirv ARB_spirv_extensions EXT_clear_texture EXT_clip_cull_distance EXT_disjoint_timer_query "
           "EXT_texture_compression_s3tc_srgb MESA_shader_integer_functions EXT_conservative_depth "
           "EXT_multisampled_render_to_texture2 EXT_window_rectangles "},
    {2017, " ARB_polygon_offset_clamp ARB_texture_filter_anisotropic EXT_clip_control EXT_color_buffer_half_float "
           "EXT_texture_compression_bptc EXT_texture_mirror_clamp_to_edge KHR_parallel_shader_compile "
           "NV_alpha_to_coverage_dither_control "},
    {2018, " EXT_EGL_image_storage EXT_shader_framebuffer_fetch_non_coherent EXT_texture_shadow_lod "
           "INTEL_shader_atomic_float_minmax MESA_framebuffer_flip_y "},
    {2019, " EXT_EGL_sync EXT_depth_clamp EXT_texture_query_lod KHR_shader_subgroup "},
    {2021, " MESA_bgra MESA_sampler_objects "},
};

static bool is_listed(const char *list, const char *name)
{
    for (const char *found = list; *name && (found = strstr(found + 1, name));) {
        if (found[-1] == ' ' && found[strlen(name)] == ' ')
            return true;
    }
    return false;
}

static bool is_from(size_t row, const char *name)
{
    name += strnlen(name, PREFIX_LENGTH);
    if (row < ARRAY_LENGTH(years))
        return is_listed(years[row].names, name);
    while (row--) {
        if (is_listed(years[row].names, name))
            return false;
    }
    return true;
}

void extension_years_limit(char *text, const char *const *names, unsigned count, unsigned last_year)
{
    for (size_t row = 0; row <= ARRAY_LENGTH(years); row++) {
        unsigned year = row < ARRAY_LENGTH(years) ? years[row].year : NEWEST_YEAR;
        for (unsigned i = 0; year <= last_year && i < count; i++) {
            if (is_from(row, names[i])) {
                text = stpcpy(text, names[i]);
                *text++ = ' ';
            }
        }
    }
    *text = 0;
}
