#include "util/text.h"

#include <langinfo.h>
#include <stdio.h>
#include <string.h>

#include "util/memory.h"

static bool make_room(struct text *text, size_t extra)
{
    size_t needed = text->length + extra + 1;
    if (needed <= text->capacity)
        return true;
    size_t capacity = MAX(needed, text->capacity * 2);
    char *data = memory_resize(text->data, capacity);
    if (!data)
        return false;
    text->data = data;
    text->capacity = capacity;
    return true;
}

void text_append(struct text *text, const char *data, size_t length)
{
    if (!make_room(text, length))
        return;
    memcpy(text->data + text->length, data, length);
    text->length += length;
    text->data[text->length] = '\0';
}

void text_vprintf(struct text *text, const char *format, va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    if (length >= 0 && make_room(text, (size_t)length))
        text->length += (size_t)vsnprintf(text->data + text->length, (size_t)length + 1, format, arguments);
}

void text_printf(struct text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(text, format, arguments);
    va_end(arguments);
}

void text_truncate(struct text *text, size_t length)
{
    text->length = length;
    if (text->data)
        text->data[length] = '\0';
}

void text_free(struct text *text)
{
    memory_free(text->data);
    *text = (struct text){0};
}

void text_use_decimal_point(char *numbers)
{
    const char *mark = nl_langinfo(RADIXCHAR);
    size_t length = strlen(mark);
    for (; length && (numbers = strstr(numbers, mark)); *numbers++ = '.')
        memmove(numbers + 1, numbers + length, strlen(numbers + length) + 1);
}
