#include "difference.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

bool tolerance_parse(struct tolerance *tolerance, const char *text)
{
    size_t length = strspn(text, DIGITS);
    if (!length || length > 3)
        return false;
    *tolerance = (struct tolerance){.levels = (unsigned)strtoul(text, NULL, 10)};
    text += length;
    if (*text == ',') {
        char *end;
        length = strspn(++text, DIGITS ".");
        tolerance->pixels = strtod(text, &end);
        tolerance->is_percentage = *end == '%';
        if (!length || end != text + length ||
            (tolerance->is_percentage ? tolerance->pixels > 100 : !!strchr(text, '.')))
            return false;
        text = end + tolerance->is_percentage;
    }
    return !*text && tolerance->levels <= UINT8_MAX;
}

static unsigned distance(const uint8_t *a, const uint8_t *b)
{
    int red = abs(a[0] - b[0]), green = abs(a[1] - b[1]), blue = abs(a[2] - b[2]);
    return (unsigned)MAX(red, MAX(green, blue));
}

struct difference difference_measure(const struct picture *expected, const struct picture *actual,
                                     const struct tolerance *tolerance)
{
    struct difference found = {.left = UINT_MAX, .top = UINT_MAX};
    for (unsigned y = 0; y < actual->height; y++) {
        for (unsigned x = 0; x < actual->width; x++) {
            unsigned levels = distance(picture_pixel(expected, x, y), picture_pixel(actual, x, y));
            if (levels <= tolerance->levels)
                continue;
            found.pixels++;
            found.left = MIN(found.left, x);
            found.top = MIN(found.top, y);
            found.right = MAX(found.right, x);
            found.bottom = y;
            if (levels > found.largest) {
                found.largest = levels;
                found.x = x;
                found.y = y;
            }
        }
    }
    double allowed =
        tolerance->is_percentage ? tolerance->pixels * actual->width * actual->height / 100 : tolerance->pixels;
    found.is_tolerated = (double)found.pixels <= allowed;
    return found;
}

struct picture difference_draw(const struct picture *expected, const struct picture *actual,
                               const struct tolerance *tolerance)
{
    struct picture map = picture_create(MAX(expected->width, actual->width), MAX(expected->height, actual->height));
    for (unsigned y = 0; y < map.height; y++) {
        for (unsigned x = 0; x < map.width; x++) {
            bool in_both = x < MIN(expected->width, actual->width) && y < MIN(expected->height, actual->height);
            const uint8_t *old = in_both ? picture_pixel(expected, x, y) : NULL;
            unsigned levels = old ? distance(old, picture_pixel(actual, x, y)) : UINT8_MAX;
            uint8_t *pixel = picture_pixel(&map, x, y);
            if (!old || levels > tolerance->levels)
                memcpy(pixel, (uint8_t[]){255, 40 + levels * 3 / 4, 160 - levels / 2}, 3);
            else if (levels)
                memcpy(pixel, (uint8_t[]){50, 110, 220}, 3);
            else
                memset(pixel, 16 + (2 * old[0] + 5 * old[1] + old[2]) / 32, 3);
        }
    }
    return map;
}
