#include "agent/uart.h"
#include "agent/pc.h"

enum {
	DATA = 0,
	INTERRUPT_ENABLE = 1,
	DIVISOR_LOW = 0,
	DIVISOR_HIGH = 1,
	FIFO = 2,
	LINE_CONTROL = 3,
	MODEM_CONTROL = 4,
	LINE_STATUS = 5,
};

#define FIFO_ENABLE_AND_CLEAR 0x07
#define FIFO_WORKS 0xC0
#define LINE_8N1 0x03
#define LINE_DIVISOR_ACCESS 0x80
#define MODEM_DTR_RTS 0x03
#define STATUS_RECEIVED 0x01
#define STATUS_BREAK 0x10
#define STATUS_ROOM 0x20
#define STATUS_ALL_SENT 0x40

/* Far longer than a byte takes, for an emulator whose other end is slow to read. */
#define SEND_TRIES 200000

static void wait_for(uint16_t base, uint8_t status)
{
	for (uint32_t i = 0; i < SEND_TRIES; i++)
		if (port_in(base + LINE_STATUS, 1) & status)
			return;
}

void uart_set_divisor(uint16_t base, uint8_t divisor)
{
	wait_for(base, STATUS_ALL_SENT);
	port_out(base + LINE_CONTROL, 1, LINE_DIVISOR_ACCESS | LINE_8N1);
	port_out(base + DIVISOR_LOW, 1, divisor);
	port_out(base + DIVISOR_HIGH, 1, 0);
	port_out(base + LINE_CONTROL, 1, LINE_8N1);
}

bool uart_open(uint16_t base, uint8_t divisor)
{
	port_out(base + LINE_CONTROL, 1, LINE_8N1);
	port_out(base + INTERRUPT_ENABLE, 1, 0); /* also drives the bus to another value */
	if (port_in(base + LINE_CONTROL, 1) != LINE_8N1)
		return false;
	uart_set_divisor(base, divisor);
	port_out(base + MODEM_CONTROL, 1, MODEM_DTR_RTS);

	/* The first 16550 has a FIFO that loses data, and says so. */
	port_out(base + FIFO, 1, FIFO_ENABLE_AND_CLEAR);
	if ((port_in(base + FIFO, 1) & FIFO_WORKS) != FIFO_WORKS)
		port_out(base + FIFO, 1, 0);
	return true;
}

int uart_get(uint16_t base, unsigned tries)
{
	while (tries--) {
		uint32_t status = port_in(base + LINE_STATUS, 1);

		if (status & (STATUS_RECEIVED | STATUS_BREAK)) {
			int byte = (int)port_in(base + DATA, 1);

			return status & STATUS_BREAK ? UART_BREAK : byte;
		}
	}
	return UART_NOTHING;
}

void uart_put(uint16_t base, uint8_t byte)
{
	wait_for(base, STATUS_ROOM);
	port_out(base + DATA, 1, byte);
}
