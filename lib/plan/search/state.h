/*
 * Which values of a problem are still possible, and what follows at once from ruling one out. Every
 * change can be undone. A function that returns false has met a contradiction: undo before going
 * on. A state borrows its problem, and ends with state_free.
 */
#ifndef PLAN_SEARCH_STATE_H
#define PLAN_SEARCH_STATE_H

#include "plan/search/problem.h"

enum variable_status {
	VARIABLE_OPEN,
	VARIABLE_TAKEN, /* it has one value left, whose claims have been made */
	VARIABLE_ABSENT,
};

/* How one cost stands against its limit. */
struct budget {
	uint64_t limit;
	uint64_t slack; /* what is left if every variable takes its cheapest value */
	bool tight;	/* the dearest values would pass the limit */
};

struct state {
	const struct problem *problem;
	unsigned spaces; /* claims in other spaces are ignored */
	struct budget budgets[COST_COUNT];
	uint64_t effort; /* steps so far: about one for each value or claim looked at */

	bool *alive;	    /* by value */
	uint32_t *left;	    /* by variable: values alive */
	uint8_t *status;    /* by variable */
	uint32_t *failures; /* by variable: how often it has run out of values */

	uint32_t *trail;
	size_t trail_size; /* a mark to undo to */
	uint32_t *queue;
	size_t queue_size;
	bool costs_changed;
};

void state_init(struct state *state, const struct problem *problem);
void state_free(struct state *state);
void state_undo(struct state *state, size_t mark);

/* Leaves a variable out of the problem. Only before state_start. */
void state_omit(struct state *state, uint32_t variable);

/* Draws the first conclusions. */
bool state_start(struct state *state);

/* Rules a value out. What follows is left to state_settle. */
bool state_forbid(struct state *state, uint32_t value);
void state_set_limit(struct state *state, enum cost cost, uint64_t limit);
bool state_settle(struct state *state);

/* Rules out the other values of its variable, and settles. */
bool state_take(struct state *state, uint32_t value);

/* Whether the variable is open, and is a root or the child of a value taken. */
bool state_in_play(const struct state *state, uint32_t variable);

/* The first value alive; there must be one. */
uint32_t state_first(const struct state *state, uint32_t variable);

struct cost_range {
	uint32_t least;
	uint32_t most;
};

/* Over the values alive. */
struct cost_range state_cost_range(const struct state *state, uint32_t variable, enum cost cost);

/* Brings the budgets up to date. False if one is overdrawn. */
bool state_weigh(struct state *state);

#endif
