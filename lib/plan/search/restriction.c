#include "plan/search/restriction.h"

/* Once the effort is spent, the obvious values are still tried, up to this many times as much. */
#define GRACE 4

struct restrictions restrictions_for(struct search *search, uint64_t effort, unsigned share)
{
	return (struct restrictions){
		.search = search,
		.state = &search->state,
		.problem = search->state.problem,
		.deadline = search->state.effort + effort,
		.last_deadline = search->state.effort + GRACE * effort,
		.share = share,
	};
}

bool restrictions_out_of_time(const struct restrictions *restrictions)
{
	return restrictions->state->effort > restrictions->last_deadline;
}

static bool solution_stands(const struct restrictions *restrictions)
{
	const uint32_t *solution = restrictions->search->solution;

	restrictions->state->effort += restrictions->problem->variable_count / 4;
	for (size_t i = 0; i < restrictions->problem->variable_count; i++)
		if (solution[i] != PROBLEM_NONE && !restrictions->state->alive[solution[i]])
			return false;
	for (enum cost cost = 0; cost < COST_COUNT; cost++)
		if (problem_cost(restrictions->problem, solution, cost) >
		    restrictions->state->budgets[cost].limit)
			return false;
	return true;
}

enum answer restriction_ask(struct restrictions *restrictions, bool possible)
{
	const uint64_t left =
		restrictions->deadline - MIN(restrictions->deadline, restrictions->state->effort);

	if (!possible || !state_settle(restrictions->state))
		return ANSWER_NO;
	if (solution_stands(restrictions))
		return ANSWER_YES;
	return restrictions_out_of_time(restrictions)
		       ? ANSWER_UNKNOWN
		       : search_solve(restrictions->search, left / restrictions->share);
}

bool restriction_keep(struct restrictions *restrictions, size_t mark, bool possible)
{
	if (restriction_ask(restrictions, possible) == ANSWER_YES)
		return true;
	state_undo(restrictions->state, mark);
	return false;
}

/* Those that cost something are left to their budgets. */
bool restriction_forbid_doing_without(struct restrictions *restrictions, uint32_t after,
				      unsigned space)
{
	const struct value *values = restrictions->problem->values;
	const struct variable *variable = &restrictions->problem->variables[values[after].variable];

	restrictions->state->effort += variable->end_value - after;
	for (uint32_t value = after + 1; value < variable->end_value; value++)
		if (!(values[value].spaces & SPACE_BIT(space)) &&
		    values[value].cost[COST_DISABLED] == 0 &&
		    values[value].cost[COST_FALLBACKS] == 0 &&
		    !state_forbid(restrictions->state, value))
			return false;
	return variable->parent == PROBLEM_NONE ||
	       restriction_forbid_doing_without(restrictions, variable->parent, space);
}
