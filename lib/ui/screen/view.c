#include "ui/screen/view.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ui/command.h"
#include "ui/screen/dialog.h"
#include "ui/screen/keys.h"
#include "ui/screen/pager.h"

#define LEAST_ROWS 14
#define LEAST_COLUMNS 56
#define MOST_MESSAGE_ROWS 6

static struct {
	const struct cli *cli;
	struct tui_view *top;
	struct page message;
	struct tui_key_bar bar;
	bool helping;
	bool leaving;
} stack;

bool tui_open(const struct cli *cli, struct error *err)
{
	stack.cli = cli;
	return terminal_open(cli->program->name, cli->mono, err);
}

void tui_close(void)
{
	tui_unsay();
	terminal_close();
}

void tui_push(struct tui_view *view)
{
	view->below = stack.top;
	stack.top = view;
}

void tui_pop(void)
{
	stack.top = stack.top->below;
}

static bool too_small(void)
{
	const struct tui_area screen = tui_whole_screen();

	return screen.height < LEAST_ROWS || screen.width < LEAST_COLUMNS;
}

static void draw_too_small(void)
{
	const struct tui_area screen = tui_whole_screen();
	struct page page = { 0 };

	page_add(&page, CLI_PLAIN, "The window is too small: it needs %dx%d.", LEAST_COLUMNS,
		 LEAST_ROWS);
	tui_page_draw(&page, screen);
	page_free(&page);
}

static void draw_title(struct tui_area bar, const char *title)
{
	const char *machine = cli_machine_label(stack.cli);
	const size_t length = strlen(machine);
	const size_t room = (size_t)bar.width / 2;
	struct tui_area left = bar;
	/* A long name loses its start, since its end says whether the machine is simulated. */
	const char *shown = machine + (length > room ? length - room : 0);

	while ((*shown & 0xC0) == 0x80)
		shown++;

	struct tui_area right = tui_take_right(&left, (int)text_width(shown) + 3);

	tui_print(&left, CLI_PLAIN, " %s  %s", stack.cli->program->name, title);
	tui_print(&right, CLI_PLAIN, "  %s", shown);
	tui_shade(bar);
}

static void draw_from_screen(const struct tui_view *view, struct tui_area bar, struct tui_area body)
{
	if (view->title)
		draw_title(bar, view->title);
	else if (view->below)
		draw_from_screen(view->below, bar, body);
	tui_fade(view != stack.top);
	view->draw(view->context, body);
	tui_fade(false);
}

static void draw_message(struct tui_area area)
{
	tui_take_left(&area, 1);
	tui_take_right(&area, 1);

	const int rows = MIN(tui_page_rows(&stack.message, area.width), MOST_MESSAGE_ROWS);
	const struct tui_area place = tui_take_bottom(&area, rows);

	tui_clear((struct tui_area){ place.y, 0, place.height, place.width + 2 });
	tui_page_draw(&stack.message, place);
}

static struct tui_binding leaving_key(const struct tui_view *view)
{
	if (!view->below && !view->escape_label)
		return (struct tui_binding){ TUI_EXIT, "Exit", "leave the program" };
	return (struct tui_binding){ TUI_ESCAPE, view->escape_label ? view->escape_label : "Back",
				     "leave this screen" };
}

void tui_show(void)
{
	struct tui_area screen = tui_whole_screen();

	tui_begin_drawing();
	if (too_small()) {
		draw_too_small();
	} else {
		const struct tui_area title = tui_take_top(&screen, 1);
		struct tui_area body = screen;
		const struct tui_area keys = tui_take_bottom(&body, 2);

		draw_from_screen(stack.top, title, body);
		tui_keys_draw(&stack.bar, keys, stack.top->keys, stack.top->help && !stack.helping,
			      leaving_key(stack.top));
		tui_take_bottom(&screen, 1);
		draw_message(screen);
	}
	tui_end_drawing();
}

struct tui_event tui_read(bool wait)
{
	struct tui_event event = terminal_read(wait);

	/* Nothing is done unseen. */
	if (too_small() && event.key && event.key != TUI_HANGUP)
		event.key = TUI_REDRAW;
	if (event.key == TUI_CLICK)
		event.key = tui_keys_at(&stack.bar, event.y, event.x);
	if (event.key && event.key != TUI_REDRAW)
		tui_unsay();
	return event;
}

bool tui_is_leaving(void)
{
	return stack.leaving;
}

static void show_help(const struct tui_view *view)
{
	struct page page = { 0 };

	if (stack.helping || !view->help)
		return;
	page_add(&page, CLI_PLAIN, "%s\n\n", view->help);
	tui_keys_describe(view->keys, leaving_key(view), &page);
	stack.helping = true;
	tui_tell("Help", &page);
	stack.helping = false;
	page_free(&page);
}

bool tui_run(struct tui_view *view)
{
	bool finished = false;

	tui_push(view);
	while (!finished) {
		tui_show();

		struct tui_event event = tui_read(true);
		const bool leaving = event.key == TUI_ESCAPE || event.key == TUI_EXIT;

		stack.leaving = event.key == TUI_EXIT || event.key == TUI_HANGUP;
		if (event.key == TUI_EXIT && view->below)
			terminal_unread(TUI_EXIT);
		if (event.key == TUI_HANGUP || (leaving && view->below))
			break;
		if (leaving)
			event.key = TUI_EXIT;
		if (event.key == TUI_HELP || (event.key == '?' && !view->takes_text))
			show_help(view);
		else if (event.key != TUI_REDRAW)
			finished = view->handle(view->context, &event);
	}
	tui_pop();
	return finished;
}

void tui_say(enum cli_style style, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = mem_vprintf(format, args);
	va_end(args);
	page_add(&stack.message, style, "%s%s", stack.message.text.size ? " " : "", text);
	free(text);
}

void tui_say_earlier_warnings(void)
{
	const json_t *notices = json_object_get(stack.cli->json, "notices");

	for (size_t i = 0; i < json_array_size(notices); i++) {
		char *sentence = text_sentence(json_string_value(json_array_get(notices, i)));

		tui_say(CLI_WARNING, "%s", sentence);
		free(sentence);
	}
}

void tui_unsay(void)
{
	page_free(&stack.message);
}

bool tui_say_error(const struct error *err)
{
	char *sentence = text_sentence(err->message);

	tui_say(CLI_BAD, "%s", sentence);
	free(sentence);
	return false;
}
