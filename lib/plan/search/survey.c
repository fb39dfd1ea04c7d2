#include "plan/search/survey.h"

#include <stdlib.h>
#include <string.h>

#include "base/random.h"

void survey_init(struct survey *survey, struct state *state)
{
	const struct problem *problem = state->problem;

	*survey = (struct survey){
		.state = state,
		.contested = mem_alloc(problem->claim_count, sizeof(uint32_t)),
		.is_contested = mem_alloc(problem->claim_count, sizeof(bool)),
		.member = mem_alloc(problem->variable_count, sizeof(uint32_t)),
		.leader = mem_alloc(problem->variable_count, sizeof(uint32_t)),
	};
}

void survey_free(struct survey *survey)
{
	free(survey->contested);
	free(survey->is_contested);
	free(survey->member);
	free(survey->leader);
}

uint32_t survey_part(struct survey *survey, uint32_t place)
{
	uint32_t *leader = survey->leader;

	while (leader[place] != place)
		place = leader[place] = leader[leader[place]];
	return place;
}

static void join(struct survey *survey, uint32_t a, uint32_t b)
{
	a = survey_part(survey, a);
	b = survey_part(survey, b);
	survey->leader[MAX(a, b)] = MIN(a, b);
}

uint32_t survey_claimant(const struct survey *survey, const struct claim *claim)
{
	return survey->member[survey->state->problem->values[claim->value].variable];
}

static void enrol(struct survey *survey, uint32_t place)
{
	const struct problem *problem = survey->state->problem;
	const uint32_t index = survey->scope.variables[place];
	const struct variable *variable = &problem->variables[index];

	survey->leader[place] = place;
	survey->member[index] = place;
	for (uint32_t i = variable->first_value; i < variable->end_value; i++)
		for (uint32_t child = 0; child < problem->values[i].child_count; child++)
			survey->member[problem->values[i].first_child + child] = place;
}

/* The claims listed from `start` on form a chain of overlaps. Keeps them if any may clash. */
static void close_chain(struct survey *survey, size_t start)
{
	const struct problem *problem = survey->state->problem;
	const struct claim *head;
	bool rivals = false;
	bool exclusive;

	if (start == survey->contested_count)
		return;
	head = &problem->claims[survey->contested[start]];
	exclusive = head->share == 0;
	for (size_t i = start + 1; i < survey->contested_count && !(rivals && exclusive); i++) {
		const struct claim *claim = &problem->claims[survey->contested[i]];

		rivals |= problem->values[claim->value].variable !=
			  problem->values[head->value].variable;
		exclusive |= claim->share != head->share;
	}
	if (!rivals || !exclusive) {
		survey->contested_count = start;
		return;
	}
	for (size_t i = start; i < survey->contested_count; i++) {
		survey->is_contested[survey->contested[i]] = true;
		join(survey, survey_claimant(survey, head),
		     survey_claimant(survey, &problem->claims[survey->contested[i]]));
	}
}

static void find_contested(struct survey *survey)
{
	const struct state *state = survey->state;
	const struct problem *problem = state->problem;
	struct claim chain = { 0 };
	size_t start = 0;

	memset(survey->is_contested, 0, problem->claim_count * sizeof(bool));
	survey->contested_count = 0;
	for (uint32_t i = 0; i < problem->claim_count; i++) {
		const struct claim *claim = &problem->claims[i];

		if (!state->alive[claim->value] || !(state->spaces & SPACE_BIT(claim->space)) ||
		    survey_claimant(survey, claim) == PROBLEM_NONE)
			continue;
		if (claims_overlap(&chain, claim)) {
			chain.last = MAX(chain.last, claim->last);
		} else {
			close_chain(survey, start);
			start = survey->contested_count;
			chain = *claim;
		}
		survey->contested[survey->contested_count++] = i;
	}
	close_chain(survey, start);
}

static bool draws_on(const struct state *state, uint32_t variable, enum cost cost)
{
	struct cost_range range;

	if (!state->budgets[cost].tight)
		return false;
	range = state_cost_range(state, variable, cost);
	return range.least != range.most;
}

