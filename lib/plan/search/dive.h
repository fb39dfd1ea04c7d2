/*
 * A second complete search, for problems that are tight. It solves the linear programme (relax.h),
 * and branches on a value that the solution takes only in part. A step is dear, but few are needed.
 */
#ifndef PLAN_SEARCH_DIVE_H
#define PLAN_SEARCH_DIVE_H

#include "plan/search/relax.h"

/* On ANSWER_YES the values stay taken. Otherwise the caller undoes what was tried. */
enum answer dive_solve(struct relaxation *relaxation, struct state *state, uint64_t deadline);

#endif
