/*
 * What an edit would do if stored boards may make way, found by solving a copy of the plan. The
 * plan itself is not changed.
 */
#ifndef PLAN_WHATIF_H
#define PLAN_WHATIF_H

#include "plan/plan.h"

struct plan_effect {
	enum plan_verdict verdict;
	uint64_t moves;	   /* if solved: the other boards that would change */
	uint64_t disables; /* and the boards, this one too, that would lose a function */
	uint64_t blockers; /* on a conflict: the other boards in the way; 0 if it is this one */
};

/* Fills one effect for each choice of the setting. */
void plan_whatif_choices(const struct plan *plan, unsigned slot, size_t setting,
			 struct plan_effect *effects);

struct plan_effect plan_whatif_pin(const struct plan *plan, unsigned slot, struct plan_pin pin);

#define PLAN_MAX_PIN_VALUES 256

/*
 * The values of one kind that some choice of the board offers, ascending, and their number. Past
 * PLAN_MAX_PIN_VALUES, later alternatives are left out.
 */
size_t plan_pin_values(const struct plan_board *board, enum cfg_resource_kind kind,
		       uint32_t values[PLAN_MAX_PIN_VALUES]);

#endif
