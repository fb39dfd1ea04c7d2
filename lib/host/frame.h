/* The frames of host/wire.h, as our end makes and checks them. */
#ifndef HOST_FRAME_H
#define HOST_FRAME_H

#include "base/buffer.h"
#include "host/cobs.h"
#include "host/wire.h"

struct frame {
	uint8_t type;
	uint8_t status;
	uint16_t sequence;
	uint32_t session;
	const uint8_t *body;
	size_t size;
};

/* Appends the bytes for the line, delimiters and all. */
void frame_encode(const struct frame *frame, struct buffer *out);

/* A zeroed reader is ready. It must not be moved afterwards. */
struct frame_reader {
	struct cobs_decoder decoder;
	uint8_t data[WIRE_MAX_FRAME];
};

/* On COBS_FRAME, `frame` is whole and points into the reader. A wrong CRC is COBS_DAMAGED. */
enum cobs_result frame_read(struct frame_reader *reader, uint8_t byte, struct frame *frame);

#endif
