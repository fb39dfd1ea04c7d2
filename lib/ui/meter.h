/* The progress line of a command, and the signals that ask it to stop. There is one per process. */
#ifndef UI_METER_H
#define UI_METER_H

#include <stdbool.h>

#include "base/buffer.h"
#include "base/progress.h"

/* Appends "42%, 1.2 MiB/s, 3 min 10 s left", or as much of that as is known. */
void meter_describe(const struct progress_state *state, struct buffer *out);

/* True no more than ten times a second: when it is worth drawing again. */
bool meter_is_due(void);

/* Takes the line off the terminal, before other output. */
void meter_clear(void);

bool meter_stop_wanted(void);

/* Clears the line, and gives the signals back. */
void meter_end(void);

#endif
