/* XFree86-VidModeExtension answers without probing the monitors, as RandR's requests may. */
#include "winsys/x11/x11_mode.h"

#include <X11/extensions/xf86vmproto.h>
#include <stdlib.h>

#define MODE_INTERLACED 0x10
#define MODE_DOUBLE_SCAN 0x20

struct timing {
    uint64_t kilohertz, pixels;
    uint32_t flags;
};

#define TIMING_OF(reply) \
    ((struct timing){(reply)->dotclock, (uint64_t)(reply)->htotal * (reply)->vtotal, (reply)->flags})

/* The reply has its older form unless the program has told the server that it knows the newer. */
static struct timing ask_server(xcb_connection_t *connection, int screen)
{
    static xcb_extension_t modes = {XF86VIDMODENAME, 0};
    const xcb_query_extension_reply_t *extension = xcb.xcb_get_extension_data(connection, &modes);
    if (!extension || !extension->present)
        return (struct timing){0};
    xXF86VidModeGetModeLineReq request = {.screen = (CARD16)screen};
    struct iovec parts[3] = {[2] = {&request, sizeof(request)}}; /* XCB uses the two before the one it is given */
    unsigned sequence = xcb.xcb_send_request(connection, XCB_REQUEST_CHECKED, &parts[2],
                                             &(xcb_protocol_request_t){1, &modes, X_XF86VidModeGetModeLine, false});
    xcb_generic_error_t *error = NULL;
    xXF86OldVidModeGetModeLineReply *reply = xcb.xcb_wait_for_reply(connection, sequence, &error);
    size_t size = reply ? sizeof(xReply) + 4 * (size_t)reply->length : 0;
    struct timing timing = size >= sizeof(xXF86VidModeGetModeLineReply)
                               ? TIMING_OF((xXF86VidModeGetModeLineReply *)reply)
                           : size ? TIMING_OF(reply)
                                  : (struct timing){0};
    free(reply);
    free(error);
    return timing;
}

bool x11_refresh_rate(xcb_connection_t *connection, int screen, int32_t *numerator, int32_t *denominator)
{
    struct timing timing = ask_server(connection, screen);
    uint64_t over = timing.kilohertz * (timing.flags & MODE_INTERLACED ? 2000 : 1000);
    uint64_t under = timing.pixels * (timing.flags & MODE_DOUBLE_SCAN ? 2 : 1), common = over;
    if (!over || !under)
        return false;
    for (uint64_t other = under, rest; other; common = other, other = rest)
        rest = common % other;
    *numerator = (int32_t)(over / common);
    *denominator = (int32_t)(under / common);
    return MAX(over, under) / common <= INT32_MAX;
}
