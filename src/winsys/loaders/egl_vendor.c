/* libEGL_kiln.so.0, which libglvnd loads. */
#include <glvnd/libeglabi.h>

#include "winsys/entry.h"

EGLBoolean __egl_Main(uint32_t version, const __EGLapiExports *exports, __EGLvendorInfo *vendor,
                      __EGLapiImports *imports)
{
    return ((__PFNEGLMAINPROC)kiln_private_lookup("__egl_Main"))(version, exports, vendor, imports);
}
