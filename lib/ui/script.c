#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "ui/invoke.h"
#include "ui/shell.h"
#include "ui/words.h"

#define SCRIPT_LIMIT (1U << 20)
#define CHUNK 4096
#define CTRL_Z 0x1A

struct script {
	struct buffer pending; /* read, but not yet a whole line */
	unsigned line;
	bool ended;
};

int shell_run_line(struct cli *cli, const char *line)
{
	struct words words;
	struct error err;
	int status = 0;

	words_split(&words, line, "");

	/* Lines may be pasted from the manual, with the program's name in front. */
	const size_t skip = words.count > 1 && text_equal(words.items[0], cli->program->name);

	if (words.quote) {
		error_format(&err, ERROR_INPUT, "a quote (%c) is not closed", words.quote);
		cli_complain(cli, &err);
		status = ERROR_INPUT;
	} else if (words.count == 1 &&
		   (text_equal(words.items[0], "exit") || text_equal(words.items[0], "quit"))) {
		status = SHELL_QUIT;
	} else if (words.count > 0) {
		status = invoke(cli, words.items + skip, words.count - skip);
	}
	words_free(&words);
	return status;
}

/*
 * Takes the whole lines that have arrived, so that another program can hold a conversation through
 * a pipe. Text in UTF-16 has no byte that ends a line, and waits for the end of the input.
 */
static bool read_lines(struct script *script, struct buffer *text, struct error *err)
{
	struct buffer *pending = &script->pending;
	const ssize_t got = read(STDIN_FILENO, buffer_extend(pending, CHUNK), CHUNK);

	buffer_truncate(pending, pending->size - CHUNK + (size_t)MAX(got, 0));
	if (got < 0 && errno != EINTR)
		return error_errno(err, ERROR_INPUT, "standard input");
	if (pending->size > SCRIPT_LIMIT)
		return error_set(err, ERROR_INPUT, "standard input: a line is past the limit of %s",
				 text_size(SCRIPT_LIMIT).text);

	const bool wide = memchr(pending->data, 0, pending->size);
	const uint8_t *last = wide ? NULL : memrchr(pending->data, '\n', pending->size);

	script->ended = got == 0 || (!wide && memchr(pending->data, CTRL_Z, pending->size));
	if (!script->ended && !last)
		return true;

	const size_t size = script->ended ? pending->size : (size_t)(last - pending->data) + 1;

	if (!text_decode(pending->data, size, text, err))
		return error_prefix(err, "standard input");
	memmove(pending->data, pending->data + size, pending->size - size);
	buffer_truncate(pending, pending->size - size);
	return true;
}

static bool run_lines(struct cli *cli, struct script *script, const char *text, struct error *err)
{
	while (*text) {
		const size_t length = strcspn(text, "\n");
		char *line = mem_strndup(text, length);
		const int status = shell_run_line(cli, line);

		free(line);
		text += length + (text[length] != 0);
		script->line++;
		if (status == SHELL_QUIT) {
			script->ended = true;
			break;
		}
		if (status != 0)
			return error_set(err, (enum error_kind)status,
					 "the script stopped at line %u", script->line);
	}
	return true;
}

bool shell_run_script(struct cli *cli, struct error *err)
{
	struct script script = { 0 };
	bool ok = true;

	while (ok && !script.ended) {
		struct buffer text = { 0 };

		ok = read_lines(&script, &text, err) &&
		     run_lines(cli, &script, buffer_text(&text), err);
		buffer_free(&text);
	}
	buffer_free(&script.pending);
	return ok;
}
