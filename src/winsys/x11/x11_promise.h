/* A request that has its place in a connection's order now, and is sent later, from any thread.
 *
 * Meanwhile Kiln holds the connection's socket, as XCB lets a library do. Whoever wants to send the next request gets
 * it back only once the promise is kept, so the program cannot tell that it was late. */
#pragma once

#include <stdatomic.h>

#include "render/fence.h"
#include "winsys/x11/x11_library.h"

/* A zeroed one has been kept. */
struct x11_promise {
    atomic_uint lacks_fence; /* it has been made, and not yet left to anyone */
    struct fence fence;
    int socket; /* a descriptor of its own, since the program may close the connection */
    atomic_bool holds_socket;
};

/* Gives the request's sequence number. Errors from it are dropped, and it must have no reply. False if the socket
 * cannot be had; otherwise call x11_promise_leave_to. */
bool x11_promise_make(struct x11_promise *promise, xcb_connection_t *connection, unsigned *sequence);
/* Says which work will keep it. */
void x11_promise_leave_to(struct x11_promise *promise, struct fence fence);
void x11_promise_keep(struct x11_promise *promise, const void *request, size_t size);
void x11_promise_wait(struct x11_promise *promise);
