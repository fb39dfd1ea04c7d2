#include "plan/search/avoid.h"

#include <stdlib.h>

/* The values of a root and of its children, which follow each other. */
struct subtree {
	uint32_t root;
	uint32_t end_variable;
	uint32_t end_value;
};

struct subtrees {
	struct subtree *items;
	size_t count;
};

/* Those that could still take thing number `bit`. The caller frees the list. */
static struct subtrees find_takers(struct restrictions *restrictions, unsigned bit)
{
	const struct problem *problem = restrictions->problem;
	struct subtrees found = { 0 };

	restrictions->state->effort += problem->value_count / 8;
	for (uint32_t root = 0, end; root < problem->variable_count; root = end) {
		uint32_t value = problem->variables[root].first_value;

		end = root + 1;
		while (end < problem->variable_count &&
		       problem->variables[end].parent != PROBLEM_NONE)
			end++;

		const struct subtree subtree = { root, end, problem->variables[end - 1].end_value };

		while (value < subtree.end_value && !(problem->values[value].avoids >> bit & 1 &&
						      restrictions->state->alive[value]))
			value++;
		if (value < subtree.end_value)
			*ARRAY_APPEND(found.items, found.count) = subtree;
	}
	return found;
}

static uint32_t taken_by(const struct search *search, uint32_t first, uint32_t end)
{
	uint32_t taken = 0;

	for (uint32_t i = first; i < end; i++)
		if (search->solution[i] != PROBLEM_NONE)
			taken |= search->state.problem->values[search->solution[i]].avoids;
	return taken;
}

static bool takes(const struct restrictions *restrictions, const struct subtree *subtree,
		  unsigned bit)
{
	return taken_by(restrictions->search, subtree->root, subtree->end_variable) >> bit & 1;
}

static bool forbid(struct restrictions *restrictions, const struct subtree *subtree, unsigned bit)
{
	const struct problem *problem = restrictions->problem;
	const bool harmful = problem->harmful >> bit & 1;

	for (uint32_t value = problem->variables[subtree->root].first_value;
	     value < subtree->end_value; value++) {
		if (!(problem->values[value].avoids >> bit & 1) ||
		    !restrictions->state->alive[value])
			continue;
		if (!harmful && !restriction_forbid_doing_without(restrictions, value,
								  problem->avoid_spaces[bit]))
			return false;
		if (!state_forbid(restrictions->state, value))
			return false;
	}
	return true;
}

/* For a subtree that must take it somewhere: each child that has another value keeps clear. */
static void avoid_in_children(struct restrictions *restrictions, const struct subtree *subtree,
			      unsigned bit)
{
	const struct problem *problem = restrictions->problem;
	struct state *state = restrictions->state;

	for (uint32_t i = subtree->root + 1;
	     i < subtree->end_variable && !restrictions_out_of_time(restrictions); i++) {
		const struct variable *child = &problem->variables[i];
		const size_t mark = state->trail_size;
		bool possible = false;

		state->effort += child->end_value - child->first_value;
		for (uint32_t value = child->first_value; value < child->end_value; value++)
			possible |=
				state->alive[value] && !(problem->values[value].avoids >> bit & 1);
		for (uint32_t value = child->first_value; possible && value < child->end_value;
		     value++)
			if (problem->values[value].avoids >> bit & 1)
				possible = state_forbid(state, value);
		restriction_keep(restrictions, mark, possible);
	}
}

/* Those that keep clear already come first, so that none of them is made to change places. */
static void avoid_singly(struct restrictions *restrictions, unsigned bit)
{
	struct subtrees takers = find_takers(restrictions, bit);

	for (unsigned taking = 0; taking <= 1; taking++) {
		for (size_t i = 0; i < takers.count && !restrictions_out_of_time(restrictions);
		     i++) {
			const size_t mark = restrictions->state->trail_size;

			if (takes(restrictions, &takers.items[i], bit) <= taking &&
			    !restriction_keep(restrictions, mark,
					      forbid(restrictions, &takers.items[i], bit)))
				avoid_in_children(restrictions, &takers.items[i], bit);
		}
	}
	free(takers.items);
}

static bool could_avoid(struct restrictions *restrictions, const struct subtree *subtree,
			unsigned bit)
{
	const size_t mark = restrictions->state->trail_size;
	const bool possible =
		forbid(restrictions, subtree, bit) && state_settle(restrictions->state);

	state_undo(restrictions->state, mark);
	return possible;
}

/* If one of several must take it, the later restrictions say which. */
static void avoid_together(struct restrictions *restrictions, unsigned bit)
{
	struct subtrees takers = find_takers(restrictions, bit);
	const size_t mark = restrictions->state->trail_size;
	bool possible = true;
	size_t count = 0;

	for (size_t i = 0; i < takers.count; i++)
		if (!takes(restrictions, &takers.items[i], bit) ||
		    could_avoid(restrictions, &takers.items[i], bit))
			takers.items[count++] = takers.items[i];
	for (size_t i = 0; possible && i < count; i++)
		possible = forbid(restrictions, &takers.items[i], bit);
	if (count > 0)
		restriction_keep(restrictions, mark, possible);
	free(takers.items);
}

void avoid_harmful(struct restrictions *restrictions)
{
	for (uint32_t bits = restrictions->problem->avoids & restrictions->problem->harmful;
	     bits != 0; bits &= bits - 1)
		avoid_singly(restrictions, (unsigned)__builtin_ctz(bits));
}

void avoid_risky(struct restrictions *restrictions)
{
	for (uint32_t bits = restrictions->problem->avoids & ~restrictions->problem->harmful;
	     bits != 0 && !restrictions_out_of_time(restrictions); bits &= bits - 1)
		avoid_together(restrictions, (unsigned)__builtin_ctz(bits));
}

bool avoid_failed(const struct search *search)
{
	return taken_by(search, 0, (uint32_t)search->state.problem->variable_count) != 0;
}
