/*
 * The bytes to and from the agent: a serial device, or an emulator's serial port behind a socket.
 * The caller owns the result of line_open, and holds the line's lock until line_close.
 */
#ifndef HOST_LINE_H
#define HOST_LINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

struct line;

bool line_matches(const char *spec);

/* A serial device starts at WIRE_START_BAUD. */
struct line *line_open(const char *spec, struct error *err);
void line_close(struct line *line); /* accepts NULL */

/* The spec without its rate, and with its path made absolute. */
const char *line_key(const struct line *line);

/* The rate that the user asked for; and a change of our own end's, which a socket does not have. */
unsigned line_wanted_baud(const struct line *line);
bool line_set_baud(struct line *line, unsigned baud, struct error *err);

/* How long `size` bytes may take to go out, in microseconds. */
uint64_t line_time_for(const struct line *line, size_t size);

bool line_send(struct line *line, const uint8_t *data, size_t size, struct error *err);

/* Waits up to `wait_us` for bytes. *size is the room at `data`, and then the count, or 0. */
bool line_receive(struct line *line, uint8_t *data, size_t *size, uint64_t wait_us,
		  struct error *err);

#endif
