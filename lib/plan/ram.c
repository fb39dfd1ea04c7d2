#include "plan/ram.h"

#include <stdlib.h>

#include "plan/builtin.h"
#include "plan/memory.h"
#include "plan/selection.h"

#define KIB 1024U
/* Above this, what a record calls system memory is the BIOS or a device's registers. */
#define LISTED_END 0xF0000000U

struct ram_fitted ram_fitted(const struct plan *plan)
{
	const uint64_t base = plan->base_kib ? plan->base_kib : plan->reported_base_kib;
	const uint64_t extended = plan->base_kib ? plan->extended_kib : plan->reported_extended_kib;

	if (base == 0)
		return (struct ram_fitted){ false, RAM_VIDEO_START, RAM_EXTENDED_START };
	return (struct ram_fitted){ true, MIN(base * KIB, RAM_VIDEO_START),
				    RAM_EXTENDED_START + extended * KIB };
}

/* By the board's CATEGORY or the function's TYPE. */
static bool is_for(const struct plan_board *board, const struct cfg_function *setting,
		   const char *word)
{
	return (board->cfg && text_equal(board->cfg->category, word)) ||
	       (setting && (type_has_word(setting->type, word) ||
			    (setting->parent && type_has_word(setting->parent->type, word))));
}

/* Whether a range below 1 MiB is where no card of this kind has its ROM or buffers. */
static bool is_misplaced(const struct plan_board *board, const struct cfg_function *setting,
			 const struct plan_resource *range)
{
	return range->last >= RAM_SYSTEM_BIOS_START ||
	       (range->first < RAM_VIDEO_END && !is_for(board, setting, "VID"));
}

static bool has_buffers(const struct plan_board *board)
{
	static const char *const categories[] = { "VID", "NET", "MSD", "COM" };

	for (size_t i = 0; board->cfg && i < ARRAY_SIZE(categories); i++)
		if (text_equal(board->cfg->category, categories[i]))
			return true;
	return false;
}

enum ram_kind ram_kind(const struct plan_board *board, const struct cfg_function *setting,
		       const struct plan_resource *range)
{
	const bool upper = range->first >= RAM_VIDEO_START && range->last < RAM_EXTENDED_START;
	bool for_memory;

	if (range->kind != CFG_MEMORY)
		return RAM_NONE;
	if (builtin_is_board(board) || (board->cfg && board->cfg->slot.kind == CFG_SLOT_OTHER))
		return range->ram && !upper ? RAM_BUILT_IN : RAM_NONE;
	for_memory = is_for(board, setting, "MEM");
	if (upper && !for_memory && !(range->ram && is_misplaced(board, setting, range)))
		return RAM_NONE;
	if (upper && (!range->ram || !ram_over_upper(range)))
		return RAM_WINDOW;
	if (!range->ram)
		return RAM_NONE;
	return !for_memory && has_buffers(board) ? RAM_BUFFER : RAM_CARD;
}

const char *ram_over_upper(const struct plan_resource *range)
{
	const bool video = range->first < RAM_VIDEO_BIOS_END && range->last >= RAM_VIDEO_START;
	const bool bios = range->last >= RAM_SYSTEM_BIOS_START ||
			  (range->ram && range->first >= RAM_LARGE_BIOS_START);

	if (range->first < RAM_EXTENDED_START && bios)
		return video ? "video memory and the system BIOS" : "the system BIOS";
	return video ? "video memory" : NULL;
}

bool ram_over_fitted(const struct ram_fitted *fitted, const struct plan_resource *range)
{
	return range->first < fitted->base_end ||
	       (range->last >= RAM_EXTENDED_START &&
		MAX(range->first, RAM_EXTENDED_START) < fitted->extended_end);
}

struct span {
	uint64_t first;
	uint64_t end;
	bool on_card;
	bool chosen;
	bool unlisted;
};

static int compare_spans(const void *left, const void *right)
{
	const struct span *a = left;
	const struct span *b = right;

	if (a->first != b->first)
		return a->first < b->first ? -1 : 1;
	return a->on_card - b->on_card;
}

static struct ram_listed add_up(const struct span *spans, size_t count, uint64_t first,
				uint64_t end)
{
	struct ram_listed listed = { 0 };
	uint64_t next = first;

	for (size_t i = 0; i < count; i++) {
		const uint64_t from = MAX(spans[i].first, next);
		const uint64_t to = MIN(spans[i].end, end);

		if (from >= to)
			continue;
		listed.bytes += to - from;
		listed.on_cards += spans[i].on_card ? to - from : 0;
		listed.chosen += spans[i].chosen ? to - from : 0;
		listed.unlisted += spans[i].unlisted ? to - from : 0;
		if (from == first + listed.unbroken)
			listed.unbroken = to - first;
		next = to;
	}
	return listed;
}

static bool offers_amounts(const struct cfg_function *setting)
{
	return setting && (setting->choice_count > 1 || setting->choices[0].total_memory.count > 1);
}

void ram_list(const struct plan *plan, struct ram_listed *base, struct ram_listed *extended)
{
	struct span *spans = NULL;
	size_t count = 0;
	bool built_in = false;

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *board = plan->boards[slot];
		struct holdings held = { 0 };
		size_t own;

		if (!board)
			continue;
		holdings_add_board(&held, plan, board);
		own = held.count;
		if (memory_is_listed(plan, board))
			memory_add_unlisted(&held, plan);
		for (size_t i = 0; i < held.count; i++) {
			const struct plan_resource *range = &held.items[i].resource;
			const enum ram_kind kind = ram_kind(board, held.items[i].setting, range);

			built_in |= kind == RAM_BUILT_IN && range->first < LISTED_END;
			if (kind == RAM_BUILT_IN || kind == RAM_CARD)
				*ARRAY_APPEND(spans, count) = (struct span){
					range->first, (uint64_t)range->last + 1, kind == RAM_CARD,
					kind == RAM_BUILT_IN &&
						offers_amounts(held.items[i].setting),
					i >= own
				};
		}
		free(held.items);
	}
	if (built_in)
		qsort(spans, count, sizeof(*spans), compare_spans);
	else
		count = 0;
	*base = add_up(spans, count, 0, RAM_VIDEO_START);
	*extended = add_up(spans, count, RAM_EXTENDED_START, LISTED_END);
	free(spans);
}
