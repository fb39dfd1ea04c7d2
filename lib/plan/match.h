/*
 * The ways in which one FUNCTION, with its subfunctions, can give a stored function: the same type
 * text, flags, free-form data, and entries with all their attributes, in the same order. For
 * lib/plan alone.
 *
 * There may be very many, so one is listed for each choice and each candidate that occurs in any:
 * the way with it that is nearest to the selections given. Port writes depend on the whole board,
 * so here they only decide what is nearest.
 */
#ifndef PLAN_MATCH_H
#define PLAN_MATCH_H

#include "plan/writes.h"

/* Steps for one reading of one board. */
#define MATCH_EFFORT 4000000

struct match;

/* It borrows nothing but the CFG file. If *effort runs out, it has no ways. */
struct match *match_new(const struct plan_board *board, const struct plan_selection *selections,
			const struct cfg_function *function, const struct nvram_function *stored,
			const struct writes *writes, int64_t *effort) NEVER_NULL;
void match_free(struct match *match);

/* The effort of working out a board's writes for one way, and comparing them with others. */
int64_t match_cost_of_trial(const struct plan_board *board, const struct writes *writes);

/* Way 0 is the nearest of all. */
size_t match_count(const struct match *match);

/* Sets the function's selections to a way. Their flags stay, as does `total` within one choice. */
void match_take(const struct match *match, size_t way, struct plan_selection *selections);

#endif
