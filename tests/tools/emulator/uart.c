/*
 * An 8250 and its cable. Bytes take their time on the machine's clock, and one that is not read
 * before the next arrives is lost. On a pty, the two ends must also agree on the rate.
 */
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include "base/random.h"
#include "host/frame.h"
#include "tests/tools/emulator/pc.h"

enum {
	DATA,
	INTERRUPT_ENABLE,
	IDENTIFICATION,
	LINE_CONTROL,
	MODEM_CONTROL,
	LINE_STATUS
};

#define DIVISOR_ACCESS 0x80
#define STATUS_RECEIVED 0x01
#define STATUS_BREAK 0x10
#define STATUS_ROOM 0x20
#define STATUS_ALL_SENT 0x40
#define BYTE_US 87 /* with a divisor of 1 */
#define FLUSH_SIZE 512
#define IDLE_MS 10
#define KEYBOARD_TURNS 16
#define MILLION 1000000

static struct {
	uint8_t line_control, divisor;
	uint8_t received, status;
	bool asked_before; /* the status was read, and no data has moved since */

	struct buffer coming;
	size_t next;	  /* in `coming` */
	uint64_t next_at; /* when that byte will have arrived */
	uint64_t all_sent_at;
	struct buffer going;

	int fd;
	bool connected;
	uint64_t counted_to;
	struct frame_reader spy;
	struct frame last;
} uart = { .divisor = 1 };

static uint64_t byte_us(void)
{
	return (uint64_t)BYTE_US * uart.divisor;
}

static unsigned their_divisor(void)
{
	static const speed_t speeds[] = {
		[1] = B115200, [2] = B57600, [3] = B38400, [6] = B19200, [12] = B9600
	};
	struct termios mode;

	if (uart.connected && tcgetattr(uart.fd, &mode) == 0)
		for (unsigned i = 1; i < ARRAY_SIZE(speeds); i++)
			if (speeds[i] == cfgetospeed(&mode))
				return i;
	return uart.divisor;
}

static void add_with_noise(struct pc *pc, struct buffer *to, uint8_t byte)
{
	enum {
		DROP,
		DOUBLE,
		CORRUPT,
		KINDS
	};

	if (random_below(&pc->random, MILLION) >= pc->noise_ppm) {
		buffer_add_byte(to, byte);
		return;
	}

	const uint32_t kind = random_below(&pc->random, KINDS);

	pc->counts.damaged++;
	if (kind == DOUBLE)
		buffer_add_byte(to, byte);
	if (kind == CORRUPT)
		byte ^= (uint8_t)(1 + random_below(&pc->random, UINT8_MAX));
	if (kind != DROP)
		buffer_add_byte(to, byte);
}

/* Returns whether the byte ends a repeat. */
static bool count_request(struct pc *pc, uint8_t byte)
{
	struct frame frame;

	if (frame_read(&uart.spy, byte, &frame) != COBS_FRAME)
		return false;

	const bool repeat =
		frame.session == uart.last.session && frame.sequence == uart.last.sequence;

	pc->counts.requests += !repeat;
	if (pc->requests_to_break && --pc->requests_to_break == 0)
		uart.status |= STATUS_BREAK | STATUS_RECEIVED;
	uart.last = frame;
	return repeat;
}

static void fetch(struct pc *pc)
{
	uint8_t bytes[2 * WIRE_MAX_FRAME];
	const ssize_t count = read(uart.fd, bytes, sizeof(bytes));
	const unsigned theirs = their_divisor();

	if (count <= 0) {
		close(uart.fd);
		uart.connected = false;
		return;
	}
	buffer_truncate(&uart.coming, 0);
	uart.next = 0;
	uart.next_at = pc_now(pc) + byte_us();

	size_t kept = 0;

	for (ssize_t i = 0; i < count; i++) {
		if (count_request(pc, bytes[i]) && pc->drops_repeats)
			buffer_truncate(&uart.coming, kept);
		if (bytes[i] == COBS_DELIMITER)
			kept = uart.coming.size + 1;
		if (theirs == uart.divisor)
			add_with_noise(pc, &uart.coming, bytes[i]);
		else if (theirs > uart.divisor && bytes[i] == 0 && !pc->loses_breaks)
			uart.status |= STATUS_BREAK | STATUS_RECEIVED;
	}
}

void uart_flush(void)
{
	if (uart.connected && uart.going.size &&
	    send(uart.fd, uart.going.data, uart.going.size, MSG_NOSIGNAL) < 0 && isatty(uart.fd) &&
	    write(uart.fd, uart.going.data, uart.going.size) < 0)
		perror("pc");
	buffer_truncate(&uart.going, 0);
}

