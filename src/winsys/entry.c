#include "winsys/entry.h"

#include <string.h>

#include "winsys/build_features.h"
#include "winsys/egl/egl_entry.h"
#include "winsys/glvnd.h"
#include "winsys/glx/glx_entry.h"
#include "winsys/osmesa/osmesa_entry.h"

static bool starts_with(const char *text, const char *prefix)
{
    return !strncmp(text, prefix, strlen(prefix));
}

static void *return_null(void)
{
    return NULL;
}

kiln_function *const entry_do_nothing = (kiln_function *)return_null;

kiln_function *entry_look_up_for_program(const char *name)
{
    kiln_function *function = name && *name != '_' ? kiln_private_lookup(name) : NULL;
    return !function && name && starts_with(name, "gl") ? entry_do_nothing : function;
}

kiln_function *kiln_private_route(const char *name)
{
    bool is_command = name[0] == 'g' && name[1] == 'l' && name[2] != 'X';
    kiln_function *function = is_command ? driver_get_function(name) : NULL;
    if (!is_command && !starts_with(name, "OSMesa"))
        function = glvnd_find_function(name);
    if (!is_command && !function)
        function = kiln_private_lookup(name);
    return function ? function : entry_do_nothing;
}

kiln_function *kiln_private_lookup(const char *name)
{
#ifdef HAVE_GLVND
    if (!strcmp(name, "__egl_Main"))
        return egl_vendor_entry();
#ifdef HAVE_X11
    if (!strcmp(name, "__glx_Main"))
        return glx_vendor_entry();
#endif
#endif
#ifdef HAVE_X11
    if (starts_with(name, "glX"))
        return glx_find_function(name);
#endif
    return starts_with(name, "OSMesa") ? osmesa_find_function(name) : egl_find_function(name);
}
