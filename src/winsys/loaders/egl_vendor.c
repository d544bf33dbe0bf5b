/* libEGL_kiln.so.0, which libglvnd loads. */
#include <glvnd/libeglabi.h>

#include "winsys/loaders/driver.h"

EGLBoolean __egl_Main(uint32_t version, const __EGLapiExports *exports, __EGLvendorInfo *vendor,
                      __EGLapiImports *imports)
{
    __PFNEGLMAINPROC start = (__PFNEGLMAINPROC)loader_look_up("__egl_Main");
    return start && start(version, exports, vendor, imports);
}
