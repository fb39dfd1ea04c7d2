/* The `shell` command at a terminal: libedit's line editing, history and completion. */
#include "ui/shell.h"

#include <errno.h>
#include <histedit.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "base/utf8.h"
#include "ui/complete.h"
#include "ui/invoke.h"
#include "ui/tty.h"

#define HISTORY_LINES 1000

struct shell {
	struct cli *cli;
	char *prompt;
};

static struct shell *shell_of(EditLine *editor)
{
	struct shell *shell = NULL;

	el_get(editor, EL_CLIENTDATA, &shell);
	return shell;
}

static char *prompt(EditLine *editor)
{
	return shell_of(editor)->prompt;
}

/* What all the offers start with, whatever their case. */
static char *common_start(const struct completion *completion)
{
	char *start = mem_strdup(completion->offers[0]);
	size_t size = strlen(start) + 1;

	for (size_t i = 1; i < completion->count; i++)
		while (!text_starts_with(completion->offers[i], start))
			text_copy(start, --size, completion->offers[0]);
	return start;
}

static void list_offers(const struct completion *completion)
{
	/* Of "NAME=CHOICE" and "folder/file", the part that is being typed. */
	const char *mark = strrchr(completion->word, strchr(completion->word, '=') ? '=' : '/');
	const size_t skip = mark ? (size_t)(mark - completion->word) + 1 : 0;
	size_t width = 0;

	for (size_t i = 0; i < completion->count; i++)
		width = MAX(width, text_width(completion->offers[i] + skip) + 2);

	const size_t across = MAX(tty_columns(STDERR_FILENO) / MAX(width, 1), 1);

	for (size_t i = 0; i < completion->count; i++)
		fprintf(stderr, "%s%-*s", i % across ? "" : "\n", across > 1 ? (int)width : 0,
			completion->offers[i] + skip);
	fputc('\n', stderr);
}

static void replace_word(EditLine *editor, const char *typed, const char *word, bool finished)
{
	const char quote = strpbrk(word, " '()") ? '"' : '\0';
	struct buffer text = { 0 };
	int characters = 0;

	for (; *typed; characters++)
		utf8_next(&typed);
	el_deletestr(editor, characters);
	buffer_add_text(&text, quote ? "\"" : "");
	words_escape(&text, word, quote);
	if (finished)
		buffer_add_text(&text, quote ? "\" " : " ");
	el_insertstr(editor, buffer_text(&text));
	buffer_free(&text);
}

static unsigned char on_tab(EditLine *editor, int key)
{
	const LineInfo *info = el_line(editor);
	char *line = mem_strndup(info->buffer, (size_t)(info->cursor - info->buffer));
	unsigned char result = CC_ERROR;
	struct completion completion;
	struct words words;

	(void)key;
	words_split(&words, line, "");
	completion_find(&completion, shell_of(editor)->cli, &words);
	if (completion.count > 0) {
		char *start = common_start(&completion);
		const size_t length = strlen(start);

		if (completion.count == 1 || length > strlen(completion.word)) {
			replace_word(editor, words.open ? line + words.last_start : "", start,
				     completion.count == 1 && length &&
					     !strchr("/=:", start[length - 1]));
			result = CC_REFRESH;
		} else {
			list_offers(&completion);
			result = CC_REDISPLAY;
		}
		free(start);
	}
	completion_free(&completion);
	words_free(&words);
	free(line);
	return result;
}

static void on_interrupt(int number)
{
	(void)number;
}

/* NULL at the end of the input. Ctrl-C drops the line, and leaves the shell running. */
static const char *read_line(EditLine *editor)
{
	const struct sigaction action = { .sa_handler = on_interrupt };
	struct sigaction before;
	int length;

	sigaction(SIGINT, &action, &before);

	const char *line = el_gets(editor, &length);
	const bool interrupted = !line && length < 0 && errno == EINTR;

	sigaction(SIGINT, &before, NULL);
	if (!line)
		fputc('\n', stderr);
	return interrupted ? "" : line;
}

static void converse(struct shell *shell, const char *history_path)
{
	EditLine *editor = el_init(shell->cli->program->name, stdin, stderr, stderr);
	History *lines = history_init();
	HistEvent event;

	history(lines, &event, H_SETSIZE, HISTORY_LINES);
	history(lines, &event, H_SETUNIQUE, 1);
	history(lines, &event, H_LOAD, history_path);
	el_set(editor, EL_CLIENTDATA, shell);
	el_set(editor, EL_PROMPT, prompt);
	el_set(editor, EL_EDITOR, "emacs");
	el_set(editor, EL_SIGNAL, 1);
	el_set(editor, EL_HIST, history, lines);
	el_wset(editor, EL_ADDFN, L"complete", L"Complete the word", on_tab);
	el_set(editor, EL_BIND, "^I", "complete", NULL);
	el_set(editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
	el_set(editor, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
	el_source(editor, NULL);

	for (const char *line = read_line(editor); line; line = read_line(editor)) {
		if (line[strspn(line, " \t\n")]) {
			history(lines, &event, H_ENTER, line);
			history(lines, &event, H_SAVE, history_path);
		}
		if (shell_run_line(shell->cli, line) == SHELL_QUIT)
			break;
	}
	history_end(lines);
	el_end(editor);
}

static void run_at_terminal(struct cli *cli)
{
	char *name = mem_printf("%s.history", cli->program->name);
	char *history_path = file_user_data(name);
	char *folder = file_parent(history_path);
	struct error err;
	/* Some commands need no machine, so the shell opens without one. */
	const bool has_machine = cli_host(cli, &err);
	char *label = text_printable(has_machine ? cli_machine_label(cli) : "(no machine)");
	struct shell shell = { cli, mem_printf("%s %s> ", cli->program->name, label) };

	if (!has_machine)
		cli_warn(cli, "%s", err.message);
	fputs("Type help for the commands, Tab to complete a word, and exit to leave.\n", stderr);
	file_make_directory(folder, NULL);
	converse(&shell, history_path);
	free(shell.prompt);
	free(label);
	free(folder);
	free(history_path);
	free(name);
}

static bool run(struct cli *cli, struct error *err)
{
	if (cli->resources->in_shell)
		return error_set(err, ERROR_INPUT, "this is the shell already");
	cli->resources->in_shell = true;
	if (!isatty(STDIN_FILENO))
		return shell_run_script(cli, err);
	run_at_terminal(cli);
	return true;
}

const struct command command_shell = {
	.name = "shell",
	.summary = "type commands, or run a script",
	.description = "Reads commands, one to a line, with the machine kept open between them. At "
		       "a terminal there is a history, and Tab completes. Words are quoted as in "
		       "sh, # starts a comment, and exit ends the shell.\n\n"
		       "From a file or a pipe it runs a script, which stops at the first command "
		       "that fails, and ends with that command's status. Nothing is asked there, "
		       "so work that needs a confirmation needs --yes. With --json, each command "
		       "prints its document on one line.",
	.run = run,
};
