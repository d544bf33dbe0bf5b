#include "inspect/json.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static void begin(struct text *json, const char *key)
{
    if (json->length && !strchr("{[", json->data[json->length - 1]))
        text_append(json, ",", 1);
    if (key)
        text_printf(json, "\"%s\":", key);
}

void json_open(struct text *json, const char *key, char bracket)
{
    begin(json, key);
    text_append(json, &bracket, 1);
}

void json_close(struct text *json, char bracket)
{
    text_append(json, &bracket, 1);
}

/* The length of the character that starts there, or 0 if it is malformed. */
static size_t utf8_length(const uint8_t *bytes, size_t left)
{
    size_t length = bytes[0] < 0x80 ? 1 : bytes[0] < 0xc2 ? 0 : bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t code = bytes[0] & (0xff >> length);
    for (size_t i = 1; i < length; i++) {
        if (i == left || (bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    bool is_bad =
        (length == 3 && (code < 0x800 || code >> 11 == 0x1b)) || (length == 4 && (code < 0x10000 || code > 0x10ffff));
    return is_bad ? 0 : length;
}

void json_bytes(struct text *json, const char *key, const char *bytes, size_t length)
{
    json_open(json, key, '"');
    for (size_t i = 0; i < length;) {
        uint8_t byte = (uint8_t)bytes[i];
        size_t size = utf8_length((const uint8_t *)&bytes[i], length - i);
        if (byte == '"' || byte == '\\' || byte == '\n')
            text_printf(json, "\\%c", byte == '\n' ? 'n' : byte);
        else if (!size || byte < ' ' || byte == '<')
            text_printf(json, "\\u%04x", size ? byte : 0xfffd);
        else
            text_append(json, &bytes[i], size);
        i += MAX(size, 1);
    }
    json_close(json, '"');
}

void json_string(struct text *json, const char *key, const char *text)
{
    json_bytes(json, key, text, strlen(text));
}

void json_integer(struct text *json, const char *key, int64_t value)
{
    begin(json, key);
    text_printf(json, "%" PRId64, value);
}

void json_number(struct text *json, const char *key, double value)
{
    if (!isfinite(value)) {
        json_string(json, key, isnan(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity");
        return;
    }
    char digits[40];
    snprintf(digits, sizeof(digits), value == trunc(value) ? "%.17g" : "%.9g", value);
    text_use_decimal_point(digits);
    begin(json, key);
    text_append(json, digits, strlen(digits));
}

void json_bool(struct text *json, const char *key, bool value)
{
    begin(json, key);
    text_printf(json, "%s", value ? "true" : "false");
}

void json_floats(struct text *json, const char *key, const float *values, size_t count)
{
    json_open(json, key, '[');
    for (size_t i = 0; i < count; i++)
        json_number(json, NULL, values[i]);
    json_close(json, ']');
}

void json_rect(struct text *json, const char *key, int x, int y, int width, int height)
{
    begin(json, key);
    text_printf(json, "[%d,%d,%d,%d]", x, y, width, height);
}

void json_png(struct text *json, const char *key, const uint8_t *data, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    begin(json, key);
    text_printf(json, "\"data:image/png;base64,");
    for (size_t i = 0; i < size; i += 3) {
        size_t left = size - i;
        uint32_t bits = data[i] << 16 | (left > 1 ? data[i + 1] << 8 : 0) | (left > 2 ? data[i + 2] : 0);
        char group[4] = {digits[bits >> 18], digits[bits >> 12 & 63], digits[left > 1 ? bits >> 6 & 63 : 64],
                         digits[left > 2 ? bits & 63 : 64]};
        text_append(json, group, sizeof(group));
    }
    json_close(json, '"');
}

void json_array(struct text *json, const char *key, const struct text *items)
{
    json_open(json, key, '[');
    text_append(json, text_string(items), items->length);
    json_close(json, ']');
}

unsigned json_table_add(struct json_table *table, struct text *scratch)
{
    uint64_t hash = hash_bytes(text_string(scratch), scratch->length);
    uintptr_t place = (uintptr_t)hash_map_get(&table->places, &hash, sizeof(hash));
    if (!place) {
        place = table->places.count + 1;
        hash_map_put(&table->places, &hash, sizeof(hash), (void *)place);
        begin(&table->items, NULL);
        text_append(&table->items, text_string(scratch), scratch->length);
    }
    text_truncate(scratch, 0);
    return (unsigned)place - 1;
}

void json_table_free(struct json_table *table)
{
    text_free(&table->items);
    hash_map_free(&table->places);
}
