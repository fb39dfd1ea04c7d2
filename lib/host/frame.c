#include "host/frame.h"

#include <zlib.h>

#include "base/bytes.h"

/* An agent with no FIFO may lose the first few bytes, to an interrupt or a look at its keyboard. */
#define LEADING_DELIMITERS 8
#define TRAILING_DELIMITERS 2

static uint32_t checksum(const uint8_t *data, size_t size)
{
	return (uint32_t)crc32(0, data, (unsigned)size);
}

static void put(void *out, uint8_t byte)
{
	buffer_add_byte(out, byte);
}

void frame_encode(const struct frame *frame, struct buffer *out)
{
	struct buffer plain = { 0 };
	uint8_t *header = buffer_extend(&plain, WIRE_HEADER_SIZE);

	header[WIRE_TYPE] = frame->type;
	header[WIRE_STATUS] = frame->status;
	put_le(header + WIRE_SEQUENCE, 2, frame->sequence);
	put_le(header + WIRE_SESSION, 4, frame->session);
	if (frame->size)
		buffer_add(&plain, frame->body, frame->size);

	const uint32_t crc = checksum(plain.data, plain.size);

	put_le(buffer_extend(&plain, WIRE_CRC_SIZE), WIRE_CRC_SIZE, crc);
	buffer_extend(out, LEADING_DELIMITERS);
	cobs_encode(plain.data, plain.size, put, out);
	buffer_extend(out, TRAILING_DELIMITERS);
	buffer_free(&plain);
}

enum cobs_result frame_read(struct frame_reader *reader, uint8_t byte, struct frame *frame)
{
	reader->decoder.data = reader->data;
	reader->decoder.capacity = sizeof(reader->data);

	const enum cobs_result result = cobs_decode(&reader->decoder, byte);

	if (result != COBS_FRAME)
		return result;
	if (reader->decoder.size < WIRE_MIN_FRAME)
		return COBS_DAMAGED;

	const size_t size = reader->decoder.size - WIRE_CRC_SIZE;

	if (checksum(reader->data, size) != get_le(reader->data + size, WIRE_CRC_SIZE))
		return COBS_DAMAGED;
	*frame = (struct frame){ .type = reader->data[WIRE_TYPE],
				 .status = reader->data[WIRE_STATUS],
				 .sequence = get_le16(reader->data + WIRE_SEQUENCE),
				 .session = get_le(reader->data + WIRE_SESSION, 4),
				 .body = reader->data + WIRE_HEADER_SIZE,
				 .size = size - WIRE_HEADER_SIZE };
	return COBS_FRAME;
}
