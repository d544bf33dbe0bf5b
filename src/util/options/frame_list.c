#include "util/options/frame_list.h"

#include <stdlib.h>

/* Leaves `text` alone, and gives `absent`, if there is no digit. */
static uint64_t read_number(const char **text, uint64_t absent)
{
    if (**text < '0' || **text > '9')
        return absent;
    char *end;
    uint64_t number = strtoull(*text, &end, 10);
    *text = end;
    return number;
}

/* list = range ("," range)*
 * range = number ("-" number?)? */
static bool scan(const char *text, uint64_t frame, bool *found)
{
    for (;; text++) {
        uint64_t first = read_number(&text, 0), last = first;
        if (*text == '-') {
            text++;
            last = read_number(&text, UINT64_MAX);
        }
        if (!first || last < first)
            return false;
        *found |= first <= frame && frame <= last;
        if (*text != ',')
            return !*text;
    }
}

bool frame_list_is_valid(const char *list)
{
    bool found = false;
    return scan(list, 0, &found);
}

bool frame_list_contains(const char *list, uint64_t frame)
{
    bool found = false;
    return scan(list, frame, &found) && found;
}