static void join_spenders(struct survey *survey, enum cost cost)
{
	uint32_t first = PROBLEM_NONE;

	for (uint32_t place = 0; place < survey->scope.count; place++) {
		if (!draws_on(survey->state, survey->scope.variables[place], cost))
			continue;
		first = MIN(first, place);
		join(survey, first, place);
	}
}

void survey_take(struct survey *survey, struct scope scope)
{
	const struct problem *problem = survey->state->problem;

	survey->scope = scope;
	memset(survey->member, UINT8_MAX, problem->variable_count * sizeof(uint32_t));
	for (uint32_t place = 0; place < scope.count; place++)
		enrol(survey, place);
	find_contested(survey);
	state_weigh(survey->state);
	for (enum cost cost = 0; cost < COST_COUNT; cost++)
		join_spenders(survey, cost);
	survey->state->effort +=
		(problem->claim_count + problem->variable_count) / 2 + 4 * survey->contested_count;
}

static uint64_t mix(uint64_t a, uint64_t b)
{
	uint64_t seed = random_next(&a) ^ b;

	return random_next(&seed);
}

/* Fingerprints are summed, so that order does not count. */
static uint64_t variable_fingerprint(const struct survey *survey, uint32_t index);

static uint64_t value_fingerprint(const struct survey *survey, const struct value *value)
{
	const struct state *state = survey->state;
	const struct claim *claims = state->problem->claims;
	uint64_t sum = 0;

	for (uint32_t i = value->first_claim; i != PROBLEM_NONE; i = claims[i].next)
		if (survey->is_contested[i])
			sum += mix((uint64_t)claims[i].first << 32 | claims[i].last,
				   (uint64_t)claims[i].share << 32 | claims[i].space);
	for (uint32_t i = 0; i < value->child_count; i++)
		if (state->status[value->first_child + i] != VARIABLE_ABSENT)
			sum += variable_fingerprint(survey, value->first_child + i);
	for (enum cost cost = 0; cost < COST_COUNT; cost++)
		if (state->budgets[cost].tight && value->cost[cost] != 0)
			sum = mix(sum, (uint64_t)value->cost[cost] << 32 | cost);
	return random_next(&sum);
}

static uint64_t variable_fingerprint(const struct survey *survey, uint32_t index)
{
	const struct problem *problem = survey->state->problem;
	const struct variable *variable = &problem->variables[index];
	uint64_t sum = 0;

	survey->state->effort += 2 * (uint64_t)survey->state->left[index];
	for (uint32_t value = variable->first_value; value < variable->end_value; value++)
		if (survey->state->alive[value])
			sum += value_fingerprint(survey, &problem->values[value]);
	return random_next(&sum);
}

uint64_t survey_fingerprint(const struct survey *survey)
{
	const struct budget *budgets = survey->state->budgets;
	uint64_t sum = 0;

	for (size_t i = 0; i < survey->scope.count; i++)
		sum += variable_fingerprint(survey, survey->scope.variables[i]);
	for (enum cost cost = 0; cost < COST_COUNT; cost++)
		sum = mix(sum, budgets[cost].tight ? budgets[cost].slack : PROBLEM_UNLIMITED);
	return MAX(sum, 1);
}

static bool is_harmless(const struct survey *survey, const struct value *value)
{
	const struct state *state = survey->state;

	for (uint32_t i = value->first_claim; i != PROBLEM_NONE; i = state->problem->claims[i].next)
		if (survey->is_contested[i])
			return false;
	for (uint32_t i = 0; i < value->child_count; i++)
		if (state->status[value->first_child + i] != VARIABLE_ABSENT &&
		    survey_harmless(survey, value->first_child + i) == PROBLEM_NONE)
			return false;
	for (enum cost cost = 0; cost < COST_COUNT; cost++)
		if (state->budgets[cost].tight && value->cost[cost] != 0 &&
		    value->cost[cost] != state_cost_range(state, value->variable, cost).least)
			return false;
	return true;
}

uint32_t survey_harmless(const struct survey *survey, uint32_t variable)
{
	const struct problem *problem = survey->state->problem;
	const struct variable *listed = &problem->variables[variable];

	for (uint32_t value = listed->first_value; value < listed->end_value; value++)
		if (survey->state->alive[value] && is_harmless(survey, &problem->values[value]))
			return value;
	return PROBLEM_NONE;
}
