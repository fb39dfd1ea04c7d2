#include "plan/search/search.h"

#include <stdlib.h>
#include <string.h>

#include "plan/search/bound.h"
#include "plan/search/dive.h"

#define REFUTED_SLOTS ((size_t)1 << 16)
#define FIRST_PATIENCE 32
/* What a dive may spend, for each dead end that the branching here may meet in its turn. */
#define DIVING_PER_DEAD_END 65536
/* High enough that the effort limit also bounds the depth, and the memory of nested scopes. */
#define EFFORT_PER_VARIABLE 16

void search_init(struct search *search, const struct problem *problem)
{
	*search = (struct search){
		.solution = mem_alloc(problem->variable_count, sizeof(uint32_t)),
		.hints = mem_alloc(problem->variable_count, sizeof(uint32_t)),
		.weights = mem_alloc(problem->variable_count, sizeof(uint32_t)),
	};
	memset(search->solution, UINT8_MAX, problem->variable_count * sizeof(uint32_t));
	state_init(&search->state, problem);
	survey_init(&search->survey, &search->state);
}

void search_free(struct search *search)
{
	survey_free(&search->survey);
	state_free(&search->state);
	free(search->solution);
	free(search->hints);
	free(search->weights);
	free(search->refuted);
	relax_free(search->relaxation);
}

static bool is_free(const struct value *value)
{
	return value->cost[COST_DISABLED] == 0 && value->cost[COST_STORED_MOVES] == 0 &&
	       value->cost[COST_FALLBACKS] == 0 && value->cost[COST_DRAFT_MOVES] == 0;
}

/* The value that the variable has now, if it may keep it. */
static bool can_stay(const struct state *state, uint32_t variable)
{
	const uint32_t first = state->problem->variables[variable].first_value;

	return state->alive[first] && state->problem->values[first].distance == DISTANCE_NONE &&
	       is_free(&state->problem->values[first]);
}

static uint32_t favourite(const struct search *search, uint32_t variable)
{
	const struct state *state = &search->state;
	const uint32_t hint = search->hints[variable];

	if (!can_stay(state, variable) && hint != PROBLEM_NONE && state->alive[hint] &&
	    is_free(&state->problem->values[hint]))
		return hint;
	return state_first(state, variable);
}

/* Gives a variable and its children the first values that meet no contradiction at once. */
static bool guess(struct search *search, uint32_t variable)
{
	struct state *state = &search->state;
	const struct value *taken;

	while (state->status[variable] == VARIABLE_OPEN) {
		const uint32_t value = favourite(search, variable);
		const size_t mark = state->trail_size;

		if (state_take(state, value))
			break;
		state_undo(state, mark);
		if (state->effort > search->deadline || !state_forbid(state, value) ||
		    !state_settle(state))
			return false;
	}
	if (state->status[variable] == VARIABLE_ABSENT)
		return true;
	taken = &state->problem->values[state_first(state, variable)];
	for (uint32_t i = 0; i < taken->child_count; i++)
		if (!guess(search, taken->first_child + i))
			return false;
	return true;
}

static bool guess_all(struct search *search, struct scope scope)
{
	struct state *state = &search->state;
	const size_t mark = state->trail_size;
	bool ok = true;

	state->effort += scope.count;
	for (size_t i = 0; ok && i < scope.count; i++)
		ok = guess(search, scope.variables[i]);
	if (!ok)
		state_undo(state, mark);
	return ok;
}

/* The variables in play among those of a scope and their children. The caller frees the list. */
static struct scope still_open(struct state *state, struct scope scope)
{
	struct scope open = { 0 };

	state->effort += EFFORT_PER_VARIABLE * scope.count;
	for (size_t i = 0; i < scope.count; i++) {
		const uint32_t variable = scope.variables[i];
		const struct value *taken;

		if (state->status[variable] == VARIABLE_OPEN) {
			*ARRAY_APPEND(open.variables, open.count) = variable;
			continue;
		}
		taken = &state->problem->values[state_first(state, variable)];
		for (uint32_t child = 0; child < taken->child_count; child++)
			if (state->status[taken->first_child + child] == VARIABLE_OPEN)
				*ARRAY_APPEND(open.variables, open.count) =
					taken->first_child + child;
	}
	return open;
}

