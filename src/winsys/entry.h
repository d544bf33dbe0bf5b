/* The two symbols that libkiln.so exports. They are private to Kiln's thin libraries, which come from the same build:
 * their symbol version names the release. */
#pragma once

typedef void kiln_function(void);

/* A GL, GLX, EGL or OSMesa function, or one of libglvnd's two vendor entries. NULL for any other name. */
__attribute__((visibility("default"))) kiln_function *kiln_private_lookup(const char *name);
/* What a drop-in library's function of that name should call. Never NULL: a program may link to a command that Kiln
 * lacks, as long as it checks the extension list. */
__attribute__((visibility("default"))) kiln_function *kiln_private_route(const char *name);

/* Takes any arguments, and returns zero. */
extern kiln_function *const entry_do_nothing;

/* For the GetProcAddress functions. Programs count on libglvnd's habit of answering to any name that starts with "gl",
 * through either API, so one that Kiln lacks gives a function that does nothing. */
kiln_function *entry_look_up_for_program(const char *name);
