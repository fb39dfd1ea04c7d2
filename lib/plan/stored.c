#include "plan/stored.h"

#include <stdlib.h>

#include "nvram/rewrite.h"
#include "plan/function.h"
#include "plan/memory.h"
#include "plan/record.h"
#include "plan/recover.h"
#include "plan/selection.h"
#include "plan/unknown.h"

bool stored_is_opaque(const struct plan_board *board)
{
	return board->stored && (!board->cfg || (!board->edited && board->origin != PLAN_OURS));
}

static bool setting_unchanged(const struct plan_board *board, size_t setting)
{
	const struct plan_selection *now = &board->selections[setting];
	const struct plan_selection *then = &board->stored_selections[setting];

	return selection_equal(now, then) && (now->doubt >= then->doubt || !board->edited);
}

bool stored_is_current(const struct plan_board *board)
{
	if (!board->stored || board->origin != PLAN_OURS)
		return stored_is_opaque(board);
	for (size_t i = 0; i < board->cfg->setting_count; i++)
		if (!setting_unchanged(board, i))
			return false;
	return true;
}

bool stored_is_fixed(const struct plan *plan, const struct plan_board *board)
{
	return stored_is_opaque(board) ||
	       (!plan->make_way && !board->edited && stored_is_current(board));
}

bool stored_stands(const struct plan *plan, const struct plan_board *board, size_t place)
{
	if (memory_is_listed(plan, board) && memory_is_function(&board->stored->functions[place]))
		return false;
	return stored_is_opaque(board) || board->stored_roles[place] == PLAN_CARRIED;
}

bool stored_data_stands(const struct plan_board *board, size_t function)
{
	const struct cfg_function *declared = &board->cfg->functions[function];

	if (!plan_missing_overlay(board) ||
	    !board->stored->functions[board->stored_places[function]].free_form)
		return false;
	for (size_t i = 0; i < function_part_count(declared); i++) {
		const struct cfg_function *part = function_part(declared, i);

		if (part->choice_count > 0 && !setting_unchanged(board, part->setting))
			return false;
	}
	return true;
}

size_t stored_block_place(const struct overlay *overlay, const struct nvram_record *record)
{
	for (size_t i = 0; overlay && record && i < record->function_count; i++) {
		const struct nvram_function *function = &record->functions[i];

		if (function->free_form && overlay_recognises(overlay, function->type,
							      function->data, function->data_size))
			return i;
	}
	return SIZE_MAX;
}

static bool is_ours_alone(const struct nvram_function *function)
{
	return memory_is_function(function) || record_is_setup(function);
}

/* Functions are stored in the file's order, but an overlay may have put others among them. */
static size_t *find_places(const struct cfg_board *cfg, const struct nvram_record *record)
{
	size_t *places = mem_alloc(cfg->function_count, sizeof(size_t));
	size_t next = 0;

	for (size_t i = 0; i < cfg->function_count; i++) {
		size_t place = next;

		while (place < record->function_count &&
		       (is_ours_alone(&record->functions[place]) ||
			!function_has_type(&cfg->functions[i], &record->functions[place])))
			place++;
		places[i] = place < record->function_count ? place : SIZE_MAX;
		if (place < record->function_count)
			next = place + 1;
	}
	return places;
}

const char *plan_function_name(const struct plan_board *board, const struct nvram_record *record,
			       size_t place)
{
	const char *name =
		memory_is_function(&record->functions[place]) ? MEMORY_FUNCTION_NAME : "";
	size_t *places;

	if (!board->cfg)
		return name;
	places = find_places(board->cfg, record);
	for (size_t i = 0; i < board->cfg->function_count; i++)
		if (places[i] == place)
			name = board->cfg->functions[i].name;
	free(places);
	return name;
}

const struct cfg_function *stored_function_at(const struct plan_board *board, size_t place)
{
	for (size_t i = 0; board->cfg && i < board->cfg->function_count; i++)
		if (board->stored_places[i] == place)
			return &board->cfg->functions[i];
	return NULL;
}

static bool any_held(const struct holdings *list, const struct holdings *among)
{
	for (size_t i = 0; i < list->count; i++)
		if (holdings_have(among, &list->items[i].resource, true))
			return true;
	return false;
}

static bool all_held(const struct holdings *list, const struct holdings *among)
{
	for (size_t i = 0; i < list->count; i++)
		if (!holdings_have(among, &list->items[i].resource, false))
			return false;
	return true;
}

bool stored_same_holdings(const struct holdings *a, const struct holdings *b)
{
	return all_held(a, b) && all_held(b, a);
}

