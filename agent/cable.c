#include "agent/cable.h"
#include "agent/console.h"
#include "agent/crc.h"
#include "agent/pc.h"
#include "agent/request.h"
#include "agent/uart.h"
#include "base/bytes.h"
#include "host/cobs.h"
#include "host/wire.h"

#define PORTS 2
#define START_DIVISOR (WIRE_TOP_BAUD / WIRE_START_BAUD)
#define LOOKS_PER_CALL 200
#define GAP_TRIES 2000	 /* more than a byte's time at the slowest rate */
#define TICK_COUNT 0x46C /* in the BIOS's data area */
#define TICK_US 54925

static uint16_t ports[PORTS] = { 0x3F8, 0x2F8 }; /* 0 where there is none */
static uint16_t port;				 /* the one that spoke last */

static uint8_t request[WIRE_MAX_FRAME];
static struct cobs_decoder decoder;

/* The last reply is kept, and a request that comes again gets it again and is not performed. */
static uint8_t reply[WIRE_MAX_FRAME];
static size_t reply_size;

static uint16_t fast_port;		     /* the one whose rate was last changed, or 0 */
static uint16_t last_byte_at, last_frame_at; /* in the BIOS's ticks */

static uint16_t ticks(void)
{
	return (uint16_t)far_get(TICK_COUNT, 2);
}

/* Not every line carries a break. Without this, a rate that is too high could never be left. */
static void slow_down_if_idle(uint16_t since)
{
	if (fast_port && (uint16_t)(ticks() - since) > WIRE_IDLE_US / TICK_US) {
		uart_set_divisor(fast_port, START_DIVISOR);
		fast_port = 0;
	}
}

void cable_open(void)
{
	for (unsigned i = 0; i < PORTS; i++)
		if (!uart_open(ports[i], START_DIVISOR))
			ports[i] = 0;

	if (ports[0] && ports[1])
		console_say("Listening on COM1 and COM2.");
	else if (ports[0] || ports[1])
		console_say("Listening on COM%u.", ports[0] ? 1U : 2U);
	else
		console_say("There is no COM1 or COM2; the BIOS's set-up may have to enable them.");
}

void cable_show_life(void)
{
	uart_put(port, COBS_DELIMITER);
}

static void put(void *context, uint8_t byte)
{
	(void)context;
	uart_put(port, byte);
}

/* Two delimiters follow, since losing the only one would cost the other end a time-out. */
static void send(const uint8_t *frame, size_t size)
{
	uart_put(port, COBS_DELIMITER);
	cobs_encode(frame, size, put, NULL);
	uart_put(port, COBS_DELIMITER);
	uart_put(port, COBS_DELIMITER);
}

/* Gives a body the request's header and a CRC, and returns the frame's size. */
static size_t seal(uint8_t *frame, uint8_t type, enum wire_status status, size_t body_size)
{
	size_t size = WIRE_HEADER_SIZE + body_size;

	for (unsigned i = 0; i < WIRE_HEADER_SIZE; i++)
		frame[i] = request[i];
	frame[WIRE_TYPE] = type | WIRE_REPLY;
	frame[WIRE_STATUS] = (uint8_t)status;
	put_le(frame + size, WIRE_CRC_SIZE, crc_near(frame, size));
	return size + WIRE_CRC_SIZE;
}

/* An answer with no body, which leaves the kept reply alone. */
static void send_status(uint8_t type, enum wire_status status)
{
	uint8_t frame[WIRE_MIN_FRAME];

	send(frame, seal(frame, type, status, 0));
}

static void change_speed(size_t body_size)
{
	uint8_t divisor = request[WIRE_HEADER_SIZE];
	bool valid = body_size == 1 && divisor >= 1 && divisor <= START_DIVISOR;

	send_status(WIRE_SPEED, valid ? WIRE_OK : WIRE_MALFORMED);
	if (valid) {
		uart_set_divisor(port, divisor);
		fast_port = port;
	}
}

static void perform(size_t body_size)
{
	struct request work = { .type = request[WIRE_TYPE],
				.body = request + WIRE_HEADER_SIZE,
				.body_size = body_size,
				.reply = reply + WIRE_HEADER_SIZE };
	enum wire_status status = request_perform(&work);

	reply_size = seal(reply, work.type, status, status == WIRE_OK ? work.reply_size : 0);
}

static void answer(size_t body_size)
{
	uint8_t type = request[WIRE_TYPE];
	bool in_session =
		reply_size && get_le(request + WIRE_SESSION, 4) == get_le(reply + WIRE_SESSION, 4);
	int16_t ahead =
		(int16_t)(get_le16(request + WIRE_SEQUENCE) - get_le16(reply + WIRE_SEQUENCE));

	if (type & WIRE_REPLY) /* our own, come back through a loop-back plug */
		return;
	if (type == WIRE_SPEED) {
		change_speed(body_size);
	} else if (!in_session && type != WIRE_HELLO) {
		send_status(type, WIRE_NO_SESSION);
	} else if (!in_session || ahead >= 0) {
		if (!in_session || ahead > 0)
			perform(body_size);
		send(reply, reply_size);
	}
}

static void end_frame(enum cobs_result result)
{
	size_t size = decoder.size - WIRE_CRC_SIZE;

	if (result == COBS_FRAME && decoder.size >= WIRE_MIN_FRAME &&
	    crc_near(request, size) == get_le(request + size, WIRE_CRC_SIZE)) {
		answer(size - WIRE_HEADER_SIZE);
		last_frame_at = ticks();
		return;
	}
	if (decoder.size >= WIRE_HEADER_SIZE) /* less is a scrap: noise, or a mouse */
		send_status(WIRE_GARBLED, WIRE_MALFORMED);
	slow_down_if_idle(last_frame_at);
}

/*
 * With no FIFO there are 87 microseconds in which to take each byte, and a timer interrupt can last
 * longer. So interrupts stay off for as long as bytes keep coming. The other end opens each frame
 * with delimiters that we can afford to lose before we get here.
 */
static void receive(int byte)
{
	enum cobs_result result = COBS_MORE;

	interrupts_off();
	for (unsigned count = 0; byte >= 0; count++) {
		result = cobs_decode(&decoder, (uint8_t)byte);
		if (result != COBS_MORE || count > 2 * WIRE_MAX_FRAME)
			break;
		byte = uart_get(port, GAP_TRIES);
	}
	interrupts_on();

	/* At any faster rate, a delimiter sent at the starting rate reads as a break. */
	if (byte == UART_BREAK)
		uart_set_divisor(port, START_DIVISOR);
	else if (result != COBS_MORE)
		end_frame(result);
	last_byte_at = ticks();
}

void cable_serve(void)
{
	for (unsigned look = 0; look < LOOKS_PER_CALL; look++) {
		uint16_t base = ports[look % PORTS];
		int byte = base ? uart_get(base, 1) : UART_NOTHING;

		if (byte == UART_NOTHING)
			continue;
		if (base != port)
			decoder = (struct cobs_decoder){ .data = request,
							 .capacity = sizeof(request) };
		port = base;
		receive(byte);
		return;
	}
	slow_down_if_idle(last_byte_at);
}
