#include "plan/search/relax.h"

#include <stdlib.h>
#include <string.h>

#include "base/mem.h"
#include "base/random.h"
#include "plan/search/simplex.h"

#define MAX_ROOTS (SIMPLEX_MAX_ROWS * 2 / 3)
#define MAX_ENTRIES ((size_t)1 << 18)
/* The highest price, which is the cost of passing a limit, as an integer. */
#define PRICE_UNIT 0x1p36
#define LEAST_GAIN 1e-7
#define LEAST_AMOUNT 1e-4
/* Each limit is eased by a random part of this, so that pivots seldom tie. */
#define EASING 1.6e-5
#define VALUES_PER_STEP 8

/* Entries are in order of row, and each is also in the list of its value. Number 0 ends a list. */
struct entry {
	uint32_t next;
	uint32_t row;
	struct use use;
};

/* A way, or else a filler: 1 or -1 in one row. */
struct column {
	unsigned row;
	int sign;
	uint32_t *values; /* NULL for a filler */
	size_t count;
};

struct relaxation {
	struct state *state;
	uint32_t roots[MAX_ROOTS]; /* these have the first rows */
	unsigned root_count;
	struct limit limits[SIMPLEX_MAX_ROWS]; /* by row */
	size_t row_ends[SIMPLEX_MAX_ROWS];     /* among the entries */
	struct column basis[SIMPLEX_MAX_ROWS];
	struct entry *entries;
	size_t entry_count;
	uint32_t *first_entry; /* by value */
	uint64_t *prices;      /* by value, without its children */
	struct blend blend;
	struct simplex simplex;
};

/* The column that would do the most good, among those seen. */
struct offer {
	double gain;
	unsigned row;
	int sign;
	uint32_t value; /* of the root, or PROBLEM_NONE for a filler */
};

/* What has no say is left to the state, which has made its claims already. */
static bool has_a_say(const struct problem *problem, const struct variable *root)
{
	for (uint32_t i = root->first_value; i < root->end_value; i++) {
		const struct value *value = &problem->values[i];

		if (value->spaces &&
		    (root->end_value - root->first_value > 1 || value->child_count))
			return true;
		for (enum cost cost = 0; cost < COST_COUNT; cost++)
			if (value->cost[cost] != 0)
				return true;
	}
	return false;
}

static void add_row(struct relaxation *relaxation, const double *coefficients, double total)
{
	const unsigned row = relaxation->simplex.size;

	relaxation->row_ends[row] = relaxation->entry_count;
	relaxation->basis[row] = (struct column){
		.row = row,
		.sign = simplex_add_row(&relaxation->simplex, coefficients, total,
					&relaxation->state->effort),
	};
}

struct relaxation *relax_new(struct state *state)
{
	static const double zeroes[MAX_ROOTS];
	const struct problem *problem = state->problem;
	struct relaxation *relaxation = mem_alloc(1, sizeof(*relaxation));

	relaxation->state = state;
	*ARRAY_APPEND(relaxation->entries, relaxation->entry_count) = (struct entry){ 0 };
	state->effort += problem->variable_count;
	for (uint32_t i = 0; i < problem->variable_count; i++) {
		if (problem->variables[i].parent != PROBLEM_NONE ||
		    !has_a_say(problem, &problem->variables[i]))
			continue;
		if (relaxation->root_count == MAX_ROOTS) {
			relax_free(relaxation);
			return NULL;
		}
		relaxation->roots[relaxation->root_count++] = i;
		add_row(relaxation, zeroes, 1);
	}
	relaxation->prices = mem_alloc(problem->value_count, sizeof(uint64_t));
	relaxation->first_entry = mem_alloc(problem->value_count, sizeof(uint32_t));
	relaxation->blend.fractions = mem_alloc(problem->value_count, sizeof(double));
	return relaxation;
}

void relax_free(struct relaxation *relaxation)
{
	if (!relaxation)
		return;
	for (unsigned place = 0; place < relaxation->simplex.size; place++)
		free(relaxation->basis[place].values);
	free(relaxation->entries);
	free(relaxation->first_entry);
	free(relaxation->prices);
	free(relaxation->blend.values);
	free(relaxation->blend.fractions);
	free(relaxation);
}

bool relax_is_full(const struct relaxation *relaxation)
{
	return relaxation->simplex.size == SIMPLEX_MAX_ROWS ||
	       relaxation->entry_count > MAX_ENTRIES;
}

/* A row is divided by this, so that all are of one scale. */
static double scale_of(const struct relaxation *relaxation, unsigned row)
{
	return (double)MAX(relaxation->limits[row].most, 1);
}

