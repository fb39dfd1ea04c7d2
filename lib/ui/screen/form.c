#include "ui/screen/form.h"

#include <string.h>

#include "base/text.h"
#include "ui/screen/list.h"
#include "ui/screen/pager.h"
#include "ui/screen/picker.h"
#include "ui/screen/view.h"

#define HELP_ROWS 4
#define TEXT_WIDTH 16
#define LEAST_HINT 24
#define NO_VALUE "auto"

/* The list's last row is the button. */
struct state {
	struct tui_form *form;
	struct tui_list list;
	int label_width;
	struct tui_binding keys[4];
};

static struct tui_entry *selected(const struct state *state)
{
	const struct tui_form *form = state->form;

	return state->list.cursor < form->count ? &form->entries[state->list.cursor] : NULL;
}

static bool is_value(const struct tui_entry *entry, const char *choice)
{
	const size_t length = strcspn(choice, "|");

	return strlen(entry->value.text) == length && !strncmp(entry->value.text, choice, length);
}

/* The choice after this one, or NULL. */
static const char *next_choice(const char *choice)
{
	const char *bar = strchr(choice, '|');

	return bar ? bar + 1 : NULL;
}

static void draw_choices(const struct tui_entry *entry, struct tui_area *row)
{
	for (const char *choice = entry->choices; choice; choice = next_choice(choice)) {
		const int length = (int)strcspn(choice, "|");

		tui_print(row, CLI_PLAIN, "(%c) %.*s  ", is_value(entry, choice) ? '*' : ' ',
			  length ? length : (int)strlen(NO_VALUE), length ? choice : NO_VALUE);
	}
}

static void draw_row(void *context, size_t index, struct tui_area row)
{
	const struct state *state = context;

	if (index == state->form->count) {
		tui_print(&row, CLI_HEADING, "[ %s ]", state->form->button);
		return;
	}

	const struct tui_entry *entry = &state->form->entries[index];

	tui_cell(&row, state->label_width, CLI_PLAIN, "%s", entry->label);

	const int start = row.x;

	if (entry->kind == TUI_ENTRY_CHOICE)
		draw_choices(entry, &row);
	else
		tui_field_draw(
			&entry->value,
			tui_take_left(&row, entry->kind == TUI_ENTRY_FILE ? row.width : TEXT_WIDTH),
			index == state->list.cursor);
	tui_take_left(&row, start + TEXT_WIDTH + 2 - row.x);
	if (row.width >= LEAST_HINT)
		tui_print(&row, CLI_DIM, "%s", entry->help);
}

/* Only those that do something on the selected line. */
static void list_keys(struct state *state)
{
	const struct tui_entry *entry = selected(state);
	struct tui_binding *next = state->keys;

	*next++ = (struct tui_binding){ TUI_ENTER, entry ? "Next" : state->form->button,
					"go to the next line; on the button, go ahead" };
	if (entry && entry->kind == TUI_ENTRY_CHOICE)
		*next++ = (struct tui_binding){ ' ', "Change",
						"take the next choice; so do + and -" };
	if (entry && entry->kind == TUI_ENTRY_FILE)
		*next++ = (struct tui_binding){ TUI_CTRL('O'), "Files", "look for the file" };
	if (entry)
		*next++ = (struct tui_binding){ TUI_CTRL('G'), state->form->button,
						"go ahead, from any line" };
	next->key = TUI_NO_KEY;
}

static void draw(void *context, struct tui_area body)
{
	struct state *state = context;
	const struct tui_entry *entry = selected(state);
	const struct tui_area under = tui_frame(tui_take_bottom(&body, HELP_ROWS), NULL);
	struct tui_area inside = tui_frame(body, NULL);
	struct page about = { 0 };
	struct page help = { 0 };
	int about_rows;

	page_add(&about, CLI_PLAIN, "%s", state->form->about);
	about_rows = MIN(tui_page_rows(&about, inside.width), inside.height / 2);
	/* The blank row and a one-line summary are left out if all the entries then fit. */
	if (about_rows > 1 || (size_t)inside.height != state->list.count)
		tui_page_draw(&about, tui_take_top(&inside, about_rows));
	if ((size_t)inside.height != state->list.count)
		tui_take_top(&inside, 1);
	tui_list_draw(&state->list, inside);
	page_add(&help, CLI_PLAIN, "%s",
		 entry ? entry->help
		       : "Enter goes ahead. Up goes to the lines above, to change them.");
	if (entry && entry->kind == TUI_ENTRY_FILE)
		page_add(&help, CLI_DIM, " Type its name, or press Ctrl-O to look for it.");
	tui_page_draw(&help, under);
	page_free(&about);
	page_free(&help);
	list_keys(state);
}

static void step_choice(struct tui_entry *entry, bool forward)
{
	int count = 0;
	int wanted = forward ? 0 : -1;
	const char *choice;

	for (choice = entry->choices; choice; choice = next_choice(choice), count++)
		if (is_value(entry, choice))
			wanted = count + (forward ? 1 : -1);
	wanted = (wanted + count) % MAX(count, 1);
	for (choice = entry->choices; choice; choice = next_choice(choice))
		if (wanted-- == 0)
			text_format(entry->value.text, sizeof(entry->value.text), "%.*s",
				    (int)strcspn(choice, "|"), choice);
}

static bool is_complete(struct state *state)
{
	for (size_t i = 0; i < state->form->count; i++) {
		const struct tui_entry *entry = &state->form->entries[i];

		if (entry->required && !*entry->value.text) {
			state->list.cursor = i;
			tui_say(CLI_BAD, "%s must be filled in.", entry->label);
			return false;
		}
	}
	return true;
}

/* Whether the entry took the key. */
static bool edit(struct tui_entry *entry, uint32_t key)
{
	const bool forward = key == ' ' || key == '+' || key == TUI_RIGHT;

	if (entry->kind == TUI_ENTRY_FILE && key == TUI_CTRL('O')) {
		tui_pick_file(entry->label, &entry->value);
		return true;
	}
	if (entry->kind != TUI_ENTRY_CHOICE)
		return tui_field_handle(&entry->value, key);
	if (!forward && key != '-' && key != TUI_LEFT)
		return false;
	step_choice(entry, forward);
	return true;
}

static bool handle(void *context, const struct tui_event *event)
{
	struct state *state = context;
	struct tui_entry *entry = selected(state);

	if (event->key == TUI_CTRL('G'))
		return is_complete(state);
	if ((entry && edit(entry, event->key)) || !tui_list_handle(&state->list, event))
		return false;
	if (!entry)
		return is_complete(state);
	if (event->key == TUI_CLICK)
		edit(entry, entry->kind == TUI_ENTRY_CHOICE ? '+' : TUI_CTRL('O'));
	else if (entry->kind != TUI_ENTRY_FILE || *entry->value.text || !entry->required ||
		 tui_pick_file(entry->label, &entry->value))
		state->list.cursor++;
	return false;
}

bool tui_form_run(struct tui_form *form)
{
	struct state state = {
		.form = form,
		.list = { .count = form->count + 1,
			  .cursor = form->count,
			  .draw_row = draw_row,
			  .context = &state },
	};
	struct tui_view view = {
		.title = form->title,
		.help = form->help,
		.keys = state.keys,
		.escape_label = "Cancel",
		.takes_text = true,
		.draw = draw,
		.handle = handle,
		.context = &state,
	};

	for (size_t i = form->count; i-- > 0;) {
		state.label_width = MAX(state.label_width, (int)text_width(form->entries[i].label));
		if (form->entries[i].required || form->starts_at_top)
			state.list.cursor = i;
	}
	return tui_run(&view);
}
