/* The X client libraries, loaded on first need. Kiln talks to the server through XCB, whose errors never reach a
 * program's error handler. */
#pragma once

#include <X11/Xlib-xcb.h>
#include <X11/Xlibint.h>
#include <X11/Xutil.h>
#include <xcb/present.h>
#include <xcb/shm.h>
#include <xcb/xcbext.h>

#include "winsys/library.h"

/* clang-format off */
#define XCB_FUNCTIONS(X) \
    X(xcb_connect) X(xcb_disconnect) X(xcb_connection_has_error) X(xcb_get_setup) X(xcb_get_file_descriptor) \
    X(xcb_generate_id) X(xcb_flush) X(xcb_discard_reply) X(xcb_request_check) X(xcb_no_operation) \
    X(xcb_get_extension_data) X(xcb_get_maximum_request_length) X(xcb_query_extension) X(xcb_query_extension_reply) \
    X(xcb_setup_roots_iterator) X(xcb_screen_next) X(xcb_screen_allowed_depths_iterator) X(xcb_depth_next) \
    X(xcb_depth_visuals) X(xcb_setup_pixmap_formats) X(xcb_get_geometry) X(xcb_get_geometry_reply) \
    X(xcb_get_window_attributes) X(xcb_get_window_attributes_reply) X(xcb_get_input_focus) \
    X(xcb_get_input_focus_reply) X(xcb_create_gc_checked) X(xcb_free_gc_checked) X(xcb_put_image_checked) \
    X(xcb_get_image) X(xcb_get_image_reply) X(xcb_get_image_data) X(xcb_create_pixmap_checked) \
    X(xcb_free_pixmap_checked) X(xcb_poly_fill_rectangle_checked) X(xcb_image_text_16_checked) \
    X(xcb_register_for_special_xge) X(xcb_unregister_for_special_event) X(xcb_poll_for_special_event) \
    X(xcb_send_request) X(xcb_wait_for_reply) X(xcb_take_socket) X(xcb_writev)

#define XCB_SHM_FUNCTIONS(X) \
    X(xcb_shm_id) X(xcb_shm_attach_fd_checked) X(xcb_shm_detach_checked) X(xcb_shm_put_image_checked)

#define XCB_PRESENT_FUNCTIONS(X) \
    X(xcb_present_id) X(xcb_present_select_input_checked) X(xcb_present_notify_msc_checked)

#define XLIB_FUNCTIONS(X) \
    X(XAddExtension) X(XESetCloseDisplay) X(XGetVisualInfo) X(XQueryFont) X(XFreeFontInfo) X(XSync) X(_XError)

#define XLIB_XCB_FUNCTIONS(X) X(XGetXCBConnection)

extern struct xcb_library { XCB_FUNCTIONS(LIBRARY_POINTER) } xcb;
extern struct xcb_shm_library { XCB_SHM_FUNCTIONS(LIBRARY_POINTER) } xcb_shm;
extern struct xcb_present_library { XCB_PRESENT_FUNCTIONS(LIBRARY_POINTER) } xcb_present;
extern struct xlib_library { XLIB_FUNCTIONS(LIBRARY_POINTER) } xlib;
extern struct xlib_xcb_library { XLIB_XCB_FUNCTIONS(LIBRARY_POINTER) } xlib_xcb;
/* clang-format on */

bool x11_load_xcb(void);
/* Loads XCB too. */
bool x11_load_xlib(void);
/* Each is false unless both the library and the server have the extension. */
bool x11_has_shm(xcb_connection_t *connection);
bool x11_has_present(xcb_connection_t *connection);

/* Lets a checked request fail in silence. Returns its sequence number. */
static inline unsigned x11_ignore_error(xcb_connection_t *connection, xcb_void_cookie_t cookie)
{
    xcb.xcb_discard_reply(connection, cookie.sequence);
    return cookie.sequence;
}

/* The reply to a request, from malloc, or NULL for an error. */
#define x11_ask(connection, request, ...)                                                          \
    ({                                                                                             \
        xcb_generic_error_t *request_error = NULL;                                                 \
        request##_reply_t *request_reply =                                                         \
            xcb.request##_reply(connection, xcb.request(connection, __VA_ARGS__), &request_error); \
        free(request_error);                                                                       \
        request_reply;                                                                             \
    })
