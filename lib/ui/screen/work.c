#include "ui/screen/work.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#include "base/text.h"
#include "ui/meter.h"
#include "ui/screen/pager.h"

#define STATUS_ROWS 4
#define LEAST_OUTPUT_ROWS 3

static const enum cli_style cell_styles[PROGRESS_CELL_KINDS] = {
	[PROGRESS_GOOD] = CLI_GOOD,	  [PROGRESS_UNTRIED] = CLI_DIM,
	[PROGRESS_SLOW] = CLI_WARNING,	  [PROGRESS_RECOVERED] = CLI_WARNING,
	[PROGRESS_SUSPECT] = CLI_WARNING, [PROGRESS_BAD] = CLI_BAD,
	[PROGRESS_BLANK] = CLI_DIM,
};

static void draw_cell(struct tui_area *row, enum progress_cell cell)
{
	const char symbol = progress_cell_symbol(cell);

	tui_put(row, cell_styles[cell], &symbol, 1);
}

static void draw_surface(const struct progress_picture *picture, struct tui_area area)
{
	struct tui_area title = tui_take_top(&area, 1);
	const size_t count = (size_t)area.height * (size_t)area.width;

	tui_print(&title, CLI_HEADING, "%s", picture->address);
	tui_print(&title, CLI_PLAIN, "  %" PRIu64 " blocks, ", picture->blocks);
	tui_print(&title, picture->bad_blocks ? CLI_BAD : CLI_PLAIN, "%" PRIu64 " bad",
		  picture->bad_blocks);
	for (size_t index = 0; index < count;)
		for (struct tui_area row = tui_take_top(&area, 1); row.width > 0;)
			draw_cell(&row, progress_picture_cell(picture, index++, count));
}

static void draw_surfaces(const struct progress_state *state, struct tui_area *body)
{
	const int drives = (int)state->picture_count;
	const int most = (PROGRESS_CELLS + body->width - 1) / body->width + 1;
	const int rows = MAX(2, MIN(most, (body->height - 2 - LEAST_OUTPUT_ROWS) / drives));

	for (int i = 0; i < drives; i++)
		draw_surface(&state->pictures[i], tui_take_top(body, rows));

	struct tui_area legend = tui_row(tui_take_top(body, 2), 0);

	for (enum progress_cell cell = 0; cell < PROGRESS_CELL_KINDS; cell++) {
		draw_cell(&legend, cell);
		tui_print(&legend, CLI_DIM, " %s  ", progress_cell_name(cell));
	}
}

static void draw_bar(const struct progress_state *state, struct tui_area row)
{
	const bool unicode = terminal_is_unicode();
	const double share = (double)state->done / (double)state->total;

	for (int filled = (int)(MIN(share, 1) * row.width); filled > 0 && row.height; filled--)
		tui_print(&row, CLI_GOOD, "%s", unicode ? "\u2588" : "#");
	while (row.width > 0 && row.height)
		tui_print(&row, CLI_DIM, "%s", unicode ? "\u2591" : "-");
}

static void draw_status(const struct tui_work *work, struct tui_area area)
{
	const struct progress_state *state = work->state;
	char *step = text_sentence(state->step ? state->step : "working");
	struct tui_area line = tui_take_top(&area, 1);
	struct buffer figures = { 0 };

	tui_print(&line, CLI_HEADING, "%s", step);
	free(step);
	meter_describe(state, &figures);
	tui_print(&line, CLI_PLAIN, "  %s", buffer_text(&figures));
	buffer_free(&figures);
	if (state->total)
		draw_bar(state, tui_take_top(&area, 1));
	if (state->must_finish)
		tui_print(&area, CLI_WARNING,
			  "This step cannot be stopped safely. Leave the power on.");
	else if (work->stopping)
		tui_print(&area, CLI_WARNING, "Stopping at the next safe point.");
}

static void draw(void *context, struct tui_area body)
{
	const struct tui_work *work = context;
	struct tui_pager tail = { .top = INT_MAX };

	tui_take_top(&body, 1);
	tui_take_left(&body, 1);
	tui_take_right(&body, 2);
	if (work->state)
		draw_status(work, tui_take_top(&body, STATUS_ROWS));
	if (work->state && work->state->picture_count)
		draw_surfaces(work->state, &body);
	tui_pager_draw(&tail, &work->page, body);
}

static bool report(void *context, const struct progress_state *state)
{
	struct tui_work *work = context;

	if (!meter_is_due())
		return !work->stopping;

	const uint32_t key = tui_read(false).key;

	work->stopping =
		work->stopping || key == TUI_EXIT || key == TUI_ESCAPE || key == TUI_HANGUP;
	if (work->keeps_keys && !work->stopping)
		terminal_unread(key);
	work->state = state;
	tui_show();
	work->state = NULL;
	return !work->stopping;
}

void tui_work_begin(struct tui_work *work, const char *title)
{
	*work = (struct tui_work){
		.progress = { report, work },
		.page = { .width = (size_t)MAX(tui_whole_screen().width - 3, 1) },
		.view = { .title = title, .escape_label = "Stop", .draw = draw, .context = work },
	};
	tui_push(&work->view);
	tui_say(CLI_DIM, "Working...");
	tui_show();
	tui_unsay();
	/* Work that ends before the next report is due shows no progress. */
	meter_is_due();
}
