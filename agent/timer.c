#include "agent/timer.h"
#include "agent/pc.h"

#define COUNTER 0x42
#define CONTROL 0x43
#define CONTROL_LATCH 0x80
#define CONTROL_RATE_GENERATOR 0xB4
#define SYSTEM_PORT 0x61
#define SYSTEM_GATE 0x01
#define SYSTEM_CHECKS_OFF 0x0C

#define US_PER_65536_TICKS 54925U

static uint16_t last_count;
static uint32_t elapsed;
static uint32_t fraction;

static uint16_t read_count(void)
{
	uint32_t low;

	port_out(CONTROL, 1, CONTROL_LATCH);
	low = port_in(COUNTER, 1);
	return (uint16_t)(port_in(COUNTER, 1) << 8 | low);
}

/* Set up each time, since a beep from the BIOS reprograms the channel. */
void timer_start(void)
{
	port_out(SYSTEM_PORT, 1, (port_in(SYSTEM_PORT, 1) & SYSTEM_CHECKS_OFF) | SYSTEM_GATE);
	port_out(CONTROL, 1, CONTROL_RATE_GENERATOR);
	port_out(COUNTER, 1, 0);
	port_out(COUNTER, 1, 0);
	port_in(SYSTEM_PORT, 1); /* takes the 838 ns in which the counter loads itself */
	last_count = 0;
	elapsed = 0;
	fraction = 0;
}

uint32_t timer_elapsed(void)
{
	uint16_t count = read_count();

	fraction += (uint16_t)(last_count - count) * US_PER_65536_TICKS;
	last_count = count;
	elapsed += fraction >> 16;
	fraction &= 0xFFFF;
	return elapsed;
}
