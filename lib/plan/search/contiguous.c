#include "plan/search/contiguous.h"

#include <stdlib.h>
#include <string.h>

/* On one side of one edge. Any more are left where they are. */
#define MAX_RANGES 16

/* The solution's claims on one side of an edge. */
struct run {
	bool upwards;
	uint64_t edge;
	const struct claim *ranges[MAX_RANGES];
	size_t count;
};

/* A search through the orders in which a run's ranges can be placed. */
struct ordering {
	struct restrictions *restrictions;
	struct run run;
	bool *tried; /* by set of ranges placed */
	uint32_t values[MAX_RANGES];
	uint32_t best[MAX_RANGES];
	size_t best_count;
};

static uint64_t size_of(const struct claim *claim)
{
	return (uint64_t)claim->last - claim->first + 1;
}

static bool joins(const struct run *run, uint64_t edge, const struct claim *claim)
{
	return run->upwards ? claim->first == edge : (uint64_t)claim->last + 1 == edge;
}

static uint64_t edge_after(const struct run *run, const struct claim *claim)
{
	return run->upwards ? (uint64_t)claim->last + 1 : claim->first;
}

/* A claim that lies across the edge belongs below it, and the upward run starts at its end. */
static struct run find_run(const struct search *search, const struct contiguous_area *area,
			   bool upwards)
{
	const struct problem *problem = search->state.problem;
	struct run run = { .upwards = upwards, .edge = area->edge };

	for (size_t i = 0; i < problem->claim_count && run.count < MAX_RANGES; i++) {
		const struct claim *claim = &problem->claims[i];

		if (!(claim->flags & CLAIM_CONTIGUOUS) || claim->first < area->first ||
		    claim->first > area->last ||
		    search->solution[problem->values[claim->value].variable] != claim->value)
			continue;
		if ((claim->first >= area->edge) == upwards)
			run.ranges[run.count++] = claim;
		else if (upwards)
			run.edge = MAX(run.edge, (uint64_t)claim->last + 1);
	}
	return run;
}

/* The ranges are in the order of their addresses. */
static size_t count_joined(const struct run *run)
{
	uint64_t edge = run->edge;
	size_t joined = 0;

	for (; joined < run->count; joined++) {
		const struct claim *range =
			run->ranges[run->upwards ? joined : run->count - 1 - joined];

		if (!joins(run, edge, range))
			break;
		edge = edge_after(run, range);
	}
	return joined;
}

static bool has_gap(const struct run *run)
{
	const size_t joined = count_joined(run);

	for (size_t i = joined; i < run->count; i++)
		if (!(run->ranges[run->upwards ? i : run->count - 1 - i]->flags & CLAIM_KEPT))
			return true;
	return false;
}

bool contiguous_has_gaps(const struct search *search)
{
	const struct problem *problem = search->state.problem;

	for (size_t i = 0; problem->has_contiguous && i < 2 * PROBLEM_AREAS; i++) {
		const struct run run = find_run(search, &problem->areas[i / 2], i % 2);

		if (has_gap(&run))
			return true;
	}
	return false;
}

static uint32_t root_value(const struct problem *problem, uint32_t value)
{
	const uint32_t parent = problem->variables[problem->values[value].variable].parent;

	return parent == PROBLEM_NONE ? value : parent;
}

static bool take(struct restrictions *restrictions, uint32_t value)
{
	struct state *state = restrictions->state;
	const size_t mark = state->trail_size;

	return restriction_keep(
		restrictions, mark,
		state->alive[value] &&
			state_take(state, root_value(restrictions->problem, value)) &&
			state->alive[value] && state_take(state, value));
}

/*
 * Whether `claim` is the same memory as `range` at another address: by another value of the same
 * variable or, if `nearby` is false, under another value of its root that has the same form.
 */
static bool is_same_memory(const struct problem *problem, const struct claim *claim,
			   const struct claim *range, bool nearby)
{
	const struct value *root = &problem->values[root_value(problem, claim->value)];
	const struct value *old_root = &problem->values[root_value(problem, range->value)];

	if (range->flags & CLAIM_KEPT)
		return nearby && claim == range;
	return claim->flags & CLAIM_CONTIGUOUS && size_of(claim) == size_of(range) &&
	       (root == old_root) == nearby && root->variable == old_root->variable &&
	       root->child_count == old_root->child_count &&
	       ((root->spaces ^ old_root->spaces) & SPACE_RESOURCES) == 0;
}

