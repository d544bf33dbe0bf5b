/* The tables that generate_calls.py makes from the registry. Commands and enums are sorted by name. */
#pragma once

#include "support/gl_fixture.h"

#define MAX_PARAMETERS 15

enum kind {
    KIND_INTEGER,
    KIND_AMOUNT, /* kept small, so that every pointer covers what the call may touch */
    KIND_ENUM,
    KIND_BITS,
    KIND_FLOAT,
    KIND_DOUBLE,
    /* Arrays that are filled from the argument's value. */
    KIND_INTEGERS,
    KIND_AMOUNTS,
    KIND_FLOATS,
    KIND_DOUBLES,
    KIND_BYTES,
    KIND_STRING,
    KIND_OUTPUT,
    KIND_NULL,
    /* Offsets while the matching buffer is bound, and otherwise pointers. */
    KIND_INDICES,
    KIND_UNPACKED,
    KIND_PACKED,
    KIND_QUERIED,
};

union argument {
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
    void (*call)(void (*function)(void), const union argument *arguments);
    unsigned parameter_count;
    struct parameter parameters[MAX_PARAMETERS];
};

struct named_enum {
    const char *name;
    GLenum value;
};

extern const struct command commands[];
extern const struct named_enum enums[];
extern const uint16_t group_members[];
extern const size_t command_count, enum_count;
