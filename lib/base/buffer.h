/*
 * A growing run of bytes or text. A zeroed buffer is empty; its owner ends it with buffer_free or
 * buffer_take. Once anything has been added, a NUL follows the last byte.
 */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "base/mem.h"

struct buffer {
	uint8_t *data;
	size_t size;
	size_t capacity;
};

/* Adds `size` zero bytes, and returns the first of them. */
uint8_t *buffer_extend(struct buffer *buffer, size_t size) NEVER_NULL;
void buffer_add(struct buffer *buffer, const void *data, size_t size);
void buffer_add_byte(struct buffer *buffer, uint8_t byte);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vprintf(struct buffer *buffer, const char *format, va_list args) PRINTF_LIKE(2, 0);
void buffer_truncate(struct buffer *buffer, size_t size);

/* The content as a string, valid until the next change. */
const char *buffer_text(const struct buffer *buffer) NEVER_NULL;
/* Hands the content to the caller, who frees it, and leaves the buffer empty. */
char *buffer_take(struct buffer *buffer) NEVER_NULL;
void buffer_free(struct buffer *buffer);

#endif
