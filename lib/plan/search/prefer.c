#include "plan/search/prefer.h"

#include "plan/search/avoid.h"
#include "plan/search/contiguous.h"

/* One restriction may take this fraction of the effort that is left. Those for COST_DISABLED are
 * few. */
#define RESTRICTION_SHARE 4
#define ENABLING_SHARE 2
/* Avoiding, and closing gaps, may each take this fraction of the effort. */
#define SIDE_SHARE 8

uint64_t prefer_cost(const struct search *search, enum cost cost)
{
	return problem_cost(search->state.problem, search->solution, cost);
}

static enum answer ask_within(struct restrictions *restrictions, enum cost cost, uint64_t limit)
{
	const size_t mark = restrictions->state->trail_size;
	enum answer answer;

	state_set_limit(restrictions->state, cost, limit);
	answer = restriction_ask(restrictions, true);
	state_undo(restrictions->state, mark);
	state_set_limit(restrictions->state, cost, PROBLEM_UNLIMITED);
	return answer;
}

static bool forbid_cost(struct restrictions *restrictions, uint32_t index, enum cost cost)
{
	const struct variable *variable = &restrictions->problem->variables[index];

	for (uint32_t value = variable->first_value; value < variable->end_value; value++)
		if (restrictions->problem->values[value].cost[cost] != 0 &&
		    !state_forbid(restrictions->state, value))
			return false;
	return true;
}

/* Short of the least cost: nobody pays who could stop without another starting to. */
static void spare_each(struct restrictions *restrictions, enum cost cost)
{
	const struct problem *problem = restrictions->problem;
	const size_t start = restrictions->state->trail_size;

	for (unsigned paying = 0; paying <= 1; paying++) {
		for (size_t i = 0; i < problem->costly_count[cost]; i++) {
			const uint32_t variable = problem->costly[cost][i];
			const size_t mark = restrictions->state->trail_size;

			if (problem->values[restrictions->search->solution[variable]].cost[cost] <=
			    paying)
				restriction_keep(restrictions, mark,
						 forbid_cost(restrictions, variable, cost));
		}
	}
	state_undo(restrictions->state, start);
}

/* Returns whether the cost is shown to be the least. */
static bool minimise(struct restrictions *restrictions, enum cost cost)
{
	enum answer answer = ANSWER_YES;

	if (prefer_cost(restrictions->search, cost) > 1)
		ask_within(restrictions, cost, 0);
	while (answer == ANSWER_YES && prefer_cost(restrictions->search, cost) > 0)
		answer =
			ask_within(restrictions, cost, prefer_cost(restrictions->search, cost) - 1);
	if (answer == ANSWER_UNKNOWN)
		spare_each(restrictions, cost);
	state_set_limit(restrictions->state, cost, prefer_cost(restrictions->search, cost));
	state_settle(restrictions->state);
	return answer != ANSWER_UNKNOWN;
}

static bool forbid_beyond(struct restrictions *restrictions, uint32_t index, enum distance distance)
{
	const struct variable *variable = &restrictions->problem->variables[index];

	for (uint32_t value = variable->first_value; value < variable->end_value; value++)
		if (restrictions->problem->values[value].distance > distance &&
		    !state_forbid(restrictions->state, value))
			return false;
	return true;
}

static void keep_near(struct restrictions *restrictions, uint32_t index)
{
	const struct problem *problem = restrictions->problem;
	const size_t mark = restrictions->state->trail_size;

	if (!state_in_play(restrictions->state, index) ||
	    problem->values[problem->variables[index].first_value].distance == DISTANCE_FAR)
		return;
	if (!restriction_keep(restrictions, mark,
			      forbid_beyond(restrictions, index, DISTANCE_NONE)))
		restriction_keep(restrictions, mark,
				 forbid_beyond(restrictions, index, DISTANCE_NEAR));
}

/* Doing without is worse than sharing. */
static bool evict(struct restrictions *restrictions, const struct claim *claim,
		  const struct claim *other)
{
	return other->value == claim->value || !restrictions->state->alive[other->value] ||
	       (restriction_forbid_doing_without(restrictions, other->value, other->space) &&
		state_forbid(restrictions->state, other->value));
}

static uint64_t owner_of(const struct problem *problem, const struct claim *claim)
{
	return problem->variables[problem->values[claim->value].variable].owner;
}

