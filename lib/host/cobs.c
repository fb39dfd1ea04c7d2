#include "host/cobs.h"

#define LONGEST_RUN 254

void cobs_encode(const uint8_t *data, size_t size, void (*put)(void *context, uint8_t byte),
		 void *context)
{
	for (;;) {
		size_t most = size < LONGEST_RUN ? size : LONGEST_RUN;
		size_t run = 0;

		while (run < most && data[run] != 0)
			run++;
		put(context, (uint8_t)(run + 1));
		for (size_t i = 0; i < run; i++)
			put(context, data[i]);
		if (run == size)
			return;
		if (run < LONGEST_RUN)
			run++;
		data += run;
		size -= run;
	}
}

static void store(struct cobs_decoder *decoder, uint8_t byte)
{
	if (decoder->size < decoder->capacity)
		decoder->data[decoder->size++] = byte;
	else
		decoder->overflowed = true;
}

enum cobs_result cobs_decode(struct cobs_decoder *decoder, uint8_t byte)
{
	if (byte == COBS_DELIMITER) {
		if (!decoder->started)
			return COBS_MORE;
		decoder->started = false;
		return decoder->left || decoder->overflowed ? COBS_DAMAGED : COBS_FRAME;
	}
	if (!decoder->started) {
		decoder->started = true;
		decoder->overflowed = false;
		decoder->size = 0;
	} else if (decoder->left) {
		decoder->left--;
		store(decoder, byte);
		return COBS_MORE;
	} else if (decoder->zero_due) {
		store(decoder, 0);
	}
	decoder->left = (uint8_t)(byte - 1);
	decoder->zero_due = decoder->left < LONGEST_RUN;
	return COBS_MORE;
}
