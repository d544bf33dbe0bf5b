/* Sharing a process with libglvnd. A program may find one of its libraries by RPATH or a full path, and the next by
 * name, which gives it one of Kiln's drop-ins. Both have to reach the same current context. */
#pragma once

#include "winsys/entry.h"

/* Points libglvnd's GL commands at Kiln's on this thread, unless libglvnd has made a context current there itself. */
void glvnd_attach_thread(void);

/* libglvnd's libEGL and libGLX keep their own record of displays and of what is current. If one is in the process when
 * a program first calls a drop-in, and has Kiln for its vendor, the drop-in must go through it. This gives that
 * library's function, or NULL. */
kiln_function *glvnd_find_function(const char *name);
