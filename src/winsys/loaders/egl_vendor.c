/* libEGL_kiln.so.0, which libglvnd loads. Unless it is given a list of vendors, it loads all that are installed, into
 * every EGL program. Kiln then declines, since it would add to the program's devices and extensions. */
#include <glvnd/libeglabi.h>
#include <stdlib.h>

#include "winsys/loaders/driver.h"

EGLBoolean __egl_Main(uint32_t version, const __EGLapiExports *exports, __EGLvendorInfo *vendor,
                      __EGLapiImports *imports)
{
    if (!secure_getenv("__EGL_VENDOR_LIBRARY_FILENAMES"))
        return EGL_FALSE;
    __PFNEGLMAINPROC start = (__PFNEGLMAINPROC)loader_look_up("__egl_Main");
    return start && start(version, exports, vendor, imports);
}
