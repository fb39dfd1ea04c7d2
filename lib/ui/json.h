/* Shorthand for building and reading a command's JSON with Jansson. Parents own what is added to
 * them. */
#ifndef UI_JSON_H
#define UI_JSON_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

/* A string, with broken UTF-8 mended; null if `text` is NULL. */
json_t *json_text(const char *text);

void json_put_text(json_t *object, const char *key, const char *text);
void json_put_number(json_t *object, const char *key, uint64_t number);
void json_put_real(json_t *object, const char *key, double number);
void json_put_flag(json_t *object, const char *key, bool flag);

/* These return the new, empty member. */
json_t *json_put_array(json_t *object, const char *key);
json_t *json_put_object(json_t *object, const char *key);
json_t *json_add_object(json_t *array);

void json_add_text(json_t *array, const char *text);
void json_add_number(json_t *array, uint64_t number);
/* [first, last] */
void json_add_range(json_t *array, uint64_t first, uint64_t last);

/* A member's text, or "" if it has none; and its number, or 0. */
const char *json_get_text(const json_t *object, const char *key);
uint64_t json_get_number(const json_t *object, const char *key);

#endif
