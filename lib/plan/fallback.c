#include "plan/fallback.h"

#include <stdlib.h>

#include "plan/builtin.h"
#include "plan/holdings.h"
#include "plan/memory.h"
#include "plan/ram.h"
#include "plan/selection.h"
#include "plan/wording.h"

#define MAX_LOOKS 4000000
#define RESERVED PLAN_SLOTS /* in place of a slot */

static bool is_stored(const struct plan_board *board, size_t setting, unsigned choice,
		      unsigned subchoice)
{
	const struct plan_selection *present = &board->selections[setting];

	return board->stored_selections && present->known && present->choice == choice &&
	       board->stored_selections[setting].choice == choice &&
	       board->stored_selections[setting].subchoice == subchoice;
}

bool fallback_disables(const struct plan_board *board, size_t setting, unsigned choice,
		       unsigned subchoice)
{
	const struct variant variant = variant_at(board->cfg->settings[setting], choice, subchoice);

	return variant_disables(variant) && !is_stored(board, setting, choice, subchoice) &&
	       !(board->selections[setting].chosen && variant.choice->disable);
}

static bool takes_something(struct variant variant)
{
	for (size_t i = 0; i < variant_group_count(variant); i++)
		if (variant_group(variant, i)->resource_count > 0)
			return true;
	return false;
}

/* Such a choice may keep a port, through which the card is switched off. */
static bool is_named_as_absent(const struct cfg_choice *choice)
{
	static const char *const names[] = { "not installed", "not present", "not used", "none",
					     "disabled" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (text_equal(choice->name, names[i]))
			return true;
	return false;
}

static bool does_without(struct variant variant)
{
	return !takes_something(variant) || is_named_as_absent(variant.choice);
}

bool fallback_is_empty(const struct plan_board *board, size_t setting, unsigned choice,
		       unsigned subchoice)
{
	const struct cfg_function *function = board->cfg->settings[setting];
	const struct variant variant = variant_at(function, choice, subchoice);
	unsigned first = board->selections[setting].chosen ? choice : 0;

	if (variant_disables(variant) || !does_without(variant) ||
	    is_stored(board, setting, choice, subchoice))
		return false;
	while (function->choices[first].disable)
		first++;
	return !does_without(variant_at(function, first, 0));
}

/* Something that may be in the way: a holding, or with no slot, a place where RAM may not go. */
struct obstacle {
	unsigned slot;
	struct holding holding;
	bool named;
};

enum {
	OVER_UPPER = 1,
	OVER_FITTED = 2,
};

struct finder {
	const struct plan_board *board;
	const struct cfg_function *setting;
	struct ram_fitted fitted;
	struct obstacle *obstacles;
	size_t count;
	unsigned ram; /* which places of RAM are named */
	bool any;
	uint64_t looks;
};

static void add_obstacles(struct finder *finder, unsigned slot, struct holdings *held)
{
	for (size_t i = 0; i < held->count; i++)
		if (slot != finder->board->slot || held->items[i].setting != finder->setting)
			*ARRAY_APPEND(finder->obstacles, finder->count) =
				(struct obstacle){ slot, held->items[i], false };
	free(held->items);
	*held = (struct holdings){ 0 };
}

static bool can_share(const struct cfg_resource *wanted, const struct holding *held)
{
	return wanted->shared && held->resource.shared &&
	       (wanted->kind == CFG_IRQ && wanted->level) == held->resource.level &&
	       (!held->source || text_equal(wanted->share_tag, held->source->share_tag));
}

/* With `naming`, it marks what is in the way. */
static bool is_blocked(struct finder *finder, const struct cfg_claim *claim, bool naming)
{
	const struct cfg_resource *wanted = claim->resource;
	const struct plan_resource range = { wanted->kind, claim->first, claim->last,
					     .ram = wanted->kind == CFG_MEMORY &&
						    wanted->memory_type == CFG_MEMORY_SYS };
	const enum ram_kind kind = ram_kind(finder->board, finder->setting, &range);
	unsigned ram = 0;
	bool blocked;

	if (kind == RAM_CARD || kind == RAM_BUFFER)
		ram = ram_over_upper(&range)			 ? OVER_UPPER
		      : ram_over_fitted(&finder->fitted, &range) ? OVER_FITTED
								 : 0;
	blocked = ram != 0;
	finder->ram |= naming ? ram : 0;
	finder->looks += 1 + finder->count;
	for (size_t i = 0; i < finder->count && ram == 0; i++) {
		struct obstacle *obstacle = &finder->obstacles[i];

		if (!resources_overlap(&obstacle->holding.resource, &range) ||
		    can_share(wanted, &obstacle->holding) ||
		    (obstacle->slot == RESERVED && (range.ram || builtin_is_board(finder->board))))
			continue;
		blocked = true;
		obstacle->named |= naming;
	}
	finder->any |= naming && blocked;
	return blocked;
}

/* Whether every candidate is. */
static bool group_is_blocked(struct finder *finder, const struct cfg_group *group, bool naming)
{
	struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS];
	bool all = true;

	for (uint32_t i = 0;
	     i < group->candidate_count && (all || naming) && ++finder->looks < MAX_LOOKS; i++) {
		const size_t count = cfg_group_claims(group, i, finder->board->slot, claims);
		bool blocked = false;

		for (size_t j = 0; j < count; j++)
			blocked |= !claims[j].unplaced && is_blocked(finder, &claims[j], naming);
		all &= blocked;
	}
	return all;
}

