#include "plan/search/state.h"

#include <stdlib.h>

/* An entry of the trail is a value ruled out or, with this bit, a variable closed. */
#define TRAIL_VARIABLE 0x80000000U

void state_init(struct state *state, const struct problem *problem)
{
	const size_t variables = problem->variable_count;

	*state = (struct state){
		.problem = problem,
		.spaces = SPACE_RESOURCES | SPACE_BIT(SPACE_TOKEN),
		.alive = mem_alloc(problem->value_count, sizeof(bool)),
		.left = mem_alloc(variables, sizeof(uint32_t)),
		.status = mem_alloc(variables, sizeof(uint8_t)),
		.failures = mem_alloc(variables, sizeof(uint32_t)),
		.trail = mem_alloc(problem->value_count + variables, sizeof(uint32_t)),
		/* A variable is queued when it comes into play, and when it is down to one value.
		 */
		.queue = mem_alloc(2 * variables, sizeof(uint32_t)),
	};
	for (size_t cost = 0; cost < COST_COUNT; cost++)
		state->budgets[cost].limit = PROBLEM_UNLIMITED;
	state->budgets[COST_CURRENT].limit = problem->current_limit;
	for (size_t i = 0; i < problem->value_count; i++) {
		state->alive[i] = true;
		state->left[problem->values[i].variable]++;
	}
}

void state_free(struct state *state)
{
	free(state->alive);
	free(state->left);
	free(state->status);
	free(state->failures);
	free(state->trail);
	free(state->queue);
}

void state_undo(struct state *state, size_t mark)
{
	state->effort += state->trail_size - mark;
	state->queue_size = 0;
	while (state->trail_size > mark) {
		const uint32_t entry = state->trail[--state->trail_size];

		if (entry & TRAIL_VARIABLE) {
			state->status[entry & ~TRAIL_VARIABLE] = VARIABLE_OPEN;
		} else {
			state->alive[entry] = true;
			state->left[state->problem->values[entry].variable]++;
		}
	}
}

static void close_variable(struct state *state, uint32_t variable, enum variable_status status)
{
	state->status[variable] = (uint8_t)status;
	state->trail[state->trail_size++] = variable | TRAIL_VARIABLE;
}

static void drop_values(struct state *state, uint32_t index);

/* Removes a value and all below it, and concludes nothing. */
static void drop(struct state *state, uint32_t index)
{
	const struct value *value = &state->problem->values[index];

	state->effort++;
	state->alive[index] = false;
	state->left[value->variable]--;
	state->trail[state->trail_size++] = index;
	for (uint32_t i = 0; i < value->child_count; i++)
		drop_values(state, value->first_child + i);
}

static void drop_values(struct state *state, uint32_t index)
{
	const struct variable *variable = &state->problem->variables[index];

	for (uint32_t value = variable->first_value; value < variable->end_value; value++)
		if (state->alive[value])
			drop(state, value);
}

void state_omit(struct state *state, uint32_t variable)
{
	if (state->status[variable] == VARIABLE_ABSENT)
		return;
	close_variable(state, variable, VARIABLE_ABSENT);
	drop_values(state, variable);
}

static bool review(struct state *state, uint32_t variable)
{
	const uint32_t parent = state->problem->variables[variable].parent;

	if (state->left[variable] == 1)
		state->queue[state->queue_size++] = variable;
	if (state->left[variable] > 0)
		return true;
	state->failures[variable]++;
	return parent != PROBLEM_NONE && state_forbid(state, parent);
}

bool state_forbid(struct state *state, uint32_t value)
{
	const struct value *forbidden = &state->problem->values[value];

	if (!state->alive[value])
		return true;
	drop(state, value);
	if (state->problem->variables[forbidden->variable].parent == PROBLEM_NONE)
		state->costs_changed = true;
	return review(state, forbidden->variable) &&
	       (forbidden->guard == PROBLEM_NONE || state_forbid(state, forbidden->guard));
}

bool state_in_play(const struct state *state, uint32_t variable)
{
	const uint32_t parent = state->problem->variables[variable].parent;

	if (state->status[variable] != VARIABLE_OPEN)
		return false;
	return parent == PROBLEM_NONE ||
	       (state->alive[parent] &&
		state->status[state->problem->values[parent].variable] == VARIABLE_TAKEN);
}

uint32_t state_first(const struct state *state, uint32_t variable)
{
	uint32_t value = state->problem->variables[variable].first_value;

	while (!state->alive[value])
		value++;
	return value;
}

