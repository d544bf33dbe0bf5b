/* All of libglvnd's GL commands jump through one thread-local table pointer in libGLdispatch, of which a process has
 * one copy, since the rest find it by its soname. Kiln sets that pointer, but leaves no context current there, which
 * would make libglvnd refuse its own.
 *
 * The program may load such commands after it has made a context current. Kiln is ready for that if it loads
 * libGLdispatch itself, which takes a third as long as all the rest of its start. So the main thread, where it can,
 * waits to be told by the library that kiln-run preloads. */
#include "winsys/glvnd.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "api/driver.h"
#include "winsys/handles.h"
#include "winsys/library.h"

#define DISPATCH_ABI_VERSION 1
/* libGLdispatch numbers the commands that it was built with, and after them this many that programs may ask for. */
#define LATE_COMMANDS 4096
#define MAX_COMMANDS 12288

/* The members are in the order of DISPATCH_NAMES. */
struct dispatch_library {
    int (*abi_version)(void);
    void (*init)(void);
    int (*new_vendor)(void);
    void *(*create_table)(kiln_function *(*find)(const char *name, void *data), void *data);
    void (*destroy_table)(void *table);
    unsigned char (*make_current)(void *thread_state, void *table, int vendor, const void *patcher);
    void (*lose_current)(void);
    void *(*thread_state)(void);
    const void *(*current_commands)(void);
};

#define DISPATCH_NAMES                                                                                \
    "__glDispatchGetABIVersion\0__glDispatchInit\0__glDispatchNewVendorID\0__glDispatchCreateTable\0" \
    "__glDispatchDestroyTable\0__glDispatchMakeCurrent\0__glDispatchLoseCurrent\0"                    \
    "__glDispatchGetCurrentThreadState\0_glapi_get_current\0"

/* Each is written once, under handles_lock, before the atomic variable that follows it. */
static struct dispatch_library dispatch;
static void *_Atomic dispatch_handle;
static kiln_function *commands[MAX_COMMANDS];
static atomic_bool has_commands;

static kiln_function *count_and_find(const char *name, void *count)
{
    ++*(size_t *)count;
    kiln_function *command = driver_get_function(name);
    return command ? command : entry_do_nothing;
}

/* libGLdispatch tells the order of its commands only by filling in a table, when that is first made current. */
static bool copy_commands(void)
{
    size_t count = 0;
    void *table = dispatch.create_table(count_and_find, &count), *thread_state[3] = {0};
    if (!table)
        return false;
    bool current = dispatch.make_current(thread_state, table, dispatch.new_vendor(), NULL);
    bool fits = current && count + LATE_COMMANDS <= MAX_COMMANDS;
    if (fits) {
        memcpy(commands, dispatch.current_commands(), count * sizeof(*commands));
        for (size_t i = count; i < count + LATE_COMMANDS; i++)
            commands[i] = entry_do_nothing;
    }
    if (current)
        dispatch.lose_current();
    dispatch.destroy_table(table);
    return fits;
}

static int read_load_count(struct dl_phdr_info *library, UNUSED size_t size, void *count)
{
    *(unsigned long long *)count = library->dlpi_adds;
    return 1;
}

/* A search that has failed is repeated only when the process has loaded another library.
 * It holds no lock meanwhile, since a thread that is inside dlopen may be about to take it. */
static bool load_dispatch(void)
{
    static _Atomic unsigned long long failed_at;
    unsigned long long load_count = 0;
    dl_iterate_phdr(read_load_count, &load_count);
    if (load_count == failed_at)
        return false;
    struct dispatch_library found;
    void *library = library_load("libGLdispatch.so.0", DISPATCH_NAMES, &found);
    if (!library || found.abi_version() != DISPATCH_ABI_VERSION) {
        failed_at = load_count;
        return false;
    }
    handles_lock();
    if (!dispatch_handle) {
        dispatch = found;
        dispatch.init();
        dispatch_handle = library;
    }
    handles_unlock();
    return true;
}

static bool make_commands(void)
{
    handles_lock();
    if (!has_commands)
        has_commands = copy_commands();
    handles_unlock();
    return has_commands;
}

struct search {
    const char *prefix;
    unsigned skip;
    char path[PATH_MAX];
};

