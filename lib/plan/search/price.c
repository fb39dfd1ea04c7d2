#include "plan/search/price.h"

#include <stdlib.h>

#include "base/mem.h"

/* After each round, prices are scaled so that this is the highest. */
#define TOP_PRICE ((uint64_t)1 << 24)
/* A point that nobody wanted for a while must be able to recover. */
#define LEAST_PRICE (TOP_PRICE >> 8)
/* A bid adds this fraction of a price. */
#define RAISE_DIVISOR 16
/* Single rounds swing to and fro, so the proof is tried with the sums of this many. */
#define ROUNDS_PER_PROOF 4

/* There is a point wherever a claim starts. */
struct point {
	uint32_t claim; /* the first that starts here */
	uint64_t price;
	uint64_t sum;
};

/* The points within a claim; none if it is left out of account. */
struct extent {
	uint32_t first;
	uint32_t end;
};

struct auction {
	struct state *state;
	struct point *points;
	uint32_t point_count;
	struct extent *extents; /* by claim */
};

/* Two claims of one value may overlap, and their points must not be paid for twice. */
static bool is_exclusive(const struct problem *problem, const struct claim *claim)
{
	for (uint32_t i = claim->next; i != PROBLEM_NONE; i = problem->claims[i].next)
		if (claims_overlap(claim, &problem->claims[i]))
			return false;
	return claim->share == 0 && !(claim->flags & CLAIM_SETTLED);
}

static void find_points(struct auction *auction, const struct survey *survey,
			const uint32_t *memory)
{
	const struct claim *claims = auction->state->problem->claims;
	const struct claim *head = NULL;

	for (size_t i = 0; i < survey->contested_count; i++) {
		const uint32_t index = survey->contested[i];

		if (!head || head->space != claims[index].space ||
		    head->first != claims[index].first) {
			head = &claims[index];
			auction->points[auction->point_count++] = (struct point){
				.claim = index, .price = memory[index] ? memory[index] : TOP_PRICE
			};
		}
		auction->extents[index].first = auction->point_count - 1;
	}
}

static void find_extents(struct auction *auction, const struct survey *survey)
{
	const struct problem *problem = auction->state->problem;

	for (size_t i = 0; i < survey->contested_count; i++) {
		const struct claim *claim = &problem->claims[survey->contested[i]];
		struct extent *extent = &auction->extents[survey->contested[i]];

		extent->end = extent->first;
		if (!is_exclusive(problem, claim))
			continue;
		while (extent->end < auction->point_count &&
		       claims_overlap(claim, &problem->claims[auction->points[extent->end].claim]))
			extent->end++;
		auction->state->effort += 2 + extent->end - extent->first;
	}
}

static uint64_t cheapest(struct auction *auction, uint32_t index, bool summed, uint32_t *which);

static uint64_t value_price(struct auction *auction, const struct value *value, bool summed)
{
	struct state *state = auction->state;
	uint64_t price = 0;
	uint32_t which;

	for (uint32_t i = value->first_claim; i != PROBLEM_NONE;
	     i = state->problem->claims[i].next) {
		const struct extent extent = auction->extents[i];

		for (uint32_t at = extent.first; at < extent.end; at++)
			price += summed ? auction->points[at].sum : auction->points[at].price;
		state->effort += 1 + (extent.end - extent.first) / 8;
	}
	for (uint32_t i = 0; i < value->child_count; i++)
		price += cheapest(auction, value->first_child + i, summed, &which);
	return price;
}

/* The least that a variable pays, and for `which` value: PROBLEM_NONE if it has none. */
static uint64_t cheapest(struct auction *auction, uint32_t index, bool summed, uint32_t *which)
{
	const struct state *state = auction->state;
	const struct variable *variable = &state->problem->variables[index];
	uint64_t least = 0;

	*which = PROBLEM_NONE;
	if (state->status[index] == VARIABLE_ABSENT)
		return 0;
	for (uint32_t i = variable->first_value; i < variable->end_value; i++) {
		uint64_t price;

		if (!state->alive[i])
			continue;
		price = value_price(auction, &state->problem->values[i], summed);
		if (*which == PROBLEM_NONE || price < least) {
			least = price;
			*which = i;
		}
	}
	return least;
}

static void bid(struct auction *auction, uint32_t variable)
{
	const struct problem *problem = auction->state->problem;
	const struct value *value;
	uint32_t which;

	if (cheapest(auction, variable, false, &which) == 0)
		return;
	value = &problem->values[which];
	for (uint32_t i = value->first_claim; i != PROBLEM_NONE; i = problem->claims[i].next) {
		for (uint32_t at = auction->extents[i].first; at < auction->extents[i].end; at++) {
			uint64_t *price = &auction->points[at].price;

			*price = MIN(*price + *price / RAISE_DIVISOR, UINT32_MAX);
		}
	}
	for (uint32_t i = 0; i < value->child_count; i++)
		bid(auction, value->first_child + i);
}

static void hold_round(struct auction *auction, struct scope scope)
{
	uint64_t highest = LEAST_PRICE;

	for (size_t i = 0; i < scope.count; i++)
		bid(auction, scope.variables[i]);
	for (uint32_t i = 0; i < auction->point_count; i++)
		highest = MAX(highest, auction->points[i].price);
	for (uint32_t i = 0; i < auction->point_count; i++) {
		struct point *point = &auction->points[i];

		point->price = MAX(point->price * TOP_PRICE / highest, LEAST_PRICE);
		point->sum += point->price;
	}
	auction->state->effort += auction->point_count;
}

/* The sums are then halved, so that early rounds come to count for little. */
static bool demand_exceeds_supply(struct auction *auction, struct scope scope)
{
	uint64_t demand = 0;
	uint64_t supply = 0;
	uint32_t which;

	for (size_t i = 0; i < scope.count; i++)
		demand += cheapest(auction, scope.variables[i], true, &which);
	for (uint32_t i = 0; i < auction->point_count; i++) {
		supply += auction->points[i].sum;
		auction->points[i].sum /= 2;
	}
	return demand > supply;
}

bool price_refutes(const struct survey *survey, uint32_t *memory, unsigned rounds,
		   uint64_t deadline)
{
	struct auction auction = {
		.state = survey->state,
		.points = mem_alloc(survey->contested_count, sizeof(struct point)),
		.extents = mem_alloc(survey->state->problem->claim_count, sizeof(struct extent)),
	};
	bool refuted = false;

	find_points(&auction, survey, memory);
	find_extents(&auction, survey);
	for (unsigned round = 1; round <= rounds && !refuted && auction.state->effort <= deadline;
	     round++) {
		hold_round(&auction, survey->scope);
		refuted = round % ROUNDS_PER_PROOF == 0 &&
			  demand_exceeds_supply(&auction, survey->scope);
	}
	for (size_t i = 0; i < survey->contested_count; i++)
		memory[survey->contested[i]] =
			(uint32_t)auction.points[auction.extents[survey->contested[i]].first].price;
	free(auction.points);
	free(auction.extents);
	return refuted;
}
