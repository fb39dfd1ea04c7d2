#include "plan/infer.h"

#include <stdlib.h>
#include <string.h>

#include "plan/entries.h"
#include "plan/function.h"
#include "plan/holdings.h"
#include "plan/writes.h"

/* Points for and against a selection. What it would take but the record lacks counts most. */
enum {
	FOR_SUBTYPE = 8,
	FOR_WRITE = 8,
	FOR_DATA = 8,
	FOR_RESOURCE_ELSEWHERE = 8,
	FOR_RESOURCE = 32,
	AGAINST_ATTRIBUTE = -1,
	AGAINST_DISABLED = -16,
	AGAINST_WRITE = -32,
	AGAINST_RESOURCE = -64,
};

/* Candidates weighed for one board. Past it, a group is left at the best so far. */
#define MAX_WEIGHINGS 1000000

struct evidence {
	struct plan_board *board;
	struct holdings all;
	struct writes writes;
	const struct nvram_function *function; /* the setting's own, or NULL */
	struct holdings own;
	struct nvram_function entries; /* of one candidate */
	unsigned weighings;
};

static int weigh_claim(const struct evidence *evidence, const struct cfg_claim *claim)
{
	const struct plan_resource resource = { .kind = claim->resource->kind,
						.first = claim->first,
						.last = claim->last };

	for (size_t i = 0; i < evidence->all.count && !claim->unplaced; i++) {
		const struct plan_resource *held = &evidence->all.items[i].resource;

		if (held->kind == resource.kind && held->first == resource.first &&
		    held->last == resource.last)
			return holdings_have(&evidence->own, &resource, false)
				       ? FOR_RESOURCE
				       : FOR_RESOURCE_ELSEWHERE;
	}
	return claim->unplaced || holdings_have(&evidence->all, &resource, false)
		       ? 0
		       : AGAINST_RESOURCE;
}

/* An entry is compared with its function's own, or else with the first that another has. */
static int weigh_attributes(const struct evidence *evidence, enum cfg_resource_kind kind,
			    size_t index)
{
	const struct nvram_record *record = evidence->board->stored;
	unsigned distance = evidence->function ? entry_nearest(kind, &evidence->entries, index,
							       evidence->function, NULL)
					       : ENTRY_OTHER;

	for (size_t i = 0; i < record->function_count && distance == ENTRY_OTHER; i++)
		distance =
			entry_nearest(kind, &evidence->entries, index, &record->functions[i], NULL);
	return distance == ENTRY_OTHER ? 0 : (int)distance * AGAINST_ATTRIBUTE;
}

static int weigh_init(const struct evidence *evidence, const struct cfg_init *init,
		      uint32_t candidate)
{
	const int agreement = writes_agreement(&evidence->writes, evidence->board,
					       evidence->board->selections, init, candidate);

	return agreement > 0 ? FOR_WRITE : agreement < 0 ? AGAINST_WRITE : 0;
}

static int weigh_data(const struct nvram_function *function, const struct cfg_choice *choice)
{
	for (size_t at = 0; function && choice && choice->freeform &&
			    at + choice->freeform_size <= function->data_size;
	     at++)
		if (memcmp(function->data + at, choice->freeform, choice->freeform_size) == 0)
			return FOR_DATA;
	return 0;
}

static int weigh_candidate(struct evidence *evidence, const struct cfg_group *group,
			   uint32_t candidate)
{
	struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS];
	const size_t count = cfg_group_claims(group, candidate, evidence->board->slot, claims);
	int points = 0;

	for (size_t i = 0; i < count; i++)
		points += weigh_claim(evidence, &claims[i]);
	for (size_t i = 0; i < group->init_count; i++)
		points += weigh_init(evidence, &group->inits[i], candidate);
	entries_clear(&evidence->entries);
	function_add_group(&evidence->entries, group, candidate, evidence->board->slot, NULL);
	for (enum cfg_resource_kind kind = 0; kind < ENTRY_KINDS; kind++)
		for (size_t i = 0; i < entry_count(&evidence->entries, kind); i++)
			points += weigh_attributes(evidence, kind, i);
	return points;
}

/* Improves on *candidate if it can, and returns its points. */
static int64_t weigh_group(struct evidence *evidence, const struct cfg_group *group,
			   uint32_t *candidate)
{
	int best = weigh_candidate(evidence, group, *candidate);

	for (uint32_t i = 0; i < group->candidate_count && evidence->weighings < MAX_WEIGHINGS;
	     i++) {
		const int points = weigh_candidate(evidence, group, i);

		evidence->weighings++;
		if (points > best) {
			best = points;
			*candidate = i;
		}
	}
	return best;
}

static int64_t weigh_variant(struct evidence *evidence, const struct cfg_function *setting,
			     struct plan_selection *selection)
{
	const struct variant variant = variant_of(setting, selection);
	const struct nvram_function *function = evidence->function;
	int64_t points = 0;

	for (size_t i = 0; i < selection->candidate_count; i++)
		points +=
			weigh_group(evidence, variant_group(variant, i), &selection->candidates[i]);
	if (function && variant.choice->subtype[0] != '\0' &&
	    function_has_subtype(function, variant.choice->subtype))
		points += FOR_SUBTYPE;
	if (function && !setting->parent && function->disabled != variant_disables(variant))
		points += AGAINST_DISABLED;
	return points + weigh_data(function, variant.choice) +
	       weigh_data(function, variant.subchoice);
}

/* Each trial stands in the board's selections while it is weighed, for the sake of PORTVARs. */
static void infer_setting(struct evidence *evidence, const struct cfg_function *setting)
{
	struct plan_selection *trial = &evidence->board->selections[setting->setting];
	struct plan_choices *rivals = &evidence->board->stored_rivals[setting->setting];
	struct plan_selection best = { 0 };
	int64_t most = weigh_variant(evidence, setting, trial);

	selection_assign(&best, trial);
	for (unsigned choice = 0; choice < setting->choice_count; choice++) {
		for (unsigned sub = 0; sub < variant_count(&setting->choices[choice]); sub++) {
			int64_t points;

			selection_start(trial, setting, choice, sub);
			points = weigh_variant(evidence, setting, trial);
			if (points > most) {
				most = points;
				selection_assign(&best, trial);
				*rivals = (struct plan_choices){ 0 };
			} else if (points == most &&
				   (choice != best.choice || sub != best.subchoice)) {
				rivals->has[choice] = true;
			}
		}
	}
	selection_assign(trial, &best);
	selection_drop_candidates(&best);
}

void infer_selections(struct plan_board *board, const bool *settled)
{
	const struct cfg_board *cfg = board->cfg;
	struct evidence evidence = { .board = board, .writes = writes_of_record(board->stored) };

	for (size_t place = 0; place < board->stored->function_count; place++)
		holdings_add_stored(&evidence.all, board->stored, place);
	for (size_t i = 0; i < cfg->function_count; i++) {
		const struct cfg_function *function = &cfg->functions[i];
		const size_t place = board->stored_places[i];

		if (settled[i])
			continue;
		evidence.function = place != SIZE_MAX ? &board->stored->functions[place] : NULL;
		evidence.own = (struct holdings){ 0 };
		if (evidence.function)
			holdings_add_stored(&evidence.own, board->stored, place);
		for (size_t part = 0; part < function_part_count(function); part++)
			if (function_part(function, part)->choice_count > 0)
				infer_setting(&evidence, function_part(function, part));
		free(evidence.own.items);
	}
	free(evidence.all.items);
	free(evidence.writes.items);
}
