/* The way into the EGL front end. */
#pragma once

#include "api/driver.h"

/* One of its functions, or a GL command. */
driver_function *egl_find_function(const char *name);
/* The function that libglvnd knows as __egl_Main. */
driver_function *egl_vendor_entry(void);
