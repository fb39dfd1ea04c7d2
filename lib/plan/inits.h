/* What the INITs of a board's selections come to. For lib/plan alone. */
#ifndef PLAN_INITS_H
#define PLAN_INITS_H

#include "plan/plan.h"

struct init_write {
	struct nvram_write write;
	size_t function; /* the index of the FUNCTION that it belongs with */
};

/* Everything lives in the arena. */
struct inits {
	struct init_write *writes; /* in the order in which they are to be performed */
	size_t write_count;
	struct cfg_bits *blocks;
	const char **software;
	const char **warnings;
	size_t warning_count;
};

/* Selections that are not complete add nothing. */
void inits_evaluate(const struct cfg_board *cfg, const struct plan_selection *selections,
		    unsigned slot, struct arena *arena, struct inits *inits);

/* The address of a declared port. False if it is a PORTVAR that no choice taken supplies. */
bool inits_port_address(const struct cfg_board *cfg, const struct plan_selection *selections,
			const struct cfg_ioport *port, unsigned slot, uint16_t *address);

#endif
