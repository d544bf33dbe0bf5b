/* Every EGL function, as rows for macros that the reader supplies. */
#pragma once

/* clang-format off */
#define EGL_CORE_FUNCTIONS(X) \
    X(eglBindAPI) X(eglBindTexImage) X(eglChooseConfig) X(eglClientWaitSync) X(eglCopyBuffers) X(eglCreateContext) \
    X(eglCreateImage) X(eglCreatePbufferFromClientBuffer) X(eglCreatePbufferSurface) X(eglCreatePixmapSurface) \
    X(eglCreatePlatformPixmapSurface) X(eglCreatePlatformWindowSurface) X(eglCreateSync) X(eglCreateWindowSurface) \
    X(eglDestroyContext) X(eglDestroyImage) X(eglDestroySurface) X(eglDestroySync) X(eglGetConfigAttrib) \
    X(eglGetConfigs) X(eglGetCurrentContext) X(eglGetCurrentDisplay) X(eglGetCurrentSurface) X(eglGetDisplay) \
    X(eglGetError) X(eglGetPlatformDisplay) X(eglGetProcAddress) X(eglGetSyncAttrib) X(eglInitialize) \
    X(eglMakeCurrent) X(eglQueryAPI) X(eglQueryContext) X(eglQueryString) X(eglQuerySurface) X(eglReleaseTexImage) \
    X(eglReleaseThread) X(eglSurfaceAttrib) X(eglSwapBuffers) X(eglSwapInterval) X(eglTerminate) X(eglWaitClient) \
    X(eglWaitGL) X(eglWaitNative) X(eglWaitSync)

/* Those of client extensions, which libglvnd routes by itself. */
#define EGL_CLIENT_FUNCTIONS(X) \
    X(eglDebugMessageControlKHR) X(eglGetPlatformDisplayEXT) X(eglLabelObjectKHR) X(eglQueryDebugKHR) \
    X(eglQueryDevicesEXT) X(eglQueryDisplayAttribEXT)

/* Those that a vendor must route, by their first parameter: X(name, implementation, result, parameters, arguments). */
#define EGL_ROUTED_FUNCTIONS(X) \
    X(eglClientWaitSyncKHR, eglClientWaitSync, EGLint, \
      (EGLDisplay dpy, EGLSync sync, EGLint flags, EGLTime timeout), (dpy, sync, flags, timeout)) \
    X(eglCreateImageKHR, eglCreateImageKHR, EGLImage, \
      (EGLDisplay dpy, EGLContext ctx, EGLenum target, EGLClientBuffer buffer, const EGLint *list), \
      (dpy, ctx, target, buffer, list)) \
    X(eglCreatePlatformPixmapSurfaceEXT, eglCreatePlatformPixmapSurfaceEXT, EGLSurface, \
      (EGLDisplay dpy, EGLConfig config, void *pixmap, const EGLint *list), (dpy, config, pixmap, list)) \
    X(eglCreatePlatformWindowSurfaceEXT, eglCreatePlatformWindowSurfaceEXT, EGLSurface, \
      (EGLDisplay dpy, EGLConfig config, void *window, const EGLint *list), (dpy, config, window, list)) \
    X(eglCreateSyncKHR, eglCreateSyncKHR, EGLSync, \
      (EGLDisplay dpy, EGLenum type, const EGLint *list), (dpy, type, list)) \
    X(eglDestroyImageKHR, eglDestroyImage, EGLBoolean, (EGLDisplay dpy, EGLImage image), (dpy, image)) \
    X(eglDestroySyncKHR, eglDestroySync, EGLBoolean, (EGLDisplay dpy, EGLSync sync), (dpy, sync)) \
    X(eglGetDisplayDriverConfig, eglGetDisplayDriverConfig, char *, (EGLDisplay dpy), (dpy)) \
    X(eglGetDisplayDriverName, eglGetDisplayDriverName, const char *, (EGLDisplay dpy), (dpy)) \
    X(eglGetMscRateANGLE, eglGetMscRateANGLE, EGLBoolean, \
      (EGLDisplay dpy, EGLSurface surface, EGLint *numerator, EGLint *denominator), \
      (dpy, surface, numerator, denominator)) \
    X(eglGetSyncAttribKHR, eglGetSyncAttribKHR, EGLBoolean, \
      (EGLDisplay dpy, EGLSync sync, EGLint attribute, EGLint *value), (dpy, sync, attribute, value)) \
    X(eglQueryDmaBufFormatsEXT, eglQueryDmaBufFormatsEXT, EGLBoolean, \
      (EGLDisplay dpy, EGLint room, EGLint *formats, EGLint *count), (dpy, room, formats, count)) \
    X(eglQueryDmaBufModifiersEXT, eglQueryDmaBufModifiersEXT, EGLBoolean, \
      (EGLDisplay dpy, EGLint format, EGLint room, EGLuint64KHR *modifiers, EGLBoolean *external, EGLint *count), \
      (dpy, format, room, modifiers, external, count)) \
    X(eglSignalSyncKHR, eglSignalSyncKHR, EGLBoolean, (EGLDisplay dpy, EGLSync sync, EGLenum mode), (dpy, sync, mode)) \
    X(eglSwapBuffersWithDamageEXT, eglSwapBuffersWithDamageKHR, EGLBoolean, \
      (EGLDisplay dpy, EGLSurface surface, const EGLint *rects, EGLint count), (dpy, surface, rects, count)) \
    X(eglSwapBuffersWithDamageKHR, eglSwapBuffersWithDamageKHR, EGLBoolean, \
      (EGLDisplay dpy, EGLSurface surface, const EGLint *rects, EGLint count), (dpy, surface, rects, count)) \
    X(eglWaitSyncKHR, eglWaitSync, EGLint, (EGLDisplay dpy, EGLSync sync, EGLint flags), (dpy, sync, flags))

/* The same, for those whose first parameter is a device. */
#define EGL_DEVICE_FUNCTIONS(X) \
    X(eglQueryDeviceAttribEXT, eglQueryDeviceAttribEXT, EGLBoolean, \
      (EGLDeviceEXT device, EGLint attribute, EGLAttrib *value), (device, attribute, value)) \
    X(eglQueryDeviceStringEXT, eglQueryDeviceStringEXT, const char *, \
      (EGLDeviceEXT device, EGLint name), (device, name))
/* clang-format on */
