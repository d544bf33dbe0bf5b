/* Kiln as a vendor of libglvnd's libEGL. For each extension function, the first vendor that has it supplies the stub
 * that routes every vendor's calls, so these stubs must serve other drivers' displays too. */
#include "winsys/egl/egl_display.h"

#include <glvnd/libeglabi.h>

#include "winsys/egl/egl_entry.h"
#include "winsys/egl/egl_function_list.h"
#include "winsys/function_table.h"

#define STUB_INDEX(name, ...) STUB_##name,
enum stub { EGL_ROUTED_FUNCTIONS(STUB_INDEX) EGL_DEVICE_FUNCTIONS(STUB_INDEX) STUB_COUNT };

static const __EGLapiExports *glvnd;
static int dispatch_indices[STUB_COUNT];

static driver_function *route(__EGLvendorInfo *vendor, enum stub stub, EGLint error)
{
    driver_function *function = vendor ? glvnd->fetchDispatchEntry(vendor, dispatch_indices[stub]) : NULL;
    if (function)
        glvnd->setLastVendor(vendor);
    else
        glvnd->setEGLError(error);
    return function;
}

#define DEFINE_STUB(name, result, parameters, arguments, vendor, error)                         \
    static result stub_##name parameters                                                        \
    {                                                                                           \
        glvnd->threadInit();                                                                    \
        result(*function) parameters = (result(*) parameters)route(vendor, STUB_##name, error); \
        return function ? function arguments : 0;                                               \
    }
#define DISPLAY_STUB(name, implementation, ...) \
    DEFINE_STUB(name, __VA_ARGS__, glvnd->getVendorFromDisplay(dpy), EGL_BAD_DISPLAY)
#define DEVICE_STUB(name, implementation, ...) \
    DEFINE_STUB(name, __VA_ARGS__, glvnd->getVendorFromDevice(device), EGL_BAD_DEVICE_EXT)
EGL_ROUTED_FUNCTIONS(DISPLAY_STUB)
EGL_DEVICE_FUNCTIONS(DEVICE_STUB)

#define STUB_ROW(name, ...) FUNCTION_ALIAS_ROW(name, stub_##name)
static const struct named_function stubs[] = {EGL_ROUTED_FUNCTIONS(STUB_ROW) EGL_DEVICE_FUNCTIONS(STUB_ROW)};

static void *get_dispatch_address(const char *name)
{
    int stub = function_table_index(stubs, STUB_COUNT, name);
    return stub < 0 ? NULL : (void *)stubs[stub].function;
}

static void set_dispatch_index(const char *name, int index)
{
    int stub = function_table_index(stubs, STUB_COUNT, name);
    if (stub >= 0)
        dispatch_indices[stub] = index;
}

static void *get_proc_address(const char *name)
{
    return (void *)egl_find_function(name);
}

static EGLBoolean supports_api(EGLenum api)
{
    return api == EGL_OPENGL_API || api == EGL_OPENGL_ES_API;
}

static const char *get_vendor_string(int name)
{
    return name == __EGL_VENDOR_STRING_PLATFORM_EXTENSIONS ? egl_platform_extensions() : NULL;
}

static EGLBoolean vendor_main(uint32_t version, const __EGLapiExports *exports, UNUSED __EGLvendorInfo *vendor,
                              __EGLapiImports *imports)
{
    if (EGL_VENDOR_ABI_GET_MAJOR_VERSION(version) != EGL_VENDOR_ABI_MAJOR_VERSION)
        return EGL_FALSE;
    glvnd = exports;
    imports->getPlatformDisplay = egl_get_display;
    imports->getSupportsAPI = supports_api;
    imports->getVendorString = get_vendor_string;
    imports->getProcAddress = get_proc_address;
    imports->getDispatchAddress = get_dispatch_address;
    imports->setDispatchIndex = set_dispatch_index;
    return EGL_TRUE;
}

driver_function *egl_vendor_entry(void)
{
    return (driver_function *)vendor_main;
}
