#include "plan/patch.h"

#include <stdlib.h>
#include <string.h>

#include "nvram/rewrite.h"
#include "plan/entries.h"
#include "plan/function.h"
#include "plan/holdings.h"
#include "plan/selection.h"
#include "plan/stored.h"
#include "plan/writes.h"

bool patch_suits(const struct plan_board *board)
{
	return board->origin == PLAN_MATCHED && !board->afresh &&
	       (board->stored->checksum == board->cfg->checksum ||
		!nvram_record_sums_a_file(board->stored));
}

static bool is_touched(const struct plan_board *board, const struct cfg_function *part)
{
	return part->choice_count > 0 &&
	       (board->selections[part->setting].chosen ||
		!selection_equal(&board->selections[part->setting],
				 &board->stored_selections[part->setting]));
}

/* Whether the stored function holds just what the file's function did, and so can be replaced. */
static bool holds_its_own(const struct plan_board *board, const struct cfg_function *function,
			  size_t place)
{
	struct holdings selected = { 0 };
	struct holdings held = { 0 };
	bool same;

	for (size_t i = 0; i < function_part_count(function); i++) {
		const struct cfg_function *part = function_part(function, i);

		if (part->choice_count > 0)
			holdings_add_selected(&selected, part,
					      &board->stored_selections[part->setting],
					      board->slot);
	}
	holdings_add_stored(&held, board->stored, place);
	same = stored_same_holdings(&selected, &held);
	free(selected.items);
	free(held.items);
	return same;
}

/* An entry that the user has not chosen, and that the edit leaves as it was, stays as stored. */
static void keep_entries(const struct plan_board *board, const struct cfg_function *function,
			 const struct nvram_function *stored, struct nvram_function *made)
{
	struct nvram_function before = { 0 };

	for (size_t i = 0; i < function_part_count(function); i++) {
		const struct cfg_function *part = function_part(function, i);
		const struct plan_selection *selection;

		if (part->choice_count == 0 || board->selections[part->setting].chosen)
			continue;
		selection = &board->stored_selections[part->setting];
		for (size_t group = 0; group < selection->candidate_count; group++)
			function_add_group(&before,
					   variant_group(variant_of(part, selection), group),
					   selection->candidates[group], board->slot, NULL);
	}
	for (enum cfg_resource_kind kind = 0; kind < ENTRY_KINDS; kind++) {
		for (size_t i = 0; i < entry_count(made, kind); i++) {
			size_t found = 0;

			if (entry_nearest(kind, made, i, &before, NULL) == 0 &&
			    entry_nearest(kind, made, i, stored, &found) != ENTRY_OTHER)
				entry_copy(kind, made, i, stored, found);
		}
	}
}

static bool replace_function(const struct plan_board *board, size_t index,
			     struct nvram_function *stored)
{
	const struct cfg_function *function = &board->cfg->functions[index];
	struct nvram_function before;
	struct nvram_function made;

	if (!holds_its_own(board, function, board->stored_places[index]) ||
	    !function_encode(function, board->stored_selections, board->slot, &before, NULL) ||
	    !function_encode(function, board->selections, board->slot, &made, NULL))
		return false;
	/* POST performs no write of a function that is disabled or free-form. */
	if (stored->write_count > 0 && (made.disabled != stored->disabled || made.free_form))
		return false;
	keep_entries(board, function, stored, &made);
	if (strcmp(made.type, before.type) == 0) {
		memcpy(made.type, stored->type, sizeof(made.type));
		made.type_size = stored->type_size;
	}
	memcpy(made.writes, stored->writes, sizeof(made.writes));
	made.write_count = stored->write_count;
	*stored = made;
	return true;
}

static bool patch_function(const struct plan_board *board, size_t index,
			   struct nvram_record *record)
{
	const struct cfg_function *function = &board->cfg->functions[index];
	const size_t place = board->stored_places[index];
	bool touched = false;

	for (size_t i = 0; i < function_part_count(function); i++)
		touched |= is_touched(board, function_part(function, i));
	if (place == SIZE_MAX)
		return !touched;
	if (touched && place != stored_block_place(board->overlay, board->stored) &&
	    !stored_data_stands(board, index))
		return replace_function(board, index, &record->functions[place]);
	/* Under our checksum, selections that had been erased would read as the first choices. */
	if (touched || !stored_has_choices(board))
		function_put_selections(function, board->selections, &record->functions[place]);
	return true;
}

