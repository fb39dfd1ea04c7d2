#include "plan/search/problem.h"

#include <stdlib.h>

#define ISA_PORTS 0x400U
#define FIRST_CARD_PORT 0x100U

uint32_t problem_add_variable(struct problem *problem, uint32_t parent, uint64_t owner)
{
	const uint32_t index = (uint32_t)problem->variable_count;

	*ARRAY_APPEND(problem->variables, problem->variable_count) = (struct variable){
		.parent = parent,
		.first_value = (uint32_t)problem->value_count,
		.end_value = (uint32_t)problem->value_count,
		.owner = owner,
	};
	if (parent != PROBLEM_NONE && problem->values[parent].child_count++ == 0)
		problem->values[parent].first_child = index;
	return index;
}

uint32_t problem_add_value(struct problem *problem, enum distance distance)
{
	*ARRAY_APPEND(problem->values, problem->value_count) = (struct value){
		.variable = (uint32_t)problem->variable_count - 1,
		.first_claim = PROBLEM_NONE,
		.guard = PROBLEM_NONE,
		.distance = (uint8_t)distance,
	};
	return problem->variables[problem->variable_count - 1].end_value++;
}

void problem_add_claim(struct problem *problem, uint32_t value, struct claim claim)
{
	claim.value = value;
	*ARRAY_APPEND(problem->claims, problem->claim_count) = claim;
}

static int compare_claims(const void *left, const void *right)
{
	const struct claim *a = left;
	const struct claim *b = right;

	if (a->space != b->space)
		return a->space - b->space;
	if (a->first != b->first)
		return a->first < b->first ? -1 : 1;
	if (a->value != b->value)
		return a->value < b->value ? -1 : 1;
	return (a->last > b->last) - (a->last < b->last);
}

static void list_costly(struct problem *problem, enum cost cost)
{
	uint32_t listed = PROBLEM_NONE;

	for (size_t i = 0; i < problem->value_count; i++) {
		const struct value *value = &problem->values[i];

		if (value->cost[cost] != 0 && value->variable != listed) {
			listed = value->variable;
			*ARRAY_APPEND(problem->costly[cost], problem->costly_count[cost]) = listed;
		}
	}
}

static void link_claim(struct problem *problem, uint32_t index)
{
	struct claim *claim = &problem->claims[index];
	struct value *value = &problem->values[claim->value];
	const uint32_t parent = problem->variables[value->variable].parent;

	claim->reach = claim->last;
	if (index > 0 && claim[-1].space == claim->space)
		claim->reach = MAX(claim->last, claim[-1].reach);
	claim->next = value->first_claim;
	value->first_claim = index;
	value->spaces |= (uint8_t)SPACE_BIT(claim->space);
	if (parent != PROBLEM_NONE)
		problem->values[parent].spaces |= value->spaces;
	if (claim->space == CFG_PORT && claim->last >= ISA_PORTS &&
	    claim->last % ISA_PORTS >= FIRST_CARD_PORT)
		problem->has_aliases = true;
	if (claim->flags & CLAIM_CONTIGUOUS)
		problem->has_contiguous = true;
}

void problem_finish(struct problem *problem)
{
	if (problem->claim_count > 0)
		qsort(problem->claims, problem->claim_count, sizeof(struct claim), compare_claims);
	for (uint32_t i = 0; i < problem->claim_count; i++)
		link_claim(problem, i);
	for (enum cost cost = 0; cost < COST_COUNT; cost++)
		list_costly(problem, cost);
	for (size_t i = 0; i < problem->value_count; i++)
		problem->avoids |= problem->values[i].avoids;
}

uint64_t problem_cost(const struct problem *problem, const uint32_t *solution, enum cost cost)
{
	uint64_t sum = 0;

	for (size_t i = 0; i < problem->costly_count[cost]; i++)
		sum += problem->values[solution[problem->costly[cost][i]]].cost[cost];
	return sum;
}

void problem_free(struct problem *problem)
{
	free(problem->variables);
	free(problem->values);
	free(problem->claims);
	for (enum cost cost = 0; cost < COST_COUNT; cost++)
		free(problem->costly[cost]);
	*problem = (struct problem){ 0 };
}

static bool answers_for(const struct claim *card, const struct claim *high)
{
	if (!(card->flags & CLAIM_TEN_BITS) || card->first < FIRST_CARD_PORT ||
	    card->last >= ISA_PORTS || high->space != CFG_PORT || high->first < ISA_PORTS)
		return false;
	/* On a circle of 400h ports, two ranges meet if either starts within the other. */
	return (card->first - high->first) % ISA_PORTS <= high->last - high->first ||
	       (high->first - card->first) % ISA_PORTS <= card->last - card->first;
}

bool claims_alias(const struct claim *a, const struct claim *b)
{
	return answers_for(a, b) || answers_for(b, a);
}

/* The number of claims that start no later than `claim` ends. */
static size_t claims_up_to(const struct problem *problem, const struct claim *claim)
{
	size_t low = 0;
	size_t high = problem->claim_count;

	while (low < high) {
		const size_t middle = low + (high - low) / 2;
		const struct claim *other = &problem->claims[middle];

		if (other->space < claim->space ||
		    (other->space == claim->space && other->first <= claim->last))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const struct claim *problem_overlap(const struct problem *problem, const struct claim *claim,
				    const struct claim *after, uint64_t *effort)
{
	size_t index = after ? (size_t)(after - problem->claims) : claims_up_to(problem, claim);

	while (index-- > 0) {
		const struct claim *other = &problem->claims[index];

		++*effort;
		if (other->space != claim->space || other->reach < claim->first)
			break;
		if (other->last >= claim->first)
			return other;
	}
	return NULL;
}
