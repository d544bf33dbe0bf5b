/* libGLX_kiln.so.0, which libglvnd loads. */
#include <glvnd/libglxabi.h>

#include "winsys/entry.h"

Bool __glx_Main(uint32_t version, const __GLXapiExports *exports, __GLXvendorInfo *vendor, __GLXapiImports *imports)
{
    return ((__PFNGLXMAINPROC)kiln_private_lookup("__glx_Main"))(version, exports, vendor, imports);
}
