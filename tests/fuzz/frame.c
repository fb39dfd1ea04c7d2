/* The input is taken as bytes from the line, as a frame's body, and as the reply to a batch. */
#include "host/frame.h"

#include <stdlib.h>
#include <string.h>

#include "host/batch.h"
#include "tests/support/fuzz.h"

static void decode_batch(const uint8_t *reply, size_t size)
{
	uint8_t block[8];
	uint8_t memory[40];
	struct host_op ops[] = {
		{ HOST_IN, .width = 4 },
		{ HOST_POLL_UNTIL, .width = 1, .mask = 0x80 },
		{ HOST_IN_BLOCK, .width = 2, .to = block, .size = sizeof(block) },
		{ HOST_POLL_WHILE, .width = 2, .mask = 1 },
		{ HOST_READ, .to = memory, .size = sizeof(memory) },
	};
	struct batch batch = { .ops = ops, .count = ARRAY_SIZE(ops) };
	struct buffer body = { 0 };

	batch_encode(&batch, 80, &body);
	if (batch_decode(&batch, reply, size) && (size > batch.reply_size || !batch.done))
		abort();
	buffer_free(&body);
}

/* Whatever came before it, a sound frame gets through. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct frame_reader *reader = mem_alloc(1, sizeof(*reader));
	const struct frame sent = { WIRE_BATCH, .body = data, .size = MIN(size, WIRE_MAX_BODY) };
	struct buffer line = { 0 };
	struct frame frame = { 0 };

	buffer_add(&line, data, size);
	frame_encode(&sent, &line);
	for (size_t i = 0; i < line.size; i++)
		if (frame_read(reader, line.data[i], &frame) == COBS_FRAME)
			decode_batch(frame.body, frame.size);
	if (!frame.body || frame.size != sent.size || memcmp(frame.body, data, sent.size) != 0)
		abort();
	decode_batch(data, size);
	buffer_free(&line);
	free(reader);
	return 0;
}
