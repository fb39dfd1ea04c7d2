/*
 * Why a problem has no solution: the fewest owners that have none together, and which of their
 * variables and which spaces it takes. Nothing is left out unless the rest is shown to clash.
 */
#ifndef PLAN_SEARCH_CLASH_H
#define PLAN_SEARCH_CLASH_H

#include "plan/search/search.h"

/* It ends with clash_free. */
struct clash {
	uint64_t owners;
	unsigned spaces;
	bool current;  /* the limit on current is part of it */
	bool *omitted; /* by variable */
};

/* Whether there is a solution if the truncated variables need nothing. It resets the search. */
enum answer clash_test(struct search *search, uint64_t effort);

/* After clash_test has said no. */
void clash_find_owners(struct search *search, uint64_t effort, struct clash *clash);
void clash_find_cause(struct search *search, uint64_t effort, struct clash *clash);
void clash_free(struct clash *clash);

#endif
