#include "winsys/glx/glx_entry.h"

#include "winsys/entry.h"
#include "winsys/function_table.h"
#include "winsys/glx/glx_function_list.h"
#include "winsys/glx/glx_screen.h"

#define ROUTED_ROW(name, ...) FUNCTION_ROW(name)

driver_function *glx_find_function(const char *name)
{
    /* clang-format off */
    static const struct named_function functions[] = {
        GLX_CORE_FUNCTIONS(FUNCTION_ROW)
        GLX_ALIASES(FUNCTION_ALIAS_ROW)
        GLX_ROUTED_FUNCTIONS(ROUTED_ROW)
    };
    /* clang-format on */
    return function_table_find(functions, ARRAY_LENGTH(functions), name);
}

__GLXextFuncPtr glXGetProcAddress(const GLubyte *procname)
{
    return entry_look_up_for_program((const char *)procname);
}

__GLXextFuncPtr glXGetProcAddressARB(const GLubyte *name)
{
    return glXGetProcAddress(name);
}
