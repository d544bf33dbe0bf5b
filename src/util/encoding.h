/* How an editor saved a source file. */
#pragma once

#include "util/macros.h"

#define ENCODING_UTF16_MESSAGE "the source is UTF-16: save it as UTF-8"

/* By its byte-order mark, or by the zeros in its first two characters. */
static inline bool encoding_is_utf16(const char *text, size_t length)
{
    const uint8_t *bytes = (const uint8_t *)text;
    if (length >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] == 0xfe && bytes[1] == 0xff)))
        return true;
    return length >= 4 && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3] && !bytes[0] != !bytes[1];
}

/* The length of a UTF-8 byte-order mark at the start, or 0. */
static inline size_t encoding_mark_length(const char *text, size_t length)
{
    return length >= 3 && !__builtin_memcmp(text, "\xef\xbb\xbf", 3) ? 3 : 0;
}
