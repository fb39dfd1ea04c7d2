/* adl diagnose: runs the steps of a checkup, and presents them. */
#include <stdlib.h>
#include <string.h>

#include "adl/adapter.h"
#include "adl/bus.h"
#include "adl/commands.h"
#include "adl/diagnosis.h"
#include "adl/record.h"
#include "base/text.h"
#include "ui/json.h"

#define WIDEST_LINE 80
#define RESULT_WIDTH 7 /* "skipped" */

static const struct {
	const char *name;
	const char *word;
	enum cli_style style;
} results[] = {
	[CHECKUP_PASS] = { "pass", "ok", CLI_GOOD },
	[CHECKUP_SKIP] = { "skip", "skipped", CLI_DIM },
	[CHECKUP_WARN] = { "warn", "warning", CLI_WARNING },
	[CHECKUP_FAIL] = { "fail", "FAILED", CLI_BAD },
};

/* Wraps `text` to the right of `indent` columns, of which `printed` are on the line already. */
static void print_column(struct cli *cli, const char *text, size_t indent, size_t printed)
{
	struct buffer lines = { 0 };

	text_wrap(&lines, text, indent, MIN(WIDEST_LINE, cli_page_width(cli)));
	cli_print(cli, "%s\n", buffer_text(&lines) + MIN(printed, lines.size));
	buffer_free(&lines);
}

static void show_steps(struct cli *cli, const struct checkup *checkup)
{
	json_t *steps = json_put_array(cli->json, "steps");
	size_t width = 0;

	for (size_t i = 0; i < checkup->count; i++)
		width = MAX(width, strlen(checkup->steps[i].name));

	const size_t indent = width + RESULT_WIDTH + strlen("      ");

	for (size_t i = 0; i < checkup->count; i++) {
		const struct checkup_step *step = &checkup->steps[i];
		json_t *entry = json_add_object(steps);

		json_put_text(entry, "name", step->name);
		json_put_text(entry, "result", results[step->result].name);
		json_put_text(entry, "detail", step->detail);
		json_put_text(entry, "advice", step->advice);
		cli_print(cli, "  %-*s  ", (int)width, step->name);
		cli_print_styled(cli, results[step->result].style, "%-*s  ", RESULT_WIDTH,
				 results[step->result].word);
		print_column(cli, step->detail, indent, indent);
	}
}

static void show_advice(struct cli *cli, const struct checkup *checkup)
{
	const char *last = NULL;

	for (size_t i = 0; i < checkup->count; i++) {
		const struct checkup_step *step = &checkup->steps[i];

		if (!step->advice || step->advice == last)
			continue;
		last = step->advice;
		cli_print_styled(cli, CLI_HEADING, "\nWhat to do about \"%s\"\n", step->name);
		print_column(cli, step->advice, 2, 0);
	}
	if (!checkup->board_fault)
		return;

	json_t *codes = json_put_object(cli->json, "led");

	cli_print_styled(cli, CLI_HEADING, "\nWhat the board's red LED means after power-on\n");
	for (const struct checkup_led *led = checkup_leds; led->sign; led++) {
		json_put_text(codes, led->sign, led->meaning);
		cli_print(cli, "  %-9s  %s\n", led->sign, led->meaning);
	}
}

static char *summarize(const struct checkup *checkup)
{
	struct buffer text = { 0 };

	for (size_t i = 0; i < checkup->count; i++)
		if (checkup->steps[i].result == CHECKUP_FAIL)
			buffer_printf(&text, "%s%s",
				      text.size ? ", " : "Failed: ", checkup->steps[i].name);
	if (text.size == 0)
		buffer_printf(&text, "No step failed; %zu passed",
			      checkup_count(checkup, CHECKUP_PASS));
	return buffer_take(&text);
}

static bool conclude(struct cli *cli, const struct checkup *checkup, const struct record *record,
		     struct error *err)
{
	char *summary = summarize(checkup);

	cli->bad_news = checkup_count(checkup, CHECKUP_FAIL) > 0;
	json_put_flag(cli->json, "passed", !cli->bad_news);
	show_advice(cli, checkup);
	cli_print(cli, "\n");
	cli_paragraph(cli, 0, "%s.", summary);

	const bool ok = record_end(record, cli->bad_news ? "bad" : "ok", summary, cli->json, err);

	free(summary);
	return ok;
}

static bool locate_peer(struct host *host, const char *address, const struct aha_board *board,
			struct aha_board *peer, struct error *err)
{
	if (!aha_locate(host, address, peer, err))
		return false;
	return strcmp(peer->address, board->address) != 0 ||
	       error_set(err, ERROR_INPUT, "--link needs a second adapter on the same cable as %s",
			 board->address);
}

static bool run(struct cli *cli, struct error *err)
{
	const char *link = cli_option(cli, "link");
	struct aha_board board;
	struct aha_board peer;
	struct host *host = adapter_named(cli, &board, err);
	struct checkup checkup = { 0 };
	struct record record;

	if (!host || (link && !locate_peer(host, link, &board, &peer, err)) ||
	    !record_start(&record, cli, host, "diagnose", board.address, err))
		return false;
	host_take_failure(host, NULL); /* an earlier command's, in the shell or the screens */
	checkup_identity(&checkup, &board);

	bool ok = diagnosis_registers(&checkup, host, &board, err) &&
		  checkup_hardware(&checkup, host, &board, err) &&
		  (link ? checkup_link(&checkup, host, &board, &peer, err)
			: diagnosis_drives(&checkup, cli, &board, err)) &&
		  host_take_failure(host, err);

	adapter_print_heading(cli, &board);
	show_steps(cli, &checkup);
	ok = ok ? conclude(cli, &checkup, &record, err) : record_failure(&record, cli->json, err);
	checkup_free(&checkup);
	return ok;
}

static const struct command_option options[] = {
	{ "link", "ADAPTER", "test the cable to this second adapter, in place of the drives" },
	{ 0 },
};

const struct command command_diagnose = {
	.name = "diagnose",
	.arguments = "ADAPTER",
	.summary = "test an adapter step by step, and say what is wrong",
	.description =
		"Checks the board's ID, enable bit, mode and registers, its self-test, an echo, "
		"loop-backs through DMA, the firmware's answer, termination where the board can "
		"sense it, and data patterns through each disk's buffer. No medium is written. A "
		"failed step comes with its likely causes, and gives status 1.\n\n"
		"With --link, each of two adapters on one cable sends data to the other in "
		"processor target mode. They need different SCSI IDs.",
	.examples = "adl -M demo diagnose 3\nadl diagnose 3 --link 0x330",
	.min_arguments = 1,
	.max_arguments = 1,
	.options = options,
	.run = run,
	.complete = bus_complete_adapter,
};
