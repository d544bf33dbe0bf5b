/* libGLX_kiln.so.0, which libglvnd loads. It asks for it by name alone, so kiln-run preloads it, for the sake of
 * programs whose launcher has overwritten LD_LIBRARY_PATH. */
#include <glvnd/libglxabi.h>

#include "winsys/loaders/driver.h"

Bool __glx_Main(uint32_t version, const __GLXapiExports *exports, __GLXvendorInfo *vendor, __GLXapiImports *imports)
{
    __PFNGLXMAINPROC start = (__PFNGLXMAINPROC)loader_look_up("__glx_Main");
    return start && start(version, exports, vendor, imports);
}

/* For winsys/glvnd.c. */
kiln_function *_Atomic kiln_private_stubs_hook;

/* Each of libglvnd's libraries of GL commands calls this as it is loaded, to offer its code to vendors that rewrite it.
 * Kiln does not, and -1 declines. */
int __glDispatchRegisterStubCallbacks(const void *callbacks)
{
    (void)callbacks;
    kiln_function *hook = kiln_private_stubs_hook;
    if (hook)
        hook();
    return -1;
}

/* AddressSanitizer refuses to start behind a preloaded library, in case that has taken over malloc. This one has not.
 */
const char *__asan_default_options(void)
{
    return "verify_asan_link_order=0";
}
