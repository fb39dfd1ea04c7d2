/*
 * The complete search: whether a state leaves a solution. It tries the obvious values first. If
 * that fails it solves independent parts apart, counts (bound.h), and branches, remembering the
 * puzzles that had no solution. On a hard problem it takes turns with dive.h. A search borrows its
 * problem, and ends with search_free.
 */
#ifndef PLAN_SEARCH_SEARCH_H
#define PLAN_SEARCH_SEARCH_H

#include "plan/search/relax.h"
#include "plan/search/survey.h"

struct search {
	struct state state;
	uint32_t *solution; /* the last one found. By variable: a value, or PROBLEM_NONE */

	struct survey survey;
	uint32_t *hints;	       /* by variable: a value that has served before */
	uint32_t *weights;	       /* state.failures, as it was at the last restart */
	uint64_t *refuted;	       /* a hash table of fingerprints */
	struct relaxation *relaxation; /* NULL until the problem proves hard */
	uint32_t telling; /* bit n: counting the set of spaces n has refuted something */
	uint64_t deadline;
	uint64_t patience; /* dead ends left before a restart */
};

void search_init(struct search *search, const struct problem *problem);
void search_free(struct search *search);

/* The state must be settled, and is left as it was. The obvious values are tried at any effort. */
enum answer search_solve(struct search *search, uint64_t effort);

#endif