static int match_library(struct dl_phdr_info *library, UNUSED size_t size, void *data)
{
    struct search *search = data;
    const char *slash = strrchr(library->dlpi_name, '/');
    if (!slash || strncmp(slash + 1, search->prefix, strlen(search->prefix)) != 0 || search->skip--)
        return 0;
    snprintf(search->path, sizeof(search->path), "%s", library->dlpi_name);
    return 1;
}

/* The calling thread's. NULL if there is no libGLdispatch, or it has a context current there. */
static kiln_function ***find_table_pointer(void)
{
    static _Thread_local kiln_function ***pointer;
    if ((!dispatch_handle && !load_dispatch()) || dispatch.thread_state() || (!has_commands && !make_commands()))
        return NULL;
    if (!pointer)
        pointer = dlsym(dispatch_handle, "_glapi_tls_Current");
    return pointer;
}

#ifdef __GLIBC__
extern kiln_function *_Atomic kiln_private_stubs_hook __attribute__((weak));
/* Like the table pointer, this lies at the same distance from every thread's own data. */
static _Thread_local char landmark __attribute__((tls_model("initial-exec")));
static char *_Atomic main_landmark;

/* Runs on whichever thread has loaded some of libglvnd's commands. */
static void attach_main_thread(void)
{
    char *pointer = (char *)find_table_pointer(), *target = atomic_exchange(&main_landmark, NULL);
    if (pointer && target)
        *(kiln_function ***)((uintptr_t)target + ((uintptr_t)pointer - (uintptr_t)&landmark)) = commands;
}

/* The hook is set first, so that a library which another thread is loading is either seen or announced. */
static bool can_wait(void)
{
    if (dispatch_handle || !&kiln_private_stubs_hook)
        return false;
    if (main_landmark != &landmark) {
        if (syscall(SYS_gettid) != getpid())
            return false;
        main_landmark = &landmark;
        kiln_private_stubs_hook = attach_main_thread;
    }
    return !dl_iterate_phdr(match_library, &(struct search){.prefix = "libGLdispatch.so"});
}
#else
static bool can_wait(void)
{
    return false;
}
#endif

void glvnd_attach_thread(void)
{
    kiln_function ***pointer = can_wait() ? NULL : find_table_pointer();
    if (pointer)
        *pointer = commands;
}

/* Kiln's drop-ins and ANGLE go by the same file names, but only libglvnd's need libGLdispatch. */
static void *find_loaded(const char *prefix)
{
    for (unsigned skip = 0;; skip++) {
        struct search search = {.prefix = prefix, .skip = skip};
        if (!dl_iterate_phdr(match_library, &search))
            return NULL;
        void *library = dlopen(search.path, RTLD_LAZY | RTLD_NOLOAD);
        if (library && dlsym(library, "__glDispatchInit"))
            return library;
        if (library)
            dlclose(library);
    }
}

static bool names_kiln(const char *variable)
{
    const char *value = secure_getenv(variable);
    return value && strstr(value, "kiln");
}

static void *egl_library, *glx_library;

static void find_egl(void)
{
    if (names_kiln("__EGL_VENDOR_LIBRARY_FILENAMES"))
        egl_library = find_loaded("libEGL.so");
}

/* Once some libGLX is loaded, a libGL that comes later is bound to it, whatever its RPATH. */
static void find_glx(void)
{
    if (names_kiln("__GLX_VENDOR_LIBRARY_NAME") && dlopen("libGLX.so.0", RTLD_LAZY))
        glx_library = find_loaded("libGLX.so");
}

kiln_function *glvnd_find_function(const char *name)
{
    static pthread_once_t egl_once = PTHREAD_ONCE_INIT, glx_once = PTHREAD_ONCE_INIT;
    bool egl = !strncmp(name, "egl", 3);
    pthread_once(egl ? &egl_once : &glx_once, egl ? find_egl : find_glx);
    void *library = egl ? egl_library : glx_library;
    if (!library)
        return NULL;
    kiln_function *function = (kiln_function *)dlsym(library, name);
    kiln_function *(*look_up)(const char *) = dlsym(library, egl ? "eglGetProcAddress" : "glXGetProcAddress");
    return function ? function : look_up(name);
}
