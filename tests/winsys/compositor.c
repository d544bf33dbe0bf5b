#include "winsys/compositor.h"

#include <pthread.h>
#include <string.h>
#include <sys/socket.h>
#include <wayland-server.h>

#include "support/gl_fixture.h"

static struct {
    struct wl_display *display;
    struct wl_listener client_gone;
    pthread_t thread;
    struct wl_resource *attached, *frame;
} server;

struct commits compositor_seen;
struct wl_display *compositor_connection;
struct wl_compositor *compositor;

static void take_buffer(struct wl_resource *resource)
{
    struct wl_shm_buffer *buffer = wl_shm_buffer_get(resource);
    const uint32_t *pixels = wl_shm_buffer_get_data(buffer);
    compositor_seen.width = wl_shm_buffer_get_width(buffer);
    compositor_seen.height = wl_shm_buffer_get_height(buffer);
    compositor_seen.format = wl_shm_buffer_get_format(buffer);
    compositor_seen.top_left = pixels[0];
    compositor_seen.bottom_right =
        pixels[(compositor_seen.height - 1) * wl_shm_buffer_get_stride(buffer) / 4 + compositor_seen.width - 1];
    compositor_seen.buffers[compositor_seen.commits++ % 8] = resource;
    wl_buffer_send_release(resource);
}

static void commit(void)
{
    if (server.attached)
        take_buffer(server.attached);
    if (server.frame) {
        wl_callback_send_done(server.frame, 0);
        wl_resource_destroy(server.frame);
        compositor_seen.frames++;
    }
    server.attached = server.frame = NULL;
}

static int handle_request(const void *data, void *target, uint32_t opcode, const struct wl_message *message,
                          union wl_argument *arguments)
{
    (void)data, (void)opcode;
    struct wl_client *client = wl_resource_get_client(target);
    if (!strcmp(message->name, "create_surface")) {
        wl_resource_set_dispatcher(wl_resource_create(client, &wl_surface_interface, 4, arguments[0].n), handle_request,
                                   NULL, NULL, NULL);
    } else if (!strcmp(message->name, "attach")) {
        server.attached = (struct wl_resource *)arguments[0].o;
    } else if (!strcmp(message->name, "frame")) {
        server.frame = wl_resource_create(client, &wl_callback_interface, 1, arguments[0].n);
    } else if (!strcmp(message->name, "damage_buffer")) {
        for (int i = 0; i < 4; i++)
            compositor_seen.damage[i] = arguments[i].i;
    } else if (!strcmp(message->name, "commit")) {
        commit();
    }
    return 0;
}

static void bind_compositor(struct wl_client *client, void *data, uint32_t version, uint32_t id)
{
    wl_resource_set_dispatcher(wl_resource_create(client, &wl_compositor_interface, (int)version, id), handle_request,
                               NULL, data, NULL);
}

static void stop_serving(struct wl_listener *listener, void *data)
{
    (void)listener, (void)data;
    wl_display_terminate(server.display);
}

static void *serve(void *display)
{
    wl_display_run(display);
    return NULL;
}

static void add_global(void *data, struct wl_registry *registry, uint32_t name, const char *interface, uint32_t version)
{
    (void)data;
    if (!strcmp(interface, "wl_compositor"))
        compositor = wl_registry_bind(registry, name, &wl_compositor_interface, version);
}

void compositor_start(void)
{
    int sockets[2];
    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, sockets), 0);
    server.display = wl_display_create();
    wl_display_init_shm(server.display);
    wl_global_create(server.display, &wl_compositor_interface, 4, NULL, bind_compositor);
    server.client_gone.notify = stop_serving;
    wl_client_add_destroy_listener(wl_client_create(server.display, sockets[0]), &server.client_gone);
    pthread_create(&server.thread, NULL, serve, server.display);

    compositor_connection = wl_display_connect_to_fd(sockets[1]);
    struct wl_registry *registry = wl_display_get_registry(compositor_connection);
    wl_registry_add_listener(registry, &(struct wl_registry_listener){.global = add_global}, NULL);
    wl_display_roundtrip(compositor_connection);
    wl_registry_destroy(registry);
}

void compositor_stop(void)
{
    wl_compositor_destroy(compositor);
    wl_display_disconnect(compositor_connection);
    pthread_join(server.thread, NULL);
    wl_display_destroy(server.display);
}
