#include "plan/search/simplex.h"

#include <math.h>

#include "base/mem.h"

/* Anything smaller is a rounding error. */
#define NOISE 1e-11
#define LEAST_PIVOT 1e-6
#define LEAST_GAIN 1e-8
/* A step of the search takes about as long as this many multiplications. */
#define PRODUCTS_PER_STEP 16
#define BLOCK 4

_Static_assert(SIMPLEX_MAX_ROWS % BLOCK == 0, "a row is made of whole blocks");

/* The entries of a vector that are not 0. */
struct sparse {
	unsigned count;
	unsigned indexes[SIMPLEX_MAX_ROWS];
	double entries[SIMPLEX_MAX_ROWS];
};

static void gather(struct sparse *sparse, const double *vector, unsigned size)
{
	unsigned count = 0;

	for (unsigned i = 0; i < size; i++) {
		if (fabs(vector[i]) > NOISE) {
			sparse->indexes[count] = i;
			sparse->entries[count++] = vector[i];
		}
	}
	sparse->count = count;
}

static double dot(const double *vector, const struct sparse *sparse)
{
	double sum = 0;

	for (unsigned i = 0; i < sparse->count; i++)
		sum += vector[sparse->indexes[i]] * sparse->entries[i];
	return sum;
}

/* In blocks, which compilers turn into vector instructions. Rows are 0 past the size. */
static void add_multiple(double *restrict vector, double factor, const double *restrict other,
			 unsigned size)
{
	for (size_t i = 0; i < size; i += BLOCK)
		for (size_t j = 0; j < BLOCK; j++)
			vector[i + j] += factor * other[i + j];
}

/* The sum of the inverse's rows, each times a factor. */
static void combine(const struct simplex *simplex, const double *factors, double *sum,
		    uint64_t *effort)
{
	struct sparse used;

	gather(&used, factors, simplex->size);
	*effort += (used.count + 2) * simplex->size / PRODUCTS_PER_STEP;
	for (unsigned row = 0; row < simplex->size; row++)
		sum[row] = 0;
	for (unsigned i = 0; i < used.count; i++)
		add_multiple(sum, used.entries[i], simplex->inverse[used.indexes[i]],
			     simplex->size);
}

int simplex_add_row(struct simplex *simplex, const double *coefficients, double total,
		    uint64_t *effort)
{
	const unsigned last = simplex->size;
	double spare = total;
	int sign;

	for (unsigned place = 0; place < last; place++)
		spare -= coefficients[place] * simplex->amounts[place];
	sign = spare < 0 ? -1 : 1;
	combine(simplex, coefficients, simplex->inverse[last], effort);
	for (unsigned row = 0; row < last; row++)
		simplex->inverse[last][row] *= -sign;
	simplex->inverse[last][last] = sign;
	simplex->amounts[last] = fabs(spare);
	simplex->size++;
	return sign;
}

void simplex_reprice(struct simplex *simplex, uint64_t *effort)
{
	combine(simplex, simplex->costs, simplex->duals, effort);
}

double simplex_objective(const struct simplex *simplex)
{
	double sum = 0;

	for (unsigned place = 0; place < simplex->size; place++)
		sum += simplex->costs[place] * simplex->amounts[place];
	return sum;
}

/* The place whose amount runs out first, or the size. A large pivot wins a tie. */
static unsigned leaving(const struct simplex *simplex, const double *rates)
{
	unsigned best = simplex->size;
	double least = HUGE_VAL;

	for (unsigned place = 0; place < simplex->size; place++) {
		if (rates[place] > LEAST_PIVOT &&
		    simplex->amounts[place] + NOISE < least * rates[place]) {
			least = (simplex->amounts[place] + NOISE) / rates[place];
			best = place;
		}
	}
	return best;
}

static void pivot(struct simplex *simplex, const double *rates, unsigned at, double gain,
		  uint64_t *effort)
{
	const double amount = simplex->amounts[at] / rates[at];
	const double scale = 1 / rates[at];
	double *line = simplex->inverse[at];

	for (unsigned row = 0; row < simplex->size; row++)
		line[row] = fabs(line[row]) > NOISE ? line[row] * scale : 0;
	for (unsigned place = 0; place < simplex->size; place++) {
		if (place == at || fabs(rates[place]) <= NOISE)
			continue;
		add_multiple(simplex->inverse[place], -rates[place], line, simplex->size);
		simplex->amounts[place] = MAX(simplex->amounts[place] - amount * rates[place], 0);
		*effort += 1 + simplex->size / PRODUCTS_PER_STEP;
	}
	simplex->amounts[at] = amount;
	add_multiple(simplex->duals, -gain, line, simplex->size);
}

bool simplex_enter(struct simplex *simplex, const double *column, double cost, unsigned *place,
		   uint64_t *effort)
{
	double rates[SIMPLEX_MAX_ROWS] = { 0 };
	struct sparse entering;
	double gain;

	gather(&entering, column, simplex->size);
	*effort += (2 * entering.count + PRODUCTS_PER_STEP) * simplex->size / PRODUCTS_PER_STEP;
	for (unsigned i = 0; i < simplex->size; i++)
		rates[i] = dot(simplex->inverse[i], &entering);
	*place = leaving(simplex, rates);
	gain = dot(simplex->duals, &entering) - cost;
	if (*place == simplex->size || gain < LEAST_GAIN)
		return false;
	pivot(simplex, rates, *place, gain, effort);
	simplex->costs[*place] = cost;
	return true;
}
