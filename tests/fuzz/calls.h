/* The parts of the `calls` target. generate_calls.py makes its tables, in which commands and enums are sorted by name.
 */
#pragma once

#include "support/gl_fixture.h"

#define MAX_PARAMETERS 15
#define OBJECT_COUNT 4

/* How a script's number becomes an argument. */
enum kind {
    KIND_INTEGER,
    KIND_ENUM,
    KIND_REAL,
    KIND_SYNC,
    KIND_CALLBACK,
    KIND_NULL,
    /* Kept small, so that every pointer covers what the call may touch, and the call is quick. */
    KIND_AMOUNT,
    KIND_EXTENT, /* one of those whose product is the size of some storage */
    KIND_BUFFER_SIZE,
    /* Likewise, but only once an array is in the program's memory. */
    KIND_VERTEX,
    KIND_INDEX_TYPE,
    /* Arrays that are filled from the number. */
    KIND_INTEGERS,
    KIND_WIDE_INTEGERS,
    KIND_AMOUNTS,
    KIND_VERTICES,
    KIND_FLOATS,
    KIND_DOUBLES,
    KIND_BYTES,
    KIND_STRING,
    KIND_STRINGS,
    KIND_SOURCES,
    KIND_INDEX_LISTS,
    KIND_OUTPUT,
    KIND_SIZED_OUTPUT, /* as many bytes as the last amount, and then a page that faults */
    /* Offsets while the matching buffer is bound, and otherwise pointers. */
    KIND_ARRAY_OFFSET, /* into the buffer that the second argument names */
    KIND_ARRAY,
    KIND_INDICES,
    KIND_UNPACKED,
    KIND_PACKED,
    KIND_QUERIED,
    KIND_DRAWS,
    KIND_DISPATCH,
};

struct argument {
    int64_t integer;
    double real;
    void *pointer;
};

struct parameter {
    enum kind kind;
    uint16_t first_member, member_count; /* the enums that suit it, in group_members */
};

struct command {
    const char *name;
    /* Returns the command's result if that is a mapping or a sync object. */
    void *(*call)(void (*function)(void), const struct argument *arguments);
    unsigned parameter_count;
    struct parameter parameters[MAX_PARAMETERS];
};

/* The commands that differ only in the types of their arguments, in family_members. */
struct family {
    uint16_t first_member, member_count;
};

struct named_enum {
    const char *name;
    GLenum value;
};

extern const struct command commands[];
extern const struct family families[];
extern const struct named_enum enums[];
extern const uint16_t family_members[], group_members[];
extern const size_t command_count, family_count, enum_count;

struct script {
    enum gl_test_api api;
    struct gl_fixture fixtures[2];
    unsigned current, recorded_calls, sync_count;
    bool has_client_arrays;
    GLsync syncs[OBJECT_COUNT];
};

/* False if the call cannot be made safe. */
bool script_make_arguments(struct script *script, const struct command *command, const double *values,
                           struct argument *arguments);
/* Some floats between -limit and limit. */
const GLfloat *script_floats(double limit);

/* Each takes its number modulo the size of its table. */
const char *script_identifier(uint64_t number);
const char *script_shader_source(enum gl_test_api api, uint64_t number);
/* Whether the program could be built. It is left in use. */
bool script_use_program(enum gl_test_api api, uint64_t number);
