#include "plan/search/bound.h"

#include <string.h>

#define MAX_MARKS 256
#define WORD_BITS 64
#define MARK_WORDS (MAX_MARKS / WORD_BITS)
#define MAX_NEEDS 128
#define MAX_SHARES 64
#define MAX_SIZES 5

struct marks {
	uint64_t words[MARK_WORDS];
};

/* A variable covers at least `count` of the marks in `reach`. */
struct need {
	struct marks reach;
	unsigned count;
	uint32_t variable;
	bool can_pay; /* a dearer value may cover fewer */
};

struct tally {
	const struct survey *survey;
	unsigned spaces;
	uint64_t points[MAX_MARKS]; /* descending */
	size_t point_count;
	/* Of those who may share with each other, one stands for all and the rest are ignored. */
	struct {
		uint32_t share;
		uint32_t claimant;
	} spokesmen[MAX_SHARES];
	size_t spokesman_count;

	struct need needs[MAX_NEEDS];
	size_t need_count;
	struct marks unused;
	uint8_t holder[MAX_MARKS];
	bool asked[MAX_NEEDS];
};

static uint64_t point_at(const struct claim *claim, uint32_t address)
{
	return (uint64_t)claim->space << 32 | address;
}

static uint64_t claim_size(const struct claim *claim)
{
	return (uint64_t)claim->last - claim->first + 1;
}

static bool counts(struct tally *tally, const struct claim *claim)
{
	uint32_t claimant;

	if (!(tally->spaces & SPACE_BIT(claim->space)) || (claim->flags & CLAIM_SHADOWED))
		return false;
	if (claim->share == 0)
		return true;
	claimant = survey_claimant(tally->survey, claim);
	for (size_t i = 0; i < tally->spokesman_count; i++)
		if (tally->spokesmen[i].share == claim->share)
			return tally->spokesmen[i].claimant == claimant;
	if (tally->spokesman_count == MAX_SHARES)
		return false;
	tally->spokesmen[tally->spokesman_count].share = claim->share;
	tally->spokesmen[tally->spokesman_count++].claimant = claimant;
	return true;
}

static const struct claim *contested(const struct tally *tally, size_t index)
{
	return &tally->survey->state->problem->claims[tally->survey->contested[index]];
}

/* The fewest marks such that every claim of at least `size` has one. False if they are too many. */
static bool mark_each_claim(struct tally *tally, uint64_t size)
{
	uint64_t point = UINT64_MAX;

	tally->point_count = 0;
	for (size_t i = tally->survey->contested_count; i-- > 0;) {
		const struct claim *claim = contested(tally, i);

		if (point <= point_at(claim, claim->last) || claim_size(claim) < size ||
		    !counts(tally, claim))
			continue;
		if (tally->point_count == MAX_MARKS)
			return false;
		point = tally->points[tally->point_count++] = point_at(claim, claim->first);
	}
	return true;
}

/* Marks every `step` addresses through all that is claimed in one space, to compare volumes. */
static bool mark_evenly(struct tally *tally, uint64_t step)
{
	uint64_t ascending[MAX_MARKS];
	uint64_t unmarked = 0;
	size_t count = 0;

	for (size_t i = 0; i < tally->survey->contested_count; i++) {
		const struct claim *claim = contested(tally, i);

		if (!counts(tally, claim))
			continue;
		unmarked = MAX(unmarked, point_at(claim, claim->first));
		for (; unmarked + step - 1 <= point_at(claim, claim->last); unmarked += step) {
			if (count == MAX_MARKS)
				return false;
			ascending[count++] = unmarked + step - 1;
		}
	}
	for (tally->point_count = 0; count > 0;)
		tally->points[tally->point_count++] = ascending[--count];
	return true;
}

/* Adds the marks within a claim, and returns how many of them are new. */
static unsigned cover(const struct tally *tally, const struct claim *claim, struct marks *marks)
{
	size_t low = 0;
	size_t high = tally->point_count;
	unsigned added = 0;

	while (low < high) {
		const size_t middle = (low + high) / 2;

		if (tally->points[middle] > point_at(claim, claim->last))
			low = middle + 1;
		else
			high = middle;
	}
	for (; low < tally->point_count && tally->points[low] >= point_at(claim, claim->first);
	     low++) {
		const uint64_t bit = (uint64_t)1 << low % WORD_BITS;

		added += !(marks->words[low / WORD_BITS] & bit);
		marks->words[low / WORD_BITS] |= bit;
	}
	tally->survey->state->effort += 4 + added;
	return added;
}

