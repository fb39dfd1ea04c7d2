#include "aha/batch.h"

#include <assert.h>

static size_t add(struct batch *batch, struct host_op op)
{
	assert(batch->count < BATCH_OPS);
	batch->ops[batch->count] = op;
	return batch->count++;
}

static struct host_op port_op(enum host_op_kind kind, unsigned port, uint8_t width, uint32_t value)
{
	return (struct host_op){
		.kind = kind, .width = width, .port = (uint16_t)port, .value = value
	};
}

size_t batch_in(struct batch *batch, unsigned port)
{
	return add(batch, port_op(HOST_IN, port, 1, 0));
}

size_t batch_in_dword(struct batch *batch, unsigned port)
{
	return add(batch, port_op(HOST_IN, port, 4, 0));
}

size_t batch_until(struct batch *batch, unsigned port, uint8_t mask, uint8_t value,
		   uint32_t time_us)
{
	struct host_op op = port_op(HOST_POLL_UNTIL, port, 1, value);

	op.mask = mask;
	op.time_us = time_us;
	return add(batch, op);
}

void batch_out(struct batch *batch, unsigned port, unsigned value)
{
	add(batch, port_op(HOST_OUT, port, 1, (uint8_t)value));
}

void batch_out_dword(struct batch *batch, unsigned port, uint32_t value)
{
	add(batch, port_op(HOST_OUT, port, 4, value));
}

void batch_delay(struct batch *batch, uint32_t time_us)
{
	add(batch, (struct host_op){ .kind = HOST_DELAY, .time_us = time_us });
}

void batch_read(struct batch *batch, uint32_t address, void *to, uint32_t size)
{
	add(batch,
	    (struct host_op){ .kind = HOST_READ, .address = address, .to = to, .size = size });
}

void batch_write(struct batch *batch, uint32_t address, const void *from, uint32_t size)
{
	add(batch,
	    (struct host_op){ .kind = HOST_WRITE, .address = address, .from = from, .size = size });
}

bool batch_run(struct batch *batch, struct host *host, struct error *err)
{
	batch->done = 0;
	if (batch->count > 0 && !host_run(host, batch->ops, batch->count, &batch->done, err))
		return false;
	for (size_t i = 0; i < batch->count; i++)
		batch->waited_us += batch->ops[i].waited_us;
	return true;
}