static enum plan_role role_of(const struct plan_board *board, size_t place,
			      const struct holdings *selected)
{
	const struct nvram_function *stored = &board->stored->functions[place];
	const struct cfg_function *function = stored_function_at(board, place);
	struct holdings own = { 0 };
	bool explained;

	if (is_ours_alone(stored))
		return memory_is_function(stored) ? PLAN_CARRIED : PLAN_REMADE;
	if (function && function_has_choices(function))
		return PLAN_REMADE;
	if (stored->free_form)
		return PLAN_CARRIED;
	/* Our own form of a function with no choices is empty but for the writes that it hosts. */
	holdings_add_stored(&own, board->stored, place);
	explained = any_held(&own, selected) || (function && own.count == 0);
	free(own.items);
	return !explained && (board->slot == 0 || plan_missing_overlay(board)) ? PLAN_CARRIED
									       : PLAN_REMADE;
}

bool stored_has_choices(const struct plan_board *board)
{
	return board->stored->checksum == board->cfg->checksum ||
	       nvram_record_has_selections(board->stored);
}

bool stored_adopt_selections(struct plan_board *board)
{
	const struct cfg_board *cfg = board->cfg;
	struct holdings selected = { 0 };
	struct holdings remade = { 0 };
	enum record_likeness likeness;

	selections_free(cfg, board->stored_selections);
	board->stored_selections = selections_copy(cfg, board->selections);
	for (size_t i = 0; i < cfg->setting_count; i++)
		holdings_add_selected(&selected, cfg->settings[i], &board->selections[i],
				      board->slot);
	for (size_t place = 0; place < board->stored->function_count; place++) {
		board->stored_roles[place] = (uint8_t)role_of(board, place, &selected);
		if (board->stored_roles[place] == PLAN_REMADE)
			holdings_add_stored(&remade, board->stored, place);
	}
	likeness = record_likeness(board);
	if (likeness == RECORD_SAME ||
	    (likeness == RECORD_ALIKE && nvram_record_is_rewritten(board->stored)))
		board->origin = PLAN_OURS;
	else if (likeness == RECORD_ALIKE || stored_same_holdings(&selected, &remade))
		board->origin = PLAN_MATCHED;
	else
		board->origin = PLAN_UNMATCHED;
	free(selected.items);
	free(remade.items);
	return likeness == RECORD_SAME;
}

static void decode_selections(struct plan_board *board)
{
	static const struct nvram_function blank;

	for (size_t i = 0; i < board->cfg->function_count; i++) {
		const size_t place = board->stored_places[i];

		function_decode(&board->cfg->functions[i],
				place != SIZE_MAX ? &board->stored->functions[place] : &blank,
				board->selections);
	}
}

/* Of another utility's selection bytes we know only the first, and the other fields overrule it. */
static void doubt_function(struct plan_board *board, size_t index,
			   const struct plan_selection *decoded)
{
	const struct cfg_function *function = &board->cfg->functions[index];
	bool named = board->stored_places[index] != SIZE_MAX && stored_has_choices(board);

	for (size_t i = 0; i < function_part_count(function); i++) {
		const struct cfg_function *part = function_part(function, i);
		struct plan_selection *selection;

		if (part->choice_count == 0)
			continue;
		selection = &board->selections[part->setting];
		named = named && selection->choice == decoded[part->setting].choice;
		selection->doubt = MAX(selection->doubt, named ? PLAN_UNSURE_WITHIN : PLAN_UNSURE);
		named = false;
	}
}

static void recover(struct plan_board *board)
{
	struct plan_selection *decoded = selections_copy(board->cfg, board->selections);

	recover_selections(board);
	if (!stored_adopt_selections(board))
		for (size_t i = 0; i < board->cfg->function_count; i++)
			doubt_function(board, i, decoded);
	board->recovered = true;
	selections_free(board->cfg, decoded);
}

/* There is no doubt of a setting that the record's other fields leave only one way to have. */
static void narrow_doubts(struct plan_board *board)
{
	struct arena arena = { 0 };
	struct unknowns unknowns;

	unknowns_find(board, &arena, &unknowns);
	for (size_t i = 0; i < board->cfg->setting_count; i++) {
		const struct unknown_setting *found = &unknowns.settings[i];

		board->selections[i].doubt = found->choice   ? PLAN_UNSURE
					     : found->within ? PLAN_UNSURE_WITHIN
							     : PLAN_SURE;
		board->stored_selections[i].doubt = board->selections[i].doubt;
	}
	arena_free(&arena);
}

void stored_read(struct plan_board *board)
{
	const struct nvram_record *record = board->stored;
	const size_t block = stored_block_place(board->overlay, record);

	board->origin = PLAN_UNMATCHED;
	board->stored_roles = mem_alloc(record->function_count, sizeof(uint8_t));
	if (block != SIZE_MAX)
		plan_set_block(board, record->functions[block].data,
			       record->functions[block].data_size);
	if (!board->cfg)
		return;
	board->stored_places = find_places(board->cfg, record);
	decode_selections(board);
	if (!stored_adopt_selections(board))
		recover(board);
	narrow_doubts(board);
}