static bool make_claim(struct state *state, const struct claim *claim)
{
	const struct claim *other = NULL;

	if (!(state->spaces & SPACE_BIT(claim->space)))
		return true;
	while ((other = problem_overlap(state->problem, claim, other, &state->effort)))
		if (state->alive[other->value] && other->value != claim->value &&
		    claims_exclude(claim, other) && !state_forbid(state, other->value))
			return false;
	return true;
}

static bool take_last_value(struct state *state, uint32_t variable)
{
	const struct problem *problem = state->problem;
	const struct value *value = &problem->values[state_first(state, variable)];

	close_variable(state, variable, VARIABLE_TAKEN);
	for (uint32_t i = value->first_claim; i != PROBLEM_NONE; i = problem->claims[i].next)
		if (!make_claim(state, &problem->claims[i]))
			return false;
	for (uint32_t i = 0; i < value->child_count; i++)
		if (state->left[value->first_child + i] == 1)
			state->queue[state->queue_size++] = value->first_child + i;
	return true;
}

struct cost_range state_cost_range(const struct state *state, uint32_t variable, enum cost cost)
{
	const struct variable *listed = &state->problem->variables[variable];
	struct cost_range range = { .least = state->left[variable] ? UINT32_MAX : 0 };

	for (uint32_t value = listed->first_value; value < listed->end_value; value++) {
		if (state->alive[value]) {
			range.least = MIN(range.least, state->problem->values[value].cost[cost]);
			range.most = MAX(range.most, state->problem->values[value].cost[cost]);
		}
	}
	return range;
}

static bool weigh(struct state *state, enum cost cost)
{
	const struct problem *problem = state->problem;
	struct budget *budget = &state->budgets[cost];
	uint64_t least = 0;
	uint64_t most = 0;

	budget->tight = false;
	if (budget->limit == PROBLEM_UNLIMITED)
		return true;
	for (size_t i = 0; i < problem->costly_count[cost]; i++) {
		const uint32_t index = problem->costly[cost][i];
		const struct variable *variable = &problem->variables[index];
		const struct cost_range range = state_cost_range(state, index, cost);

		state->effort += variable->end_value - variable->first_value;
		least += range.least;
		most += range.most;
	}
	budget->slack = budget->limit - least;
	budget->tight = most > budget->limit;
	return least <= budget->limit;
}

bool state_weigh(struct state *state)
{
	for (enum cost cost = 0; cost < COST_COUNT; cost++)
		if (!weigh(state, cost))
			return false;
	return true;
}

static bool forbid_too_dear(struct state *state, enum cost cost)
{
	const struct problem *problem = state->problem;

	for (size_t i = 0; i < problem->costly_count[cost]; i++) {
		const uint32_t index = problem->costly[cost][i];
		const struct variable *variable = &problem->variables[index];
		const uint64_t most =
			state_cost_range(state, index, cost).least + state->budgets[cost].slack;

		for (uint32_t value = variable->first_value; value < variable->end_value; value++)
			if (problem->values[value].cost[cost] > most && !state_forbid(state, value))
				return false;
	}
	return true;
}

static bool keep_to_budgets(struct state *state)
{
	state->costs_changed = false;
	if (!state_weigh(state))
		return false;
	for (enum cost cost = 0; cost < COST_COUNT; cost++)
		if (state->budgets[cost].tight && !forbid_too_dear(state, cost))
			return false;
	return true;
}

void state_set_limit(struct state *state, enum cost cost, uint64_t limit)
{
	state->budgets[cost].limit = limit;
	state->costs_changed = true;
}

bool state_settle(struct state *state)
{
	for (;;) {
		while (state->queue_size > 0) {
			const uint32_t variable = state->queue[--state->queue_size];

			if (state_in_play(state, variable) && !take_last_value(state, variable))
				return false;
		}
		if (!state->costs_changed)
			return true;
		if (!keep_to_budgets(state))
			return false;
	}
}

bool state_start(struct state *state)
{
	const struct problem *problem = state->problem;

	state->effort += problem->variable_count;
	state->costs_changed = true;
	for (uint32_t i = 0; i < problem->variable_count; i++)
		if (state->left[i] == 1 && problem->variables[i].parent == PROBLEM_NONE)
			state->queue[state->queue_size++] = i;
	for (uint32_t i = 0; i < problem->variable_count; i++)
		if (state->left[i] == 0 && state->status[i] == VARIABLE_OPEN && !review(state, i))
			return false;
	return state_settle(state);
}

bool state_take(struct state *state, uint32_t value)
{
	const struct problem *problem = state->problem;
	const struct variable *variable = &problem->variables[problem->values[value].variable];

	for (uint32_t other = variable->first_value; other < variable->end_value; other++)
		if (other != value && !state_forbid(state, other))
			return false;
	return state_settle(state);
}
