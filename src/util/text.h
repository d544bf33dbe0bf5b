/* A growable string on the heap, for logs. A zeroed struct is empty. What does not fit in memory is dropped. */
#pragma once

#include <stdarg.h>

#include "util/macros.h"

struct text {
    char *data;
    size_t length, capacity;
};

void text_append(struct text *text, const char *data, size_t length);
void text_printf(struct text *text, const char *format, ...) PRINTF_LIKE(2);
void text_vprintf(struct text *text, const char *format, va_list arguments);
/* `length` is no more than it has. */
void text_truncate(struct text *text, size_t length);
void text_free(struct text *text);
/* For numbers that printf has written in the host's locale. */
void text_use_decimal_point(char *numbers);

static inline const char *text_string(const struct text *text)
{
    return text->data ? text->data : "";
}
