#include "plan/search/clash.h"

#include <stdlib.h>

#define MAX_OWNERS 64
/* Dropping what is not needed matters more than proving that no other set is smaller. */
#define SHRINK_FACTOR 16
#define CAUSE_FACTOR 4
/* What a test costs in setting up, however easy it is. */
#define TEST_EFFORT_PER_VARIABLE 8
/* A prime, so that steps of this size visit every set once, and unlike sets first. */
#define SET_STRIDE 2654435761U

struct inquiry {
	struct search *search;
	uint64_t deadline;
};

static uint64_t effort_left(const struct inquiry *inquiry)
{
	return inquiry->deadline - MIN(inquiry->deadline, inquiry->search->state.effort);
}

static enum answer test(struct search *search, const struct clash *clash, uint64_t effort)
{
	struct state *state = &search->state;
	const struct problem *problem = state->problem;

	state_undo(state, 0);
	state->effort += TEST_EFFORT_PER_VARIABLE * problem->variable_count;
	state->spaces = clash->spaces | SPACE_BIT(SPACE_TOKEN);
	state_set_limit(state, COST_CURRENT,
			clash->current ? problem->current_limit : PROBLEM_UNLIMITED);
	for (uint32_t i = 0; i < problem->variable_count; i++) {
		const struct variable *variable = &problem->variables[i];

		if (variable->truncated || (variable->owner & ~clash->owners) ||
		    (clash->omitted && clash->omitted[i]))
			state_omit(state, i);
	}
	return state_start(state) ? search_solve(search, effort) : ANSWER_NO;
}

static struct clash among(uint64_t owners)
{
	return (struct clash){ .owners = owners, .spaces = SPACE_RESOURCES, .current = true };
}

enum answer clash_test(struct search *search, uint64_t effort)
{
	const struct clash all = among(UINT64_MAX);

	return test(search, &all, effort);
}

static enum answer test_owners(const struct inquiry *inquiry, uint64_t owners)
{
	const struct clash some = among(owners);

	return test(inquiry->search, &some, effort_left(inquiry) / 2);
}

/* Drops each owner, from the last, that the rest clash without. */
static uint64_t shrink(const struct inquiry *inquiry, uint64_t owners)
{
	for (uint64_t bit = (uint64_t)1 << (MAX_OWNERS - 1); bit != 0; bit >>= 1)
		if ((owners & bit) && test_owners(inquiry, owners & ~bit) == ANSWER_NO)
			owners &= ~bit;
	return owners;
}

static unsigned size_of(uint64_t set)
{
	return (unsigned)__builtin_popcountll(set);
}

/* of[n][k] is the number of ways to take k out of n. */
struct binomials {
	uint64_t of[MAX_OWNERS + 1][MAX_OWNERS + 1];
};

static struct binomials *binomials_new(unsigned most)
{
	struct binomials *table = mem_alloc(1, sizeof(*table));

	for (unsigned n = 0; n <= most; n++) {
		table->of[n][0] = 1;
		for (unsigned k = 1; k <= n; k++)
			table->of[n][k] = table->of[n - 1][k - 1] + table->of[n - 1][k];
	}
	return table;
}

/* Number `rank` among the subsets of `pool` that have `size` members. */
static uint64_t subset(const struct binomials *table, uint64_t pool, unsigned size, uint64_t rank)
{
	uint64_t set = 0;

	for (; size > 0; pool &= pool - 1) {
		const uint64_t with_first = table->of[size_of(pool) - 1][size - 1];

		if (rank < with_first) {
			set |= pool & -pool;
			size--;
		} else {
			rank -= with_first;
		}
	}
	return set;
}

/* A set that clashes, made of `needed` and `size` owners from `pool`; or 0. */
static uint64_t find_among(const struct inquiry *inquiry, uint64_t needed, uint64_t pool,
			   unsigned size)
{
	struct binomials *table = binomials_new(size_of(pool));
	const uint64_t count = table->of[size_of(pool)][size];
	uint64_t found = 0;
	uint64_t rank = 0;

	for (uint64_t i = 0; i < count && found == 0 && effort_left(inquiry) > 0; i++) {
		const uint64_t owners = needed | subset(table, pool, size, rank);

		if (test_owners(inquiry, owners) == ANSWER_NO)
			found = owners;
		rank = (rank + SET_STRIDE) % count;
	}
	free(table);
	return found;
}