/* The bits of a port that the choices which were touched speak of. */
static uint32_t touched_bits(const struct plan_board *board, uint16_t port)
{
	uint32_t bits = 0;

	for (size_t i = 0; i < board->cfg->setting_count; i++) {
		const struct cfg_function *setting = board->cfg->settings[i];
		const struct plan_selection *selection = &board->selections[i];

		for (size_t j = 0; is_touched(board, setting) && j < selection->candidate_count;
		     j++) {
			const struct cfg_group *group =
				variant_group(variant_of(setting, selection), j);

			for (size_t k = 0; k < group->init_count; k++) {
				struct cfg_bits set;
				uint16_t own;

				if (!writes_init_port(board, board->selections, &group->inits[k],
						      &own) ||
				    own != port)
					continue;
				set = cfg_init_bits(&group->inits[k], selection->candidates[j]);
				bits |= set.ones | set.zeros;
			}
		}
	}
	return bits;
}

/* NULL if it is in a function that POST skips. */
static struct nvram_write *write_at(struct nvram_record *record, size_t index)
{
	struct nvram_function *function = record->functions;

	while (index >= function->write_count)
		index -= function++->write_count;
	return function->disabled ? NULL : &function->writes[index];
}

static bool patch_write(const struct plan_board *board, const struct writes *before,
			const struct writes *after, size_t index, struct nvram_record *record)
{
	const struct nvram_write *wanted = &after->items[index];
	const struct nvram_write *old = writes_partner(after, index, before);
	const struct nvram_write *held;
	struct nvram_write *write = NULL;
	struct writes stored;
	uint32_t bits;

	if (!old)
		return false;
	bits = (old->value ^ wanted->value) | (old->mask ^ wanted->mask) |
	       touched_bits(board, wanted->port);
	if (bits == 0)
		return true;
	stored = writes_of_record(board->stored);
	held = writes_partner(after, index, &stored);
	/* Of several writes to one port, only their order tells which is which. */
	if (held && writes_count_like(&stored, wanted) == writes_count_like(after, wanted) &&
	    (writes_count_like(&stored, wanted) == 1 || writes_distance(&stored, before) == 0))
		write = write_at(record, (size_t)(held - stored.items));
	free(stored.items);
	if (!write || (!write->masked && (wanted->mask & bits) != 0))
		return false;
	write->value = (write->value & ~bits) | (wanted->value & bits);
	write->mask = (write->mask & ~bits) | (wanted->mask & bits);
	return true;
}

static bool patch_writes(const struct plan_board *board, struct nvram_record *record)
{
	const struct writes before = writes_of_selections(board, board->stored_selections);
	const struct writes after = writes_of_selections(board, board->selections);
	bool ok = before.count == after.count;

	for (size_t i = 0; ok && i < after.count; i++)
		ok = patch_write(board, &before, &after, i, record);
	free(before.items);
	free(after.items);
	return ok;
}

/* The solver shares lines as the CFG file allows, so a shared one must be stored as it says. */
static bool shares_as_solved(const struct plan *plan, const struct plan_board *board,
			     const struct nvram_record *record)
{
	struct holdings held = { 0 };
	struct holdings all = { 0 };
	bool ok = true;

	for (size_t place = 0; place < record->function_count; place++)
		holdings_add_stored(&held, record, place);
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (plan->boards[slot] && slot != board->slot)
			holdings_add_board(&all, plan, plan->boards[slot]);
	for (size_t i = 0; i < held.count; i++) {
		const struct plan_resource *own = &held.items[i].resource;

		for (size_t j = 0; j < all.count; j++) {
			const struct plan_resource *other = &all.items[j].resource;

			if (other->shared && resources_overlap(own, other))
				ok = ok && own->shared && own->level == other->level;
		}
	}
	free(held.items);
	free(all.items);
	return ok;
}

bool patch_record(const struct plan *plan, const struct plan_board *board,
		  struct nvram_record *record)
{
	bool ok = true;

	if (!patch_suits(board) || !selections_complete(board))
		return false;
	nvram_record_copy(record, board->stored);
	record->slot = board->slot;
	record->checksum = board->cfg->checksum;
	for (size_t i = 0; ok && i < board->cfg->function_count; i++)
		ok = patch_function(board, i, record);
	if (ok && patch_writes(board, record) && shares_as_solved(plan, board, record))
		return true;
	nvram_record_free(record);
	return false;
}
