#include "host/batch.h"

#include <string.h>

#include "base/bytes.h"
#include "host/wire.h"

/* The part of an operation that one step carries. */
struct step {
	struct host_op *op;
	enum wire_step kind;
	uint32_t offset, size; /* of its data */
	size_t gives;	       /* bytes of reply */
};

/* Cuts the steps of one frame. The same cuts are made to send it and to read its reply. */
struct cutter {
	size_t index;
	uint32_t offset;
	size_t request_room, reply_room;
};

static bool is_poll(const struct host_op *op)
{
	return op->kind == HOST_POLL_UNTIL || op->kind == HOST_POLL_WHILE;
}

static bool has_data(const struct host_op *op)
{
	return op->kind == HOST_IN_BLOCK || op->kind == HOST_READ || op->kind == HOST_WRITE;
}

static enum wire_step step_kind(const struct host_op *op)
{
	static const enum wire_step kinds[] = {
		[HOST_IN] = WIRE_IN,
		[HOST_OUT] = WIRE_OUT,
		[HOST_POLL_UNTIL] = WIRE_POLL_UNTIL,
		[HOST_POLL_WHILE] = WIRE_POLL_WHILE,
		[HOST_DELAY] = WIRE_DELAY,
		[HOST_IN_BLOCK] = WIRE_IN_BLOCK,
		[HOST_READ] = WIRE_READ,
		[HOST_WRITE] = WIRE_WRITE,
	};

	return op->kind == HOST_WRITE && !op->from ? WIRE_ZERO : kinds[op->kind];
}

/* A step's fields, which are at most this long, come before any data. */
#define LONGEST_FIELDS 15

static size_t put_field(uint8_t *fields, size_t at, size_t width, uint32_t value)
{
	put_le(fields + at, width, value);
	return at + width;
}

static size_t put_fields(const struct step *step, uint8_t fields[LONGEST_FIELDS])
{
	const struct host_op *op = step->op;
	const bool at_port = step->kind <= WIRE_IN_BLOCK;
	size_t at = put_field(fields, 0, 1,
			      step->kind | (at_port ? (uint32_t)op->width << WIRE_WIDTH_SHIFT : 0));

	if (at_port)
		at = put_field(fields, at, 2, op->port);
	else if (has_data(op))
		at = put_field(fields, at, 4, op->address + step->offset);
	if (op->kind == HOST_OUT || is_poll(op))
		at = put_field(fields, at, op->width, op->value);
	if (is_poll(op))
		at = put_field(fields, at, op->width, op->mask);
	if (is_poll(op) || op->kind == HOST_DELAY)
		at = put_field(fields, at, 4, op->time_us);
	if (has_data(op))
		at = put_field(fields, at, 4, step->size);
	return at;
}

static struct cutter start_cutting(const struct batch *batch)
{
	return (struct cutter){ batch->done, batch->offset, batch->limit,
				batch->limit - WIRE_BATCH_RESULTS };
}

/* False when the frame is full, or the batch is at its end. */
static bool cut(const struct batch *batch, struct cutter *cutter, struct step *step)
{
	uint8_t fields[LONGEST_FIELDS];

	if (cutter->index == batch->count || cutter->request_room <= LONGEST_FIELDS ||
	    cutter->reply_room < sizeof(uint32_t))
		return false;

	struct host_op *op = &batch->ops[cutter->index];

	/* A write stays with the poll for its effect, so that the agent times the whole wait. */
	if (op->kind == HOST_OUT && cutter->index + 1 < batch->count && is_poll(op + 1) &&
	    cutter->request_room <= 2 * LONGEST_FIELDS)
		return false;

	const uint32_t left = has_data(op) ? op->size - cutter->offset : 0;

	*step = (struct step){ op, step_kind(op), cutter->offset, left, 0 };
	cutter->request_room -= put_fields(step, fields);
	if (step->kind == WIRE_WRITE) {
		step->size = (uint32_t)MIN(left, cutter->request_room);
		cutter->request_room -= step->size;
	} else if (step->kind == WIRE_READ || step->kind == WIRE_IN_BLOCK) {
		step->size = (uint32_t)MIN(left, cutter->reply_room & ~(sizeof(uint32_t) - 1));
		step->gives = step->size;
	} else if (op->kind == HOST_IN || is_poll(op)) {
		step->gives = op->width;
	}
	cutter->reply_room -= step->gives;
	cutter->offset = step->size < left ? cutter->offset + step->size : 0;
	cutter->index += step->size == left;
	return true;
}

bool batch_finished(const struct batch *batch)
{
	return batch->done == batch->count || batch->ran_out;
}

void batch_encode(struct batch *batch, size_t limit, struct buffer *body)
{
	struct cutter cutter;
	struct step step;

	batch->limit = limit;
	batch->work_us = 0;
	buffer_truncate(body, 0);
	for (cutter = start_cutting(batch); cut(batch, &cutter, &step);) {
		uint8_t fields[LONGEST_FIELDS];

		buffer_add(body, fields, put_fields(&step, fields));
		if (step.kind == WIRE_WRITE)
			buffer_add(body, (const uint8_t *)step.op->from + step.offset, step.size);
		if (is_poll(step.op) || step.kind == WIRE_DELAY)
			batch->work_us += step.op->time_us;
	}
	batch->reply_size = limit - cutter.reply_room;
}

/* Returns whether the step is complete: for a poll, whether its value is what it waited for. */
static bool take_result(const struct step *step, const uint8_t *data)
{
	struct host_op *op = step->op;

	if (has_data(op) && step->gives)
		memcpy((uint8_t *)op->to + step->offset, data, step->gives);
	else if (step->gives)
		op->result = get_le(data, step->gives);
	return !is_poll(op) ||
	       ((op->result & op->mask) == op->value) == (op->kind == HOST_POLL_UNTIL);
}

bool batch_decode(struct batch *batch, const uint8_t *reply, size_t size)
{
	struct cutter cutter = start_cutting(batch);
	size_t at = WIRE_BATCH_RESULTS;
	size_t completed = 0;
	struct host_op *last_wait = NULL;
	struct step step;

	batch->waited_us = 0;
	if (size < WIRE_BATCH_RESULTS)
		return false;
	while (!batch->ran_out && cut(batch, &cutter, &step)) {
		if (step.gives > size - at)
			return false;
		batch->ran_out = !take_result(&step, reply + at);
		at += step.gives;
		if (is_poll(step.op) || step.kind == WIRE_DELAY)
			last_wait = step.op;
		if (batch->ran_out || step.kind == WIRE_DELAY)
			batch->waited_us += step.op->time_us;
		if (!batch->ran_out) {
			completed++;
			batch->done = cutter.index;
			batch->offset = cutter.offset;
		}
	}

	/* The agent's word counts only between what it must have waited and what it may have. */
	const uint64_t claimed_us = get_le(reply + WIRE_BATCH_WAITED, 4);

	batch->waited_us = MAX(batch->waited_us, MIN(claimed_us, batch->work_us));
	if (last_wait)
		last_wait->waited_us = batch->waited_us;
	return at == size && completed == get_le16(reply + WIRE_BATCH_COMPLETED);
}
