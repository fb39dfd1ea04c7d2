/* Reading a selection against the CFG description. For lib/plan alone. */
#ifndef PLAN_SELECTION_H
#define PLAN_SELECTION_H

#include "plan/plan.h"

/* A choice with one of its subchoices, or with NULL if it has none. */
struct variant {
	const struct cfg_choice *choice;
	const struct cfg_choice *subchoice;
};

static inline size_t variant_count(const struct cfg_choice *choice)
{
	return MAX(choice->subchoice_count, 1);
}

struct variant variant_at(const struct cfg_function *setting, unsigned choice, unsigned subchoice);
struct variant variant_of(const struct cfg_function *setting,
			  const struct plan_selection *selection);

/* The choice's groups, then the subchoice's. */
size_t variant_group_count(struct variant variant);
const struct cfg_group *variant_group(struct variant variant, size_t index);

const struct cfg_list *variant_totals(struct variant variant); /* NULL without a TOTALMEM */
bool variant_disables(struct variant variant);
uint32_t variant_current(struct variant variant);

/* Whether it is known, and has a candidate for every group. */
bool selection_complete(const struct cfg_function *setting, const struct plan_selection *selection);
bool selections_complete(const struct plan_board *board);

/* Whether the file offers it. It may be incomplete. */
bool selection_valid(const struct cfg_function *setting, const struct plan_selection *selection);

/* Who chose them does not count, nor does any doubt. */
bool selection_equal(const struct plan_selection *a, const struct plan_selection *b);

/* Makes `selection` this variant, with the first candidate of each group. */
void selection_start(struct plan_selection *selection, const struct cfg_function *setting,
		     unsigned choice, unsigned subchoice);
void selection_assign(struct plan_selection *to, const struct plan_selection *from);
void selection_drop_candidates(struct plan_selection *selection);

/* One for each setting of `cfg`. Both accept NULL selections. */
struct plan_selection *selections_copy(const struct cfg_board *cfg,
				       const struct plan_selection *selections);
void selections_free(const struct cfg_board *cfg, struct plan_selection *selections);

/* A FUNCTION and its SUBFUNCTIONs, which are stored as one. Part 0 is the function itself. */
static inline size_t function_part_count(const struct cfg_function *function)
{
	return 1 + function->subfunction_count;
}

static inline const struct cfg_function *function_part(const struct cfg_function *function,
						       size_t part)
{
	return part == 0 ? function : &function->subfunctions[part - 1];
}

bool function_has_choices(const struct cfg_function *function);

/* Its own choice disables it; or it has none, and those of all its subfunctions do. */
bool function_disabled(const struct cfg_function *function,
		       const struct plan_selection *selections);

uint64_t group_ram(const struct cfg_group *group, uint32_t candidate, unsigned slot);

bool claim_meets_pin(const struct cfg_claim *claim, struct plan_pin pin);

/* Calls `visit` on each claim that a choice could make, until it returns true. Returns that. */
typedef bool offer_visitor(const struct cfg_claim *claim, void *context);
bool choice_offers(const struct cfg_choice *choice, unsigned slot, enum cfg_resource_kind kind,
		   offer_visitor *visit, void *context);

/* Whether some choice offers the pin; with `as_chosen`, some choice that the user has left open. */
bool setting_can_meet(const struct plan_board *board, size_t setting, struct plan_pin pin,
		      bool as_chosen);
bool board_can_meet(const struct plan_board *board, struct plan_pin pin, bool as_chosen);

#endif
