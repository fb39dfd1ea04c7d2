/* The first screen: the system board and its slots. */
#include <stdlib.h>

#include "base/text.h"
#include "ecu/draft.h"
#include "ecu/screens/editor.h"
#include "plan/placement.h"
#include "ui/screen/dialog.h"
#include "ui/screen/pager.h"

#define SIDE_BY_SIDE 124
#define LEAST_DETAIL_ROWS 7
#define MOST_CONFLICT_ROWS 6
#define STATE_WIDTH 11
#define MOST_NAME_WIDTH 48
#define LEAST_USES_WIDTH 16

struct slots {
	struct editor *editor;
	unsigned numbers[PLAN_SLOTS];
	struct tui_list list;
	struct tui_view view;
};

static const struct {
	enum cli_style style;
	const char *meaning;
} states[] = {
	[SLOT_EMPTY] = { CLI_DIM, "An empty slot. Press a to add a board: an ISA card has no ID to "
				  "be found by, so it must be added by hand." },
	[SLOT_STORED] = { CLI_GOOD, NULL },
	[SLOT_CHANGED] = { CLI_WARNING, NULL },
	[SLOT_NEW] = { CLI_WARNING, NULL },
	[SLOT_NO_FILE] = { CLI_BAD, NULL },
	[SLOT_MISMATCH] = { CLI_BAD, "Another board is in this slot. Press a to take that one." },
	[SLOT_ABSENT] = { CLI_BAD, "Nothing answers in this slot. Fit the board, or press m if it "
				   "has moved, or d if it is gone." },
	[SLOT_REMOVED] = { CLI_WARNING, "Removed from the draft, so a save leaves it with no "
					"record. Press a to add it again." },
};

/* The first is listed only during a conflict. */
static const struct tui_binding keys[] = {
	{ 'f', "Fix conflict", "list the ways out of a conflict" },
	{ TUI_ENTER, "Open", "see and change the board's settings" },
	EDITOR_KEY_RESOURCES,
	EDITOR_KEY_SAVE,
	{ 'a', "Add", "put a board in this slot, from the library of CFG files" },
	{ 't', "Tools", "build sheet, export, import, memory, and starting again" },
	{ 'm', "Move", "take the board, with its settings, to another slot" },
	{ 'd', "Remove", "take the board out of the draft" },
	EDITOR_KEYS_UNDO,
	{ 'h', "History", "see earlier saves, and go back to one" },
	{ 0 },
};

static unsigned selected(const struct slots *slots)
{
	return slots->numbers[slots->list.cursor];
}

/* Lists the slots that there are now, with the cursor on or near `wanted`. */
static void gather(struct slots *slots, unsigned wanted)
{
	slots->list.count = 0;
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		if (!editor_has_slot(slots->editor, slot))
			continue;
		if (slot <= wanted)
			slots->list.cursor = slots->list.count;
		slots->numbers[slots->list.count++] = slot;
	}
}

static void draw_columns(struct tui_area *row, enum cli_style style, const char *slot,
			 const char *kind, const char *id, const char *name)
{
	tui_cell(row, 4, style, "%4s", slot);
	tui_cell(row, 6, style == CLI_HEADING ? style : CLI_DIM, "%s", kind);
	tui_cell(row, EISA_ID_TEXT_SIZE - 1, style, "%s", id);
	tui_cell(row, MIN(row->width - STATE_WIDTH - 2, MOST_NAME_WIDTH), style, "%s", name);
}

static void draw_uses(const struct plan *plan, unsigned slot, struct tui_area row)
{
	struct buffer text = { 0 };
	struct plan_view view;

	plan_view(plan, slot, &view);
	words_board_resources(&text, &view);
	tui_print(&row, CLI_DIM, "%s", buffer_text(&text));
	plan_view_free(&view);
	buffer_free(&text);
}

