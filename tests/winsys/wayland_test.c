/* EGL on Wayland, against a small compositor on another thread, which notes what each commit holds. */
#include <pthread.h>
#include <string.h>
#include <sys/socket.h>
#include <wayland-client.h>
#include <wayland-egl.h>
#include <wayland-server.h>

#include "support/gl_fixture.h"

static struct {
    struct wl_display *display;
    struct wl_listener client_gone;
    pthread_t thread;
    struct wl_resource *attached, *frame;
} server;

/* The client reads this only after a round trip. */
static struct {
    int width, height, damage[4], commits, frames;
    uint32_t format, top_left, bottom_right;
    const void *buffers[8];
} seen;

static struct wl_display *connection;
static struct wl_compositor *compositor;
static struct wl_egl_window *window;

static void take_buffer(struct wl_resource *resource)
{
    struct wl_shm_buffer *buffer = wl_shm_buffer_get(resource);
    const uint32_t *pixels = wl_shm_buffer_get_data(buffer);
    seen.width = wl_shm_buffer_get_width(buffer);
    seen.height = wl_shm_buffer_get_height(buffer);
    seen.format = wl_shm_buffer_get_format(buffer);
    seen.top_left = pixels[0];
    seen.bottom_right = pixels[(seen.height - 1) * wl_shm_buffer_get_stride(buffer) / 4 + seen.width - 1];
    seen.buffers[seen.commits++ % 8] = resource;
    wl_buffer_send_release(resource);
}

static void commit(void)
{
    if (server.attached)
        take_buffer(server.attached);
    if (server.frame) {
        wl_callback_send_done(server.frame, 0);
        wl_resource_destroy(server.frame);
        seen.frames++;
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
            seen.damage[i] = arguments[i].i;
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

static int start_compositor(void **state)
{
    (void)state;
    int sockets[2];
    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, sockets), 0);
    server.display = wl_display_create();
    wl_display_init_shm(server.display);
    wl_global_create(server.display, &wl_compositor_interface, 4, NULL, bind_compositor);
    server.client_gone.notify = stop_serving;
    wl_client_add_destroy_listener(wl_client_create(server.display, sockets[0]), &server.client_gone);
    pthread_create(&server.thread, NULL, serve, server.display);

    connection = wl_display_connect_to_fd(sockets[1]);
    struct wl_registry *registry = wl_display_get_registry(connection);
    wl_registry_add_listener(registry, &(struct wl_registry_listener){.global = add_global}, NULL);
    wl_display_roundtrip(connection);
    wl_registry_destroy(registry);
    return 0;
}

static int stop_compositor(void **state)
{
    (void)state;
    wl_compositor_destroy(compositor);
    wl_display_disconnect(connection);
    pthread_join(server.thread, NULL);
    wl_display_destroy(server.display);
    return 0;
}

static struct wl_surface *surface;

static struct gl_fixture open_window(int alpha_bits)
{
    struct gl_fixture gl = {.display = eglGetDisplay(connection)};
    EGLint count;
    wl_display_roundtrip(connection);
    memset(&seen, 0, sizeof(seen));
    assert_true(eglInitialize(gl.display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    assert_true(eglChooseConfig(gl.display, (EGLint[]){EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, alpha_bits, EGL_NONE},
                                &gl.config, 1, &count));
    surface = wl_compositor_create_surface(compositor);
    window = wl_egl_window_create(surface, 20, 10);
    gl.surface = eglCreatePlatformWindowSurface(gl.display, gl.config, window, NULL);
    gl.context = eglCreateContext(gl.display, gl.config, EGL_NO_CONTEXT, NULL);
    gl_fixture_make_current(&gl);
    assert_memory_equal(glGetString(GL_RENDERER), "Kiln", 4);
    return gl;
}

/* The native window goes first, as it does in some toolkits. */
static void close_window(const struct gl_fixture *gl)
{
    wl_egl_window_destroy(window);
    assert_true(eglSwapBuffers(gl->display, gl->surface));
    gl_fixture_destroy(gl);
    eglTerminate(gl->display);
    wl_surface_destroy(surface);
}

static void show_frame(const struct gl_fixture *gl)
{
    glClearColor(0, 0, 1, 0.4f);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(1, 0, 0);
    glRectf(-1, -1, 1, 0);
    assert_true(eglSwapBuffers(gl->display, gl->surface));
    assert_true(wl_display_roundtrip(connection) >= 0);
}

static void a_frame_arrives_upright_with_its_alpha(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(8);
    show_frame(&gl);
    assert_true(seen.width == 20 && seen.height == 10 && seen.format == WL_SHM_FORMAT_ARGB8888);
    assert_int_equal(seen.top_left, 0x660000ff);
    assert_int_equal(seen.bottom_right, 0xffff0000);
    close_window(&gl);
}

static void buffers_follow_the_window_size(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(0);
    show_frame(&gl);
    wl_egl_window_resize(window, 70, 90, 0, 0);
    glViewport(0, 0, 70, 90);
    show_frame(&gl);
    assert_true(seen.width == 70 && seen.height == 90 && seen.format == WL_SHM_FORMAT_XRGB8888);
    assert_int_equal(seen.bottom_right & 0xffffff, 0xff0000);
    int width, height;
    wl_egl_window_get_attached_size(window, &width, &height);
    assert_true(width == 70 && height == 90);
    close_window(&gl);
}

static void released_buffers_are_reused_and_frames_paced(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(0);
    for (int frame = 0; frame < 8; frame++) {
        if (frame == 5)
            eglSwapInterval(gl.display, 0);
        show_frame(&gl);
        assert_ptr_equal(seen.buffers[frame], seen.buffers[0]);
    }
    assert_true(seen.commits == 8 && seen.frames == 5);
    close_window(&gl);
}

static void damage_is_counted_from_the_top(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(0);
    show_frame(&gl);
    ((PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC)eglGetProcAddress("eglSwapBuffersWithDamageKHR"))(gl.display, gl.surface,
                                                                                           (EGLint[]){2, 1, 5, 3}, 1);
    wl_display_roundtrip(connection);
    assert_memory_equal(seen.damage, ((int[]){2, 6, 5, 3}), sizeof(seen.damage));
    close_window(&gl);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_frame_arrives_upright_with_its_alpha),
        cmocka_unit_test(buffers_follow_the_window_size),
        cmocka_unit_test(released_buffers_are_reused_and_frames_paced),
        cmocka_unit_test(damage_is_counted_from_the_top),
    };
    return cmocka_run_group_tests(tests, start_compositor, stop_compositor);
}