static bool evict_neighbours(struct restrictions *restrictions, const struct claim *claim)
{
	const struct problem *problem = restrictions->problem;
	const struct claim *other = NULL;

	if (claim->share != 0 && (SPACE_LINES & SPACE_BIT(claim->space)))
		while ((other = problem_overlap(problem, claim, other,
						&restrictions->state->effort)))
			if (!evict(restrictions, claim, other))
				return false;
	if (claim->space != CFG_PORT || !problem->has_aliases)
		return true;
	restrictions->state->effort += problem->claim_count / 2;
	for (size_t i = 0; i < problem->claim_count; i++) {
		other = &problem->claims[i];
		if (other->space == CFG_PORT && claims_alias(claim, other) &&
		    owner_of(problem, claim) != owner_of(problem, other) &&
		    !evict(restrictions, claim, other))
			return false;
	}
	return true;
}

/* Takes a value, and keeps all others off its lines and the aliases of its ports. */
static bool take_alone(struct restrictions *restrictions, uint32_t value)
{
	const struct problem *problem = restrictions->problem;
	const size_t mark = restrictions->state->trail_size;
	bool possible = state_take(restrictions->state, value);

	for (uint32_t i = problem->values[value].first_claim; possible && i != PROBLEM_NONE;
	     i = problem->claims[i].next)
		possible = evict_neighbours(restrictions, &problem->claims[i]);
	return restriction_keep(restrictions, mark, possible);
}

/* The earliest value that leaves a solution. It is not taken yet. */
static uint32_t earliest(struct restrictions *restrictions, uint32_t index)
{
	struct state *state = restrictions->state;
	const size_t mark = state->trail_size;
	uint32_t value = restrictions->problem->variables[index].first_value;

	for (; value != restrictions->search->solution[index] &&
	       !restrictions_out_of_time(restrictions);
	     value++) {
		if (state->alive[value] &&
		    restriction_keep(restrictions, mark, state_take(state, value))) {
			state_undo(state, mark);
			break;
		}
	}
	return restrictions->search->solution[index];
}

static void choose(struct restrictions *restrictions, uint32_t index)
{
	const struct value *values = restrictions->problem->values;
	const uint32_t first = earliest(restrictions, index);
	const unsigned needed = values[first].spaces & SPACE_RESOURCES;

	/* What stays as it is asks for nothing more; newcomers keep off its lines if they can. */
	if (values[first].distance == DISTANCE_NONE) {
		state_take(restrictions->state, first);
		return;
	}

	for (uint32_t value = first; value < restrictions->problem->variables[index].end_value &&
				     !restrictions_out_of_time(restrictions);
	     value++)
		if (restrictions->state->alive[value] &&
		    (values[value].spaces & needed) == needed && take_alone(restrictions, value))
			return;
	state_take(restrictions->state, first);
}

bool prefer_enabled(struct search *search, uint64_t effort)
{
	struct restrictions restrictions =
		restrictions_for(search, effort / SIDE_SHARE, RESTRICTION_SHARE);

	avoid_harmful(&restrictions);
	restrictions = restrictions_for(search, effort, ENABLING_SHARE);
	return minimise(&restrictions, COST_DISABLED);
}

static void take_values(struct restrictions *restrictions)
{
	const struct problem *problem = restrictions->problem;

	minimise(restrictions, COST_DRAFT_MOVES);
	for (uint32_t i = 0; i < problem->variable_count; i++)
		keep_near(restrictions, i);
	for (uint32_t i = 0; i < problem->variable_count && !restrictions_out_of_time(restrictions);
	     i++)
		if (restrictions->search->solution[i] != PROBLEM_NONE)
			choose(restrictions, i);
}

void prefer_best(struct search *search, uint64_t effort)
{
	struct restrictions restrictions = restrictions_for(search, effort, RESTRICTION_SHARE);
	struct restrictions side;
	size_t mark;

	minimise(&restrictions, COST_STORED_MOVES);
	minimise(&restrictions, COST_FALLBACKS);
	side = restrictions_for(search, effort / SIDE_SHARE, RESTRICTION_SHARE);
	avoid_risky(&side);
	mark = search->state.trail_size;
	take_values(&restrictions);

	/* Only now are the sizes known. */
	if (!contiguous_has_gaps(search))
		return;
	state_undo(&search->state, mark);
	state_set_limit(&search->state, COST_DRAFT_MOVES, PROBLEM_UNLIMITED);
	side = restrictions_for(search, effort / SIDE_SHARE, RESTRICTION_SHARE);
	if (contiguous_close_gaps(&side)) {
		restrictions = restrictions_for(search, effort, RESTRICTION_SHARE);
		take_values(&restrictions);
	}
}
