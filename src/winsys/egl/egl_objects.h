/* The objects that EGL handles stand for. */
#pragma once

#include "winsys/egl/egl_display.h"
#include "winsys/pixels.h"

struct egl_context {
    struct client_context base;
    struct egl_display *display;
    EGLLabelKHR label;
};

struct egl_surface {
    struct client_surface base;
    struct config config;
    uintptr_t native;
    EGLLabelKHR label;
    EGLint colorspace, render_buffer, swap_behavior, multisample_resolve, vg_alpha_format, vg_colorspace;
    EGLint texture_format, texture_target, mipmap_texture, mipmap_level, largest;
    EGLint light_levels[12]; /* hints for a display of high dynamic range, which are only kept */
    bool bound_to_texture;
};

struct egl_sync {
    struct resource resource;
    EGLLabelKHR label;
    EGLenum type;
    struct fence fence;
    /* Of a reusable one. */
    atomic_bool signaled;
    atomic_uint wakings; /* a futex that counts the times that waiters were released */
};

struct egl_image {
    struct resource resource;
    EGLLabelKHR label;
    struct image *image;
    enum format format;
    int layer;
    /* An imported buffer, which is copied into `image` each time that GL takes the image. */
    void *mapping;
    size_t mapping_size;
    int file;
    struct pixel_rows rows;
};

static inline struct egl_context *egl_current_context(void)
{
    return binding_current(HANDLE_EGL_CONTEXT);
}
