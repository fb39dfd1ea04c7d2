#include "plan/search/cuts.h"

#include <stdlib.h>

#include "base/mem.h"

/* A limit that is passed by less than this fraction is not worth a row. */
#define TOLERANCE 0.002
#define MAX_SHARES 8
#define EFFORT_PER_CLAIM 6

/* A claim of a value in the blend. */
struct bid {
	const struct claim *claim;
	uint32_t claimant;
	double fraction;
};

/* The claimant that stands for all who share in one way. */
struct spokesman {
	uint32_t share;
	uint32_t claimant;
	double fraction;
};

struct point {
	struct claim at;
	struct spokesman spokesmen[MAX_SHARES];
	size_t spokesman_count;
};

/*
 * The variable that makes this claim, or one like it, at most once. That is its root, unless
 * several children of one value may all share the point.
 */
static uint32_t claimant_of(const struct problem *problem, const struct claim *claim)
{
	const uint32_t variable = problem->values[claim->value].variable;
	const uint32_t parent = problem->variables[variable].parent;

	if (parent == PROBLEM_NONE || claim->space == SPACE_TOKEN ||
	    (claim->flags & CLAIM_SHADOWED))
		return variable;
	return problem->values[parent].variable;
}

/* The others may overlap a claim that they would seem to exclude. */
static bool is_plain(const struct claim *claim)
{
	return !(claim->flags & (CLAIM_SETTLED | CLAIM_RESERVED));
}

static int compare_bids(const void *left, const void *right)
{
	const struct bid *a = left;
	const struct bid *b = right;

	return (a->claim > b->claim) - (a->claim < b->claim);
}

/* In the order of the problem's claims. The caller frees the list. */
static struct bid *list_bids(struct state *state, const struct blend *blend, size_t *count)
{
	const struct problem *problem = state->problem;
	struct bid *bids = NULL;

	*count = 0;
	for (size_t i = 0; i < blend->count; i++) {
		const uint32_t value = blend->values[i];

		for (uint32_t at = problem->values[value].first_claim; at != PROBLEM_NONE;
		     at = problem->claims[at].next) {
			const struct claim *claim = &problem->claims[at];

			state->effort += EFFORT_PER_CLAIM;
			if (is_plain(claim) && (state->spaces & SPACE_BIT(claim->space)))
				*ARRAY_APPEND(bids, *count) =
					(struct bid){ claim, claimant_of(problem, claim),
						      blend->fractions[value] };
		}
	}
	if (bids)
		qsort(bids, *count, sizeof(*bids), compare_bids);
	return bids;
}

static void nominate(struct point *point, struct spokesman nominee)
{
	size_t i = 0;

	while (i < point->spokesman_count && point->spokesmen[i].share != nominee.share)
		i++;
	if (i == MAX_SHARES)
		return;
	if (i == point->spokesman_count || nominee.fraction > point->spokesmen[i].fraction)
		point->spokesmen[i] = nominee;
	point->spokesman_count = MAX(point->spokesman_count, i + 1);
}

/* How many times over the point is sold to these bids, with the keenest claimants as spokesmen. */
static double load_on(struct point *point, const struct bid *bids, size_t count)
{
	double load = 0;

	for (size_t i = 0; i < count; i++) {
		struct spokesman nominee = { bids[i].claim->share, bids[i].claimant, 0 };

		if (nominee.share == 0) {
			load += bids[i].fraction;
			continue;
		}
		for (size_t j = i; j < count; j++)
			if (bids[j].claimant == nominee.claimant &&
			    bids[j].claim->share == nominee.share)
				nominee.fraction += bids[j].fraction;
		nominate(point, nominee);
	}
	for (size_t i = 0; i < point->spokesman_count; i++)
		load += point->spokesmen[i].fraction;
	return load;
}

static bool is_limited(const struct problem *problem, const struct point *point,
		       const struct claim *claim)
{
	for (size_t i = 0; i < point->spokesman_count; i++)
		if (point->spokesmen[i].share == claim->share)
			return point->spokesmen[i].claimant == claimant_of(problem, claim);
	return claim->share == 0;
}

static void limit_point(struct relaxation *relaxation, struct state *state,
			const struct point *point)
{
	const struct claim *claim = NULL;
	struct use *uses = NULL;
	size_t count = 0;

	while ((claim = problem_overlap(state->problem, &point->at, claim, &state->effort)))
		if (is_plain(claim) && is_limited(state->problem, point, claim))
			*ARRAY_APPEND(uses, count) = (struct use){ claim->value, 1 };
	relax_add_limit(relaxation, (struct limit){ 1, false, point->at.space }, uses, count);
	free(uses);
}

/* Keeps the bids that go on to the start of a new one, and adds that. A value is listed once. */
static size_t move_on(struct bid *open, size_t count, struct bid bid)
{
	size_t kept = 0;

	for (size_t i = 0; i < count; i++)
		if (claims_overlap(open[i].claim, bid.claim) &&
		    open[i].claim->value != bid.claim->value)
			open[kept++] = open[i];
	open[kept] = bid;
	return kept + 1;
}

static bool cut_points(struct relaxation *relaxation, struct state *state,
		       const struct blend *blend)
{
	size_t count;
	/* The bids that cover the point are gathered at the front of the list. */
	struct bid *bids = list_bids(state, blend, &count);
	size_t open = 0;
	bool any = false;

	for (size_t i = 0; i < count && !relax_is_full(relaxation); i++) {
		const struct claim *claim = bids[i].claim;
		struct point point;

		open = move_on(bids, open, bids[i]);
		state->effort += open;
		if (open == 1 || (i + 1 < count && bids[i + 1].claim->space == claim->space &&
				  bids[i + 1].claim->first == claim->first))
			continue;
		point = (struct point){ .at = *claim };
		point.at.last = claim->first;
		if (load_on(&point, bids, open) > 1 + TOLERANCE) {
			limit_point(relaxation, state, &point);
			any = true;
		}
	}
	free(bids);
	return any;
}

static bool cut_budget(struct relaxation *relaxation, struct state *state,
		       const struct blend *blend, enum cost cost)
{
	const struct problem *problem = state->problem;
	const uint64_t most = state->budgets[cost].limit;
	struct use *uses = NULL;
	size_t count = 0;
	double spent = 0;

	if (most == PROBLEM_UNLIMITED || relax_is_full(relaxation))
		return false;
	for (size_t i = 0; i < blend->count; i++)
		spent += blend->fractions[blend->values[i]] *
			 problem->values[blend->values[i]].cost[cost];
	if (spent <= (double)most * (1 + TOLERANCE))
		return false;
	state->effort += problem->value_count;
	for (uint32_t value = 0; value < problem->value_count; value++)
		if (problem->values[value].cost[cost] != 0)
			*ARRAY_APPEND(uses, count) =
				(struct use){ value, problem->values[value].cost[cost] };
	relax_add_limit(relaxation, (struct limit){ most, true, cost }, uses, count);
	free(uses);
	return true;
}

bool cuts_add(struct relaxation *relaxation, struct state *state, const struct blend *blend)
{
	bool any = cut_points(relaxation, state, blend);

	for (enum cost cost = 0; cost < COST_COUNT; cost++)
		any |= cut_budget(relaxation, state, blend, cost);
	return any;
}
