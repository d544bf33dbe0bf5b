/* The table from the handles that programs hold to the objects behind them, so that a stale or wild handle is an error
 * and never a crash. Each object starts with a struct resource. A lookup takes a reference, which keeps the object
 * whole even if another thread destroys its handle. */
#pragma once

#include "util/resource.h"

enum handle_kind {
    HANDLE_X11_DISPLAY,
    HANDLE_GLX_SCREEN,
    HANDLE_GLX_CONTEXT,
    HANDLE_GLX_DRAWABLE,
    HANDLE_EGL_CONTEXT,
    HANDLE_EGL_SURFACE,
    HANDLE_EGL_NATIVE_SURFACE,
    HANDLE_EGL_SYNC,
    HANDLE_EGL_IMAGE,
    HANDLE_OSMESA_CONTEXT,
    HANDLE_KIND_COUNT,
};

/* `scope` is the display that the name belongs to. Takes a reference of its own. False if the name is in use, or memory
 * runs out. */
bool handle_add(enum handle_kind kind, const void *scope, uintptr_t name, void *object);
void *handle_get(enum handle_kind kind, const void *scope, uintptr_t name);
/* In any scope, where the name is the object's address. */
void *handle_get_by_address(enum handle_kind kind, const void *address);
/* The first object of the kind, in any scope, that `matches`. That function runs under the lock. */
void *handle_search(enum handle_kind kind, bool (*matches)(const void *object, const void *data), const void *data);
void handle_remove(enum handle_kind kind, const void *scope, uintptr_t name);
void handle_remove_scope(const void *scope);
/* Returns how many names it wrote. */
unsigned handle_list(enum handle_kind kind, const void *scope, uintptr_t *names, unsigned capacity);

/* Passes NULL through. */
static inline void *handle_retain(void *object)
{
    if (object)
        resource_retain(object);
    return object;
}

static inline void handle_release_variable(void *variable)
{
    resource_release(*(struct resource **)variable);
}

/* Marks a local variable that owns a reference until it goes out of scope. */
#define HELD __attribute__((cleanup(handle_release_variable)))

/* The front ends' lock for short changes to what threads share. It is free in a child of fork. */
void handles_lock(void);
void handles_unlock(void);
/* Likewise, for opening or closing a display, which may wait for a server. It is taken before the other. */
void handles_lock_scopes(void);
void handles_unlock_scopes(void);