static const struct entry *newest_entry(const struct relaxation *relaxation, uint32_t value)
{
	return &relaxation->entries[relaxation->first_entry[value]];
}

void relax_add_limit(struct relaxation *relaxation, struct limit limit, const struct use *uses,
		     size_t count)
{
	const unsigned row = relaxation->simplex.size;
	double coefficients[SIMPLEX_MAX_ROWS] = { 0 };
	uint64_t seed = row;

	relaxation->limits[row] = limit;
	relaxation->state->effort += count + row;
	for (size_t i = 0; i < count; i++) {
		uint32_t *first = &relaxation->first_entry[uses[i].value];

		if (newest_entry(relaxation, uses[i].value)->row == row)
			continue;
		*ARRAY_APPEND(relaxation->entries, relaxation->entry_count) =
			(struct entry){ *first, row, uses[i] };
		*first = (uint32_t)relaxation->entry_count - 1;
	}
	for (unsigned place = 0; place < row; place++) {
		const struct column *column = &relaxation->basis[place];

		for (size_t i = 0; i < column->count; i++)
			if (newest_entry(relaxation, column->values[i])->row == row)
				coefficients[place] +=
					newest_entry(relaxation, column->values[i])->use.amount /
					scale_of(relaxation, row);
	}
	add_row(relaxation, coefficients,
		(double)limit.most / scale_of(relaxation, row) +
			EASING * random_below(&seed, UINT16_MAX) / UINT16_MAX);
}

static bool holds(const struct relaxation *relaxation, unsigned row)
{
	const struct state *state = relaxation->state;
	const struct limit *limit = &relaxation->limits[row];

	if (row < relaxation->root_count)
		return state->status[relaxation->roots[row]] != VARIABLE_ABSENT;
	return limit->is_cost ? state->budgets[limit->which].limit <= limit->most
			      : (state->spaces & SPACE_BIT(limit->which)) != 0;
}

/* To leave some of a limit unused is free. To pass it, or to give a root no way, is not. */
static double filler_cost(const struct relaxation *relaxation, unsigned row, int sign)
{
	return (row < relaxation->root_count || sign < 0) && holds(relaxation, row);
}

static double cost_of(const struct relaxation *relaxation, const struct column *column)
{
	if (!column->values)
		return filler_cost(relaxation, column->row, column->sign);
	for (size_t i = 0; i < column->count; i++)
		if (!relaxation->state->alive[column->values[i]])
			return 1;
	return 0;
}

static void consider(struct offer *best, struct offer offer)
{
	if (offer.gain > best->gain)
		*best = offer;
}

static void consider_filler(const struct relaxation *relaxation, unsigned row, int sign,
			    struct offer *best)
{
	const double gain =
		sign * relaxation->simplex.duals[row] - filler_cost(relaxation, row, sign);

	consider(best, (struct offer){ gain, row, sign, PROBLEM_NONE });
}

/* Returns what all the limits are worth. */
static uint64_t set_prices(struct relaxation *relaxation)
{
	struct state *state = relaxation->state;
	uint64_t supply = 0;

	memset(relaxation->prices, 0, state->problem->value_count * sizeof(uint64_t));
	state->effort += relaxation->simplex.size + state->problem->value_count / VALUES_PER_STEP;
	for (unsigned row = relaxation->root_count; row < relaxation->simplex.size; row++) {
		const double dual = -relaxation->simplex.duals[row];
		const struct entry *entry = &relaxation->entries[relaxation->row_ends[row - 1]];
		const struct entry *end = &relaxation->entries[relaxation->row_ends[row]];
		uint64_t price;

		if (!(dual * PRICE_UNIT >= 1) || !holds(relaxation, row))
			continue;
		price = (uint64_t)(MIN(dual, 1) * PRICE_UNIT / scale_of(relaxation, row));
		supply += price * relaxation->limits[row].most;
		state->effort += (size_t)(end - entry) / VALUES_PER_STEP;
		for (; entry < end; entry++)
			relaxation->prices[entry->use.value] += price * entry->use.amount;
	}
	return supply;
}

/* The least that a variable pays, and for `which` value: PROBLEM_NONE if it is absent. */
static uint64_t cheapest(const struct relaxation *relaxation, uint32_t index, uint32_t *which)
{
	struct state *state = relaxation->state;
	const struct variable *variable = &state->problem->variables[index];
	uint64_t least = UINT64_MAX;
	uint32_t i = variable->first_value;

	*which = PROBLEM_NONE;
	for (; i < variable->end_value && least > 0; i++) {
		const struct value *value = &state->problem->values[i];
		uint64_t price;
		uint32_t ignored;

		if (!state->alive[i])
			continue;
		price = relaxation->prices[i];
		for (uint32_t child = 0; child < value->child_count && price < least; child++)
			price += cheapest(relaxation, value->first_child + child, &ignored);
		if (price < least) {
			least = price;
			*which = i;
		}
	}
	state->effort += 1 + (i - variable->first_value) / 2;
	return *which == PROBLEM_NONE ? 0 : least;
}

