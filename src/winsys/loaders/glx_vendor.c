/* libGLX_kiln.so.0, which libglvnd loads. It asks for it by name alone, so kiln-run preloads it, for the sake of
 * programs whose launcher has overwritten LD_LIBRARY_PATH. */
#include <glvnd/libglxabi.h>

#include "winsys/loaders/driver.h"

Bool __glx_Main(uint32_t version, const __GLXapiExports *exports, __GLXvendorInfo *vendor, __GLXapiImports *imports)
{
    __PFNGLXMAINPROC start = (__PFNGLXMAINPROC)loader_look_up("__glx_Main");
    return start && start(version, exports, vendor, imports);
}

/* AddressSanitizer refuses to start behind a preloaded library, in case that has taken over malloc. This one has not.
 */
const char *__asan_default_options(void)
{
    return "verify_asan_link_order=0";
}
