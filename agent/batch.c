#include "agent/cable.h"
#include "agent/machine.h"
#include "agent/pc.h"
#include "agent/request.h"
#include "agent/timer.h"
#include "base/bytes.h"
#include "host/int15.h"

struct reader {
	const uint8_t *at;
	size_t left;
	bool ran_out;
};

struct step {
	uint8_t kind;
	uint8_t width;
	uint16_t port;
	uint32_t value, mask, time_us, address, size;
	const uint8_t *data;
	uint32_t gives; /* bytes of reply */
};

static uint32_t waited_us; /* in this batch */

static const uint8_t *take_bytes(struct reader *reader, uint32_t size)
{
	const uint8_t *bytes = reader->at;

	if (size > reader->left) {
		reader->ran_out = true;
		return NULL;
	}
	reader->at += size;
	reader->left -= size;
	return bytes;
}

static uint32_t take(struct reader *reader, size_t width)
{
	const uint8_t *bytes = take_bytes(reader, width);

	return bytes ? get_le(bytes, width) : 0;
}

static enum wire_status read_port_step(struct reader *reader, struct step *step)
{
	if (step->width != 1 && step->width != 2 && step->width != 4)
		return WIRE_MALFORMED;
	step->port = (uint16_t)take(reader, 2);
	step->gives = step->kind == WIRE_OUT ? 0 : step->width;
	if (step->kind == WIRE_IN_BLOCK)
		step->gives = step->size = take(reader, 4);
	else if (step->kind != WIRE_IN)
		step->value = take(reader, step->width);
	if (step->kind == WIRE_POLL_UNTIL || step->kind == WIRE_POLL_WHILE) {
		step->mask = take(reader, step->width);
		step->time_us = take(reader, 4);
	}
	if (step->size % step->width)
		return WIRE_MALFORMED;
	return machine.eisa || step->port + step->width <= ISA_PORTS ? WIRE_OK : WIRE_NOT_EISA;
}

static enum wire_status read_memory_step(struct reader *reader, struct step *step)
{
	uint32_t offset;

	step->address = take(reader, 4);
	step->size = take(reader, 4);
	if (step->kind == WIRE_READ)
		step->gives = step->size;
	else if (step->kind == WIRE_WRITE)
		step->data = take_bytes(reader, step->size);
	offset = step->address - machine.buffer;
	if (offset > machine.buffer_size || step->size > machine.buffer_size - offset)
		return WIRE_BAD_ADDRESS;
	return WIRE_OK;
}

static enum wire_status read_step(struct reader *reader, struct step *step)
{
	uint32_t first = take(reader, 1);
	enum wire_status status = WIRE_OK;

	*step = (struct step){ .kind = first & WIRE_KIND_MASK,
			       .width = (uint8_t)(first >> WIRE_WIDTH_SHIFT) };
	if (step->kind >= WIRE_IN && step->kind <= WIRE_IN_BLOCK)
		status = read_port_step(reader, step);
	else if (step->kind >= WIRE_READ && step->kind <= WIRE_ZERO)
		status = read_memory_step(reader, step);
	else if (step->kind == WIRE_DELAY)
		step->time_us = take(reader, 4);
	else
		status = WIRE_MALFORMED;
	return reader->ran_out ? WIRE_MALFORMED : status;
}

static enum wire_status check(struct reader reader)
{
	uint32_t room = WIRE_MAX_BODY - WIRE_BATCH_RESULTS;

	while (reader.left) {
		struct step step;
		enum wire_status status = read_step(&reader, &step);

		if (status != WIRE_OK)
			return status;
		if (step.gives > room)
			return WIRE_MALFORMED;
		room -= step.gives;
	}
	return WIRE_OK;
}

/* Whether what a poll waits for has come. A delay waits for nothing. */
static bool has_come(const struct step *step, uint8_t *reply)
{
	uint32_t value;

	if (step->kind == WIRE_DELAY)
		return false;
	value = port_in(step->port, step->width);
	put_le(reply, step->width, value);
	return ((value & step->mask) == step->value) == (step->kind == WIRE_POLL_UNTIL);
}

static bool wait(const struct step *step, uint8_t *reply)
{
	/* Kept from step to step, so that many short waits also show life. */
	static uint32_t silent_us;
	uint32_t elapsed = 0;

	if (has_come(step, reply))
		return true;
	timer_start();
	while (elapsed < step->time_us) {
		uint32_t now = timer_elapsed();

		if (now < elapsed) /* the stopwatch went round, after 71 minutes */
			break;
		silent_us += now - elapsed;
		waited_us += now - elapsed;
		elapsed = now;
		if (has_come(step, reply))
			return true;
		if (silent_us >= WIRE_ALIVE_US) {
			silent_us = 0;
			cable_show_life();
		}
	}
	return step->kind == WIRE_DELAY;
}

/* False for a poll that ran out of time. */
static bool perform(const struct step *step, uint8_t *reply)
{
	switch (step->kind) {
	case WIRE_IN:
	case WIRE_IN_BLOCK:
		for (uint32_t at = 0; at < step->gives; at += step->width)
			put_le(reply + at, step->width, port_in(step->port, step->width));
		return true;
	case WIRE_OUT:
		port_out(step->port, step->width, step->value);
		return true;
	case WIRE_READ:
		far_read(step->address, reply, step->size);
		return true;
	case WIRE_WRITE:
		far_write(step->address, step->data, step->size);
		return true;
	case WIRE_ZERO:
		far_zero(step->address, step->size);
		return true;
	default:
		return wait(step, reply);
	}
}

enum wire_status batch_perform(struct request *request)
{
	struct reader reader = { .at = request->body, .left = request->body_size };
	enum wire_status status = check(reader);
	uint32_t done = 0;

	if (status != WIRE_OK)
		return status;
	waited_us = 0;
	request->reply_size = WIRE_BATCH_RESULTS;
	for (; reader.left; done++) {
		uint8_t *reply = request->reply + request->reply_size;
		struct step step;

		read_step(&reader, &step);
		request->reply_size += step.gives;
		if (!perform(&step, reply))
			break;
	}
	put_le(request->reply + WIRE_BATCH_COMPLETED, 2, done);
	put_le(request->reply + WIRE_BATCH_WAITED, 4, waited_us);
	return WIRE_OK;
}