/* With `wholly`, only what leaves some group no candidate at all is named. */
static void find_obstacles(struct finder *finder, bool wholly)
{
	const struct plan_selection *present = &finder->board->selections[finder->setting->setting];

	for (unsigned choice = 0; choice < finder->setting->choice_count; choice++) {
		const size_t subchoices = variant_count(&finder->setting->choices[choice]);

		if (present->chosen && present->choice != choice)
			continue;
		for (unsigned sub = 0; sub < subchoices; sub++) {
			const struct variant variant = variant_at(finder->setting, choice, sub);

			for (size_t i = 0; i < variant_group_count(variant); i++)
				if (!wholly ||
				    group_is_blocked(finder, variant_group(variant, i), false))
					group_is_blocked(finder, variant_group(variant, i), true);
		}
	}
}

static char *name_obstacle(const struct obstacle *obstacle)
{
	const struct plan_resource *resource = &obstacle->holding.resource;
	const char *kind = plan_kind_name(resource->kind);
	const struct phrase range =
		plan_range_text(resource->kind, resource->first, resource->last);
	const char *purpose = obstacle->holding.purpose;

	if (obstacle->slot != RESERVED)
		return mem_printf("slot %u (%s %s)", obstacle->slot, kind, range.text);
	return mem_printf("the %s (%s %s)", purpose ? purpose : "fitted RAM", kind, range.text);
}

static void name_all(const struct finder *finder, struct buffer *out)
{
	char **names = NULL;
	size_t count = 0;

	if (finder->ram & OVER_UPPER)
		*ARRAY_APPEND(names, count) = mem_strdup("video memory or the system BIOS");
	if (finder->ram & OVER_FITTED)
		*ARRAY_APPEND(names, count) = mem_strdup("the fitted RAM (`ecu memory`)");
	for (size_t i = 0; i < finder->count; i++)
		if (finder->obstacles[i].named)
			*ARRAY_APPEND(names, count) = name_obstacle(&finder->obstacles[i]);
	for (size_t i = 0; i < count; i++) {
		if (wording_next_item(out, i, count, "and"))
			buffer_add_text(out, names[i]);
		free(names[i]);
	}
	free(names);
}

bool fallback_name_obstacles(const struct plan *plan, const struct plan_board *board,
			     size_t setting, struct buffer *out)
{
	struct finder finder = { board, board->cfg->settings[setting], ram_fitted(plan),
				 .count = 0 };
	struct holdings held = { 0 };

	holdings_add_reserved(&held, plan);
	memory_add_fitted(&held, plan);
	add_obstacles(&finder, RESERVED, &held);
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		if (plan->boards[slot])
			holdings_add_board(&held, plan, plan->boards[slot]);
		add_obstacles(&finder, slot, &held);
	}
	find_obstacles(&finder, true);
	if (!finder.any)
		find_obstacles(&finder, false);
	name_all(&finder, out);
	free(finder.obstacles);
	return finder.any;
}
