/* How a vendor library reaches libkiln.so, which is loaded only when libglvnd calls. */
#pragma once

#include "winsys/entry.h"

/* As kiln_private_lookup. NULL also if the driver is not beside this library. */
__attribute__((visibility("hidden"))) kiln_function *loader_look_up(const char *name);
