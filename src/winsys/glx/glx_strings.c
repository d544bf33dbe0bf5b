/* Versions, extension lists and GLX_MESA_query_renderer. Kiln is both the client and the server. */
#include <stdio.h>
#include <unistd.h>

#include "winsys/glx/glx_objects.h"

static const char extensions[] =
    "GLX_ARB_context_flush_control GLX_ARB_create_context GLX_ARB_create_context_no_error "
    "GLX_ARB_create_context_profile GLX_ARB_create_context_robustness GLX_ARB_fbconfig_float GLX_ARB_framebuffer_sRGB "
    "GLX_ARB_get_proc_address GLX_ARB_multisample GLX_EXT_buffer_age GLX_EXT_create_context_es2_profile "
    "GLX_EXT_create_context_es_profile GLX_EXT_framebuffer_sRGB GLX_EXT_get_drawable_type GLX_EXT_no_config_context "
    "GLX_EXT_swap_control GLX_EXT_swap_control_tear GLX_EXT_texture_from_pixmap GLX_EXT_visual_info "
    "GLX_EXT_visual_rating "
    "GLX_MESA_copy_sub_buffer GLX_MESA_query_renderer GLX_MESA_swap_control GLX_OML_swap_method GLX_OML_sync_control "
    "GLX_SGIS_multisample "
    "GLX_SGIX_fbconfig GLX_SGIX_pbuffer GLX_SGIX_visual_select_group GLX_SGI_make_current_read GLX_SGI_swap_control "
    "GLX_SGI_video_sync ";

Bool glXQueryVersion(Display *dpy, int *maj, int *min)
{
    if (maj)
        *maj = 1;
    if (min)
        *min = 4;
    return dpy != NULL;
}

const char *glXGetClientString(UNUSED Display *dpy, int name)
{
    return name == GLX_VENDOR ? "Kiln" : name == GLX_VERSION ? "1.4" : name == GLX_EXTENSIONS ? extensions : NULL;
}

const char *glXQueryServerString(Display *dpy, int screen, int name)
{
    return glx_screen(dpy, screen) ? glXGetClientString(dpy, name) : NULL;
}

const char *glXQueryExtensionsString(Display *dpy, int screen)
{
    return glXQueryServerString(dpy, screen, GLX_EXTENSIONS);
}

static bool write_version(enum context_api api, unsigned *value)
{
    value[0] = driver_max_version(api) / 10;
    value[1] = driver_max_version(api) % 10;
    return true;
}

static bool query_integer(int attribute, unsigned *value)
{
    switch (attribute) {
    case GLX_RENDERER_VENDOR_ID_MESA:
    case GLX_RENDERER_DEVICE_ID_MESA: *value = 0xffffffff; return true; /* not on a PCI bus */
    case GLX_RENDERER_VERSION_MESA: return sscanf(KILN_VERSION, "%u.%u.%u", &value[0], &value[1], &value[2]) == 3;
    case GLX_RENDERER_ACCELERATED_MESA: *value = False; return true;
    case GLX_RENDERER_VIDEO_MEMORY_MESA:
        *value = (unsigned)((sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)) >> 20);
        return true;
    case GLX_RENDERER_UNIFIED_MEMORY_ARCHITECTURE_MESA: *value = True; return true;
    case GLX_RENDERER_PREFERRED_PROFILE_MESA: *value = GLX_CONTEXT_CORE_PROFILE_BIT_ARB; return true;
    case GLX_RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA: return write_version(API_CORE, value);
    case GLX_RENDERER_OPENGL_COMPATIBILITY_PROFILE_VERSION_MESA: return write_version(API_COMPATIBILITY, value);
    case GLX_RENDERER_OPENGL_ES_PROFILE_VERSION_MESA: return write_version(API_ES1, value);
    case GLX_RENDERER_OPENGL_ES2_PROFILE_VERSION_MESA: return write_version(API_ES2, value);
    default: return false;
    }
}

static const char *query_string(int attribute)
{
    return attribute == GLX_RENDERER_VENDOR_ID_MESA   ? "Kiln"
           : attribute == GLX_RENDERER_DEVICE_ID_MESA ? driver_renderer_name()
                                                      : NULL;
}

Bool glXQueryRendererIntegerMESA(Display *dpy, int screen, int renderer, int attribute, unsigned *value)
{
    return glx_screen(dpy, screen) && renderer == 0 && query_integer(attribute, value);
}

Bool glXQueryCurrentRendererIntegerMESA(int attribute, unsigned *value)
{
    return glx_current_context() && query_integer(attribute, value);
}

const char *glXQueryRendererStringMESA(Display *dpy, int screen, int renderer, int attribute)
{
    return glx_screen(dpy, screen) && renderer == 0 ? query_string(attribute) : NULL;
}

const char *glXQueryCurrentRendererStringMESA(int attribute)
{
    return glx_current_context() ? query_string(attribute) : NULL;
}
