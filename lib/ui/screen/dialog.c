#include "ui/screen/dialog.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ui/screen/pager.h"
#include "ui/screen/view.h"

#define POPUP_WIDTH 72
#define FIELD_WIDTH 32
#define BUTTON_FRAME 4

struct state {
	const struct tui_dialog *dialog;
	struct tui_pager pager;
	struct tui_area places[TUI_MOST_BUTTONS];
	int count;
	int selected;
	struct tui_binding keys[4];
};

static void draw_buttons(struct state *state, struct tui_area row)
{
	for (int i = 0; i < state->count; i++) {
		const char *label = state->dialog->buttons[i];
		const bool selected = i == state->selected;
		struct tui_area place = tui_take_left(&row, (int)strlen(label) + BUTTON_FRAME);

		state->places[i] = place;
		tui_print(&place, CLI_PLAIN, "%c %s %c", selected ? '>' : '[', label,
			  selected ? '<' : ']');
		if (selected)
			tui_highlight(state->places[i]);
		tui_take_left(&row, 2);
	}
}

static void list_keys(struct state *state)
{
	struct tui_binding *next = state->keys;

	*next++ = (struct tui_binding){ TUI_ENTER,
					state->count	       ? "Choose"
					: state->dialog->field ? "Done"
							       : "Close",
					NULL };
	if (state->count)
		*next++ = (struct tui_binding){ TUI_TAB, "Next", NULL };
	if (state->pager.rows > state->pager.height)
		*next++ = (struct tui_binding){ TUI_PAGE_DOWN, "Read on", NULL };
	next->key = TUI_NO_KEY;
}

static void draw(void *context, struct tui_area body)
{
	struct state *state = context;
	const struct tui_dialog *dialog = state->dialog;
	const int answer_rows = state->count || dialog->field ? 2 : 0;

	if (dialog->full_screen) {
		tui_take_top(&body, 1);
		tui_take_left(&body, 1);
		tui_take_right(&body, 2);
	} else {
		const int rows = tui_page_rows(dialog->page, tui_popup_width(body, POPUP_WIDTH));

		body = tui_popup(body, rows + answer_rows, POPUP_WIDTH, dialog->title);
	}

	struct tui_area answer = tui_row(tui_take_bottom(&body, answer_rows), 1);

	tui_pager_draw(&state->pager, dialog->page, body);
	if (dialog->field) {
		tui_print(&answer, CLI_HEADING, "%s ", dialog->prompt);
		tui_field_draw(dialog->field, tui_take_left(&answer, FIELD_WIDTH), true);
	}
	draw_buttons(state, answer);
	list_keys(state);
}

static bool press(struct state *state, const struct tui_event *event)
{
	for (int i = 0; i < state->count; i++) {
		const int letter = tolower((unsigned char)state->dialog->buttons[i][0]);

		if (event->key == TUI_CLICK
			    ? tui_contains(state->places[i], event->y, event->x)
			    : event->key < 0x80 && tolower((int)event->key) == letter) {
			state->selected = i;
			return true;
		}
	}
	return false;
}

static bool handle(void *context, const struct tui_event *event)
{
	struct state *state = context;
	const uint32_t key = event->key;

	if (key == TUI_ENTER)
		return true;
	if (state->dialog->field && tui_field_handle(state->dialog->field, key))
		return false;
	if (tui_pager_handle(&state->pager, key) || state->count == 0)
		return false;
	if (key == TUI_RIGHT || key == TUI_DOWN || key == TUI_TAB)
		state->selected = (state->selected + 1) % state->count;
	if (key == TUI_LEFT || key == TUI_UP || key == TUI_BACK_TAB)
		state->selected = (state->selected + state->count - 1) % state->count;
	return press(state, event);
}

int tui_ask(const struct tui_dialog *dialog)
{
	struct state state = { .dialog = dialog, .selected = dialog->usual };

	while (state.count < TUI_MOST_BUTTONS && dialog->buttons[state.count])
		state.count++;

	struct tui_view view = {
		.title = dialog->full_screen ? dialog->title : NULL,
		.keys = state.keys,
		.escape_label = state.count || dialog->field ? "Cancel" : NULL,
		.takes_text = dialog->field != NULL,
		.draw = draw,
		.handle = handle,
		.context = &state,
	};

	return tui_run(&view) ? state.selected : TUI_CANCELLED;
}

void tui_tell(const char *title, const struct page *page)
{
	tui_ask(&(struct tui_dialog){ .title = title, .page = page });
}

void tui_read_page(const char *title, const struct page *page)
{
	tui_ask(&(struct tui_dialog){ .title = title, .page = page, .full_screen = true });
}

bool tui_tell_error(const char *title, const struct error *err)
{
	struct page page = { 0 };

	page_add_sentence(&page, CLI_PLAIN, err->message);
	tui_tell(title, &page);
	page_free(&page);
	return false;
}

bool tui_confirm(const char *title, const struct page *page, const char *word)
{
	struct tui_field field = { 0 };
	char *prompt = mem_printf("Type %s to go ahead:", word);
	const struct tui_dialog dialog = {
		.title = title, .page = page, .prompt = prompt, .field = &field
	};
	bool agreed = false;

	while (!agreed && tui_ask(&dialog) != TUI_CANCELLED) {
		agreed = text_equal(field.text, word);
		if (!agreed)
			tui_say(CLI_BAD, "That is not %s, so nothing was done. Esc goes back.",
				word);
		tui_field_set(&field, "");
	}
	free(prompt);
	return agreed;
}