static unsigned variable_need(struct tally *tally, uint32_t index, enum cost cost,
			      struct marks *reach);

static unsigned value_need(struct tally *tally, const struct value *value, struct marks *reach)
{
	const struct state *state = tally->survey->state;
	const struct claim *claims = state->problem->claims;
	struct marks own = { 0 };
	unsigned count = 0;

	if (!(value->spaces & tally->spaces))
		return 0;
	for (uint32_t i = value->first_claim; i != PROBLEM_NONE; i = claims[i].next)
		if (tally->survey->is_contested[i] && counts(tally, &claims[i]))
			count += cover(tally, &claims[i], &own);
	for (size_t i = 0; i < MARK_WORDS; i++)
		reach->words[i] |= own.words[i];
	for (uint32_t i = 0; i < value->child_count; i++)
		if (state->status[value->first_child + i] != VARIABLE_ABSENT)
			count += variable_need(tally, value->first_child + i, COST_COUNT, reach);
	return count;
}

/* Among the values with the least of `cost`; among all if that is COST_COUNT. */
static unsigned variable_need(struct tally *tally, uint32_t index, enum cost cost,
			      struct marks *reach)
{
	const struct state *state = tally->survey->state;
	const struct variable *variable = &state->problem->variables[index];
	const uint32_t least = cost < COST_COUNT ? state_cost_range(state, index, cost).least : 0;
	struct marks own = { 0 };
	unsigned count = UINT16_MAX;

	for (uint32_t i = variable->first_value; i < variable->end_value; i++) {
		const struct value *value = &state->problem->values[i];
		unsigned need;

		if (!state->alive[i] || (cost < COST_COUNT && value->cost[cost] != least))
			continue;
		need = value_need(tally, value, &own);
		if (need == 0)
			return 0;
		count = MIN(count, need);
	}
	for (size_t i = 0; i < MARK_WORDS; i++)
		reach->words[i] |= own.words[i];
	return count;
}

/* Finds one more mark for a need, by making others change theirs if it must. */
static bool augment(struct tally *tally, uint8_t need)
{
	const struct marks *reach = &tally->needs[need].reach;

	tally->asked[need] = true;
	tally->survey->state->effort += MARK_WORDS;
	for (size_t word = 0; word < MARK_WORDS; word++) {
		const uint64_t unused = reach->words[word] & tally->unused.words[word];

		if (unused != 0) {
			tally->unused.words[word] ^= unused & -unused;
			tally->holder[word * WORD_BITS + (size_t)__builtin_ctzll(unused)] = need;
			return true;
		}
	}
	for (size_t word = 0; word < MARK_WORDS; word++) {
		for (uint64_t held = reach->words[word]; held != 0; held &= held - 1) {
			uint8_t *holder =
				&tally->holder[word * WORD_BITS + (size_t)__builtin_ctzll(held)];

			tally->survey->state->effort++;
			if (!tally->asked[*holder] && augment(tally, *holder)) {
				*holder = need;
				return true;
			}
		}
	}
	return false;
}

/* Serves the needs that can pay, or those that cannot. Returns the marks that are lacking. */
static unsigned serve(struct tally *tally, bool can_pay)
{
	unsigned lacking = 0;

	for (size_t i = 0; i < tally->need_count; i++) {
		unsigned wanted = tally->needs[i].can_pay == can_pay ? tally->needs[i].count : 0;

		for (; wanted > 0; wanted--) {
			memset(tally->asked, 0, tally->need_count * sizeof(bool));
			if (!augment(tally, (uint8_t)i))
				break;
		}
		if (wanted > 0 && !can_pay)
			tally->survey->state->failures[tally->needs[i].variable]++;
		lacking += wanted;
	}
	return lacking;
}

/* The least that a variable can pay beyond its cheapest value; UINT32_MAX if nothing is dearer. */
static uint32_t surcharge(const struct state *state, uint32_t index, enum cost cost)
{
	const struct variable *variable = &state->problem->variables[index];
	const uint32_t least = state_cost_range(state, index, cost).least;
	uint32_t extra = UINT32_MAX;

	for (uint32_t i = variable->first_value; i < variable->end_value; i++)
		if (state->alive[i] && state->problem->values[i].cost[cost] > least)
			extra = MIN(extra, state->problem->values[i].cost[cost] - least);
	return extra;
}

