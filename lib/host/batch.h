/*
 * A host_run batch as the bodies of WIRE_BATCH frames. A batch that does not fit one frame is cut
 * into several, and a long transfer is cut wherever the frame ends.
 */
#ifndef HOST_BATCH_H
#define HOST_BATCH_H

#include "base/buffer.h"
#include "host/host.h"

/* The owner sets `ops` and `count`, and zeroes the rest. */
struct batch {
	struct host_op *ops;
	size_t count;
	size_t done;
	uint32_t offset; /* into the data of ops[done] */
	bool ran_out;	 /* ops[done] is a poll that ran out of time */

	/* About the frame that batch_encode last made. */
	size_t limit;
	size_t reply_size;
	uint64_t work_us;
	uint64_t waited_us; /* set by batch_decode: how long the machine waited */
};

bool batch_finished(const struct batch *batch);

/* Makes the next frame's body. Neither it nor its reply will exceed `limit`, which is 32 or more.
 */
void batch_encode(struct batch *batch, size_t limit, struct buffer *body);

/* Takes the reply to that. False if it is not one that a sound agent could have given. */
bool batch_decode(struct batch *batch, const uint8_t *reply, size_t size);

#endif
