#include "ecu/screens/pins.h"

#include <stdlib.h>

#include "ecu/parse.h"
#include "ecu/screens/editor.h"
#include "layout/layout.h"
#include "ui/screen/dialog.h"

struct offers {
	struct tui_menu menu;
	struct edit *edits; /* one for each item */
	size_t count;
};

static bool holds(const struct plan_resource *resource, struct plan_pin pin)
{
	return pin.kind == resource->kind && pin.value >= resource->first &&
	       pin.value <= resource->last;
}

static void offer(const struct editor *editor, struct offers *offers,
		  const struct plan_map_row *row, unsigned slot, struct plan_pin pin)
{
	const struct plan_effect effect =
		plan_whatif_pin(workspace_plan(editor->workspace), slot, pin);
	const struct phrase value = plan_range_text(pin.kind, pin.value, pin.value);
	const char *kind = plan_kind_name(pin.kind);
	const bool present = row->use == PLAN_HELD && pin.value == row->resource.first;
	struct tui_item *item =
		row->use == PLAN_HELD
			? tui_menu_add(&offers->menu, "(%c) %s %s", present ? '*' : ' ', kind,
				       value.text)
			: tui_menu_add(&offers->menu, "%s %s to slot %u, %s", kind, value.text,
				       slot, plan_board_name(editor_board(editor, slot)));

	editor_mark(editor, &offers->menu, item, &effect);
	if (present)
		offers->menu.cursor = offers->count;
	*ARENA_APPEND(&offers->menu.arena, offers->edits, offers->count) =
		(struct edit){ .kind = EDIT_PIN, .slot = slot, .pin = pin };
}

static void offer_board(const struct editor *editor, struct offers *offers,
			const struct plan_map_row *row, unsigned slot)
{
	const struct plan_board *board = editor_board(editor, slot);
	uint32_t values[PLAN_MAX_PIN_VALUES];
	const size_t count =
		board && board->cfg ? plan_pin_values(board, row->resource.kind, values) : 0;

	for (size_t i = 0; i < count; i++) {
		const struct plan_pin pin = { .kind = row->resource.kind, .value = values[i] };

		if (row->use == PLAN_HELD ? slot == row->slot : holds(&row->resource, pin))
			offer(editor, offers, row, slot, pin);
	}
}

/* A range fixes the size too, which the offers leave to the solver. */
static void pin_range(struct editor *editor, const struct plan_map_row *row)
{
	const struct plan_resource *resource = &row->resource;
	struct edit edit = { .kind = EDIT_PIN, .slot = row->slot };
	struct tui_field typed = { 0 };
	struct page page = { 0 };
	const struct tui_dialog dialog = {
		.title = "Pin a range", .page = &page, .prompt = "Range:", .field = &typed
	};
	struct error err;

	page_add(&page, CLI_PLAIN, "Give its first and last address. It is now %s.\n",
		 plan_range_text(resource->kind, resource->first, resource->last).text);
	for (bool done = false; !done && tui_ask(&dialog) != TUI_CANCELLED;) {
		char *text = mem_printf("%s=%s", layout_kind_key(resource->kind), typed.text);

		done = parse_pin(text, &edit.pin, &err) ? editor_apply(editor, &edit, 1)
							: tui_say_error(&err);
		free(text);
	}
	page_free(&page);
}

void screen_pin(struct editor *editor, struct plan_map_row row)
{
	const bool held = row.use == PLAN_HELD;
	struct offers offers = {
		.menu = { .title = "Pin it to a board",
			  .help = "A pinned resource stays with its board, and other boards are "
				  "moved to make room. Each line has been tried, and says beside "
				  "it if it would conflict or move another board." },
	};

	if (row.use == PLAN_RESERVED) {
		tui_say(CLI_PLAIN, "The PC itself uses that.");
		return;
	}
	if (held)
		offers.menu.title =
			arena_printf(&offers.menu.arena, "Pin slot %u, %s, to", row.slot,
				     plan_board_name(editor_board(editor, row.slot)));
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (!held || slot == row.slot)
			offer_board(editor, &offers, &row, slot);
	if (held && offers.count && row.resource.kind >= CFG_PORT)
		tui_menu_add(&offers.menu, "    A range, to fix the size too...");

	const bool picked = tui_menu_run(&offers.menu);

	if (offers.count == 0)
		tui_say(CLI_PLAIN, "%s",
			held ? "That board's CFG file is missing or offers nothing to pin."
			     : "No board here can use that.");
	else if (picked && offers.menu.cursor == offers.count)
		pin_range(editor, &row);
	else if (picked)
		editor_apply(editor, &offers.edits[offers.menu.cursor], 1);
	tui_menu_free(&offers.menu);
}

void screen_unpin(struct editor *editor, struct plan_map_row row)
{
	const struct plan_board *board =
		row.use == PLAN_HELD ? editor_board(editor, row.slot) : NULL;

	for (size_t i = 0; board && i < board->pin_count; i++) {
		const struct edit edit = { .kind = EDIT_UNPIN,
					   .slot = row.slot,
					   .pin = board->pins[i] };

		if (holds(&row.resource, edit.pin)) {
			editor_apply(editor, &edit, 1);
			return;
		}
	}
	tui_say(CLI_PLAIN, "That is not pinned.");
}