/* The most marks that so many payers can do without. It uses up `can_pay`. */
static unsigned relief(struct tally *tally, uint64_t payers)
{
	unsigned sum = 0;

	for (; payers > 0; payers--) {
		struct need *largest = NULL;

		for (size_t i = 0; i < tally->need_count; i++)
			if (tally->needs[i].can_pay &&
			    (!largest || tally->needs[i].count > largest->count))
				largest = &tally->needs[i];
		if (!largest)
			break;
		sum += largest->count;
		largest->can_pay = false;
	}
	return sum;
}

/* With a cost, only as many variables as its budget allows may leave their cheapest values. */
static bool falls_short(struct tally *tally, enum cost cost)
{
	const struct state *state = tally->survey->state;
	const struct scope *scope = &tally->survey->scope;
	uint32_t price = UINT32_MAX;

	tally->need_count = 0;
	for (size_t i = 0; i < scope->count && tally->need_count < MAX_NEEDS; i++) {
		struct need need = { .variable = scope->variables[i] };

		need.count = variable_need(tally, need.variable, cost, &need.reach);
		if (need.count == 0)
			continue;
		if (cost < COST_COUNT) {
			const uint32_t extra = surcharge(state, need.variable, cost);

			need.can_pay = extra != UINT32_MAX;
			price = MIN(price, extra);
		}
		tally->needs[tally->need_count++] = need;
	}
	memset(&tally->unused, UINT8_MAX, sizeof(tally->unused));
	if (serve(tally, false) > 0)
		return true;
	if (price == UINT32_MAX)
		return false;

	const unsigned lacking = serve(tally, true);

	return lacking > relief(tally, state->budgets[cost].slack / price);
}

static bool marks_refute(struct tally *tally)
{
	const struct budget *budgets = tally->survey->state->budgets;

	tally->survey->state->effort += tally->survey->contested_count;
	return tally->point_count > 0 &&
	       (falls_short(tally, COST_COUNT) ||
		(budgets[COST_DISABLED].tight && falls_short(tally, COST_DISABLED)) ||
		(budgets[COST_FALLBACKS].tight && falls_short(tally, COST_FALLBACKS)) ||
		(budgets[COST_CURRENT].tight && falls_short(tally, COST_CURRENT)));
}

static uint64_t common_divisor(uint64_t a, uint64_t b)
{
	return b == 0 ? a : common_divisor(b, a % b);
}

/* The smallest size of claim above `size`, or 0. */
static uint64_t next_size(struct tally *tally, uint64_t size)
{
	uint64_t next = 0;

	for (size_t i = 0; i < tally->survey->contested_count; i++) {
		const struct claim *claim = contested(tally, i);

		if (claim_size(claim) > size && (next == 0 || claim_size(claim) < next) &&
		    counts(tally, claim))
			next = claim_size(claim);
	}
	return next;
}

/* Small ranges draw many marks, which hide a shortage of large ones: so leave them out in turn. */
static bool sizes_refute(struct tally *tally)
{
	uint64_t sizes[MAX_SIZES];
	size_t count = 0;
	uint64_t unit = 0;

	for (uint64_t size = 0; count < MAX_SIZES && (size = next_size(tally, size)) != 0;)
		sizes[count++] = size;
	for (size_t i = count; i-- > 0;) {
		const uint64_t coarser = unit;

		unit = common_divisor(sizes[i], unit);
		if (mark_each_claim(tally, sizes[i]) && marks_refute(tally))
			return true;
		if (coarser != 0 && unit != coarser && mark_evenly(tally, unit) &&
		    marks_refute(tally))
			return true;
	}
	return false;
}

bool bound_refutes(const struct survey *survey, unsigned spaces)
{
	struct tally tally;

	tally.survey = survey;
	tally.spaces = spaces;
	tally.spokesman_count = 0;
	if (spaces == SPACE_BIT(CFG_PORT) || spaces == SPACE_BIT(CFG_MEMORY))
		return sizes_refute(&tally);
	return mark_each_claim(&tally, 1) && marks_refute(&tally);
}
