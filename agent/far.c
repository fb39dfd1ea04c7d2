#include "agent/pc.h"
#include "base/bytes.h"

#define PIECE 256

void far_read(uint32_t from, void *to, size_t size)
{
	far_copy(far_address(to), from, size);
}

void far_write(uint32_t to, const void *from, size_t size)
{
	far_copy(to, far_address(from), size);
}

void far_zero(uint32_t to, uint32_t size)
{
	static uint8_t zeros[PIECE];

	for (uint32_t at = 0; at < size; at += PIECE)
		far_write(to + at, zeros, size - at < PIECE ? size - at : PIECE);
}

uint32_t far_get(uint32_t from, size_t width)
{
	uint8_t bytes[4] = { 0 };

	far_read(from, bytes, width);
	return get_le(bytes, width);
}

void far_put(uint32_t to, size_t width, uint32_t value)
{
	uint8_t bytes[4];

	put_le(bytes, width, value);
	far_write(to, bytes, width);
}

bool far_equal(uint32_t a, uint32_t b, uint32_t size)
{
	static uint8_t left[PIECE], right[PIECE];

	for (uint32_t at = 0; at < size; at += PIECE) {
		size_t count = size - at < PIECE ? size - at : PIECE;

		far_read(a + at, left, count);
		far_read(b + at, right, count);
		while (count--)
			if (left[count] != right[count])
				return false;
	}
	return true;
}

void area_add(struct area *area, const void *data, size_t size)
{
	if (size > area->capacity - area->size) {
		area->overflowed = true;
		return;
	}
	far_write(area->base + area->size, data, size);
	area->size += size;
}

void area_put(struct area *area, size_t width, uint32_t value)
{
	uint8_t bytes[4];

	put_le(bytes, width, value);
	area_add(area, bytes, width);
}
