#include "plan/placement.h"

#include <stdlib.h>
#include <string.h>

#include "plan/builtin.h"
#include "plan/fallback.h"
#include "plan/holdings.h"
#include "plan/ram.h"
#include "plan/selection.h"
#include "plan/stored.h"
#include "plan/wording.h"

#define MAX_MESSAGES 64

struct checker {
	const struct plan *plan;
	struct placement_messages *messages;
	uint32_t unlisted;
	struct ram_fitted fitted;
	struct holdings ram; /* of all boards, in the order of its addresses */
	const struct plan_board *board;
};

static void tell(const struct checker *checker, const char *topic, bool warning, const char *format,
		 ...) PRINTF_LIKE(4, 5);

static void tell(const struct checker *checker, const char *topic, bool warning, const char *format,
		 ...)
{
	struct placement_messages *messages = checker->messages;
	va_list args;

	if (messages->count >= MAX_MESSAGES)
		return;
	va_start(args, format);
	*ARRAY_APPEND(messages->items, messages->count) =
		(struct placement_message){ topic, warning, checker->board->slot,
					    mem_vprintf(format, args) };
	va_end(args);
}

/* Built-in devices */

static void name_resources(uint32_t set, struct buffer *out)
{
	const size_t count = (size_t)__builtin_popcount(set);

	for (size_t i = 0; set != 0; set &= set - 1, i++) {
		const struct plan_resource resource =
			builtin_resource((unsigned)__builtin_ctz(set)).resource;

		wording_next_item(out, i, count, "and");
		buffer_printf(out, "%s %s", plan_kind_name(resource.kind),
			      plan_range_text(resource.kind, resource.first, resource.last).text);
	}
}

/* One message for each device. */
static void name_devices(const struct checker *checker, uint32_t taken, bool alike)
{
	while (taken != 0) {
		const char *device = builtin_resource((unsigned)__builtin_ctz(taken)).device;
		struct buffer names = { 0 };
		uint32_t own = 0;

		for (unsigned i = 0; i < BUILTIN_RESOURCES; i++)
			if (strcmp(builtin_resource(i).device, device) == 0)
				own |= taken & 1U << i;
		name_resources(own, &names);
		if (alike)
			tell(checker, "built-in", false,
			     "it takes the place of %s, with %s; if the system board has such a "
			     "device too, switch that one off",
			     device, buffer_text(&names));
		else
			tell(checker, "built-in", true,
			     "it has %s, which %s usually takes; nothing says whether this system "
			     "board has that device, so switch it off there, or give this board "
			     "another setting",
			     buffer_text(&names), device);
		buffer_free(&names);
		taken &= ~own;
	}
}

static uint32_t usual_among(const struct holding *holding)
{
	return builtin_overlapping(holding->resource.kind, holding->resource.first,
				   holding->resource.last);
}

static void check_built_in(const struct checker *checker, const struct holdings *held)
{
	uint32_t in_place = 0;
	uint32_t others = 0;

	for (size_t i = 0; i < held->count; i++) {
		const struct holding *holding = &held->items[i];
		uint32_t taken = usual_among(holding) & checker->unlisted;
		uint32_t alike;

		if (taken == 0 || !holding->setting)
			continue;
		taken &= ~builtin_replaced(checker->board, holding->setting);
		alike = builtin_alike(holding->setting);
		in_place |= taken & alike;
		others |= taken & ~alike;
	}
	name_devices(checker, others, false);
	name_devices(checker, in_place & ~others, true);
}

/* The solver need not avoid these, since a card can have one only by sharing it as the files say.
 */
static uint32_t held_by_system(const struct plan *plan)
{
	struct holdings held = { 0 };
	uint32_t found = 0;

	holdings_add_board(&held, plan, plan->boards[0]);
	for (size_t i = 0; i < held.count; i++)
		found |= usual_among(&held.items[i]);
	free(held.items);
	return found;
}

/* RAM */

static int compare_ram(const void *left, const void *right)
{
	const struct holding *a = left;
	const struct holding *b = right;

	return (a->resource.first > b->resource.first) - (a->resource.first < b->resource.first);
}

static void gather_ram(struct checker *checker)
{
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *board = checker->plan->boards[slot];
		struct holdings held = { 0 };

		if (board)
			holdings_add_board(&held, checker->plan, board);
		for (size_t i = 0; i < held.count; i++) {
			const struct holding *holding = &held.items[i];
			const enum ram_kind kind =
				ram_kind(board, holding->setting, &holding->resource);

			if (kind == RAM_CARD || kind == RAM_BUILT_IN)
				*ARRAY_APPEND(checker->ram.items, checker->ram.count) = *holding;
			if (kind == RAM_BUILT_IN && holding->resource.last >= RAM_EXTENDED_START)
				checker->fitted.known = true;
		}
		free(held.items);
	}
	if (checker->ram.count > 0)
		qsort(checker->ram.items, checker->ram.count, sizeof(struct holding), compare_ram);
}

/* Where the boards' RAM ends that runs on from `address` with no gap. */
static uint64_t run_end(const struct checker *checker, uint64_t address)
{
	for (size_t i = 0; i < checker->ram.count; i++)
		if (checker->ram.items[i].resource.first <= address)
			address = MAX(address, (uint64_t)checker->ram.items[i].resource.last + 1);
	return address;
}

static bool is_as_stored(const struct plan_board *board, const struct cfg_function *setting)
{
	return !setting || (board->stored_selections &&
			    selection_equal(&board->selections[setting->setting],
					    &board->stored_selections[setting->setting]));
}

