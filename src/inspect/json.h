/* Writes JSON into a text. Each function takes the member's key, or NULL inside an array, and adds any comma. */
#pragma once

#include "format/format.h"
#include "util/hash_map.h"
#include "util/text.h"

/* `bracket` is { or [, and } or ]. */
void json_open(struct text *json, const char *key, char bracket);
void json_close(struct text *json, char bracket);
/* Bytes that are not UTF-8 are replaced. The result is safe inside a script element. */
void json_string(struct text *json, const char *key, const char *text);
void json_bytes(struct text *json, const char *key, const char *bytes, size_t length);
void json_integer(struct text *json, const char *key, int64_t value);
/* What is not finite is the string "NaN", "Infinity" or "-Infinity". */
void json_number(struct text *json, const char *key, double value);
void json_bool(struct text *json, const char *key, bool value);
void json_floats(struct text *json, const char *key, const float *values, size_t count);
void json_rect(struct text *json, const char *key, int x, int y, int width, int height);
void json_png(struct text *json, const char *key, const uint8_t *data, size_t size);
/* An array of the values that `items` has. */
void json_array(struct text *json, const char *key, const struct text *items);

/* Values that many events share, and refer to by their places. A zeroed one is empty. */
struct json_table {
    struct text items;
    struct hash_map places; /* by hash, to one more */
};

/* Takes the value from `scratch`, which it empties. */
unsigned json_table_add(struct json_table *table, struct text *scratch);
void json_table_free(struct json_table *table);
