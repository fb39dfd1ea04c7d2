/*
 * Proof by counting that a scope has no solution. Trying values cannot show in useful time that 13
 * boards do not fit in 12 windows.
 *
 * Mark any points among the resources. Each variable covers at least some number of them, out of
 * those that it can reach, and no point can be covered twice. If no matching gives every variable
 * its number, there is no solution. Where the marks go decides only how much this can prove.
 */
#ifndef PLAN_SEARCH_BOUND_H
#define PLAN_SEARCH_BOUND_H

#include "plan/search/survey.h"

/* Counts the resources of these spaces together. */
bool bound_refutes(const struct survey *survey, unsigned spaces);

#endif
