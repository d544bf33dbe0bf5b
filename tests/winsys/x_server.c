#include "winsys/x_server.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

int x_last_error;
unsigned long x_last_serial;
static pid_t server;

static int note_error(Display *display, XErrorEvent *error)
{
    (void)display;
    x_last_error = error->error_code;
    x_last_serial = error->serial;
    return 0;
}

/* Left to itself, Xvfb would replace the socket of a desktop that is shared into a container. */
static void choose_display(char *name, size_t size)
{
    for (int number = 10000 + getpid() % 40000;; number++) {
        char socket[32], lock[32];
        snprintf(socket, sizeof(socket), "/tmp/.X11-unix/X%d", number);
        snprintf(lock, sizeof(lock), "/tmp/.X%d-lock", number);
        snprintf(name, size, ":%d", number);
        if (access(socket, F_OK) != 0 && access(lock, F_OK) != 0)
            return;
    }
}

/* The server must not load the driver under test. */
static void become_server(char **arguments, int output)
{
    char name[16];
    choose_display(name, sizeof(name));
    char *command[32] = {"Xvfb", name, "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "320x240x24"};
    for (int i = 10; *arguments && i < 31; i++)
        command[i] = *arguments++;
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    dup2(output, STDOUT_FILENO);
    execvpe(command[0], command, (char *[]){NULL});
    _exit(127);
}

Display *x_server_start(char **arguments)
{
    int ready[2];
    assert_int_equal(pipe(ready), 0);
    if ((server = fork()) == 0)
        become_server(arguments, ready[1]);
    close(ready[1]);
    char name[16] = ":";
    FILE *reader = fdopen(ready[0], "r");
    if (!fgets(name + 1, sizeof(name) - 1, reader))
        fail_msg("Xvfb did not start");
    fclose(reader);
    name[strcspn(name, "\n")] = 0;
    setenv("DISPLAY", name, 1);
    XInitThreads();
    XSetErrorHandler(note_error);
    return XOpenDisplay(name);
}

void x_server_stop(void)
{
    if (server) {
        kill(server, SIGTERM);
        waitpid(server, NULL, 0);
    }
    server = 0;
}

Window x_create_window(Display *display, const XVisualInfo *visual)
{
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, WINDOW_WIDTH, WINDOW_HEIGHT, 0, visual->depth, InputOutput,
                                  visual->visual, CWColormap | CWBorderPixel, &attributes);
    XMapWindow(display, window);
    XSync(display, False);
    return window;
}

unsigned long x_pixel(Display *display, Drawable drawable, int x, int y)
{
    XImage *image = XGetImage(display, drawable, x, y, 1, 1, AllPlanes, ZPixmap);
    assert_non_null(image);
    unsigned long pixel = XGetPixel(image, 0, 0);
    XDestroyImage(image);
    return pixel;
}
