#include "plan/overlap.h"

#include "plan/model.h"

static const struct role *role_of(const struct model *model, const struct claim *claim)
{
	return &model->roles[model->problem.values[claim->value].variable];
}

static bool would_exclude(struct claim a, struct claim b)
{
	a.flags &= (uint8_t)~CLAIM_SETTLED;
	return a.value != b.value && claims_exclude(&a, &b);
}

static struct plan_overlap describe(const struct model *model, const struct claim *low,
				    const struct claim *high)
{
	const struct role *a = role_of(model, low);
	const struct role *b = role_of(model, high);
	const unsigned one = a->kind == ROLE_MACHINE ? b->slot : a->slot;
	const unsigned other = b->kind == ROLE_MACHINE ? a->slot : b->slot;

	return (struct plan_overlap){ { MIN(one, other), MAX(one, other) },
				      (enum cfg_resource_kind)high->space,
				      high->first };
}

struct plan_overlap *plan_overlaps(const struct plan *plan, size_t *count)
{
	struct plan_overlap *overlaps = NULL;
	struct model model;

	*count = 0;
	model_build_settled(&model, plan);

	const struct claim *claims = model.problem.claims;
	const struct claim *end = claims + model.problem.claim_count;

	for (const struct claim *low = claims; low < end; low++)
		for (const struct claim *high = low + 1;
		     high < end && claims_overlap(low, high) && *count < PLAN_MAX_OVERLAPS; high++)
			if (would_exclude(*low, *high))
				*ARRAY_APPEND(overlaps, *count) = describe(&model, low, high);
	model_free(&model);
	return overlaps;
}
