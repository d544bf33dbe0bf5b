/* The bytes go straight to the socket. XCB's own writing may also read, and an event that it took in on another thread
 * would never wake a program that polls the descriptor. */
#include "winsys/x11/x11_promise.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "api/driver.h"
#include "render/renderer.h"
#include "util/futex.h"

void x11_promise_wait(struct x11_promise *promise)
{
    while (promise->lacks_fence)
        futex_wait(&promise->lacks_fence, true, CLOCK_NEVER);
    driver_wait(promise->fence, WAIT_FOREVER);
}

static void return_socket(void *data)
{
    struct x11_promise *promise = data;
    x11_promise_wait(promise);
    promise->holds_socket = false;
}

bool x11_promise_make(struct x11_promise *promise, xcb_connection_t *connection, unsigned *sequence)
{
    uint64_t sent;
    promise->socket = fcntl(xcb.xcb_get_file_descriptor(connection), F_DUPFD_CLOEXEC, 0);
    if (promise->socket < 0)
        return false;
    promise->holds_socket = true;
    promise->lacks_fence = true;
    bool is_taken =
        xcb.xcb_take_socket(connection, return_socket, promise, XCB_REQUEST_CHECKED | XCB_REQUEST_DISCARD_REPLY, &sent);
    if (is_taken && xcb.xcb_writev(connection, NULL, 0, 1)) {
        *sequence = (unsigned)sent + 1;
        return true;
    }
    x11_promise_leave_to(promise, (struct fence){0});
    promise->holds_socket = false;
    close(promise->socket);
    return false;
}

void x11_promise_leave_to(struct x11_promise *promise, struct fence fence)
{
    promise->fence = fence;
    promise->lacks_fence = false;
    futex_wake(&promise->lacks_fence);
}

void x11_promise_keep(struct x11_promise *promise, const void *request, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t sent = send(promise->socket, (const char *)request + done, size - done, MSG_NOSIGNAL);
        if (sent >= 0)
            done += (size_t)sent;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = promise->socket, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            break;
    }
    close(promise->socket);
}
