#include "base/buffer.h"

#include <stdlib.h>
#include <string.h>

static uint8_t *make_room(struct buffer *buffer, size_t size)
{
	if (buffer->capacity - buffer->size <= size) {
		if (size >= SIZE_MAX / 2 - buffer->size)
			abort();
		buffer->capacity = MAX(buffer->size + size + 1, MAX(buffer->capacity * 2, 64));
		buffer->data = mem_resize(buffer->data, buffer->capacity, 1);
	}
	buffer->size += size;
	buffer->data[buffer->size] = 0;
	return buffer->data + buffer->size - size;
}

uint8_t *buffer_extend(struct buffer *buffer, size_t size)
{
	return memset(make_room(buffer, size), 0, size);
}

void buffer_add(struct buffer *buffer, const void *data, size_t size)
{
	uint8_t *room = make_room(buffer, size);

	if (size)
		memcpy(room, data, size);
}

void buffer_add_byte(struct buffer *buffer, uint8_t byte)
{
	*make_room(buffer, 1) = byte;
}

void buffer_add_text(struct buffer *buffer, const char *text)
{
	buffer_add(buffer, text, strlen(text));
}

void buffer_vprintf(struct buffer *buffer, const char *format, va_list args)
{
	char *text = mem_vprintf(format, args);

	buffer_add_text(buffer, text);
	free(text);
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	buffer_vprintf(buffer, format, args);
	va_end(args);
}

void buffer_truncate(struct buffer *buffer, size_t size)
{
	if (size < buffer->size) {
		buffer->size = size;
		buffer->data[size] = 0;
	}
}

const char *buffer_text(const struct buffer *buffer)
{
	return buffer->data ? (const char *)buffer->data : "";
}

char *buffer_take(struct buffer *buffer)
{
	char *text = buffer->data ? (char *)buffer->data : mem_strdup("");

	*buffer = (struct buffer){ 0 };
	return text;
}

void buffer_free(struct buffer *buffer)
{
	free(buffer->data);
	*buffer = (struct buffer){ 0 };
}
