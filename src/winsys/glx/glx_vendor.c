/* Kiln as a vendor of libglvnd's libGLX. For each extension function, the first vendor that has it supplies the stub
 * that routes every vendor's calls, so these stubs must serve other drivers' screens too. */
#include "winsys/glx/glx_screen.h"

#include <dlfcn.h>
#include <glvnd/libglxabi.h>

#include "winsys/function_table.h"
#include "winsys/glx/glx_entry.h"
#include "winsys/glx/glx_function_list.h"

#define STUB_INDEX(name, ...) STUB_##name,
enum stub { GLX_ROUTED_FUNCTIONS(STUB_INDEX) STUB_COUNT };

static const __GLXapiExports *glvnd;
static int dispatch_indices[STUB_COUNT];

static int screen_in(Display *display, const int *attributes)
{
    glx_for_each_attribute(pair, attributes)
    {
        if (pair[0] == GLX_SCREEN)
            return pair[1];
    }
    return DefaultScreen(display);
}

#define BY_CURRENT glvnd->getCurrentDynDispatch()
#define BY_SCREEN glvnd->getDynDispatch(dpy, screen)
#define BY_VISUAL glvnd->getDynDispatch(dpy, visual->screen)
#define BY_CONFIG glvnd->vendorFromFBConfig(dpy, config)
#define BY_CONFIG_OR_SCREEN (config ? BY_CONFIG : glvnd->getDynDispatch(dpy, screen_in(dpy, list)))
#define BY_DRAWABLE glvnd->vendorFromDrawable(dpy, drawable)

/* libglvnd must be told whose each new object is. */
#define RETURN_NOTHING(call) \
    if (function)            \
    call
#define RETURN_VALUE(call) return function ? call : 0
#define RETURN_MAPPED(call, add_mapping)           \
    __typeof__(call) object = function ? call : 0; \
    return object && glvnd->add_mapping(dpy, object, vendor) == 0 ? object : 0
#define RETURN_CONTEXT(call) RETURN_MAPPED(call, addVendorContextMapping)
#define RETURN_CONFIG(call) RETURN_MAPPED(call, addVendorFBConfigMapping)
#define RETURN_DRAWABLE(call) RETURN_MAPPED(call, addVendorDrawableMapping)

#define DEFINE_STUB(name, find_vendor, result_kind, result, parameters, arguments)                                \
    static result stub_##name parameters                                                                          \
    {                                                                                                             \
        __GLXvendorInfo *vendor = find_vendor;                                                                    \
        __typeof__(name) *function =                                                                              \
            vendor ? (__typeof__(name) *)glvnd->fetchDispatchEntry(vendor, dispatch_indices[STUB_##name]) : NULL; \
        RETURN_##result_kind(function arguments);                                                                 \
    }
GLX_ROUTED_FUNCTIONS(DEFINE_STUB)

#define STUB_ROW(name, ...) FUNCTION_ALIAS_ROW(name, stub_##name)
static const struct named_function stubs[] = {GLX_ROUTED_FUNCTIONS(STUB_ROW)};

/* An older name is routed by libGLX's own core function, which keeps its books as well. */
static void *route_alias(const char *name)
{
#define ALIAS_ROW(alias, core) {#alias, #core},
    static const char aliases[][2][32] = {GLX_ALIASES(ALIAS_ROW)};
    for (size_t i = 0; i < ARRAY_LENGTH(aliases); i++) {
        void *library = strcmp(name, aliases[i][0]) != 0 ? NULL : dlopen("libGLX.so.0", RTLD_LAZY | RTLD_NOLOAD);
        if (library) {
            void *function = dlsym(library, aliases[i][1]);
            dlclose(library);
            return function;
        }
    }
    return NULL;
}

static void *get_dispatch_address(const GLubyte *name)
{
    int stub = function_table_index(stubs, STUB_COUNT, (const char *)name);
    return stub < 0 ? route_alias((const char *)name) : (void *)stubs[stub].function;
}

static void set_dispatch_index(const GLubyte *name, int index)
{
    int stub = function_table_index(stubs, STUB_COUNT, (const char *)name);
    if (stub >= 0)
        dispatch_indices[stub] = index;
}

static void *get_proc_address(const GLubyte *name)
{
    return (void *)glx_find_function((const char *)name);
}

static Bool is_screen_supported(UNUSED Display *display, UNUSED int screen)
{
    return x11_load_xlib();
}

static Bool vendor_main(uint32_t version, const __GLXapiExports *exports, UNUSED __GLXvendorInfo *vendor,
                        __GLXapiImports *imports)
{
    if (GLX_VENDOR_ABI_GET_MAJOR_VERSION(version) != GLX_VENDOR_ABI_MAJOR_VERSION)
        return False;
    glvnd = exports;
    imports->isScreenSupported = is_screen_supported;
    imports->getProcAddress = get_proc_address;
    imports->getDispatchAddress = get_dispatch_address;
    imports->setDispatchIndex = set_dispatch_index;
    return True;
}

driver_function *glx_vendor_entry(void)
{
    return (driver_function *)vendor_main;
}
