#include "plan/search/prefer.h"

/* One wish may take this fraction of the effort that is left. Those for COST_DISABLED are few. */
#define WISH_SHARE 4
#define ENABLING_SHARE 2
/* Once the effort is spent, the obvious values are still tried, up to this many times as much. */
#define GRACE 4

struct wishes {
	struct search *search;
	struct state *state;
	const struct problem *problem;
	uint64_t deadline;
	uint64_t last_deadline;
	unsigned share;
};

uint64_t prefer_cost(const struct search *search, enum cost cost)
{
	const struct problem *problem = search->state.problem;
	uint64_t sum = 0;

	for (size_t i = 0; i < problem->costly_count[cost]; i++)
		sum += problem->values[search->solution[problem->costly[cost][i]]].cost[cost];
	return sum;
}

static bool solution_stands(const struct wishes *wishes)
{
	const uint32_t *solution = wishes->search->solution;

	wishes->state->effort += wishes->problem->variable_count / 4;
	for (size_t i = 0; i < wishes->problem->variable_count; i++)
		if (solution[i] != PROBLEM_NONE && !wishes->state->alive[solution[i]])
			return false;
	for (enum cost cost = 0; cost < COST_COUNT; cost++)
		if (prefer_cost(wishes->search, cost) > wishes->state->budgets[cost].limit)
			return false;
	return true;
}

static bool out_of_time(const struct wishes *wishes)
{
	return wishes->state->effort > wishes->last_deadline;
}

/* Whether there is a solution after some changes; `possible` is what they returned. */
static enum answer ask(struct wishes *wishes, bool possible)
{
	const uint64_t left = wishes->deadline - MIN(wishes->deadline, wishes->state->effort);

	if (!possible || !state_settle(wishes->state))
		return ANSWER_NO;
	if (solution_stands(wishes))
		return ANSWER_YES;
	return out_of_time(wishes) ? ANSWER_UNKNOWN
				   : search_solve(wishes->search, left / wishes->share);
}

/* Keeps the changes made since `mark` if they leave a solution. */
static bool grant(struct wishes *wishes, size_t mark, bool possible)
{
	if (ask(wishes, possible) == ANSWER_YES)
		return true;
	state_undo(wishes->state, mark);
	return false;
}

static enum answer ask_within(struct wishes *wishes, enum cost cost, uint64_t limit)
{
	const size_t mark = wishes->state->trail_size;
	enum answer answer;

	state_set_limit(wishes->state, cost, limit);
	answer = ask(wishes, true);
	state_undo(wishes->state, mark);
	state_set_limit(wishes->state, cost, PROBLEM_UNLIMITED);
	return answer;
}

static bool forbid_cost(struct wishes *wishes, uint32_t index, enum cost cost)
{
	const struct variable *variable = &wishes->problem->variables[index];

	for (uint32_t value = variable->first_value; value < variable->end_value; value++)
		if (wishes->problem->values[value].cost[cost] != 0 &&
		    !state_forbid(wishes->state, value))
			return false;
	return true;
}

/* Short of the least cost: nobody pays who could stop without another starting to. */
static void spare_each(struct wishes *wishes, enum cost cost)
{
	const struct problem *problem = wishes->problem;
	const size_t start = wishes->state->trail_size;

	for (unsigned paying = 0; paying <= 1; paying++) {
		for (size_t i = 0; i < problem->costly_count[cost]; i++) {
			const uint32_t variable = problem->costly[cost][i];
			const size_t mark = wishes->state->trail_size;

			if (problem->values[wishes->search->solution[variable]].cost[cost] <=
			    paying)
				grant(wishes, mark, forbid_cost(wishes, variable, cost));
		}
	}
	state_undo(wishes->state, start);
}

/* Returns whether the cost is shown to be the least. */
static bool minimise(struct wishes *wishes, enum cost cost)
{
	enum answer answer = ANSWER_YES;

	if (prefer_cost(wishes->search, cost) > 1)
		ask_within(wishes, cost, 0);
	while (answer == ANSWER_YES && prefer_cost(wishes->search, cost) > 0)
		answer = ask_within(wishes, cost, prefer_cost(wishes->search, cost) - 1);
	if (answer == ANSWER_UNKNOWN)
		spare_each(wishes, cost);
	state_set_limit(wishes->state, cost, prefer_cost(wishes->search, cost));
	state_settle(wishes->state);
	return answer != ANSWER_UNKNOWN;
}

static bool forbid_beyond(struct wishes *wishes, uint32_t index, enum distance distance)
{
	const struct variable *variable = &wishes->problem->variables[index];

	for (uint32_t value = variable->first_value; value < variable->end_value; value++)
		if (wishes->problem->values[value].distance > distance &&
		    !state_forbid(wishes->state, value))
			return false;
	return true;
}

static void keep_near(struct wishes *wishes, uint32_t index)
{
	const struct problem *problem = wishes->problem;
	const size_t mark = wishes->state->trail_size;

	if (!state_in_play(wishes->state, index) ||
	    problem->values[problem->variables[index].first_value].distance == DISTANCE_FAR)
		return;
	if (!grant(wishes, mark, forbid_beyond(wishes, index, DISTANCE_NONE)))
		grant(wishes, mark, forbid_beyond(wishes, index, DISTANCE_NEAR));
}

