/* Which entries of a TOTALMEM list a selection's memory can stand for. For lib/plan alone. */
#ifndef PLAN_AMOUNTS_H
#define PLAN_AMOUNTS_H

#include "plan/plan.h"

/*
 * A choice uses as much of the amount as it can, so several amounts may give the same record.
 * Returns their number. *total is left if it is one of them, and else becomes the nearest.
 */
uint32_t amounts_possible(const struct cfg_function *setting,
			  const struct plan_selection *selection, unsigned slot, uint32_t *total);

#endif