/* Returns what the roots' cheapest ways cost. */
static uint64_t price_roots(const struct relaxation *relaxation, struct offer *best)
{
	uint64_t demand = 0;

	for (unsigned row = 0; row < relaxation->root_count; row++) {
		struct offer way = { .row = row };
		const uint64_t price = cheapest(relaxation, relaxation->roots[row], &way.value);

		demand += price;
		way.gain = relaxation->simplex.duals[row] - (double)price / PRICE_UNIT;
		if (way.value != PROBLEM_NONE)
			consider(best, way);
		consider_filler(relaxation, row, 1, best);
	}
	return demand;
}

static struct column column_for(const struct relaxation *relaxation, struct offer offer)
{
	struct column column = { .row = offer.row, .sign = offer.sign };
	const struct value *value;

	if (offer.value == PROBLEM_NONE)
		return column;
	value = &relaxation->state->problem->values[offer.value];
	column.sign = 1;
	column.values = mem_alloc(1 + (size_t)value->child_count, sizeof(uint32_t));
	column.values[column.count++] = offer.value;
	for (uint32_t child = 0; child < value->child_count; child++) {
		cheapest(relaxation, value->first_child + child, &column.values[column.count]);
		column.count += column.values[column.count] != PROBLEM_NONE;
	}
	return column;
}

/* False if it does no good after all, which only rounding errors bring about. */
static bool accept(struct relaxation *relaxation, struct offer offer)
{
	struct column column = column_for(relaxation, offer);
	double vector[SIMPLEX_MAX_ROWS];
	unsigned place;

	memset(vector, 0, relaxation->simplex.size * sizeof(double));
	vector[column.row] = column.sign;
	for (size_t i = 0; i < column.count; i++)
		for (const struct entry *entry = newest_entry(relaxation, column.values[i]);
		     entry != relaxation->entries; entry = &relaxation->entries[entry->next])
			vector[entry->row] += entry->use.amount / scale_of(relaxation, entry->row);
	if (!simplex_enter(&relaxation->simplex, vector, cost_of(relaxation, &column), &place,
			   &relaxation->state->effort)) {
		free(column.values);
		return false;
	}
	free(relaxation->basis[place].values);
	relaxation->basis[place] = column;
	return true;
}

static const struct blend *make_blend(struct relaxation *relaxation)
{
	struct blend *blend = &relaxation->blend;

	for (size_t i = 0; i < blend->count; i++)
		blend->fractions[blend->values[i]] = 0;
	free(blend->values);
	*blend = (struct blend){ .fractions = blend->fractions };
	for (unsigned place = 0; place < relaxation->simplex.size; place++) {
		const struct column *column = &relaxation->basis[place];
		const double amount = relaxation->simplex.amounts[place];

		if (amount < LEAST_AMOUNT || relaxation->simplex.costs[place] != 0)
			continue;
		for (size_t i = 0; i < column->count; i++) {
			if (blend->fractions[column->values[i]] == 0)
				*ARRAY_APPEND(blend->values, blend->count) = column->values[i];
			blend->fractions[column->values[i]] += amount;
		}
	}
	relaxation->state->effort += relaxation->simplex.size + 2 * blend->count;
	return blend;
}

const struct blend *relax_solve(struct relaxation *relaxation, uint64_t deadline)
{
	struct simplex *simplex = &relaxation->simplex;

	for (unsigned place = 0; place < simplex->size; place++)
		simplex->costs[place] = cost_of(relaxation, &relaxation->basis[place]);
	simplex_reprice(simplex, &relaxation->state->effort);
	while (simplex_objective(simplex) > LEAST_GAIN && relaxation->state->effort <= deadline) {
		struct offer best = { .gain = LEAST_GAIN };

		for (unsigned row = relaxation->root_count; row < simplex->size; row++)
			consider_filler(relaxation, row, simplex->duals[row] < 0 ? -1 : 1, &best);
		/* Until no such filler gains, the duals are not fit to be prices. */
		if (best.gain <= LEAST_GAIN) {
			const uint64_t supply = set_prices(relaxation);

			if (price_roots(relaxation, &best) > supply)
				return NULL;
		}
		if (best.gain <= LEAST_GAIN || !accept(relaxation, best))
			break;
	}
	return make_blend(relaxation);
}
