#include "ecu/screens/pins.h"

#include <stdlib.h>

#include "ecu/parse.h"
#include "ecu/screens/editor.h"
#include "ui/screen/dialog.h"

struct offer {
	struct edit edit;
	struct plan_effect effect;
};

struct offers {
	struct tui_menu menu;
	struct offer *items; /* one for each item of the menu */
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
	const struct plan_board *board = editor_board(editor, slot);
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
				       slot, plan_pin_function_name(board, pin));

	item->help = arena_printf(&offers->menu.arena, "For \"%s\" of %s.",
				  plan_pin_function_name(board, pin), plan_board_name(board));
	editor_mark(editor, &offers->menu, item, &effect);
	if (present)
		offers->menu.cursor = offers->count;
	*ARENA_APPEND(&offers->menu.arena, offers->items, offers->count) =
		(struct offer){ { .kind = EDIT_PIN, .slot = slot, .pin = pin }, effect };
}

static void offer_function(const struct editor *editor, struct offers *offers,
			   const struct plan_map_row *row, unsigned slot, uint32_t function)
{
	struct plan_pin pin = { .kind = row->resource.kind, .function = function };
	uint32_t values[PLAN_MAX_PIN_VALUES];
	const size_t count =
		plan_pin_values(editor_board(editor, slot), function, pin.kind, values);

	for (size_t i = 0; i < count; i++) {
		pin.value = values[i];
		if (row->use == PLAN_HELD || holds(&row->resource, pin))
			offer(editor, offers, row, slot, pin);
	}
}

static void offer_all(const struct editor *editor, struct offers *offers,
		      const struct plan_map_row *row)
{
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *board = editor_board(editor, slot);

		for (uint32_t i = 0; board && board->cfg && i < board->cfg->setting_count; i++)
			offer_function(editor, offers, row, slot, i + 1);
	}
}

static bool pin_typed(struct editor *editor, const struct plan_map_row *row, const char *text)
{
	struct edit edit = { .kind = EDIT_PIN,
			     .slot = row->slot,
			     .pin = { .kind = row->resource.kind, .function = row->function } };
	struct address_hint hint;
	struct error err;
	const bool done = parse_pin_value(text, &edit.pin, &hint, &err)
				  ? editor_apply(editor, &edit, 1)
				  : tui_say_error(&err);

	if (done)
		tui_say(CLI_PLAIN, "Pinned %s.", plan_pin_text(edit.pin).text);
	if (*hint.text) {
		char *sentence = text_sentence(hint.text);

		tui_say(CLI_WARNING, "%s", sentence);
		free(sentence);
	}
	return done;
}

/* A range fixes the size too, which the offers leave to the solver. */
static void pin_range(struct editor *editor, const struct plan_map_row *row)
{
	const struct plan_resource *resource = &row->resource;
	struct tui_field typed = { 0 };
	struct page page = { 0 };
	const struct tui_dialog dialog = {
		.title = "Pin a range", .page = &page, .prompt = "Range:", .field = &typed
	};

	page_add(&page, CLI_PLAIN, "Give its first and last address. It is now %s.\n",
		 plan_range_text(resource->kind, resource->first, resource->last).text);
	for (bool done = false; !done && tui_ask(&dialog) != TUI_CANCELLED;)
		done = pin_typed(editor, row, typed.text);
	page_free(&page);
}

void screen_pin(struct editor *editor, struct plan_map_row row)
{
	const bool held = row.use == PLAN_HELD;
	struct offers offers = {
		.menu = { .title = "Pin it to a function",
			  .help = "A pinned resource stays with its function, and other boards are "
				  "moved to make room. Each line has been tried, and says beside "
				  "it if it would conflict or move another board or function." },
	};

	if (row.use == PLAN_RESERVED) {
		tui_say(CLI_PLAIN, "The PC itself uses that.");
		return;
	}
	if (!held) {
		offer_all(editor, &offers, &row);
	} else if (row.function) {
		offers.menu.title = arena_printf(&offers.menu.arena, "Pin slot %u, %s, to",
						 row.slot, row.holder);
		offer_function(editor, &offers, &row, row.slot, row.function);
	}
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
		editor_apply_marked(editor, &offers.items[offers.menu.cursor].edit,
				    &offers.items[offers.menu.cursor].effect);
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

		if (holds(&row.resource, edit.pin) &&
		    plan_pin_belongs_to(board, edit.pin, row.function)) {
			editor_apply(editor, &edit, 1);
			return;
		}
	}
	tui_say(CLI_PLAIN, "That is not pinned.");
}
