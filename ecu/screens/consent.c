#include "ecu/screens/consent.h"

#include <stdlib.h>

#include "ecu/screens/editor.h"
#include "ui/screen/dialog.h"

struct question {
	struct tui_dialog dialog;
	unsigned leaves[TUI_MOST_BUTTONS];
	size_t button_count;
};

static void add_button(struct question *question, const char *label, unsigned leave)
{
	question->dialog.buttons[question->button_count] = label;
	question->leaves[question->button_count++] = leave;
}

static void add_moves(struct page *page, const struct plan_moves *moves)
{
	for (size_t i = 0; i < moves->count; i++) {
		const struct plan_move *move = &moves->items[i];

		if (i == 0 || move[-1].slot != move->slot)
			page_add(page, CLI_HEADING, "Slot %u would move: %s\n", move->slot,
				 move->board);
		page_add(page, CLI_PLAIN, "  -\t%s: %s -> %s\n", move->function, move->before,
			 move->after);
	}
}

static void add_conflict(struct page *page, const struct edit_result *refused)
{
	char *cause = editor_conflict_cause(&refused->refusal);

	page_add(page, CLI_PLAIN, "%s%s\n", refused->moves.count ? "\nIf nothing moves: " : "",
		 cause);
	page_add(page, CLI_DIM,
		 "\nYou may keep this and change another board instead. Nothing can be saved until "
		 "the conflict is gone.\n");
	free(cause);
}

static const char *title_of(const struct edit_result *refused)
{
	if (refused->refusal.verdict == PLAN_SOLVED)
		return refused->moves.stored ? "That would move stored boards"
					     : "That would move other functions";
	return refused->moves.count ? "That would conflict, unless others move"
				    : "That would conflict";
}

unsigned consent_ask(const struct edit_result *refused)
{
	struct page page = { 0 };
	struct question question = { .dialog = { .title = title_of(refused), .page = &page } };
	int answer;

	add_button(&question, "Back", 0);
	add_moves(&page, &refused->moves);
	if (refused->moves.count > 0)
		add_button(&question, "Move them", EDIT_MAKE_WAY);
	if (refused->refusal.verdict != PLAN_SOLVED) {
		add_conflict(&page, refused);
		add_button(&question, refused->moves.count ? "Keep the conflict" : "Keep it",
			   EDIT_MAY_CONFLICT);
	} else if (refused->moves_optional) {
		page_add(&page, CLI_DIM,
			 "\nIf they are kept in place, a function is switched off.\n");
		add_button(&question, "Keep them in place", EDIT_MAY_CONFLICT);
	}
	answer = tui_ask(&question.dialog);
	page_free(&page);
	return answer == TUI_CANCELLED ? 0 : question.leaves[answer];
}
