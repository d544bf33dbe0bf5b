/* Lines on standard error, each starting "kiln: ". Only for what the user asked for, or cannot otherwise learn. */
#pragma once

#include "util/macros.h"

void log_line(const char *format, ...) PRINTF_LIKE(1);
