#include "ecu/workspace/edit.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cfg/name.h"
#include "ecu/workspace/moves.h"
#include "plan/recall.h"
#include "plan/view.h"

#define WARN(editor, ...)                                                                          \
	messages_add(&(editor)->result->warnings, &(editor)->result->warning_count, __VA_ARGS__)

struct editor {
	const struct workspace *workspace;
	struct layout *layout;
	struct edit_result *result;
};

void edit_result_free(struct edit_result *result)
{
	plan_outcome_free(&result->refusal);
	plan_moves_free(&result->moves);
	messages_free(result->warnings, result->warning_count);
	*result = (struct edit_result){ 0 };
}

static void choose(const struct editor *editor, struct plan_board *board, const struct edit *edit)
{
	const size_t dropped = plan_choose(board, edit->setting, edit->choice);

	if (dropped > 0)
		WARN(editor, "slot %u loses %zu pin%s, which this choice cannot meet", board->slot,
		     dropped, text_plural(dropped));
}

static bool choose_total(struct plan_board *board, const struct edit *edit, struct error *err)
{
	const struct cfg_list *totals = plan_totals(board, edit->setting);
	const char *name = board->cfg->settings[edit->setting]->name;

	if (!totals || totals->count == 0)
		return error_set(
			err, ERROR_INPUT,
			"the present choice of \"%s\" has no amount of memory to set; `ecu "
			"show %u` lists the choices",
			name, board->slot);
	if (plan_choose_amount(board, edit->setting, edit->total))
		return true;
	return error_set(err, ERROR_INPUT,
			 "\"%s\" does not offer %s; its %" PRIu32 " amounts run from %s to %s",
			 name, text_size(edit->total).text, totals->count,
			 text_size(cfg_list_value(totals, 0)).text,
			 text_size(cfg_list_value(totals, totals->count - 1)).text);
}

static bool choose_alternative(struct plan_board *board, const struct edit *edit, struct error *err)
{
	return plan_choose_alternative(board, edit->setting, edit->value) ||
	       error_set(err, ERROR_INPUT,
			 "\"%s\" is neither a choice of \"%s\" nor a value of its present one; "
			 "`ecu show %u` lists both",
			 edit->value, board->cfg->settings[edit->setting]->name, board->slot);
}

static bool unpin(struct plan_board *board, struct plan_pin pin, struct error *err)
{
	const size_t count = board->pin_count;

	pin = plan_pin_meant(board, pin);
	for (size_t i = count; i-- > 0;)
		if (board->pins[i].kind == pin.kind && board->pins[i].value == pin.value &&
		    plan_pin_belongs_to(board, board->pins[i], pin.function))
			plan_unpin(board, i);
	return board->pin_count < count ||
	       error_set(err, ERROR_INPUT,
			 "slot %u has no pin on %s %s%s; `ecu show %u` lists its pins", board->slot,
			 plan_kind_name(pin.kind),
			 plan_range_text(pin.kind, pin.value, pin.value).text,
			 pin.function ? " for that function" : "", board->slot);
}

bool board_has_overlay(const struct plan_board *board, struct error *err)
{
	const char *missing = plan_missing_overlay(board);
	struct buffer words = { 0 };

	if (board->overlay)
		return true;
	if (!missing)
		return error_set(err, ERROR_INPUT,
				 "%s in slot %u has no SCSI options; `ecu show` lists the boards",
				 board->id, board->slot);
	overlay_describe_missing(board->cfg, missing, &words);
	error_format(err, ERROR_INPUT, "slot %u: %s", board->slot, buffer_text(&words));
	buffer_free(&words);
	return false;
}

static bool set_option(const struct editor *editor, struct plan_board *board,
		       const struct edit *edit, struct error *err)
{
	uint8_t block[sizeof(board->block)];
	const struct overlay_value *value;

	if (!board_has_overlay(board, err))
		return false;
	memcpy(block, board->block, sizeof(block));
	value = overlay_set(board->overlay, plan_form(board), block, edit->row, edit->key,
			    edit->value, err);
	if (!value)
		return false;
	plan_set_block(board, block, board->block_size);
	if (*value->warning)
		WARN(editor, "%s", value->warning);
	return true;
}

static void rearrange(struct plan *plan, struct plan_board *board)
{
	struct plan *before = plan_copy(plan);
	const struct plan_board *old = before->boards[board->slot];

	plan_release(board);
	for (size_t i = 0; i < board->cfg->setting_count; i++) {
		if (old->selections[i].chosen)
			plan_choose(board, i, old->selections[i].choice);
		if (old->selections[i].total_chosen)
			plan_choose_total(board, i, old->selections[i].total);
	}
	plan_restore_marks(board, true, old->pins, old->pin_count);
	plan_free(before);
}

