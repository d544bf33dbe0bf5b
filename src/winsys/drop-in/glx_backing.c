/* What libglvnd's libGL needs of libGLX.so.0. One that a program opens by its path still finds libGLX by name, and so
 * does the linker when a build under kiln-run asks for -lGL. */
#include <GL/glx.h>

#include "winsys/entry.h"
#include "winsys/glx/glx_function_list.h"

#define ADDRESS(name) (kiln_function *)name,
kiln_function *const __GLXGL_CORE_FUNCTIONS[] = {GLX_LIBGL_FUNCTIONS(ADDRESS)};

kiln_function *__glXGLLoadGLXFunction(const char *name, kiln_function **cache, void *cache_mutex)
{
    (void)cache;
    (void)cache_mutex;
    return kiln_private_route(name);
}
