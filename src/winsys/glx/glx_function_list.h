/* Every GLX function, as rows for macros that the reader supplies. */
#pragma once

/* clang-format off */

/* Those that libglvnd routes by itself. The order of the second list is that of a table which its libGL reads. */
#define GLX_CORE_FUNCTIONS(X) X(glXGetCurrentDisplay) GLX_LIBGL_FUNCTIONS(X)
#define GLX_LIBGL_FUNCTIONS(X) \
    X(glXChooseFBConfig) X(glXChooseVisual) X(glXCopyContext) X(glXCreateContext) X(glXCreateGLXPixmap) \
    X(glXCreateNewContext) X(glXCreatePbuffer) X(glXCreatePixmap) X(glXCreateWindow) X(glXDestroyContext) \
    X(glXDestroyGLXPixmap) X(glXDestroyPbuffer) X(glXDestroyPixmap) X(glXDestroyWindow) X(glXGetClientString) \
    X(glXGetConfig) X(glXGetCurrentContext) X(glXGetCurrentDrawable) \
    X(glXGetCurrentReadDrawable) X(glXGetFBConfigAttrib) X(glXGetFBConfigs) X(glXGetProcAddress) \
    X(glXGetProcAddressARB) X(glXGetSelectedEvent) X(glXGetVisualFromFBConfig) X(glXIsDirect) \
    X(glXMakeContextCurrent) X(glXMakeCurrent) X(glXQueryContext) X(glXQueryDrawable) X(glXQueryExtension) \
    X(glXQueryExtensionsString) X(glXQueryServerString) X(glXQueryVersion) X(glXSelectEvent) X(glXSwapBuffers) \
    X(glXUseXFont) X(glXWaitGL) X(glXWaitX)

/* Older names of core functions: X(name, core function). */
#define GLX_ALIASES(X) \
    X(glXChooseFBConfigSGIX, glXChooseFBConfig) X(glXCreateContextWithConfigSGIX, glXCreateNewContext) \
    X(glXDestroyGLXPbufferSGIX, glXDestroyPbuffer) X(glXGetCurrentDisplayEXT, glXGetCurrentDisplay) \
    X(glXGetCurrentReadDrawableSGI, glXGetCurrentReadDrawable) X(glXGetFBConfigAttribSGIX, glXGetFBConfigAttrib) \
    X(glXGetSelectedEventSGIX, glXGetSelectedEvent) X(glXGetVisualFromFBConfigSGIX, glXGetVisualFromFBConfig) \
    X(glXMakeCurrentReadSGI, glXMakeContextCurrent) X(glXQueryGLXPbufferSGIX, glXQueryDrawable) \
    X(glXSelectEventSGIX, glXSelectEvent)

/* Those that a vendor must route: X(name, what picks the vendor, what the result is, its type, parameters, arguments). */
#define GLX_ROUTED_FUNCTIONS(X) \
    X(glXBindTexImageEXT, BY_DRAWABLE, NOTHING, void, \
      (Display *dpy, GLXDrawable drawable, int buffer, const int *list), (dpy, drawable, buffer, list)) \
    X(glXCopySubBufferMESA, BY_DRAWABLE, NOTHING, void, \
      (Display *dpy, GLXDrawable drawable, int x, int y, int width, int height), (dpy, drawable, x, y, width, height)) \
    X(glXCreateContextAttribsARB, BY_CONFIG_OR_SCREEN, CONTEXT, GLXContext, \
      (Display *dpy, GLXFBConfig config, GLXContext share, Bool direct, const int *list), \
      (dpy, config, share, direct, list)) \
    X(glXCreateGLXPbufferSGIX, BY_CONFIG, DRAWABLE, GLXPbuffer, \
      (Display *dpy, GLXFBConfig config, unsigned width, unsigned height, int *list), \
      (dpy, config, width, height, list)) \
    X(glXCreateGLXPixmapWithConfigSGIX, BY_CONFIG, DRAWABLE, GLXPixmap, \
      (Display *dpy, GLXFBConfig config, Pixmap pixmap), (dpy, config, pixmap)) \
    X(glXGetFBConfigFromVisualSGIX, BY_VISUAL, CONFIG, GLXFBConfig, (Display *dpy, XVisualInfo *visual), (dpy, visual)) \
    X(glXGetMscRateOML, BY_DRAWABLE, VALUE, Bool, \
      (Display *dpy, GLXDrawable drawable, int32_t *over, int32_t *under), (dpy, drawable, over, under)) \
    X(glXGetSwapIntervalMESA, BY_CURRENT, VALUE, int, (void), ()) \
    X(glXGetSyncValuesOML, BY_DRAWABLE, VALUE, Bool, \
      (Display *dpy, GLXDrawable drawable, int64_t *ust, int64_t *msc, int64_t *sbc), (dpy, drawable, ust, msc, sbc)) \
    X(glXGetVideoSyncSGI, BY_CURRENT, VALUE, int, (unsigned *count), (count)) \
    X(glXQueryCurrentRendererIntegerMESA, BY_CURRENT, VALUE, Bool, (int name, unsigned *value), (name, value)) \
    X(glXQueryCurrentRendererStringMESA, BY_CURRENT, VALUE, const char *, (int name), (name)) \
    X(glXQueryRendererIntegerMESA, BY_SCREEN, VALUE, Bool, \
      (Display *dpy, int screen, int renderer, int name, unsigned *value), (dpy, screen, renderer, name, value)) \
    X(glXQueryRendererStringMESA, BY_SCREEN, VALUE, const char *, \
      (Display *dpy, int screen, int renderer, int name), (dpy, screen, renderer, name)) \
    X(glXReleaseTexImageEXT, BY_DRAWABLE, NOTHING, void, \
      (Display *dpy, GLXDrawable drawable, int buffer), (dpy, drawable, buffer)) \
    X(glXSwapBuffersMscOML, BY_DRAWABLE, VALUE, int64_t, \
      (Display *dpy, GLXDrawable drawable, int64_t target, int64_t divisor, int64_t remainder), \
      (dpy, drawable, target, divisor, remainder)) \
    X(glXSwapIntervalEXT, BY_DRAWABLE, NOTHING, void, \
      (Display *dpy, GLXDrawable drawable, int interval), (dpy, drawable, interval)) \
    X(glXSwapIntervalMESA, BY_CURRENT, VALUE, int, (unsigned interval), (interval)) \
    X(glXSwapIntervalSGI, BY_CURRENT, VALUE, int, (int interval), (interval)) \
    X(glXWaitForMscOML, BY_DRAWABLE, VALUE, Bool, \
      (Display *dpy, GLXDrawable drawable, int64_t target, int64_t divisor, int64_t remainder, int64_t *ust, \
       int64_t *msc, int64_t *sbc), (dpy, drawable, target, divisor, remainder, ust, msc, sbc)) \
    X(glXWaitForSbcOML, BY_DRAWABLE, VALUE, Bool, \
      (Display *dpy, GLXDrawable drawable, int64_t target, int64_t *ust, int64_t *msc, int64_t *sbc), \
      (dpy, drawable, target, ust, msc, sbc)) \
    X(glXWaitVideoSyncSGI, BY_CURRENT, VALUE, int, \
      (int divisor, int remainder, unsigned *count), (divisor, remainder, count))
/* clang-format on */
