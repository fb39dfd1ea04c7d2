/* Builds a batch of host accesses, which then costs one round trip. A zeroed batch is empty. */
#ifndef AHA_BATCH_H
#define AHA_BATCH_H

#include "host/host.h"

#define BATCH_OPS 160

#define MILLISECOND 1000U
#define SECOND 1000000U

struct batch {
	struct host_op ops[BATCH_OPS];
	size_t count;
	size_t done; /* after batch_run: the index of the poll that ran out, or else `count` */
	uint64_t waited_us; /* by cable: the waits of all its runs, by the machine's own timer */
};

/* Those that read a port return an index for batch_byte or batch_dword. */
size_t batch_in(struct batch *batch, unsigned port);
size_t batch_in_dword(struct batch *batch, unsigned port);
size_t batch_until(struct batch *batch, unsigned port, uint8_t mask, uint8_t value,
		   uint32_t time_us);
void batch_out(struct batch *batch, unsigned port, unsigned value);
void batch_out_dword(struct batch *batch, unsigned port, uint32_t value);
void batch_delay(struct batch *batch, uint32_t time_us);

/* The buffers must last until the batch has run. A NULL `from` writes zeros. */
void batch_read(struct batch *batch, uint32_t address, void *to, uint32_t size);
void batch_write(struct batch *batch, uint32_t address, const void *from, uint32_t size);

bool batch_run(struct batch *batch, struct host *host, struct error *err);

static inline bool batch_finished(const struct batch *batch)
{
	return batch->done == batch->count;
}

static inline uint32_t batch_dword(const struct batch *batch, size_t index)
{
	return batch->ops[index].result;
}

static inline uint8_t batch_byte(const struct batch *batch, size_t index)
{
	return (uint8_t)batch->ops[index].result;
}

#endif
