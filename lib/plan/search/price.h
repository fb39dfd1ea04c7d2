/*
 * Proof by pricing that a scope has no solution. It succeeds where counting (bound.h) cannot weigh
 * unlike things against each other, as when a function takes either an IRQ or a 32K window.
 *
 * Give points among the resources any prices. No point is sold twice, so if the variables' cheapest
 * values together cost more than all the points do, there is no solution. Good prices are found by
 * auction: each variable in turn bids for its cheapest value, which makes that value's points
 * dearer.
 */
#ifndef PLAN_SEARCH_PRICE_H
#define PLAN_SEARCH_PRICE_H

#include "plan/search/survey.h"

/* `memory` has a number for each claim, 0 at first. It lets an auction go on from the last one. */
bool price_refutes(const struct survey *survey, uint32_t *memory, unsigned rounds,
		   uint64_t deadline);

#endif
