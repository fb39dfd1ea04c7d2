/* INT 15h D800h-D803h, for 16 slots. It shares nothing with the agent, lib/nvram or lib/sim. */
#include <stdint.h>

#define SLOTS 16
#define BUFFER_SIZE 2048
#define BLOCK_SIZE 320
#define HEADER_SIZE 8

struct frame {
	uint32_t di, si, bp, sp, bx, dx, cx, ax;
};

/* A copy of what lies at DS:SI. serve returns how much of it to copy back. */
uint8_t buffer[BUFFER_SIZE];
unsigned serve(struct frame *frame);

static uint8_t records[SLOTS][BUFFER_SIZE];
static unsigned sizes[SLOTS];
static unsigned next_slot;
static uint32_t version;

static unsigned word(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

static const uint8_t *copy(uint8_t *to, const uint8_t *from, unsigned size)
{
	while (size--)
		*to++ = *from++;
	return from;
}

static void expand(const uint8_t *record, const uint8_t *at)
{
	static const struct {
		unsigned offset, entry_size;
	} lists[] = { { 0x73, 7 }, { 0xB2, 2 }, { 0xC0, 2 }, { 0xC8, 3 }, { 0x104, 0 } };

	for (unsigned i = 0; i < BLOCK_SIZE; i++)
		buffer[i] = 0;
	copy(buffer, record, HEADER_SIZE);
	at = copy(buffer + HEADER_SIZE, at + 1, *at);

	const uint8_t flags = buffer[0x22] = *at++;

	if (flags & 0x01)
		at = copy(buffer + 0x23, at + 1, *at);
	if (flags & 0x40) {
		copy(buffer + 0x73, at, 1U + *at);
		return;
	}
	for (unsigned i = 0; i < 5; i++) {
		uint8_t *to = buffer + lists[i].offset;

		for (unsigned more = flags & 2U << i; more;) {
			const unsigned operands = (*at & 4 ? 2U : 1U) << (*at & 3);
			const unsigned size =
				lists[i].entry_size ? lists[i].entry_size : 3 + operands;

			more = *at & 0x80;
			at = copy(to, at, size);
			to += size;
		}
	}
}

static unsigned read_slot(struct frame *frame, const uint8_t *record)
{
	const uint8_t *at = record + HEADER_SIZE;

	for (frame->dx = 0; word(at); at += 2 + word(at))
		frame->dx = (frame->dx + 0x100) | (at[3 + at[2]] & 0x7F);
	frame->bx = version;
	frame->cx = word(at + 2);
	frame->di = word(record);
	frame->si = word(record + 2);
	return record[4];
}

static unsigned read_function(const uint8_t *record, unsigned index)
{
	for (const uint8_t *at = record + HEADER_SIZE; word(at); at += 2 + word(at)) {
		if (index-- == 0) {
			expand(record, at + 2);
			return 0;
		}
	}
	return 0x8100;
}

/* Returns AX. */
static unsigned call(struct frame *frame, unsigned function)
{
	const unsigned cx = frame->cx & 0xFFFF;
	const unsigned slot = cx & 0xFF;

	if (function <= 1 && (slot >= SLOTS || !sizes[slot]))
		return slot >= SLOTS ? 0x8000 : 0x8300;
	switch (function) {
	case 0:
		return read_slot(frame, records[slot]);
	case 1:
		return read_function(records[slot], cx >> 8);
	case 2:
		for (next_slot = SLOTS; next_slot;)
			sizes[--next_slot] = 0;
		version = frame->bx;
		return 0;
	case 3:
		if (next_slot == SLOTS || cx > BUFFER_SIZE)
			return 0x8500;
		copy(records[next_slot], buffer, cx);
		sizes[next_slot++] = cx;
		return 0;
	default:
		return 0x8600;
	}
}

unsigned serve(struct frame *frame)
{
	const unsigned function = frame->ax & 0xFF;

	frame->ax = call(frame, function);
	return function == 1 && !frame->ax ? BLOCK_SIZE : 0;
}
