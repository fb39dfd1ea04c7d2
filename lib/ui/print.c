/* All that a command says to a person, and asks of one. */
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "ui/invoke.h"
#include "ui/json.h"
#include "ui/meter.h"
#include "ui/page.h"
#include "ui/tty.h"

#define WIDEST_PARAGRAPH 100

static const char *const colours[] = {
	[CLI_HEADING] = "1", [CLI_GOOD] = "32", [CLI_WARNING] = "33",
	[CLI_BAD] = "1;31",  [CLI_DIM] = "2",
};

static void emit(const struct cli *cli, FILE *stream, enum cli_style style, const char *raw)
{
	if (cli->screen) {
		page_add(cli->screen->page, style, "%s", raw);
		return;
	}

	char *text = text_printable(raw);

	meter_clear();
	if (cli->stdout_taken)
		stream = stderr;
	if (stream == stderr)
		fflush(stdout);
	if (style != CLI_PLAIN && !cli->mono && tty_is_capable(fileno(stream)))
		fprintf(stream, "\033[%sm%s\033[m", colours[style], text);
	else
		fputs(text, stream);
	free(text);
}

PRINTF_LIKE(3, 0)
static void print(const struct cli *cli, enum cli_style style, const char *format, va_list args)
{
	if (cli->json_wanted)
		return;

	char *text = mem_vprintf(format, args);

	emit(cli, stdout, style, text);
	free(text);
}

void cli_print(struct cli *cli, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print(cli, CLI_PLAIN, format, args);
	va_end(args);
}

void cli_print_styled(struct cli *cli, enum cli_style style, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print(cli, style, format, args);
	va_end(args);
}

size_t cli_page_width(const struct cli *cli)
{
	if (cli->screen)
		return cli->screen->page->width;
	return tty_columns(STDOUT_FILENO);
}

/* A script gets each paragraph on one line, to search; so does a screen, which wraps it itself. */
static void emit_wrapped(const struct cli *cli, FILE *stream, enum cli_style style, size_t indent,
			 const char *text)
{
	const size_t width = cli->screen ? SIZE_MAX : tty_columns(fileno(stream));
	struct buffer wrapped = { 0 };

	text_wrap(&wrapped, text, indent, width == SIZE_MAX ? width : MIN(width, WIDEST_PARAGRAPH));
	buffer_add_byte(&wrapped, '\n');
	emit(cli, stream, style, buffer_text(&wrapped));
	buffer_free(&wrapped);
}

void cli_paragraph(struct cli *cli, size_t indent, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = mem_vprintf(format, args);
	va_end(args);
	if (!cli->json_wanted)
		emit_wrapped(cli, stdout, CLI_PLAIN, indent, text);
	free(text);
}

void cli_warn(struct cli *cli, const char *format, ...)
{
	json_t *notices = json_object_get(cli->json, "notices");
	va_list args;

	va_start(args, format);
	char *text = mem_vprintf(format, args);
	va_end(args);

	char *line = cli->screen ? mem_printf("Warning: %s", text)
				 : mem_printf("%s: warning: %s", cli->program->name, text);

	json_add_text(notices ? notices : json_put_array(cli->json, "notices"), text);
	emit_wrapped(cli, stderr, CLI_WARNING, 0, line);
	free(line);
	free(text);
}

void cli_complain(const struct cli *cli, const struct error *err)
{
	char *line = mem_printf("%s: %s", cli->program->name, err->message);

	emit_wrapped(cli, stderr, CLI_BAD, 0, line);
	free(line);
}

/* Unlike a read, this is not taken up again after a signal that asks for a stop. */
static bool await_line(void)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };

	while (!meter_stop_wanted())
		if (poll(&input, 1, -1) >= 0 || errno != EINTR)
			return true;
	return false;
}

char *cli_ask(struct cli *cli, const char *question)
{
	char *line = NULL;
	size_t capacity = 0;

	if (cli->screen || !isatty(STDIN_FILENO))
		return NULL;
	emit(cli, stderr, CLI_HEADING, question);
	if (!text_ends_with(question, " "))
		fputc(' ', stderr);
	if (!await_line() || getline(&line, &capacity, stdin) < 0) {
		clearerr(stdin);
		fputc('\n', stderr);
		free(line);
		return NULL;
	}

	const char *start = line + strspn(line, " \t");
	size_t length = strlen(start);

	while (length > 0 && strchr(" \t\r\n", start[length - 1]))
		length--;

	char *answer = mem_strndup(start, length);

	free(line);
	return answer;
}

bool cli_confirm(struct cli *cli, const char *warning, const char *word, struct error *err)
{
	static const char declined[] = "not confirmed; nothing was changed";

	if (cli->screen)
		return cli->screen->confirm(warning, word ? word : "yes") ||
		       error_set(err, ERROR_REFUSED, declined);
	emit_wrapped(cli, stderr, CLI_WARNING, 0, warning);
	if (cli->yes)
		return true;
	if (!isatty(STDIN_FILENO))
		return error_set(err, ERROR_REFUSED,
				 "there is no terminal to confirm on, so nothing was changed; add "
				 "--yes to go ahead");

	char *question = mem_printf("Type %s to go ahead:", word ? word : "yes");
	char *answer = cli_ask(cli, question);
	const bool agreed = answer && (word ? text_equal(answer, word)
					    : text_equal(answer, "yes") || text_equal(answer, "y"));

	free(answer);
	free(question);
	return agreed || error_set(err, ERROR_REFUSED, declined);
}
