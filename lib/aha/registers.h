/* A board's registers, read and put into words. Nothing is written, and no data port is read. */
#ifndef AHA_REGISTERS_H
#define AHA_REGISTERS_H

#include "aha/board.h"
#include "base/mem.h"

struct register_value {
	const char *name; /* as in the manual */
	uint16_t port;
	uint8_t value;
	const char *meaning;
};

struct registers {
	struct register_value *values;
	size_t count;
	struct arena arena; /* the caller frees it, whatever the result */
};

bool registers_read(struct host *host, const struct aha_board *board, struct registers *registers,
		    struct error *err);

#endif
