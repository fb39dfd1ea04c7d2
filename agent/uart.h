/* An 8250 or any of its successors, polled: 8 data bits, no parity, no flow control. */
#ifndef AGENT_UART_H
#define AGENT_UART_H

#include <stdbool.h>
#include <stdint.h>

#define UART_NOTHING (-1)
#define UART_BREAK (-2)

/* False if there is no UART at `base`. */
bool uart_open(uint16_t base, uint8_t divisor);

/* Lets what is being sent go out first. */
void uart_set_divisor(uint16_t base, uint8_t divisor);

/* A byte, UART_BREAK, or UART_NOTHING after `tries` looks, of a microsecond or more each. */
int uart_get(uint16_t base, unsigned tries);
void uart_put(uint16_t base, uint8_t byte);

#endif
