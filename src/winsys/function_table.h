/* A front end's entry points by name. */
#pragma once

#include <string.h>

#include "api/driver.h"

struct named_function {
    const char *name;
    driver_function *function;
};

#define FUNCTION_ROW(name) {#name, (driver_function *)name},
#define FUNCTION_ALIAS_ROW(name, target) {#name, (driver_function *)target},

/* -1 if the name is not there. */
static inline int function_table_index(const struct named_function *table, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (!strcmp(table[i].name, name))
            return (int)i;
    }
    return -1;
}

/* Every front end gives out the GL's commands as well as its own. */
static inline driver_function *function_table_find(const struct named_function *table, size_t count, const char *name)
{
    if (!name)
        return NULL;
    if (name[0] == 'g' && name[1] == 'l' && name[2] != 'X')
        return driver_get_function(name);
    int index = function_table_index(table, count, name);
    return index < 0 ? NULL : table[index].function;
}