/* Doing without is worse than sharing: forbids the later values that have nothing in `space`. */
static bool forbid_doing_without(struct wishes *wishes, uint32_t after, unsigned space)
{
	const struct value *values = wishes->problem->values;
	const struct variable *variable = &wishes->problem->variables[values[after].variable];

	wishes->state->effort += variable->end_value - after;
	for (uint32_t value = after + 1; value < variable->end_value; value++)
		if (!(values[value].spaces & SPACE_BIT(space)) &&
		    values[value].cost[COST_DISABLED] == 0 && !state_forbid(wishes->state, value))
			return false;
	return variable->parent == PROBLEM_NONE ||
	       forbid_doing_without(wishes, variable->parent, space);
}

static bool evict(struct wishes *wishes, const struct claim *claim, const struct claim *other)
{
	return other->value == claim->value || !wishes->state->alive[other->value] ||
	       (forbid_doing_without(wishes, other->value, other->space) &&
		state_forbid(wishes->state, other->value));
}

static uint64_t owner_of(const struct problem *problem, const struct claim *claim)
{
	return problem->variables[problem->values[claim->value].variable].owner;
}

static bool evict_neighbours(struct wishes *wishes, const struct claim *claim)
{
	const struct problem *problem = wishes->problem;
	const struct claim *other = NULL;

	if (claim->share != 0 && (SPACE_LINES & SPACE_BIT(claim->space)))
		while ((other = problem_overlap(problem, claim, other, &wishes->state->effort)))
			if (!evict(wishes, claim, other))
				return false;
	if (claim->space != CFG_PORT || !problem->has_aliases)
		return true;
	wishes->state->effort += problem->claim_count / 2;
	for (size_t i = 0; i < problem->claim_count; i++) {
		other = &problem->claims[i];
		if (other->space == CFG_PORT && claims_alias(claim, other) &&
		    owner_of(problem, claim) != owner_of(problem, other) &&
		    !evict(wishes, claim, other))
			return false;
	}
	return true;
}

/* Takes a value, and keeps all others off its lines and the aliases of its ports. */
static bool take_alone(struct wishes *wishes, uint32_t value)
{
	const struct problem *problem = wishes->problem;
	const size_t mark = wishes->state->trail_size;
	bool possible = state_take(wishes->state, value);

	for (uint32_t i = problem->values[value].first_claim; possible && i != PROBLEM_NONE;
	     i = problem->claims[i].next)
		possible = evict_neighbours(wishes, &problem->claims[i]);
	return grant(wishes, mark, possible);
}

/* The earliest value that leaves a solution. It is not taken yet. */
static uint32_t earliest(struct wishes *wishes, uint32_t index)
{
	struct state *state = wishes->state;
	const size_t mark = state->trail_size;
	uint32_t value = wishes->problem->variables[index].first_value;

	for (; value != wishes->search->solution[index] && !out_of_time(wishes); value++) {
		if (state->alive[value] && grant(wishes, mark, state_take(state, value))) {
			state_undo(state, mark);
			break;
		}
	}
	return wishes->search->solution[index];
}

static void choose(struct wishes *wishes, uint32_t index)
{
	const struct value *values = wishes->problem->values;
	const uint32_t first = earliest(wishes, index);
	const unsigned needed = values[first].spaces & SPACE_RESOURCES;

	/* What stays as it is asks for nothing more; newcomers keep off its lines if they can. */
	if (values[first].distance == DISTANCE_NONE) {
		state_take(wishes->state, first);
		return;
	}

	for (uint32_t value = first;
	     value < wishes->problem->variables[index].end_value && !out_of_time(wishes); value++)
		if (wishes->state->alive[value] && (values[value].spaces & needed) == needed &&
		    take_alone(wishes, value))
			return;
	state_take(wishes->state, first);
}

static struct wishes wishes_for(struct search *search, uint64_t effort, unsigned share)
{
	return (struct wishes){
		.search = search,
		.state = &search->state,
		.problem = search->state.problem,
		.deadline = search->state.effort + effort,
		.last_deadline = search->state.effort + GRACE * effort,
		.share = share,
	};
}

bool prefer_enabled(struct search *search, uint64_t effort)
{
	struct wishes wishes = wishes_for(search, effort, ENABLING_SHARE);

	return minimise(&wishes, COST_DISABLED);
}

void prefer_best(struct search *search, uint64_t effort)
{
	struct wishes wishes = wishes_for(search, effort, WISH_SHARE);

	for (enum cost cost = COST_STORED_MOVES; cost < COST_CURRENT; cost++)
		minimise(&wishes, cost);
	for (uint32_t i = 0; i < wishes.problem->variable_count; i++)
		keep_near(&wishes, i);
	for (uint32_t i = 0; i < wishes.problem->variable_count && !out_of_time(&wishes); i++)
		if (search->solution[i] != PROBLEM_NONE)
			choose(&wishes, i);
}