/* Takes the earliest value that joins the range to `edge`. Returns its claim, or NULL. */
static const struct claim *place_range(struct ordering *ordering, const struct claim *range,
				       uint64_t edge)
{
	const struct problem *problem = ordering->restrictions->problem;
	const uint64_t first = ordering->run.upwards ? edge : edge - size_of(range);
	const struct claim probe = { .space = range->space,
				     .first = (uint32_t)first,
				     .last = (uint32_t)first };
	const struct claim *last = NULL;
	const struct claim *start;

	if (first <= UINT32_MAX)
		last = problem_overlap(problem, &probe, NULL,
				       &ordering->restrictions->state->effort);
	if (!last || last->first != first)
		return NULL;
	for (start = last; start > problem->claims && start[-1].first == first &&
			   start[-1].space == range->space;)
		start--;
	ordering->restrictions->state->effort += (size_t)(last - start);
	for (unsigned nearby = 2; nearby-- > 0;)
		for (const struct claim *claim = start; claim <= last; claim++)
			if (is_same_memory(problem, claim, range, nearby) &&
			    take(ordering->restrictions, claim->value))
				return claim;
	return NULL;
}

static void try_orders(struct ordering *ordering, unsigned placed, uint64_t edge)
{
	struct state *state = ordering->restrictions->state;
	const size_t depth = (size_t)__builtin_popcount(placed);
	const size_t mark = state->trail_size;

	ordering->tried[placed] = true;
	if (depth > ordering->best_count) {
		ordering->best_count = depth;
		memcpy(ordering->best, ordering->values, sizeof(ordering->best));
	}
	for (size_t i = 0; i < ordering->run.count && ordering->best_count < ordering->run.count &&
			   !restrictions_out_of_time(ordering->restrictions);
	     i++) {
		const struct claim *claim;

		state->effort++;
		if (ordering->tried[placed | 1U << i])
			continue;
		claim = place_range(ordering, ordering->run.ranges[i], edge);
		if (!claim)
			continue;
		ordering->values[depth] = claim->value;
		try_orders(ordering, placed | 1U << i, edge_after(&ordering->run, claim));
		state_undo(state, mark);
	}
}

static int compare_ranges(const void *left, const void *right)
{
	const struct claim *const *a = left;
	const struct claim *const *b = right;

	if ((*a)->value != (*b)->value)
		return (*a)->value < (*b)->value ? -1 : 1;
	return (*a > *b) - (*a < *b);
}

/* Takes the values of the longest run found. Returns whether it is longer than the solution's. */
static bool join_run(struct restrictions *restrictions, const struct run *run)
{
	const size_t joined = count_joined(run);
	const size_t size = restrictions->problem->variable_count * sizeof(uint32_t);
	struct ordering ordering = { .restrictions = restrictions,
				     .run = *run,
				     .best_count = joined };
	uint32_t *before = mem_dup(restrictions->search->solution, size);

	for (size_t i = 0; i < joined; i++)
		ordering.best[i] = run->ranges[run->upwards ? i : run->count - 1 - i]->value;
	if (has_gap(run)) {
		qsort(ordering.run.ranges, run->count, sizeof(const struct claim *),
		      compare_ranges);
		ordering.tried = mem_alloc((size_t)1 << run->count, sizeof(bool));
		try_orders(&ordering, 0, run->edge);
		free(ordering.tried);
	}
	memcpy(restrictions->search->solution, before, size);
	free(before);
	for (size_t i = 0; i < ordering.best_count; i++)
		take(restrictions, ordering.best[i]);
	return ordering.best_count > joined;
}

bool contiguous_close_gaps(struct restrictions *restrictions)
{
	const struct problem *problem = restrictions->problem;
	const uint32_t *solution = restrictions->search->solution;
	const size_t mark = restrictions->state->trail_size;
	bool better = false;

	for (size_t i = 0; i < problem->claim_count; i++) {
		const struct claim *claim = &problem->claims[i];

		if (claim->flags & CLAIM_KEPT &&
		    solution[problem->values[claim->value].variable] == claim->value)
			take(restrictions, claim->value);
	}
	for (size_t i = 0; i < 2 * PROBLEM_AREAS; i++) {
		const struct run run =
			find_run(restrictions->search, &problem->areas[i / 2], i % 2);

		better |= join_run(restrictions, &run);
	}
	if (!better)
		state_undo(restrictions->state, mark);
	return better;
}
