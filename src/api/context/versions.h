/* The version of an API that a set of extensions adds up to. */
#pragma once

#include "api/driver.h"
#include "util/gl/types.h"

/* As major * 10 + minor, or 0 if the API cannot be offered at all. */
unsigned versions_highest(enum context_api api, const bool extensions[EXTENSION_COUNT]);
