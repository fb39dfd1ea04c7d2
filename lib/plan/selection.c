#include "plan/selection.h"

#include <stdlib.h>
#include <string.h>

struct variant variant_at(const struct cfg_function *setting, unsigned choice, unsigned subchoice)
{
	const struct cfg_choice *taken = &setting->choices[choice];

	return (struct variant){ taken,
				 taken->subchoice_count ? &taken->subchoices[subchoice] : NULL };
}

struct variant variant_of(const struct cfg_function *setting,
			  const struct plan_selection *selection)
{
	return variant_at(setting, selection->choice, selection->subchoice);
}

size_t variant_group_count(struct variant variant)
{
	return variant.choice->group_count +
	       (variant.subchoice ? variant.subchoice->group_count : 0);
}

const struct cfg_group *variant_group(struct variant variant, size_t index)
{
	if (variant.subchoice && index >= variant.choice->group_count)
		return &variant.subchoice->groups[index - variant.choice->group_count];
	return &variant.choice->groups[index];
}

const struct cfg_list *variant_totals(struct variant variant)
{
	if (variant.subchoice && variant.subchoice->total_memory.count > 0)
		return &variant.subchoice->total_memory;
	return variant.choice->total_memory.count > 0 ? &variant.choice->total_memory : NULL;
}

bool variant_disables(struct variant variant)
{
	return variant.choice->disable || (variant.subchoice && variant.subchoice->disable);
}

uint32_t variant_current(struct variant variant)
{
	return variant.choice->amperage + (variant.subchoice ? variant.subchoice->amperage : 0);
}

bool selection_complete(const struct cfg_function *setting, const struct plan_selection *selection)
{
	return selection->known &&
	       selection->candidate_count == variant_group_count(variant_of(setting, selection));
}

bool selections_complete(const struct plan_board *board)
{
	for (size_t i = 0; board->cfg && i < board->cfg->setting_count; i++)
		if (!selection_complete(board->cfg->settings[i], &board->selections[i]))
			return false;
	return true;
}

bool selection_valid(const struct cfg_function *setting, const struct plan_selection *selection)
{
	const struct cfg_list *totals;
	struct variant variant;

	if (selection->choice >= setting->choice_count ||
	    selection->subchoice >= variant_count(&setting->choices[selection->choice]))
		return false;
	variant = variant_of(setting, selection);
	totals = variant_totals(variant);
	if (selection->total >= (totals ? totals->count : 1))
		return false;
	if (selection->candidate_count > 0 &&
	    selection->candidate_count != variant_group_count(variant))
		return false;
	for (size_t i = 0; i < selection->candidate_count; i++)
		if (selection->candidates[i] >= variant_group(variant, i)->candidate_count)
			return false;
	return true;
}

bool selection_equal(const struct plan_selection *a, const struct plan_selection *b)
{
	return a->known == b->known && a->choice == b->choice && a->subchoice == b->subchoice &&
	       a->total == b->total && a->candidate_count == b->candidate_count &&
	       (a->candidate_count == 0 ||
		memcmp(a->candidates, b->candidates, a->candidate_count * sizeof(uint32_t)) == 0);
}

void selection_drop_candidates(struct plan_selection *selection)
{
	free(selection->candidates);
	selection->candidates = NULL;
	selection->candidate_count = 0;
}

void selection_start(struct plan_selection *selection, const struct cfg_function *setting,
		     unsigned choice, unsigned subchoice)
{
	selection_drop_candidates(selection);
	selection->known = true;
	selection->choice = choice;
	selection->subchoice = subchoice;
	selection->total = 0;
	selection->candidate_count = variant_group_count(variant_of(setting, selection));
	selection->candidates = mem_alloc(selection->candidate_count, sizeof(uint32_t));
}

void selection_assign(struct plan_selection *to, const struct plan_selection *from)
{
	uint32_t *candidates = NULL;

	if (from->candidate_count > 0)
		candidates = mem_dup(from->candidates, from->candidate_count * sizeof(uint32_t));
	free(to->candidates);
	*to = *from;
	to->candidates = candidates;
}

