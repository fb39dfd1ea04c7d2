#include "plan/infer.h"

#include <stdlib.h>

#include "plan/function.h"
#include "plan/holdings.h"
#include "plan/inits.h"
#include "plan/selection.h"

/* Points for and against a selection. What it would take but the record lacks counts most. */
enum {
	FOR_PRESENT_CHOICE = 1,
	FOR_SUBTYPE = 2,
	FOR_WRITE = 2,
	FOR_RESOURCE_ELSEWHERE = 2,
	FOR_RESOURCE = 8,
	AGAINST_DISABLED = -4,
	AGAINST_WRITE = -8,
	AGAINST_RESOURCE = -16,
};

/* Candidates weighed for one board. Past it, a group is left at the best so far. */
#define MAX_WEIGHINGS 1000000

struct evidence {
	struct plan_board *board;
	struct holdings all;
	const struct nvram_function *function; /* the setting's own, or NULL */
	struct holdings own;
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
		    held->last == resource.last &&
		    held->level == (held->kind == CFG_IRQ && claim->resource->level))
			return holdings_have(&evidence->own, &resource, false)
				       ? FOR_RESOURCE
				       : FOR_RESOURCE_ELSEWHERE;
	}
	return claim->unplaced || holdings_have(&evidence->all, &resource, false)
		       ? 0
		       : AGAINST_RESOURCE;
}

/* One address may be written several times, so any write that agrees will do. */
static int weigh_bits(const struct nvram_record *record, uint16_t port, struct cfg_bits bits)
{
	int points = 0;

	for (size_t i = 0; i < record->function_count; i++) {
		for (size_t j = 0; j < record->functions[i].write_count; j++) {
			const struct nvram_write *write = &record->functions[i].writes[j];
			const uint32_t told = (bits.ones | bits.zeros) & ~write->mask;

			if (write->port != port || told == 0)
				continue;
			if (((write->value ^ bits.ones) & told) == 0)
				return FOR_WRITE;
			points = AGAINST_WRITE;
		}
	}
	return points;
}

static int weigh_init(const struct plan_board *board, const struct cfg_init *init,
		      uint32_t candidate)
{
	uint16_t port = cfg_address_resolve(init->address, board->slot);

	if (init->kind != CFG_INIT_PORTADR &&
	    (init->kind != CFG_INIT_IOPORT ||
	     !inits_port_address(board->cfg, board->selections, &board->cfg->ioports[init->target],
				 board->slot, &port)))
		return 0;
	return weigh_bits(board->stored, port, cfg_init_bits(init, candidate));
}

static int weigh_candidate(const struct evidence *evidence, const struct cfg_group *group,
			   uint32_t candidate)
{
	struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS];
	const size_t count = cfg_group_claims(group, candidate, evidence->board->slot, claims);
	int points = 0;

	for (size_t i = 0; i < count; i++)
		points += weigh_claim(evidence, &claims[i]);
	for (size_t i = 0; i < group->init_count; i++)
		points += weigh_init(evidence->board, &group->inits[i], candidate);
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
	return points;
}

static void infer_total(const struct plan_board *board, const struct cfg_function *setting,
			struct plan_selection *selection)
{
	const struct variant variant = variant_of(setting, selection);
	const struct cfg_list *totals = variant_totals(variant);
	uint64_t sum = 0;

	for (size_t i = 0; totals && i < selection->candidate_count; i++)
		sum += group_ram(variant_group(variant, i), selection->candidates[i], board->slot);
	for (uint32_t i = 0; totals && i < totals->count; i++)
		if (cfg_list_value(totals, i) == sum)
			selection->total = i;
}

/* Each trial stands in the board's selections while it is weighed, for the sake of PORTVARs. */
static void infer_setting(struct evidence *evidence, const struct cfg_function *setting)
{
	struct plan_selection *trial = &evidence->board->selections[setting->setting];
	const unsigned present = trial->choice;
	struct plan_selection best = { 0 };
	int64_t most = weigh_variant(evidence, setting, trial) + FOR_PRESENT_CHOICE;

	selection_assign(&best, trial);
	for (unsigned choice = 0; choice < setting->choice_count; choice++) {
		for (unsigned sub = 0; sub < variant_count(&setting->choices[choice]); sub++) {
			int64_t points = choice == present ? FOR_PRESENT_CHOICE : 0;

			selection_start(trial, setting, choice, sub);
			points += weigh_variant(evidence, setting, trial);
			if (points > most) {
				most = points;
				selection_assign(&best, trial);
			}
		}
	}
	selection_assign(trial, &best);
	selection_drop_candidates(&best);
	infer_total(evidence->board, setting, trial);
}

void infer_selections(struct plan_board *board)
{
	const struct cfg_board *cfg = board->cfg;
	struct evidence evidence = { .board = board };

	for (size_t place = 0; place < board->stored->function_count; place++)
		holdings_add_stored(&evidence.all, board->stored, place);
	for (size_t i = 0; i < cfg->function_count; i++) {
		const struct cfg_function *function = &cfg->functions[i];
		const size_t place = board->stored_places[i];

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
}