static bool suits(const struct plan *plan, unsigned slot, const struct cfg_board *cfg,
		  struct error *err)
{
	if (cfg_board_is_system(cfg) == (slot == 0))
		return slot == 0 || plan_slot_suits(plan, slot, cfg, err);
	if (slot == 0)
		return error_set(
			err, ERROR_INPUT,
			"slot 0 is for the system board, which %s is not; name another slot",
			cfg->id);
	return error_set(err, ERROR_INPUT, "%s is a system board, and goes in slot 0", cfg->id);
}

/* What EDIT_ADD puts in a slot. */
struct addition {
	char id[EISA_ID_TEXT_SIZE];
	struct board_files files;
	const struct plan_board *held; /* if it is the board that the machine has stored there */
};

/* `cfg` is the file that was named, or NULL if the library has none that can be used. */
static bool is_held(const struct plan_board *held, const char *id, unsigned duplicate,
		    const struct cfg_board *cfg)
{
	const unsigned stored =
		held && held->stored ? held->stored->flags & NVRAM_SLOT_DUPLICATE_NUMBER : 0;

	if (!held || strcmp(held->id, id) != 0)
		return false;
	if (!cfg)
		return duplicate == CFG_FIRST_FOUND || duplicate == stored;
	if (!held->cfg || strcmp(held->cfg->id, id) != 0)
		return cfg->duplicate == stored;
	return shelf_same_text(cfg, held->cfg) ||
	       (cfg->duplicate == held->cfg->duplicate && shelf_same_card(cfg, held->cfg));
}

static bool find_addition(const struct workspace *workspace, const struct plan *plan, unsigned slot,
			  const char *name, struct addition *addition, struct error *err)
{
	const struct plan_board *held = workspace_base(workspace)->plan->boards[slot];
	const char *problem;
	unsigned duplicate;

	*addition = (struct addition){ 0 };
	if (!cfg_name_read(name, addition->id, &duplicate))
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not a board ID such as ADP0001; `ecu library search` "
				 "finds boards by name",
				 name);
	addition->files = shelf_find_file(workspace->shelf, addition->id, duplicate, &problem);
	if (is_held(held, addition->id, duplicate, addition->files.cfg)) {
		addition->held = held;
		addition->files = (struct board_files){ held->cfg, held->overlay };
		return true;
	}
	if (!addition->files.cfg)
		return error_set(err, ERROR_INPUT, "%s", problem);
	return suits(plan, slot, addition->files.cfg, err);
}

static bool add(const struct editor *editor, unsigned slot, const char *name, struct error *err)
{
	struct plan *plan = editor->layout->plan;
	const struct plan_board *there = plan->boards[slot];
	struct addition addition;

	if (there && slot > 0)
		return error_set(
			err, ERROR_INPUT,
			"slot %u has %s in it; `ecu remove %u` first, or name another slot", slot,
			there->id, slot);
	if (!find_addition(editor->workspace, plan, slot, name, &addition, err))
		return false;
	/* That does what any new board needs, though it may take another of the ID's files. */
	if (!addition.held)
		workspace_place(editor->workspace, editor->layout, slot, addition.id);
	plan_add(plan, slot, addition.id, addition.files.cfg, addition.files.overlay,
		 addition.held ? addition.held->stored : NULL);
	if (addition.held)
		plan_recall_from(plan->boards[slot], addition.held);
	return true;
}

bool workspace_whatif_add(const struct workspace *workspace, unsigned slot, const char *name,
			  struct plan_effect *effect, struct error *err)
{
	const struct plan *plan = workspace_plan(workspace);
	struct addition addition;

	if (!find_addition(workspace, plan, slot, name, &addition, err))
		return false;
	*effect =
		plan_whatif_add(plan, slot, addition.id, addition.files.cfg, addition.files.overlay,
				addition.held ? addition.held->stored : NULL);
	return true;
}

static bool move(const struct editor *editor, const struct edit *edit, struct error *err)
{
	const struct plan_board *board = editor->layout->plan->boards[edit->slot];
	const bool foreign = board->stored && board->origin != PLAN_OURS;
	struct layout_slot *slots = editor->layout->slots;

	if (!plan_move(editor->layout->plan, edit->slot, edit->to, err))
		return false;
	if (foreign)
		WARN(editor,
		     "the record of slot %u was written by another utility or from another CFG "
		     "file, and will be made anew for slot %u; whatever this file does not give is "
		     "lost",
		     edit->slot, edit->to);
	slots[edit->to].own = true;
	slots[edit->to].carried = slots[edit->slot].carried;
	return true;
}

