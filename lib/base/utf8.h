/* One character of UTF-8, whatever the locale. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"

/* The length of the sequence at `bytes`; 0 if it is malformed or runs past `size` or a NUL. */
size_t utf8_decode(const uint8_t *bytes, size_t size, uint32_t *character);

/* Takes a character from a string that is not at its end. A stray byte reads as U+FFFD. */
uint32_t utf8_next(const char **text);

void utf8_add(struct buffer *out, uint32_t character);

/* Terminal columns: 0, 1 or 2. */
size_t utf8_width(uint32_t character);

#endif
