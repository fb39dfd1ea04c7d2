/*
 * What is not known of a board whose selections were worked out from its record. For lib/plan
 * alone; others learn it from plan_view.
 *
 * A selection that is in doubt stands in for all that give the same record. Whatever differs among
 * those is unknown: a choice, an amount, a value, a switch's position, a note for a driver.
 */
#ifndef PLAN_UNKNOWN_H
#define PLAN_UNKNOWN_H

#include "plan/inits.h"

struct unknown_setting {
	bool choice;
	bool possible[CFG_MAX_CHOICES]; /* the choices that it may be */
	bool within; /* something differs even if the choice is the present one */
	bool total;
	bool *groups; /* by group of the present variant: its candidate */
};

/* Everything lives in the arena. */
struct unknowns {
	struct unknown_setting *settings;
	struct inits inits; /* with the unknown positions marked, and unknown words replaced */
};

void unknowns_find(const struct plan_board *board, struct arena *arena, struct unknowns *unknowns);

#endif