/* Sets of several spaces seldom tell, so below the top only those are counted that have. */
static bool counting_refutes(struct search *search, unsigned depth)
{
	const struct survey *survey = &search->survey;
	unsigned present = 0;

	for (size_t i = 0; i < survey->contested_count; i++)
		present |= SPACE_BIT(search->state.problem->claims[survey->contested[i]].space);
	for (unsigned spaces = 1; spaces <= SPACE_RESOURCES; spaces++) {
		const bool single = (spaces & (spaces - 1)) == 0;

		if ((spaces & ~present) != 0 ||
		    !(single || depth <= 1 || (search->telling & 1U << spaces)))
			continue;
		if (bound_refutes(survey, spaces)) {
			search->telling |= 1U << spaces;
			return true;
		}
	}
	return false;
}

/* Roughly how many ways the variable has left. */
static uint64_t breadth(const struct state *state, uint32_t index)
{
	const struct variable *variable = &state->problem->variables[index];
	uint64_t ways = 0;

	for (uint32_t i = variable->first_value; i < variable->end_value; i++) {
		const struct value *value = &state->problem->values[i];
		uint32_t fewest = UINT32_MAX;

		if (!state->alive[i])
			continue;
		for (uint32_t child = 0; child < value->child_count; child++)
			fewest = MIN(fewest, MAX(state->left[value->first_child + child], 1));
		ways += value->child_count > 0 ? fewest : 1;
	}
	return MAX(ways, 1);
}

/*
 * The variable with the fewest ways for the trouble that it has given. While moves are rationed,
 * one that has lost its place comes first, so that the search follows the chain of moves.
 */
static uint32_t most_pressed(const struct search *search, struct scope scope)
{
	const struct state *state = &search->state;
	const bool rationed =
		state->budgets[COST_STORED_MOVES].tight || state->budgets[COST_DRAFT_MOVES].tight;
	uint32_t best = PROBLEM_NONE;
	uint64_t best_score = 0;

	for (size_t i = 0; i < scope.count; i++) {
		const uint32_t variable = scope.variables[i];
		uint64_t score = ((search->weights[variable] + (uint64_t)1) << 20) /
				 breadth(state, variable);

		if (rationed && !can_stay(state, variable))
			score |= (uint64_t)1 << 62;
		if (best == PROBLEM_NONE || score > best_score) {
			best = variable;
			best_score = score;
		}
	}
	return best;
}

static enum answer solve_scope(struct search *search, struct scope scope, unsigned depth);

static enum answer branch(struct search *search, struct scope scope, unsigned depth)
{
	struct state *state = &search->state;
	const uint32_t variable = most_pressed(search, scope);

	for (;;) {
		const uint32_t value = favourite(search, variable);
		const size_t mark = state->trail_size;
		const enum answer answer = state_take(state, value)
						   ? solve_scope(search, scope, depth + 1)
						   : ANSWER_NO;

		if (answer != ANSWER_NO)
			return answer;
		state_undo(state, mark);
		if (state->effort > search->deadline)
			return ANSWER_UNKNOWN;
		if (!state_forbid(state, value) || !state_settle(state))
			return ANSWER_NO;
		if (state->status[variable] != VARIABLE_OPEN)
			return solve_scope(search, scope, depth + 1);
	}
}

/* If there is a solution at all, there is one with these values. Returns whether there were any. */
static bool take_harmless(struct search *search, struct scope scope)
{
	bool any = false;

	for (size_t i = 0; i < scope.count; i++) {
		const uint32_t variable = scope.variables[i];
		const uint32_t value = search->state.status[variable] == VARIABLE_OPEN
					       ? survey_harmless(&search->survey, variable)
					       : PROBLEM_NONE;
		const size_t mark = search->state.trail_size;

		if (value == PROBLEM_NONE)
			continue;
		if (state_take(&search->state, value))
			any = true;
		else
			state_undo(&search->state, mark);
	}
	return any;
}

static enum answer solve_part(struct search *search, struct scope part, unsigned depth)
{
	enum answer answer = ANSWER_NO;
	uint64_t fingerprint;

	if (guess_all(search, part))
		return ANSWER_YES;
	if (search->state.effort > search->deadline || search->patience == 0)
		return ANSWER_UNKNOWN;
	survey_take(&search->survey, part);
	fingerprint = survey_fingerprint(&search->survey);
	if (search->refuted && search->refuted[fingerprint % REFUTED_SLOTS] == fingerprint)
		return ANSWER_NO;
	if (!counting_refutes(search, depth))
		answer = take_harmless(search, part) ? solve_scope(search, part, depth)
						     : branch(search, part, depth);
	if (answer == ANSWER_NO && depth > 0) {
		if (!search->refuted)
			search->refuted = mem_alloc(REFUTED_SLOTS, sizeof(uint64_t));
		search->patience -= search->patience > 0;
	}
	if (answer == ANSWER_NO && search->refuted)
		search->refuted[fingerprint % REFUTED_SLOTS] = fingerprint;
	return answer;
}

