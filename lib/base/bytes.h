/* Byte order. Wire formats are byte arrays, read and written only through these. */
#ifndef BASE_BYTES_H
#define BASE_BYTES_H

#include <stddef.h>
#include <stdint.h>

static inline uint32_t get_le(const uint8_t *bytes, size_t width)
{
	uint32_t value = 0;

	while (width > 0)
		value = value << 8 | bytes[--width];
	return value;
}

static inline uint32_t get_be(const uint8_t *bytes, size_t width)
{
	uint32_t value = 0;

	for (size_t i = 0; i < width; i++)
		value = value << 8 | bytes[i];
	return value;
}

static inline void put_le(uint8_t *bytes, size_t width, uint32_t value)
{
	for (size_t i = 0; i < width; i++, value >>= 8)
		bytes[i] = (uint8_t)value;
}

static inline void put_be(uint8_t *bytes, size_t width, uint32_t value)
{
	for (; width > 0; value >>= 8)
		bytes[--width] = (uint8_t)value;
}

static inline uint16_t get_le16(const uint8_t *bytes)
{
	return (uint16_t)get_le(bytes, 2);
}

static inline uint16_t get_be16(const uint8_t *bytes)
{
	return (uint16_t)get_be(bytes, 2);
}

/* The 16-bit sum of bytes, as on ROM labels and in ESCD. */
static inline uint16_t byte_sum(const uint8_t *bytes, size_t size)
{
	uint32_t sum = 0;

	for (size_t i = 0; i < size; i++)
		sum += bytes[i];
	return (uint16_t)sum;
}

#endif