/* Once a card is in and stored, the machine counts it among the RAM fitted. */
static void check_ram(const struct checker *checker, const struct holding *holding, bool adds_ram)
{
	const struct plan_resource *range = &holding->resource;
	const struct phrase where = plan_range_text(CFG_MEMORY, range->first, range->last);
	const bool base = range->first < RAM_VIDEO_START;
	const uint64_t top = base ? checker->fitted.base_end : checker->fitted.extended_end;
	const bool stored = is_as_stored(checker->board, holding->setting);
	const bool over = ram_over_fitted(&checker->fitted, range);
	const char *upper = ram_over_upper(range);
	const unsigned slot = checker->board->slot;

	if (upper)
		tell(checker, "ram-place", true,
		     "its RAM at %s lies over %s; give it another address with `ecu pin %u "
		     "memory=...`, or another choice",
		     where.text, upper, slot);
	else if (over && adds_ram && run_end(checker, range->first) >= top) {
		if (!stored)
			tell(checker, "ram-place", true,
			     "its RAM at %s overlaps the top of the %s %s; that is right only if "
			     "the amount counts this card. If the system board has RAM there, "
			     "switch that off or move the card",
			     where.text, text_size(top).text,
			     base ? "of base memory" : "of RAM fitted");
	} else if (over)
		tell(checker, "ram-place", true,
		     "its RAM at %s lies over the fitted RAM, which ends at %s; correct that "
		     "amount with `ecu memory`, or move the card with `ecu auto %u` or `ecu pin`",
		     where.text, text_size(top).text, slot);
	else if (!checker->fitted.known && !stored)
		tell(checker, "ram-place", true,
		     "the amount of RAM fitted is unknown, so this card's RAM at %s may overlap "
		     "it; "
		     "give the amount with `ecu memory`",
		     where.text);
	else if (adds_ram && checker->fitted.known && run_end(checker, top) < range->first)
		tell(checker, "ram-place", true,
		     "its RAM at %s leaves a gap after the other RAM, which ends at %s, and few "
		     "programs look past a gap; check that amount with `ecu memory`",
		     where.text, text_size(run_end(checker, top)).text);
}

static void check_total(const struct checker *checker, const struct cfg_function *setting)
{
	const struct plan_selection *selection = &checker->board->selections[setting->setting];
	const struct variant variant = variant_of(setting, selection);
	const struct cfg_list *totals = variant_totals(variant);
	uint64_t sum = 0;

	for (size_t i = 0; totals && i < selection->candidate_count; i++)
		sum += group_ram(variant_group(variant, i), selection->candidates[i],
				 checker->board->slot);
	if (sum > 0 && sum < cfg_list_value(totals, selection->total) &&
	    !is_as_stored(checker->board, setting))
		tell(checker, "ram-unused", false, "\"%s\" uses %s of the card's %s",
		     variant.choice->name, text_size(sum).text,
		     text_size(cfg_list_value(totals, selection->total)).text);
}

/* Fallbacks */

static void check_choice(const struct checker *checker, const struct cfg_function *setting)
{
	const struct plan_selection *selection = &checker->board->selections[setting->setting];
	struct buffer obstacles = { 0 };
	bool named;

	if (checker->messages->count >= MAX_MESSAGES ||
	    !fallback_is_empty(checker->board, setting->setting, selection->choice,
			       selection->subchoice))
		return;
	named = fallback_name_obstacles(checker->plan, checker->board, setting->setting,
					&obstacles);
	tell(checker, "fallback", true, "\"%s\" falls back to \"%s\"%s; %s%s", setting->name,
	     setting->choices[selection->choice].name,
	     selection->subchoice > 0 ? " with no resources" : "",
	     named ? "in the way of its other choices: "
		   : "none of its other choices fits beside the rest",
	     buffer_text(&obstacles));
	buffer_free(&obstacles);
}

static void check_board(const struct checker *checker)
{
	const struct plan_board *board = checker->board;
	struct holdings held = { 0 };

	holdings_add_board(&held, checker->plan, board);
	if (checker->unlisted != 0 && !builtin_is_board(board))
		check_built_in(checker, &held);
	for (size_t i = 0; i < held.count; i++) {
		const struct holding *holding = &held.items[i];
		const enum ram_kind kind = ram_kind(board, holding->setting, &holding->resource);

		if (kind == RAM_CARD || kind == RAM_BUFFER)
			check_ram(checker, holding, kind == RAM_CARD);
	}
	free(held.items);
	for (size_t i = 0; i < board->cfg->setting_count; i++) {
		check_choice(checker, board->cfg->settings[i]);
		check_total(checker, board->cfg->settings[i]);
	}
}

/* A record that another utility made is left alone: that utility had the overlay, and we do not. */
void placement_check(const struct plan *plan, uint64_t slots, struct placement_messages *messages)
{
	struct checker checker = { plan, messages, builtin_unlisted(plan), ram_fitted(plan),
				   .board = NULL };

	if (checker.unlisted != 0)
		checker.unlisted &= ~held_by_system(plan);
	gather_ram(&checker);
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		checker.board = plan->boards[slot];
		if (slots & PLAN_SLOT_BIT(slot) && checker.board && checker.board->cfg &&
		    !stored_is_opaque(checker.board) && selections_complete(checker.board))
			check_board(&checker);
	}
	free(checker.ram.items);
}

void placement_messages_free(struct placement_messages *messages)
{
	for (size_t i = 0; i < messages->count; i++)
		free(messages->items[i].message);
	free(messages->items);
	*messages = (struct placement_messages){ 0 };
}
