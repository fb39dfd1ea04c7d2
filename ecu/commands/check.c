#include <string.h>

#include "base/text.h"
#include "base/utf8.h"
#include "cfg/board.h"
#include "ecu/commands.h"
#include "ui/cli.h"
#include "ui/json.h"

#define EXCERPT_COLUMNS 72
#define EXCERPT_LEAD 48 /* characters before the place, at most */

struct tally {
	size_t files;
	size_t errors;
	size_t warnings;
	size_t unreadable;
};

/* Shows a source line, or the part of a long one round `column`, with a mark under that place. */
static void print_excerpt(struct cli *cli, const char *line, unsigned column)
{
	const unsigned first = column > EXCERPT_COLUMNS - 8 ? column - EXCERPT_LEAD : 1;
	struct buffer shown = { 0 };
	size_t mark = 0;
	unsigned at = 1;

	buffer_add_text(&shown, first > 1 ? "..." : "");
	for (; *line && *line != '\n' && at < first + EXCERPT_COLUMNS; at++) {
		const uint32_t character = utf8_next(&line);

		if (at == column)
			mark = text_width(buffer_text(&shown));
		if (at >= first)
			utf8_add(&shown, character < ' ' ? ' ' : character);
	}
	cli_print(cli, "    %s%s\n    %*s^\n", buffer_text(&shown),
		  *line && *line != '\n' ? "..." : "", (int)mark, "");
	buffer_free(&shown);
}

static void print_messages(struct cli *cli, const struct cfg_board *board)
{
	const char *line = board->text;
	unsigned number = 1;

	for (size_t i = 0; i < board->message_count; i++) {
		const struct cfg_message *message = &board->messages[i];

		for (; number < message->place.line && *line; number++) {
			line = strchrnul(line, '\n');
			line += *line == '\n';
		}
		cli_print(cli, "%s:%u:%u: ", board->path, message->place.line,
			  message->place.column);
		cli_print_styled(cli, message->is_error ? CLI_BAD : CLI_WARNING,
				 message->is_error ? "error" : "warning");
		cli_print(cli, ": %s\n", message->text);
		print_excerpt(cli, line, message->place.column);
	}
}

static void add_message(json_t *list, struct cfg_place place, const char *text)
{
	json_t *message = json_add_object(list);

	json_put_number(message, "line", place.line);
	json_put_number(message, "column", place.column);
	json_put_text(message, "message", text);
}

/* `board` is NULL, and `failure` says why, if the file could not be read. */
static void add_file(json_t *files, const char *path, const struct cfg_board *board,
		     const struct error *failure)
{
	json_t *file = json_add_object(files);

	json_put_text(file, "path", path);
	json_put_text(file, "id", board && board->id[0] ? board->id : NULL);
	json_put_text(file, "name", board ? board->name : NULL);

	json_t *errors = json_put_array(file, "errors");
	json_t *warnings = json_put_array(file, "warnings");

	if (!board)
		add_message(errors, (struct cfg_place){ 1, 1 }, failure->message);
	for (size_t i = 0; board && i < board->message_count; i++)
		add_message(board->messages[i].is_error ? errors : warnings,
			    board->messages[i].place, board->messages[i].text);
}

static void count(struct tally *tally, const struct cfg_board *board)
{
	tally->files++;
	tally->errors += board->error_count;
	tally->warnings += board->message_count - board->error_count;
}

static bool run(struct cli *cli, struct error *err)
{
	json_t *files = json_put_array(cli->json, "files");
	struct tally tally = { 0 };

	for (size_t i = 0; i < cli->argument_count; i++) {
		struct cfg_board *board = cfg_read(cli->arguments[i], err);

		if (cli->json_wanted)
			add_file(files, cli->arguments[i], board, err);
		if (!board) {
			tally.unreadable++;
			if (cli->argument_count > 1)
				cli_warn(cli, "%s", err->message);
			continue;
		}
		count(&tally, board);
		if (!cli->json_wanted)
			print_messages(cli, board);
		if (board->error_count == 0)
			cli_print(cli, "%s: ok: %s, %s\n", board->path, board->id, board->name);
		cfg_board_free(board);
	}
	if (tally.files > 1 || tally.errors || tally.warnings)
		cli_print(cli, "%zu file%s checked: %zu error%s, %zu warning%s\n", tally.files,
			  text_plural(tally.files), tally.errors, text_plural(tally.errors),
			  tally.warnings, text_plural(tally.warnings));
	if (tally.unreadable && cli->argument_count > 1)
		error_format(err, ERROR_INPUT, "%zu of the %zu files could not be read",
			     tally.unreadable, cli->argument_count);
	cli->bad_news = tally.errors > 0;
	return tally.unreadable == 0;
}

const struct command command_check = {
	.name = "check",
	.arguments = "FILE...",
	.summary = "look for mistakes in CFG files",
	.description = "Reads each CFG file and lists its errors and warnings, as FILE:LINE:COLUMN "
		       "with the line itself. A file that has only warnings can be used.\n\n"
		       "The exit status is 1 if a file has errors, and 2 if one cannot be read.",
	.examples = "ecu check '!ADP0001.CFG'\necu --json check diskette/*.CFG",
	.min_arguments = 1,
	.max_arguments = COMMAND_ANY_NUMBER,
	.run = run,
};