static bool remove_board(const struct editor *editor, unsigned slot, struct error *err)
{
	if (slot == 0)
		return error_set(err, ERROR_INPUT,
				 "slot 0 is the system board, which cannot be removed; `ecu add 0 "
				 "ID` replaces it");
	if (!workspace_board_in(editor->workspace, editor->layout, slot, false, err))
		return false;
	plan_remove(editor->layout->plan, slot);
	return true;
}

static bool edit_board(const struct editor *editor, struct plan_board *board,
		       const struct edit *edit, struct error *err)
{
	switch (edit->kind) {
	case EDIT_CHOOSE:
		choose(editor, board, edit);
		return true;
	case EDIT_TOTAL:
		return choose_total(board, edit, err);
	case EDIT_ALTERNATIVE:
		return choose_alternative(board, edit, err);
	case EDIT_UNCHOOSE:
		plan_unchoose(board, edit->setting);
		return true;
	case EDIT_PIN:
		return plan_pin(board, edit->pin, err);
	case EDIT_UNPIN:
		return unpin(board, edit->pin, err);
	case EDIT_OPTION:
		return set_option(editor, board, edit, err);
	case EDIT_MOVE:
		return move(editor, edit, err);
	case EDIT_RELEASE:
		plan_release(board);
		return true;
	default:
		rearrange(editor->layout->plan, board);
		return true;
	}
}

static bool apply(const struct editor *editor, const struct edit *edit, struct error *err)
{
	struct plan *plan = editor->layout->plan;

	editor->layout->slots[edit->slot].own = true;
	switch (edit->kind) {
	case EDIT_MEMORY:
		return plan_set_memory(plan, edit->base_kib, edit->extended_kib, err);
	case EDIT_ADD:
		return add(editor, edit->slot, edit->id, err);
	case EDIT_REMOVE:
		return remove_board(editor, edit->slot, err);
	default:
		return workspace_board_in(editor->workspace, editor->layout, edit->slot, true,
					  err) &&
		       edit_board(editor, plan->boards[edit->slot], edit, err);
	}
}

/* The user is told when an edit first costs a record that only a vendor's utility can make. */
static void warn_of_remade(const struct editor *editor, unsigned slot)
{
	const struct plan *before = workspace_plan(editor->workspace);
	const struct plan *plan = editor->layout->plan;
	const struct plan_board *board = plan->boards[slot];

	if (plan_remakes_record(plan, slot) && !plan_remakes_record(before, slot))
		WARN(editor,
		     "the record of slot %u was written by another utility or from another CFG "
		     "file, and will now be made anew; `ecu diff` shows what changes",
		     slot);
	else if (board && board->stored && board->origin != PLAN_OURS && board->edited &&
		 plan_keeps_record(before, slot) && !before->boards[slot]->edited)
		WARN(editor,
		     "the record of slot %u was written by another utility, so only what you "
		     "change is made anew; `ecu diff` lists it",
		     slot);
}

static void freeze_unpinned(struct plan *plan, const struct edit *edits, size_t count)
{
	struct plan_pin *pins = mem_alloc(count, sizeof(*pins));

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		size_t pin_count = 0;

		for (size_t i = 0; i < count; i++)
			if (edits[i].kind == EDIT_PIN && edits[i].slot == slot)
				pins[pin_count++] = edits[i].pin;
		if (pin_count > 0 && plan->boards[slot])
			plan_freeze_others(plan->boards[slot], pins, pin_count);
	}
	free(pins);
}

bool workspace_edit(struct workspace *workspace, const struct edit *edits, size_t count,
		    unsigned leave, struct edit_result *result, struct error *err)
{
	struct snapshot next = { .edited = true };
	const struct editor editor = { workspace, &next.layout, result };
	uint64_t touched = 0;

	layout_copy(&next.layout, &workspace_now(workspace)->layout);
	for (size_t i = 0; i < count; i++) {
		if (!apply(&editor, &edits[i], err)) {
			snapshot_free(&next);
			return false;
		}
		touched |= PLAN_SLOT_BIT(edits[i].kind == EDIT_MOVE ? edits[i].to : edits[i].slot);
	}
	if (workspace_solved(workspace, NULL))
		freeze_unpinned(next.layout.plan, edits, count);
	if (!workspace_arrange(workspace, &next, 0, leave, result, err))
		return false;
	if (!workspace_admit(workspace, &next, leave, result, err))
		return false;
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		warn_of_remade(&editor, slot);
	result->moved = next.outcome.moved & ~touched;
	return workspace_step(workspace, &next, err);
}
