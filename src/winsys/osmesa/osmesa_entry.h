/* The way into the OSMesa front end. */
#pragma once

#include "api/driver.h"

/* One of its functions, or a GL command. */
driver_function *osmesa_find_function(const char *name);