struct plan_selection *selections_copy(const struct cfg_board *cfg,
				       const struct plan_selection *selections)
{
	struct plan_selection *copy;

	if (!selections)
		return NULL;
	copy = mem_alloc(cfg->setting_count, sizeof(*copy));
	for (size_t i = 0; i < cfg->setting_count; i++)
		selection_assign(&copy[i], &selections[i]);
	return copy;
}

void selections_free(const struct cfg_board *cfg, struct plan_selection *selections)
{
	for (size_t i = 0; selections && i < cfg->setting_count; i++)
		free(selections[i].candidates);
	free(selections);
}

bool function_has_choices(const struct cfg_function *function)
{
	for (size_t i = 0; i < function_part_count(function); i++)
		if (function_part(function, i)->choice_count > 0)
			return true;
	return false;
}

bool function_disabled(const struct cfg_function *function, const struct plan_selection *selections)
{
	if (function->choice_count > 0)
		return selections[function->setting].known &&
		       variant_disables(variant_of(function, &selections[function->setting]));
	for (size_t i = 0; i < function->subfunction_count; i++)
		if (!function_disabled(&function->subfunctions[i], selections))
			return false;
	return function->subfunction_count > 0;
}

/* What TOTALMEM adds up. */
static bool resource_is_ram(const struct cfg_resource *resource)
{
	return resource->kind == CFG_MEMORY &&
	       (resource->memory_type == CFG_MEMORY_SYS || resource->memory_type == CFG_MEMORY_EXP);
}

uint64_t group_ram(const struct cfg_group *group, uint32_t candidate, unsigned slot)
{
	struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS];
	const size_t count = cfg_group_claims(group, candidate, slot, claims);
	uint64_t sum = 0;

	for (size_t i = 0; i < count; i++)
		if (resource_is_ram(claims[i].resource))
			sum += (uint64_t)claims[i].last - claims[i].first + 1;
	return sum;
}

bool claim_meets_pin(const struct cfg_claim *claim, struct plan_pin pin)
{
	return claim->resource->kind == pin.kind && claim->first == pin.value && !claim->unplaced &&
	       (pin.size == 0 || claim->last == plan_pin_last(pin));
}

static bool group_has(const struct cfg_group *group, enum cfg_resource_kind kind)
{
	for (size_t i = 0; i < group->resource_count; i++)
		if (group->resources[i].kind == kind)
			return true;
	return false;
}

static bool group_offers(const struct cfg_group *group, unsigned slot, enum cfg_resource_kind kind,
			 offer_visitor *visit, void *context)
{
	struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS];

	if (!group_has(group, kind))
		return false;
	for (uint32_t candidate = 0; candidate < group->candidate_count; candidate++) {
		const size_t count = cfg_group_claims(group, candidate, slot, claims);

		for (size_t i = 0; i < count; i++)
			if (claims[i].resource->kind == kind && !claims[i].unplaced &&
			    visit(&claims[i], context))
				return true;
	}
	return false;
}

bool choice_offers(const struct cfg_choice *choice, unsigned slot, enum cfg_resource_kind kind,
		   offer_visitor *visit, void *context)
{
	for (size_t i = 0; i < choice->group_count; i++)
		if (group_offers(&choice->groups[i], slot, kind, visit, context))
			return true;
	for (size_t i = 0; i < choice->subchoice_count; i++)
		if (choice_offers(&choice->subchoices[i], slot, kind, visit, context))
			return true;
	return false;
}

static bool meets(const struct cfg_claim *claim, void *pin)
{
	return claim_meets_pin(claim, *(const struct plan_pin *)pin);
}

bool setting_can_meet(const struct plan_board *board, size_t setting, struct plan_pin pin,
		      bool as_chosen)
{
	const struct cfg_function *function = board->cfg->settings[setting];
	const struct plan_selection *selection = &board->selections[setting];

	if (!plan_pin_is_for(pin, setting))
		return false;
	for (unsigned choice = 0; choice < function->choice_count; choice++)
		if ((!as_chosen || !selection->chosen || selection->choice == choice) &&
		    choice_offers(&function->choices[choice], board->slot, pin.kind, meets, &pin))
			return true;
	return false;
}

bool board_can_meet(const struct plan_board *board, struct plan_pin pin, bool as_chosen)
{
	for (size_t i = 0; i < board->cfg->setting_count; i++)
		if (setting_can_meet(board, i, pin, as_chosen))
			return true;
	return false;
}
