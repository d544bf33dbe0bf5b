/* The arm64 target: ARMv8.0 with NEON. */
#pragma once

#include "jit/machine/target.h"

extern const struct machine_target arm64_neon;
