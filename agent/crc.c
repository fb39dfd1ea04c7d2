#include "agent/crc.h"
#include "agent/pc.h"

#define POLYNOMIAL 0xEDB88320U

static uint32_t table[256];

void crc_init(void)
{
	for (uint32_t i = 0; i < 256; i++) {
		uint32_t crc = i;

		for (unsigned bit = 0; bit < 8; bit++)
			crc = crc & 1 ? crc >> 1 ^ POLYNOMIAL : crc >> 1;
		table[i] = crc;
	}
}

static uint32_t update(uint32_t crc, const uint8_t *data, size_t size)
{
	for (const uint8_t *end = data + size; data < end; data++)
		crc = table[(uint8_t)crc ^ *data] ^ crc >> 8;
	return crc;
}

uint32_t crc_near(const uint8_t *data, size_t size)
{
	return ~update(UINT32_MAX, data, size);
}

uint32_t crc_far(uint32_t far, uint32_t size)
{
	static uint8_t piece[256];
	uint32_t crc = UINT32_MAX;

	for (uint32_t at = 0; at < size; at += sizeof(piece)) {
		size_t count = size - at < sizeof(piece) ? size - at : sizeof(piece);

		far_read(far + at, piece, count);
		crc = update(crc, piece, count);
	}
	return ~crc;
}