static void draw_row(void *context, size_t index, struct tui_area row)
{
	const struct slots *slots = context;
	const struct workspace *workspace = slots->editor->workspace;
	const unsigned slot = slots->numbers[index];
	const struct plan_board *board = editor_board(slots->editor, slot);
	const struct cfg_connector *connector = plan_connector(workspace_plan(workspace), slot);
	const struct slot_status status = workspace_slot(workspace, slot);
	struct phrase number;

	text_format(number.text, sizeof(number.text), "%u", slot);
	draw_columns(&row, board ? CLI_PLAIN : CLI_DIM, number.text,
		     slot == 0	 ? "system"
		     : connector ? cfg_slot_kind_name(connector->type.kind)
				 : "",
		     board ? board->id : status.present_id, board ? plan_board_name(board) : "");
	if (workspace_outcome(workspace)->clashing & PLAN_SLOT_BIT(slot))
		tui_cell(&row, STATE_WIDTH, CLI_BAD, "CONFLICT");
	else
		tui_cell(&row, STATE_WIDTH, states[status.state].style, "%s",
			 slot_state_name(status.state));
	if (board && row.width >= LEAST_USES_WIDTH)
		draw_uses(workspace_plan(workspace), slot, row);
}

static void describe_functions(const struct editor *editor, unsigned slot, struct page *page)
{
	struct plan_view view;

	plan_view(workspace_plan(editor->workspace), slot, &view);
	for (size_t i = 0; i < view.function_count; i++) {
		const struct plan_function *function = &view.functions[i];
		const bool hidden = function->cfg && function->cfg->show != CFG_SHOW_YES;
		const char *choice = words_choice_name(function);
		struct buffer resources = { 0 };

		words_resources(&resources, function, true);
		if (resources.size || (*choice && !hidden)) {
			page_add(page, CLI_DIM, "-\t");
			page_add(page, CLI_PLAIN, "%s%s%s", function->name,
				 *function->name && *choice ? ": " : "", choice);
			page_add(page, CLI_HEADING, "  %s\n", buffer_text(&resources));
		}
		buffer_free(&resources);
	}
	plan_view_free(&view);
}

static void describe_placement(const struct editor *editor, unsigned slot, struct page *page)
{
	struct placement_messages messages = { 0 };

	if (!editor_in_conflict(editor))
		placement_check(workspace_plan(editor->workspace), PLAN_SLOT_BIT(slot), &messages);
	for (size_t i = 0; i < messages.count; i++)
		page_add_sentence(page, messages.items[i].warning ? CLI_WARNING : CLI_PLAIN,
				  messages.items[i].message);
	placement_messages_free(&messages);
}

static void draw_details(const struct slots *slots, struct tui_area area)
{
	const unsigned slot = selected(slots);
	const struct plan_board *board = editor_board(slots->editor, slot);
	const struct slot_status status = workspace_slot(slots->editor->workspace, slot);
	const char *marking = words_slot_marking(workspace_plan(slots->editor->workspace), slot);
	struct page page = { 0 };

	if (marking)
		page_add(&page, CLI_HEADING, "This slot is marked \"%s\".\n", marking);
	if (states[status.state].meaning)
		page_add(&page, states[status.state].style, "%s\n", states[status.state].meaning);
	if (*status.file_problem)
		page_add_sentence(&page, CLI_WARNING, status.file_problem);
	describe_placement(slots->editor, slot, &page);
	if (board)
		describe_functions(slots->editor, slot, &page);
	if (page.text.size == 0)
		page_add(&page, CLI_DIM, "%s",
			 editor_in_conflict(slots->editor)
				 ? "Its settings are worked out once the conflict is gone."
				 : "It has no settings, and takes no resources.");
	tui_page_draw(&page, tui_frame(area, board ? plan_board_name(board) : NULL));
	page_free(&page);
}

static void draw_conflict(const struct editor *editor, struct tui_area *body)
{
	struct page page = { 0 };
	char *cause = editor_conflict_cause(workspace_outcome(editor->workspace));

	page_add(&page, CLI_BAD, "%s", cause);
	free(cause);

	const int rows = MIN(tui_page_rows(&page, tui_popup_width(*body, body->width)),
			     MIN(MOST_CONFLICT_ROWS, body->height / 4));

	tui_page_draw(&page,
		      tui_frame(tui_take_top(body, rows + 2), "Conflict: press f to fix it"));
	page_free(&page);
}

