/*
 * The problem as a linear programme, in which a root may go each of its ways by a fraction. A way
 * is a value together with one value for each of its children. This weighs unlike things against
 * each other where counting (bound.h) cannot, as when a function takes either an IRQ or a 32K
 * window.
 *
 * Each root has a row. The other rows are limits, such as a point among the resources that can be
 * had only once; cuts.h adds them as they come to be broken. A way that is ruled out, or a limit
 * that is passed, only costs something, so one basis serves for every state and nothing is undone.
 *
 * Rounding errors cannot make an answer wrong. Give the limits any prices: if the roots' cheapest
 * ways together cost more than all there is to sell, there is no solution. The programme only
 * suggests the prices, and that sum is done in integers.
 *
 * A relaxation borrows its state, and ends with relax_free.
 */
#ifndef PLAN_SEARCH_RELAX_H
#define PLAN_SEARCH_RELAX_H

#include "plan/search/state.h"

struct relaxation;

/* Holds while its space is not ignored or, for a cost, while the budget is no larger. */
struct limit {
	uint64_t most;
	bool is_cost;
	unsigned which; /* the space, or the cost */
};

/* How much of a limit a value takes. */
struct use {
	uint32_t value;
	uint32_t amount;
};

/* The values of the last solution of the programme, each once. */
struct blend {
	uint32_t *values;
	size_t count;
	double *fractions; /* by value */
};

/* NULL if the problem has too many roots. */
struct relaxation *relax_new(struct state *state);
void relax_free(struct relaxation *relaxation);

/* Whether there is room for no more limits. */
bool relax_is_full(const struct relaxation *relaxation);

/* There must be room. A value that is listed twice counts once. */
void relax_add_limit(struct relaxation *relaxation, struct limit limit, const struct use *uses,
		     size_t count);

/* NULL if the state has no solution. The blend is good until the next call. */
const struct blend *relax_solve(struct relaxation *relaxation, uint64_t deadline);

#endif
