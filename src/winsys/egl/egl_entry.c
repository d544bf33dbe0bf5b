#include "winsys/egl/egl_entry.h"

#include "winsys/egl/egl_display.h"
#include "winsys/egl/egl_function_list.h"
#include "winsys/entry.h"
#include "winsys/function_table.h"

#define ROUTED_ROW(name, implementation, ...) FUNCTION_ALIAS_ROW(name, implementation)

driver_function *egl_find_function(const char *name)
{
    /* clang-format off */
    static const struct named_function functions[] = {
        EGL_CORE_FUNCTIONS(FUNCTION_ROW)
        EGL_CLIENT_FUNCTIONS(FUNCTION_ROW)
        EGL_ROUTED_FUNCTIONS(ROUTED_ROW)
        EGL_DEVICE_FUNCTIONS(ROUTED_ROW)
    };
    /* clang-format on */
    return function_table_find(functions, ARRAY_LENGTH(functions), name);
}

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *procname)
{
    egl_begin(__func__);
    return entry_look_up_for_program(procname);
}