static void draw(void *context, struct tui_area body)
{
	struct slots *slots = context;
	const struct editor *editor = slots->editor;

	gather(slots, selected(slots));
	slots->view.keys = editor_in_conflict(editor) ? keys : keys + 1;
	if (editor_in_conflict(editor))
		draw_conflict(editor, &body);

	const int spare_rows = body.height - (int)slots->list.count - 3;

	if (body.width >= SIDE_BY_SIDE && spare_rows < 2 * LEAST_DETAIL_ROWS)
		draw_details(slots, tui_take_right(&body, body.width * 2 / 5));
	else if (body.height > 2 * LEAST_DETAIL_ROWS)
		draw_details(slots, tui_take_bottom(&body, MAX(spare_rows, LEAST_DETAIL_ROWS)));

	struct tui_area inside = tui_frame(
		body, workspace_unsaved(editor->workspace) ? "Slots: not saved yet" : "Slots");
	struct tui_area headings = tui_take_top(&inside, 1);

	tui_take_left(&headings, TUI_LIST_MARGIN);
	draw_columns(&headings, CLI_HEADING, "Slot", "Kind", "ID", "Board");
	tui_cell(&headings, STATE_WIDTH, CLI_HEADING, "State");
	if (headings.width >= LEAST_USES_WIDTH)
		tui_print(&headings, CLI_HEADING, "Uses");
	tui_list_draw(&slots->list, inside);
}

static bool handle(void *context, const struct tui_event *event)
{
	struct slots *slots = context;
	struct editor *editor = slots->editor;
	const bool opened = tui_list_handle(&slots->list, event);
	const unsigned slot = selected(slots);

	if (opened && editor_board(editor, slot))
		screen_board(editor, slot);
	else if (opened || event->key == 'a')
		gather(slots, screen_add(editor, slot));
	else if (event->key == 'm')
		gather(slots, screen_move(editor, slot));
	else if (event->key == 'd' || event->key == TUI_DELETE)
		screen_remove(editor, slot);
	else if (event->key == 'h')
		screen_history(editor);
	else if (event->key == 't')
		screen_tools(editor);
	else
		editor_handle(editor, event->key, slot);
	return (event->key == TUI_EXIT || event->key == 'q') && screen_leave(editor);
}

static unsigned first_in_conflict(const struct editor *editor)
{
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (workspace_outcome(editor->workspace)->clashing & PLAN_SLOT_BIT(slot))
			return slot;
	return 0;
}

static void tell_notices(const struct workspace *workspace)
{
	size_t count;
	const char *const *notices = workspace_notices(workspace, &count);
	struct page page = { 0 };

	for (size_t i = 0; i < count; i++) {
		page_add(&page, CLI_PLAIN, "%s", i ? "\n" : "");
		page_add_sentence(&page, CLI_PLAIN, notices[i]);
	}
	if (count)
		tui_tell("About this machine", &page);
	page_free(&page);
}

bool ecu_screens(struct cli *cli, struct error *err)
{
	struct editor editor = { cli, draft_open(cli, err) };
	struct slots slots = { &editor, .list = { .draw_row = draw_row, .context = &slots } };

	slots.view = (struct tui_view){
		.title = "EISA configuration",
		.help = "These are the machine's slots. Edits go to a draft, which is kept when "
			"you leave; the machine is written only when you save.\n\n"
			"A board is \"stored\" if the machine holds its settings, and \"new\" or "
			"\"changed\" until they are saved.",
		.draw = draw,
		.handle = handle,
		.context = &slots,
	};

	const bool ok = editor.workspace && tui_open(cli, err);

	if (ok) {
		gather(&slots, first_in_conflict(&editor));
		tui_push(&slots.view);
		tell_notices(editor.workspace);
		tui_pop();
		tui_say_earlier_warnings();
		tui_run(&slots.view);
		tui_close();
	}
	workspace_close(editor.workspace);
	return ok;
}
