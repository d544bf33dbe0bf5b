/* The way into the GLX front end. */
#pragma once

#include "api/driver.h"

/* One of its functions, or a GL command. */
driver_function *glx_find_function(const char *name);
/* The function that libglvnd knows as __glx_Main. */
driver_function *glx_vendor_entry(void);
