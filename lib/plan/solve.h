/* Solving a plan without changing it. For lib/plan alone; others call plan_solve. */
#ifndef PLAN_SOLVE_H
#define PLAN_SOLVE_H

#include "plan/model.h"
#include "plan/search/search.h"

/* Effort is counted in steps, not in time, so that a slow computer gets as far as a fast one. */
#define SOLVE_EFFORT 40000000
#define SOLVE_POLISH_EFFORT 2000000

/* It ends with solving_free. */
struct solving {
	enum plan_verdict verdict;
	bool too_large;	     /* it gave up over the size of the model, not over the effort */
	bool least_disabled; /* if solved: no solution disables fewer functions */
	struct model model;
	struct search search; /* if solved, it holds the solution */
};

/* `effort` is for finding a solution that disables the least, and `polish` for the rest. */
struct solving *solving_run(const struct plan *plan, uint64_t effort, uint64_t polish) NEVER_NULL;
void solving_free(struct solving *solving);

/* The boards, among those that had a whole selection, to which the solution gives another. */
uint64_t solving_moves(const struct solving *solving);

/* Whether a short search proves that there is no solution. Slots are not checked. */
bool solve_is_impossible(const struct plan *plan);

/* The first board that its slot does not suit, with the reason; or NULL. */
const struct plan_board *solve_find_misfit(const struct plan *plan, struct error *err);

#endif