/* Sorts a scope by part. Returns where each ends, by the place of its first variable. */
static size_t *sort_into_parts(struct survey *survey, struct scope *scope)
{
	uint32_t *sorted = mem_alloc(scope->count, sizeof(uint32_t));
	size_t *ends = mem_alloc(scope->count + 1, sizeof(size_t));

	survey_take(survey, *scope);
	for (uint32_t place = 0; place < scope->count; place++)
		ends[survey_part(survey, place) + 1]++;
	for (size_t i = 1; i < scope->count; i++)
		ends[i] += ends[i - 1];
	for (uint32_t place = 0; place < scope->count; place++)
		sorted[ends[survey_part(survey, place)]++] = scope->variables[place];
	free(scope->variables);
	scope->variables = sorted;
	return ends;
}

/* On ANSWER_YES the values stay taken. Otherwise the caller undoes what was tried. */
static enum answer solve_scope(struct search *search, struct scope scope, unsigned depth)
{
	struct scope open = still_open(&search->state, scope);
	size_t *ends = sort_into_parts(&search->survey, &open);
	enum answer answer = ANSWER_YES;
	size_t start = 0;

	for (size_t i = 0; i < open.count && answer != ANSWER_NO; start = ends[i++]) {
		const struct scope part = { open.variables + start, ends[i] - start };
		const size_t mark = search->state.trail_size;
		const enum answer found = part.count ? solve_part(search, part, depth) : ANSWER_YES;

		if (found == ANSWER_YES)
			continue;
		answer = found;
		if (depth > 0)
			break;
		/* A hard part must not hide a later one that plainly has no solution. */
		state_undo(&search->state, mark);
		search->patience = MAX(search->patience, FIRST_PATIENCE);
	}
	free(ends);
	free(open.variables);
	return answer;
}

static void note_values(const struct state *state, uint32_t *values)
{
	for (uint32_t i = 0; i < state->problem->variable_count; i++)
		values[i] =
			state->status[i] == VARIABLE_TAKEN ? state_first(state, i) : PROBLEM_NONE;
}

static enum answer try_diving(struct search *search, uint64_t effort)
{
	struct state *state = &search->state;
	const size_t mark = state->trail_size;
	enum answer answer = ANSWER_UNKNOWN;

	if (!search->relaxation || relax_is_full(search->relaxation)) {
		relax_free(search->relaxation);
		search->relaxation = relax_new(state);
	}
	if (search->relaxation)
		answer = dive_solve(search->relaxation, state,
				    MIN(state->effort + effort, search->deadline));
	if (answer == ANSWER_UNKNOWN)
		state_undo(state, mark);
	return answer;
}

/*
 * Restarts let the variables that gave trouble be decided first. From the first restart on, dives
 * take turns with the branching here, which does better on twins and on what falls into parts.
 */
static enum answer solve_with_restarts(struct search *search, struct scope scope)
{
	struct state *state = &search->state;
	const size_t mark = state->trail_size;

	for (uint64_t patience = FIRST_PATIENCE;; patience *= 2) {
		enum answer answer = ANSWER_UNKNOWN;

		if (search->relaxation || patience > FIRST_PATIENCE)
			answer = try_diving(search, DIVING_PER_DEAD_END * patience);
		if (answer != ANSWER_UNKNOWN || state->effort > search->deadline)
			return answer;
		memcpy(search->weights, state->failures,
		       state->problem->variable_count * sizeof(uint32_t));
		search->patience = patience;
		answer = solve_scope(search, scope, 0);
		if (answer != ANSWER_UNKNOWN || state->effort > search->deadline)
			return answer;
		note_values(state, search->hints);
		state_undo(state, mark);
	}
}

enum answer search_solve(struct search *search, uint64_t effort)
{
	struct state *state = &search->state;
	const size_t count = state->problem->variable_count;
	const size_t mark = state->trail_size;
	struct scope scope = { 0 };
	enum answer answer = ANSWER_YES;

	search->deadline = state->effort + effort;
	state->effort += count;
	memcpy(search->hints, search->solution, count * sizeof(uint32_t));
	for (uint32_t i = 0; i < count; i++)
		if (state_in_play(state, i))
			*ARRAY_APPEND(scope.variables, scope.count) = i;
	if (!guess_all(search, scope))
		answer = effort > 0 ? solve_with_restarts(search, scope) : ANSWER_UNKNOWN;
	if (answer == ANSWER_YES)
		note_values(state, search->solution);
	state_undo(state, mark);
	free(scope.variables);
	return answer;
}
