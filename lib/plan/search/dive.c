#include "plan/search/dive.h"

#include "base/mem.h"
#include "plan/search/cuts.h"

#define LEAST_DOUBT 0.01

/* NULL if there is no solution. */
static const struct blend *tighten(struct relaxation *relaxation, struct state *state,
				   uint64_t deadline)
{
	const struct blend *blend;

	do
		blend = relax_solve(relaxation, deadline);
	while (blend && state->effort <= deadline && cuts_add(relaxation, state, blend));
	return blend;
}

/* The value whose fraction is nearest to a half, or else `otherwise`. */
static uint32_t most_doubtful(const struct state *state, const struct blend *blend,
			      uint32_t otherwise)
{
	uint32_t best = otherwise;
	double most = LEAST_DOUBT;

	for (size_t i = 0; i < blend->count; i++) {
		const uint32_t value = blend->values[i];
		const double doubt = MIN(blend->fractions[value], 1 - blend->fractions[value]);

		if (doubt > most &&
		    state->status[state->problem->values[value].variable] == VARIABLE_OPEN) {
			best = value;
			most = doubt;
		}
	}
	return best;
}

static uint32_t heaviest(struct state *state, const struct blend *blend, uint32_t variable)
{
	const uint32_t end = state->problem->variables[variable].end_value;
	uint32_t best = state_first(state, variable);

	state->effort += end - best;
	for (uint32_t value = best; value < end; value++)
		if (state->alive[value] && blend->fractions[value] > blend->fractions[best])
			best = value;
	return best;
}

/* Rounds the blend off. If a value cannot be taken, nothing is, and that one is returned. */
static uint32_t take_blend(struct state *state, const struct blend *blend)
{
	const size_t mark = state->trail_size;

	state->effort += state->problem->variable_count;
	for (uint32_t i = 0; i < state->problem->variable_count; i++) {
		const uint32_t value =
			state_in_play(state, i) ? heaviest(state, blend, i) : PROBLEM_NONE;

		if (value != PROBLEM_NONE && !state_take(state, value)) {
			state_undo(state, mark);
			return value;
		}
	}
	return PROBLEM_NONE;
}

static bool take_with_parent(struct state *state, uint32_t value)
{
	const struct problem *problem = state->problem;
	const uint32_t parent = problem->variables[problem->values[value].variable].parent;

	return (parent == PROBLEM_NONE || state_take(state, parent)) && state->alive[value] &&
	       state_take(state, value);
}

enum answer dive_solve(struct relaxation *relaxation, struct state *state, uint64_t deadline)
{
	for (;;) {
		const struct blend *blend = tighten(relaxation, state, deadline);
		const size_t mark = state->trail_size;
		enum answer answer;
		uint32_t value;

		if (!blend)
			return ANSWER_NO;
		if (state->effort > deadline)
			return ANSWER_UNKNOWN;
		value = take_blend(state, blend);
		if (value == PROBLEM_NONE)
			return ANSWER_YES;
		value = most_doubtful(state, blend, value);
		answer = take_with_parent(state, value) ? dive_solve(relaxation, state, deadline)
							: ANSWER_NO;
		if (answer != ANSWER_NO)
			return answer;
		state_undo(state, mark);
		if (!state_forbid(state, value) || !state_settle(state))
			return ANSWER_NO;
	}
}
