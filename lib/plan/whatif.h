/*
 * What an edit would do if the user lets others make way (plan/moves.h), found by solving a copy
 * of the plan. The plan itself is not changed.
 */
#ifndef PLAN_WHATIF_H
#define PLAN_WHATIF_H

#include "plan/pin.h"

struct plan_effect {
	enum plan_verdict verdict;
	uint64_t moves;	   /* if solved: the other boards that would change */
	uint64_t disables; /* and the boards, this one too, that would lose a function */
	uint64_t blockers; /* on a conflict: the other boards in the way; 0 if it is this one */
	/* If solved, for a pin on one function: the board's others that would change. */
	size_t function_count;
	const char *function; /* the name of the first */
};

/* Fills one effect for each choice of the setting. */
void plan_whatif_choices(const struct plan *plan, unsigned slot, size_t setting,
			 struct plan_effect *effects);

struct plan_effect plan_whatif_pin(const struct plan *plan, unsigned slot, struct plan_pin pin);

/* Of plan_add. */
struct plan_effect plan_whatif_add(const struct plan *plan, unsigned slot, const char *id,
				   const struct cfg_board *cfg, const struct overlay *overlay,
				   const struct nvram_record *stored);

#endif
