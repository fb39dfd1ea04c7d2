/*
 * A group with no resource but several INIT values gives the solver nothing to decide, so the user
 * picks among its values. The first is the default.
 */
#ifndef PLAN_ALTERNATIVE_H
#define PLAN_ALTERNATIVE_H

#include "plan/plan.h"

#define PLAN_MAX_ALTERNATIVES 256

struct plan_alternative {
	const char *name; /* the INIT's value, as the file writes it */
	size_t group;
	uint32_t candidate;
	bool taken;
};

/* Those of a setting's present choice, kept in `arena`. Returns their number. */
size_t plan_alternatives(const struct plan_board *board, size_t setting, struct arena *arena,
			 struct plan_alternative **alternatives);

/* Takes the first of this name, and fixes the choice. False if there is none. */
bool plan_choose_alternative(struct plan_board *board, size_t setting, const char *name);

#endif
