/* The timer's channel 2 is here. The UART has its own file, and the rest is the machine's. */
#include <stdio.h>

#include "tests/tools/emulator/pc.h"

#define UART_PORTS 8
#define ISA_PORTS 0x400
#define TIMER_COUNTER 0x42
#define TIMER_CONTROL 0x43
#define TIMER_LATCH 0x80
#define TIMER_HZ 1193182
#define SYSTEM_PORT 0x61
#define LONGEST_SKIP_US 40000 /* less than the counter takes to go round */

static struct {
	uint64_t started;
	uint16_t latch;
} timer;

/* The longer a wait has lasted, the more time passes between the agent's looks at the timer. */
static void control_timer(struct pc *pc, uint32_t command)
{
	const uint64_t now = pc_now(pc);

	if (command != TIMER_LATCH) {
		timer.started = now;
		return;
	}
	sim_advance_to_event(pc->machine, now + MIN((now - timer.started) / 2, LONGEST_SKIP_US));
	timer.latch = (uint16_t)(0 - (sim_now(pc->machine) - timer.started) * TIMER_HZ / 1000000);
	uart_flush();
}

static bool is_uart(const struct pc *pc, uint16_t port)
{
	return port >= pc->uart_base && port < pc->uart_base + UART_PORTS;
}

static void note_access(struct pc *pc, uint16_t port)
{
	struct error err;

	pc->counts.slot_accesses += port >= ISA_PORTS;
	if (sim_check(pc->machine, &err))
		return;
	puts(err.message);
	pc_end(pc, sim_powered(pc->machine) ? "FAULT: the machine objects" : "power cut");
}

uint32_t ports_in(struct pc *pc, uint16_t port, unsigned width)
{
	uint32_t value = 0;

	pc_now(pc);
	if (is_uart(pc, port)) {
		value = uart_in(pc, port - pc->uart_base);
	} else if (port == TIMER_COUNTER) {
		value = timer.latch & UINT8_MAX;
		timer.latch >>= 8;
	} else if (port != SYSTEM_PORT) {
		value = sim_in(pc->machine, port, width);
		note_access(pc, port);
	}
	return value;
}

void ports_out(struct pc *pc, uint16_t port, unsigned width, uint32_t value)
{
	pc_now(pc);
	if (is_uart(pc, port)) {
		uart_out(pc, port - pc->uart_base, (uint8_t)value);
	} else if (port == TIMER_CONTROL) {
		control_timer(pc, value);
	} else if (port != TIMER_COUNTER && port != SYSTEM_PORT) {
		pc->counts.port_writes++;
		sim_out(pc->machine, port, width, value);
		note_access(pc, port);
	}
}