static void report(struct pc *pc)
{
	const struct counts *counts = &pc->counts;
	char request;

	if (read(STDIN_FILENO, &request, 1) != 1)
		pc_end(pc, "switched off");
	printf("{\"requests\": %" PRIu64 ", \"bytes_in\": %" PRIu64 ", \"bytes_out\": %" PRIu64
	       ", \"damaged\": %" PRIu64 ", \"overruns\": %" PRIu64 ", \"busy_us\": %" PRIu64
	       ", \"port_writes\": %" PRIu64 ", \"slot_accesses\": %" PRIu64
	       ", \"store_calls\": %" PRIu64 "}\n",
	       counts->requests, counts->bytes_in, counts->bytes_out, counts->damaged,
	       counts->overruns, counts->busy_us, counts->port_writes, counts->slot_accesses,
	       counts->store_calls);
	pc->counts = (struct counts){ 0 };
}

static void await_other_end(struct pc *pc)
{
	for (;;) {
		struct pollfd fds[] = { { uart.connected ? uart.fd : pc->line_fd, POLLIN, 0 },
					{ STDIN_FILENO, POLLIN, 0 } };

		if (poll(fds, ARRAY_SIZE(fds), IDLE_MS) <= 0) {
			sim_advance(pc->machine, IDLE_MS * 1000);
			/* The agent may want to change its rate. */
			if (uart.divisor != WIRE_TOP_BAUD / WIRE_START_BAUD)
				return;
		} else if (!fds[0].revents) {
			report(pc);
		} else if (uart.connected) {
			fetch(pc);
			return;
		} else {
			uart.fd = isatty(pc->line_fd) ? dup(pc->line_fd)
						      : accept(pc->line_fd, NULL, NULL);
			uart.connected = uart.fd >= 0;
		}
	}
}

void uart_idle(struct pc *pc)
{
	const uint64_t quiet_since = MAX(uart.all_sent_at, uart.next_at);

	if (uart.next < uart.coming.size || uart.status & STATUS_RECEIVED)
		return;
	if (quiet_since > pc_now(pc))
		sim_advance(pc->machine, quiet_since - sim_now(pc->machine));
	pc->counts.busy_us += quiet_since - MIN(quiet_since, uart.counted_to);
	uart_flush();
	await_other_end(pc);
	uart.counted_to = sim_now(pc->machine);
}

static void catch_up(struct pc *pc, uint64_t now)
{
	for (; uart.next < uart.coming.size && uart.next_at <= now; uart.next_at += byte_us()) {
		pc->counts.overruns += uart.status & STATUS_RECEIVED && uart.received != 0;
		pc->counts.bytes_in++;
		uart.received = uart.coming.data[uart.next++];
		uart.status |= STATUS_RECEIVED;
	}
}

/* An agent that asks twice is waiting, so the clock goes on to the next thing that will happen. */
static void skip_wait(struct pc *pc)
{
	const uint64_t now = sim_now(pc->machine);
	uint64_t next = uart.next < uart.coming.size ? uart.next_at : UINT64_MAX;

	if (uart.all_sent_at > now + byte_us())
		next = MIN(next, uart.all_sent_at - byte_us());
	else if (uart.all_sent_at > now)
		next = MIN(next, uart.all_sent_at);
	if (next != UINT64_MAX && next > now && !(uart.status & STATUS_RECEIVED))
		sim_advance(pc->machine, next - now);
	/* Every so often, the next request is held back until the agent is at its keyboard. */
	if (next == UINT64_MAX && uart.connected && uart.last.sequence % KEYBOARD_TURNS)
		uart_idle(pc);
}

static uint8_t read_status(struct pc *pc)
{
	if (uart.asked_before)
		skip_wait(pc);
	uart.asked_before = true;

	const uint64_t now = sim_now(pc->machine);

	catch_up(pc, now);
	return uart.status | (uart.all_sent_at <= now + byte_us() ? STATUS_ROOM : 0) |
	       (uart.all_sent_at <= now ? STATUS_ALL_SENT : 0);
}

uint8_t uart_in(struct pc *pc, unsigned offset)
{
	sim_advance(pc->machine, 1);
	if (offset == LINE_STATUS)
		return read_status(pc);
	if (offset == LINE_CONTROL)
		return uart.line_control;
	if (offset != DATA)
		return 0;
	catch_up(pc, sim_now(pc->machine));
	uart.status = 0;
	uart.asked_before = false;
	return uart.received;
}

void uart_out(struct pc *pc, unsigned offset, uint8_t value)
{
	sim_advance(pc->machine, 1);

	const uint64_t now = sim_now(pc->machine);

	if (offset == LINE_CONTROL) {
		uart.line_control = value;
	} else if (offset == DATA && uart.line_control & DIVISOR_ACCESS) {
		uart.divisor = value;
	} else if (offset == DATA) {
		if (uart.all_sent_at > now + byte_us())
			pc_end(pc, "FAULT: a byte was sent with no room for it");
		uart.all_sent_at = MAX(uart.all_sent_at, now) + byte_us();
		uart.asked_before = false;
		pc->counts.bytes_out++;
		add_with_noise(pc, &uart.going, value);
		if (uart.going.size >= FLUSH_SIZE)
			uart_flush();
	}
}
