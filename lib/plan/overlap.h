/*
 * Stored records that hold one resource and may not share it. The solver lets these pass, since it
 * cannot move either; whether they ever worked together is for the caller to know.
 */
#ifndef PLAN_OVERLAP_H
#define PLAN_OVERLAP_H

#include "plan/plan.h"

struct plan_overlap {
	unsigned slots[2]; /* in order; the same twice if the machine reserves the resource */
	enum cfg_resource_kind kind;
	uint32_t first; /* of the part that both hold */
};

#define PLAN_MAX_OVERLAPS 4096

/* The caller frees the result. */
struct plan_overlap *plan_overlaps(const struct plan *plan, size_t *count);

#endif
