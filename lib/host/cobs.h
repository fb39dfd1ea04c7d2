/*
 * Consistent Overhead Byte Stuffing (Cheshire and Baker, 1999). It frees the zero byte to delimit
 * frames, at a cost of one byte in 254 whatever the data, so a receiver finds its place again
 * after any damage without a timer. The agent compiles this too, so it uses no library.
 */
#ifndef HOST_COBS_H
#define HOST_COBS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COBS_DELIMITER 0

/* Passes the coded bytes to `put`, without delimiters. */
void cobs_encode(const uint8_t *data, size_t size, void (*put)(void *context, uint8_t byte),
		 void *context);

/* The owner sets `data` and `capacity`, and zeroes the rest. */
struct cobs_decoder {
	uint8_t *data;
	size_t capacity;
	size_t size;
	uint8_t left; /* bytes to come in this run */
	bool started;
	bool zero_due;
	bool overflowed;
};

enum cobs_result {
	COBS_MORE,
	COBS_FRAME,   /* `size` bytes are in `data`, until the next call */
	COBS_DAMAGED, /* a frame ended that was cut short or too long */
};

enum cobs_result cobs_decode(struct cobs_decoder *decoder, uint8_t byte);

#endif