/* Any smaller set that clashes lies within one that is smaller by one, and has all the needed. */
static uint64_t smallest(const struct inquiry *inquiry, uint64_t all, uint64_t best)
{
	uint64_t needed = 0;

	for (uint64_t rest = best; rest != 0 && effort_left(inquiry) > 0; rest &= rest - 1)
		if (test_owners(inquiry, all & ~(rest & -rest)) == ANSWER_YES)
			needed |= rest & -rest;
	while (size_of(best) > MAX(size_of(needed), 1)) {
		const uint64_t smaller = find_among(inquiry, needed, all & ~needed,
						    size_of(best) - 1 - size_of(needed));

		if (smaller == 0)
			break;
		best = shrink(inquiry, smaller);
	}
	return best;
}

void clash_find_owners(struct search *search, uint64_t effort, struct clash *clash)
{
	const struct problem *problem = search->state.problem;
	struct inquiry inquiry = { search, search->state.effort + SHRINK_FACTOR * effort };
	uint64_t all = 0;
	uint64_t best;

	for (size_t i = 0; i < problem->variable_count; i++)
		all |= problem->variables[i].owner;
	best = shrink(&inquiry, all);
	inquiry.deadline = search->state.effort + effort;
	*clash = among(best == all ? best : smallest(&inquiry, all, best));
}

static bool still_clashes(const struct inquiry *inquiry, const struct clash *clash)
{
	return effort_left(inquiry) > 0 &&
	       test(inquiry->search, clash, effort_left(inquiry) / 2) == ANSWER_NO;
}

static bool matters(const struct problem *problem, const struct clash *clash, size_t index)
{
	const struct variable *variable = &problem->variables[index];
	bool any = variable->first_value == variable->end_value;

	for (uint32_t i = variable->first_value; i < variable->end_value; i++)
		any |= (problem->values[i].spaces & (clash->spaces | SPACE_BIT(SPACE_TOKEN))) ||
		       problem->values[i].child_count > 0 ||
		       (clash->current && problem->values[i].cost[COST_CURRENT] != 0);
	return any && !variable->truncated && !(variable->owner & ~clash->owners);
}

/* Every owner is needed, so the last root that one has left takes no test. */
static void omit_roots(const struct inquiry *inquiry, struct clash *clash)
{
	const struct problem *problem = inquiry->search->state.problem;
	size_t left[MAX_OWNERS + 1] = { 0 };

	clash->omitted = mem_alloc(problem->variable_count, sizeof(bool));
	for (size_t i = 0; i < problem->variable_count; i++) {
		if (problem->variables[i].parent != PROBLEM_NONE)
			continue;
		clash->omitted[i] = !matters(problem, clash, i);
		left[__builtin_ffsll((long long)problem->variables[i].owner)] += !clash->omitted[i];
	}
	for (size_t i = problem->variable_count; i-- > 0;) {
		const uint64_t owner = problem->variables[i].owner;
		size_t *siblings = &left[__builtin_ffsll((long long)owner)];

		if (problem->variables[i].parent != PROBLEM_NONE || clash->omitted[i] ||
		    (owner != 0 && *siblings == 1))
			continue;
		clash->omitted[i] = true;
		clash->omitted[i] = still_clashes(inquiry, clash);
		*siblings -= clash->omitted[i];
	}
}

void clash_find_cause(struct search *search, uint64_t effort, struct clash *clash)
{
	const struct problem *problem = search->state.problem;
	const struct inquiry inquiry = { search, search->state.effort + CAUSE_FACTOR * effort };

	clash->current = false;
	clash->current =
		problem->current_limit != PROBLEM_UNLIMITED && !still_clashes(&inquiry, clash);
	for (unsigned space = SPACE_TOKEN; space-- > 0;) {
		clash->spaces &= ~SPACE_BIT(space);
		if (!still_clashes(&inquiry, clash))
			clash->spaces |= SPACE_BIT(space);
	}
	omit_roots(&inquiry, clash);
}

void clash_free(struct clash *clash)
{
	free(clash->omitted);
	clash->omitted = NULL;
}
