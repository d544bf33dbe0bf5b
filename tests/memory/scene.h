/* A scene uses some part of the driver, and notes what it sees. It must go on through any failure, tidy up, and see the
 * same when it is run again. */
#pragma once

#include "support/gl_fixture.h"

struct scene {
    const char *name;
    void (*run)(void);
};

#define SCENE(function)     \
    {                       \
#function, function \
    }

/* Each list ends with an empty entry. The first kind starts in a process that has not used the driver, and the second
 * with a context current. */
extern const struct scene window_system_scenes[], gl_scenes[];

/* A scene that builds the program in a file: a case of the GLSL, SPIR-V or assembly fuzz target. */
extern const char *scene_file;
void scene_use_file(void);

void scene_note(const void *data, size_t size);
void scene_note_pixels(void);
/* For a call that has said that it lacked memory. */
void scene_note_refusal(void);
/* Reads GL's error, and is true if it is GL_OUT_OF_MEMORY. Any other is a fault unless it follows a refusal. */
bool scene_ran_out(void);

#define scene_require(condition) ((condition) ? (void)0 : scene_fail("%s:%d: %s", __FILE__, __LINE__, #condition))
_Noreturn void scene_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
