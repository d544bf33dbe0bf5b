/* Options as text, each with where it came from, and how that text becomes a struct options. */
#pragma once

#include "util/options/option_list.h"
#include "util/options/options.h"

#define OPTION_INDEX(name, ...) OPTION_##name,
enum option { OPTION_LIST(OPTION_INDEX) OPTION_COUNT };

struct option_info {
    const char *name, *variable, *form, *description;
};

extern const struct option_info option_table[OPTION_COUNT];

/* Both strings are on the heap, and NULL for an option that is not set. */
struct setting {
    char *value, *origin;
};

struct settings {
    struct setting of[OPTION_COUNT];
};

/* A bad value gets one line, and leaves the option as it was. */
void settings_set(struct settings *settings, enum option option, const char *value, const char *origin);
/* Reads the drirc files as they apply to `program`, then the environment. */
void settings_read(struct settings *settings, const char *program);
/* Strings in `options` point into `settings`. */
void settings_apply(const struct settings *settings, struct options *options);
void settings_free(struct settings *settings);

/* The name of an instruction set, as KILN_ISA spells it. */
const char *settings_isa_name(enum isa isa);
