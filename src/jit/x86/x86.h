/* The x86-64 targets. */
#pragma once

#include "jit/machine/target.h"

extern const struct machine_target x86_avx2, x86_avx512;
