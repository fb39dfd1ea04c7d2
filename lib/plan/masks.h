/*
 * Whether a masked port write is stored value first, as we store it, is unconfirmed, and reading
 * back cannot show a swap. Records that another utility wrote are the only witnesses.
 */
#ifndef PLAN_MASKS_H
#define PLAN_MASKS_H

#include "plan/plan.h"

enum plan_mask_order {
	PLAN_MASKS_UNTESTED, /* no stored write tells the two orders apart */
	PLAN_MASKS_AGREE,
	PLAN_MASKS_CONTRADICT,
};

/*
 * Tests our order against the stored records of the plan's boards. On PLAN_MASKS_CONTRADICT, `err`
 * is an ERROR_REFUSED that names the write: call this before a save, and do not go on.
 */
enum plan_mask_order plan_test_masks(const struct plan *plan, struct error *err);

#endif
