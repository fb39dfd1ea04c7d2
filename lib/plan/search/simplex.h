/*
 * The arithmetic of the revised simplex method, with an explicit inverse. The caller keeps the
 * columns, and picks the one that enters. A basis has as many places as there are rows, and stays
 * feasible throughout. Start from a zeroed one; it owns nothing.
 */
#ifndef PLAN_SEARCH_SIMPLEX_H
#define PLAN_SEARCH_SIMPLEX_H

#include <stdbool.h>
#include <stdint.h>

#define SIMPLEX_MAX_ROWS 384

struct simplex {
	unsigned size;
	double amounts[SIMPLEX_MAX_ROWS]; /* by place: how much of its column is used */
	double costs[SIMPLEX_MAX_ROWS];	  /* by place. After changing any, call simplex_reprice */
	double duals[SIMPLEX_MAX_ROWS];	  /* by row */
	double inverse[SIMPLEX_MAX_ROWS][SIMPLEX_MAX_ROWS]; /* by place, then by row */
};

/*
 * Adds a row, in which the columns of the basis have these coefficients. The new place goes to a
 * column that is 0 in the other rows. The result is its coefficient in this one: 1 or -1.
 */
int simplex_add_row(struct simplex *simplex, const double *coefficients, double total,
		    uint64_t *effort);

void simplex_reprice(struct simplex *simplex, uint64_t *effort);
double simplex_objective(const struct simplex *simplex);

/* Brings a column in, and says at which place. False if it would lower no cost. */
bool simplex_enter(struct simplex *simplex, const double *column, double cost, unsigned *place,
		   uint64_t *effort);

#endif
