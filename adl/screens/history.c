/* The history, narrowed by what is typed. */
#include <inttypes.h>
#include <stdlib.h>

#include "adl/screens/screens.h"
#include "base/text.h"
#include "ui/json.h"
#include "ui/screen/launch.h"
#include "ui/screen/pager.h"
#include "ui/screen/search.h"
#include "ui/screen/view.h"

#define MOST_JOBS "2000"
#define DETAIL_ROWS 6

struct history {
	const struct cli *cli;
	const json_t *jobs;
	size_t *matches;
	struct tui_field filter;
	struct tui_list list;
};

static bool job_matches(const json_t *job, const char *text)
{
	static const char *const keys[] = { "kind", "target", "outcome", "machine", "summary" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (text_contains(json_get_text(job, keys[i]), text))
			return true;
	return false;
}

static void match(struct history *screen)
{
	screen->list.count = screen->list.cursor = 0;
	for (size_t i = 0; i < json_array_size(screen->jobs); i++)
		if (job_matches(json_array_get(screen->jobs, i), screen->filter.text))
			screen->matches[screen->list.count++] = i;
}

static const json_t *job_at(const struct history *screen, size_t index)
{
	return json_array_get(screen->jobs, screen->matches[index]);
}

static void draw_row(void *context, size_t index, struct tui_area row)
{
	const json_t *job = job_at(context, index);
	const char *outcome = json_get_text(job, "outcome");

	tui_cell(&row, 16, CLI_DIM, "%.16s",
		 text_time((int64_t)json_get_number(job, "started")).text);
	tui_cell(&row, 17, CLI_PLAIN, "%s %s", json_get_text(job, "kind"),
		 json_get_text(job, "target"));
	tui_cell(&row, 11, text_equal(outcome, "ok") ? CLI_GOOD : CLI_WARNING, "%s", outcome);
	tui_print(&row, CLI_PLAIN, "%s", json_get_text(job, "summary"));
}

static void describe(const json_t *job, struct page *page)
{
	const char *target = json_get_text(job, "target");

	page_add(page, CLI_HEADING, "Job %" PRIu64 ": %s%s%s on %s%s\n", json_get_number(job, "id"),
		 json_get_text(job, "kind"), *target ? " " : "", target,
		 json_get_text(job, "machine"),
		 json_is_true(json_object_get(job, "simulated")) ? " (simulated)" : "");
	page_add(page, CLI_PLAIN, "%s\n", json_get_text(job, "summary"));
}

static void draw(void *context, struct tui_area body)
{
	struct history *screen = context;
	const struct tui_area under = tui_frame(tui_take_bottom(&body, DETAIL_ROWS), NULL);
	struct page details = { 0 };

	tui_search_draw(&screen->filter, &screen->list, tui_frame(body, NULL),
			"Find:", "No job has been done that matches.");
	if (screen->list.count)
		describe(job_at(screen, screen->list.cursor), &details);
	tui_page_draw(&details, under);
	page_free(&details);
}

static bool handle(void *context, const struct tui_event *event)
{
	struct history *screen = context;

	if (tui_search_handle(&screen->filter, event->key)) {
		match(screen);
	} else if (tui_list_handle(&screen->list, event)) {
		char *number = mem_printf(
			"%" PRIu64, json_get_number(job_at(screen, screen->list.cursor), "id"));

		tui_launch(screen->cli, "One job", (const char *[]){ "history", number, NULL });
		free(number);
	}
	return false;
}

void screen_history(const struct cli *cli)
{
	static const struct tui_binding keys[] = {
		{ TUI_ENTER, "Details", "see all that was kept of the job" },
		{ TUI_CTRL('U'), "Clear", "empty the search" },
		{ 0 },
	};
	struct error err;
	json_t *listing = tui_launch_quietly(
		cli, "History", (const char *[]){ "history", "--limit", MOST_JOBS, NULL }, NULL,
		&err);
	struct history screen = {
		.cli = cli,
		.jobs = json_object_get(listing, "jobs"),
		.list = { .draw_row = draw_row, .context = &screen },
	};
	struct tui_view view = {
		.title = "History",
		.help = "The last " MOST_JOBS
			" jobs, newest first. Type a kind of job, an address, an "
			"outcome or a machine's name to see only those.",
		.keys = keys,
		.takes_text = true,
		.draw = draw,
		.handle = handle,
		.context = &screen,
	};

	screen.matches = mem_alloc(json_array_size(screen.jobs), sizeof(*screen.matches));
	match(&screen);
	if (listing)
		tui_run(&view);
	else
		tui_say_error(&err);
	free(screen.matches);
	json_decref(listing);
}
