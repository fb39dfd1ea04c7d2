#include "ecu/screens/editor.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ecu/screens/consent.h"
#include "plan/wording.h"
#include "ui/screen/dialog.h"

#define USUAL_SLOTS 16

const struct plan_board *editor_board(const struct editor *editor, unsigned slot)
{
	return slot < PLAN_SLOTS ? workspace_plan(editor->workspace)->boards[slot] : NULL;
}

bool editor_in_conflict(const struct editor *editor)
{
	return workspace_outcome(editor->workspace)->verdict != PLAN_SOLVED;
}

char *editor_conflict_cause(const struct plan_outcome *outcome)
{
	const char *message = outcome->message;
	const char *end = strstr(message, PLAN_NEXT_STEP);
	char *cause = mem_strndup(message, end ? (size_t)(end - message) : strlen(message));
	char *sentence = text_sentence(cause);

	free(cause);
	return sentence;
}

bool editor_has_slot(const struct editor *editor, unsigned slot)
{
	const struct plan *plan = workspace_plan(editor->workspace);
	const struct plan_board *board = plan->boards[0];
	const struct cfg_system *system = board && board->cfg ? board->cfg->system : NULL;

	if (slot == 0 || workspace_slot(editor->workspace, slot).state != SLOT_EMPTY)
		return true;
	return system && system->connector_count ? plan_connector(plan, slot) != NULL
						 : slot < USUAL_SLOTS;
}

/* Appends "slots 3 and 5", with the boards' names after them if `named`. */
static void add_slots(const struct editor *editor, uint64_t slots, bool named, struct buffer *out)
{
	size_t names = 0;

	wording_slots(out, slots);
	for (unsigned slot = 0; named && slot < PLAN_SLOTS; slot++)
		if (slots & PLAN_SLOT_BIT(slot) && editor_board(editor, slot))
			buffer_printf(out, "%s%s", names++ ? "; " : " (",
				      plan_board_name(editor_board(editor, slot)));
	buffer_add_text(out, names ? ")" : "");
}

enum cli_style editor_describe(const struct editor *editor, const struct plan_effect *effect,
			       bool named, struct buffer *out)
{
	if (effect->verdict == PLAN_GAVE_UP) {
		buffer_add_text(out, "too hard to foresee");
		return CLI_WARNING;
	}
	if (effect->verdict == PLAN_CONFLICT) {
		buffer_add_text(out, effect->blockers ? "conflicts with " : "does not fit");
		if (effect->blockers)
			add_slots(editor, effect->blockers, named, out);
		return CLI_BAD;
	}
	if (editor_in_conflict(editor)) {
		buffer_add_text(out, "ends the conflict");
		return CLI_GOOD;
	}
	if (effect->function_count == 1)
		buffer_printf(out, "moves %s", effect->function);
	else if (effect->function_count > 1)
		buffer_printf(out, "moves %zu other functions", effect->function_count);
	if (effect->moves & ~effect->disables) {
		buffer_add_text(out, out->size ? " and " : "moves ");
		add_slots(editor, effect->moves & ~effect->disables, named, out);
	}
	if (effect->disables) {
		buffer_printf(out, "%sswitches off part of ", out->size ? ", and " : "");
		add_slots(editor, effect->disables, named, out);
	}
	return CLI_WARNING;
}

void editor_mark(const struct editor *editor, struct tui_menu *menu, struct tui_item *item,
		 const struct plan_effect *effect)
{
	struct buffer brief = { 0 };
	struct buffer full = { 0 };

	item->note_style = editor_describe(editor, effect, false, &brief);
	editor_describe(editor, effect, true, &full);
	if (brief.size)
		item->note = arena_strdup(&menu->arena, buffer_text(&brief));
	if (full.size > brief.size)
		item->help = arena_printf(&menu->arena, "This %s.\n%s", buffer_text(&full),
					  item->help ? item->help : "");
	buffer_free(&brief);
	buffer_free(&full);
}

/* Says how a change went, and ends `result`. Returns `ok`. */
static bool report(struct editor *editor, bool ok, struct edit_result *result,
		   const struct error *err)
{
	struct buffer moved = { 0 };

	if (!ok)
		tui_tell_error("Nothing was changed", err);
	if (ok && result->moved) {
		add_slots(editor, result->moved, true, &moved);
		tui_say(CLI_WARNING, "That moved %s.", buffer_text(&moved));
	}
	for (size_t i = 0; ok && i < result->warning_count; i++) {
		char *sentence = text_sentence(result->warnings[i]);

		tui_say(CLI_WARNING, "%s", sentence);
		free(sentence);
	}
	buffer_free(&moved);
	edit_result_free(result);
	return ok;
}

/* The user has already been shown that the stored boards in `marked` would move. */
static bool change_marked(struct editor *editor, editor_changer *change, const void *context,
			  uint64_t marked)
{
	const bool was_in_conflict = editor_in_conflict(editor);
	struct edit_result result = { 0 };
	struct error err;
	bool ok = change(editor->workspace, context, EDIT_ASK_FIRST, &result, &err);

	if (!ok && (result.moves.count > 0 || result.refusal.verdict != PLAN_SOLVED)) {
		const bool agreed = result.moves.stored && !(result.moves.stored & ~marked) &&
				    !result.moves.frozen;
		const unsigned leave = agreed ? EDIT_MAKE_WAY : consent_ask(&result);

		edit_result_free(&result);
		if (leave == 0)
			return false;
		ok = change(editor->workspace, context, leave, &result, &err);
	}
	if (ok && was_in_conflict && !editor_in_conflict(editor))
		tui_say(CLI_GOOD, "The conflict is gone. Press s to save.");
	return report(editor, ok, &result, &err);
}

bool editor_change(struct editor *editor, editor_changer *change, const void *context)
{
	return change_marked(editor, change, context, 0);
}

struct edits {
	const struct edit *items;
	size_t count;
};

static bool make_edits(struct workspace *workspace, const void *context, unsigned leave,
		       struct edit_result *result, struct error *err)
{
	const struct edits *edits = context;

	return workspace_edit(workspace, edits->items, edits->count, leave, result, err);
}

bool editor_apply(struct editor *editor, const struct edit *edits, size_t count)
{
	return editor_change(editor, make_edits, &(struct edits){ edits, count });
}

bool editor_apply_marked(struct editor *editor, const struct edit *edit,
			 const struct plan_effect *effect)
{
	/* While there is a conflict, a mark says only that it would end. */
	const uint64_t marked = editor_in_conflict(editor) ? 0 : effect->moves;

	return change_marked(editor, make_edits, &(struct edits){ edit, 1 }, marked);
}

static void step(struct editor *editor, bool back)
{
	struct workspace *workspace = editor->workspace;
	struct error err;

	if (!(back ? workspace_can_undo(workspace) : workspace_can_redo(workspace)))
		tui_say(CLI_PLAIN, "There is nothing to %s.", back ? "undo" : "redo");
	else if (back ? workspace_undo(workspace, &err) : workspace_redo(workspace, &err))
		tui_say(CLI_PLAIN, "%s", back ? "Undone." : "Redone.");
	else
		tui_say_error(&err);
}

void editor_handle(struct editor *editor, uint32_t key, unsigned slot)
{
	if (key == TUI_CTRL('R'))
		screen_resources(editor, slot);
	else if (key == 's')
		screen_save(editor);
	else if (key == 'f')
		screen_fix(editor);
	else if (key == 'u' || key == 'r')
		step(editor, key == 'u');
}
