#include "winsys/x11/x11_library.h"

#include <pthread.h>

#include "util/log.h"

struct xcb_library xcb;
struct xcb_shm_library xcb_shm;
struct xcb_present_library xcb_present;
struct xlib_library xlib;
struct xlib_xcb_library xlib_xcb;

static bool has_xcb, has_xlib, has_shm, has_present;

static void load_xcb(void)
{
    has_xcb = library_load("libxcb.so.1", XCB_FUNCTIONS(LIBRARY_NAME), &xcb);
}

/* A program that has an Xlib display to offer would otherwise not learn why it is refused. */
static void load_xlib(void)
{
    has_xlib = x11_load_xcb() && library_load("libX11.so.6", XLIB_FUNCTIONS(LIBRARY_NAME), &xlib) &&
               library_load("libX11-xcb.so.1", XLIB_XCB_FUNCTIONS(LIBRARY_NAME), &xlib_xcb);
    if (!has_xlib)
        log_line("cannot use an Xlib display without libX11.so.6 and libX11-xcb.so.1");
}

static void load_extensions(void)
{
    has_shm = library_load("libxcb-shm.so.0", XCB_SHM_FUNCTIONS(LIBRARY_NAME), &xcb_shm);
    has_present = library_load("libxcb-present.so.0", XCB_PRESENT_FUNCTIONS(LIBRARY_NAME), &xcb_present);
}

bool x11_load_xcb(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_xcb);
    return has_xcb;
}

bool x11_load_xlib(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_xlib);
    return has_xlib;
}

static pthread_once_t extensions_once = PTHREAD_ONCE_INIT;

static bool server_has(xcb_connection_t *connection, xcb_extension_t *extension)
{
    const xcb_query_extension_reply_t *reply = xcb.xcb_get_extension_data(connection, extension);
    return reply && reply->present;
}

bool x11_has_shm(xcb_connection_t *connection)
{
    pthread_once(&extensions_once, load_extensions);
    return has_shm && server_has(connection, xcb_shm.xcb_shm_id);
}

bool x11_has_present(xcb_connection_t *connection)
{
    pthread_once(&extensions_once, load_extensions);
    return has_present && server_has(connection, xcb_present.xcb_present_id);
}
