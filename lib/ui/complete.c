#include "ui/complete.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "ui/invoke.h"

const char *completion_word(const struct completion *completion)
{
	return completion->word;
}

void completion_offer(struct completion *completion, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *offer = mem_vprintf(format, args);
	va_end(args);

	/* A name with control characters in it is not put on anyone's command line. */
	char *printable = text_printable(offer);
	bool wanted = text_starts_with(offer, completion->word) && strcmp(offer, printable) == 0 &&
		      !strpbrk(offer, "\t\n");

	for (size_t i = 0; wanted && i < completion->count; i++)
		wanted = strcmp(completion->offers[i], offer) != 0;
	if (wanted)
		*ARRAY_APPEND(completion->offers, completion->count) = mem_strdup(offer);
	free(printable);
	free(offer);
}

void completion_offer_files(struct completion *completion)
{
	const char *start = file_name(completion->word);
	char *folder = mem_strndup(completion->word, (size_t)(start - completion->word));
	struct dirent **entries = NULL;
	const int count = scandir(*folder ? folder : ".", &entries, NULL, alphasort);

	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;
		char *path = mem_printf("%s%s", folder, name);

		if (strncmp(name, start, strlen(start)) == 0 && (*name != '.' || *start == '.'))
			completion_offer(completion, "%s%s", path,
					 file_is_directory(path) ? "/" : "");
		free(path);
		free(entries[i]);
	}
	free(entries);
	free(folder);
}

void complete_command_name(struct cli *cli, struct completion *completion)
{
	for (size_t i = 0; i < cli->program->command_count; i++) {
		const char *name = cli->program->commands[i]->name;
		const size_t first = strcspn(name, " ");

		if (cli->argument_count == 0)
			completion_offer(completion, "%.*s", (int)first, name);
		else if (cli->argument_count == 1 && name[first] &&
			 strlen(cli->arguments[0]) == first &&
			 text_starts_with(name, cli->arguments[0]))
			completion_offer(completion, "%s", name + first + 1);
	}
}

static void offer_values(struct completion *completion, const struct command_option *option)
{
	const char *values = strcmp(option->name, "machine") == 0 ? "demo|local|serial:|unix:|tcp:"
								  : option->value;

	if (strchr(values, '|')) {
		for (const char *value = values; *value; value += strspn(value, "|")) {
			completion_offer(completion, "%.*s", (int)strcspn(value, "|"), value);
			value += strcspn(value, "|");
		}
	}
	if (values != option->value || strstr(values, "FILE") || strstr(values, "DIR"))
		completion_offer_files(completion);
}

static void offer_options(const struct cli *cli, struct completion *completion)
{
	for (const struct command_option *own = cli->command ? cli->command->options : NULL;
	     own && own->name; own++)
		completion_offer(completion, "--%s", own->name);
	for (const struct global_option *global = option_next_global(cli->program, NULL); global;
	     global = option_next_global(cli->program, global))
		completion_offer(completion, "--%s", global->option.name);
}

void completion_find(struct completion *completion, const struct cli *outer,
		     const struct words *words)
{
	const size_t finished = words->count - words->open;
	const char *previous = finished ? words->items[finished - 1] : "";
	struct invocation invocation;
	struct cli *cli = &invocation.cli;

	*completion = (struct completion){ .word = words->open ? words->items[finished] : "" };
	invocation_parse(&invocation, outer, words->items, finished, NULL);

	const struct command_option *option = option_find(cli->program, cli->command, previous);

	if (option && option_takes_next(option, previous))
		offer_values(completion, option);
	else if (completion->word[0] == '-')
		offer_options(cli, completion);
	else if (!cli->command)
		complete_command_name(cli, completion);
	else if (cli->argument_count < cli->command->max_arguments && cli->command->complete)
		cli->command->complete(cli, completion);
	else if (cli->argument_count < cli->command->max_arguments)
		completion_offer_files(completion);
	invocation_free(&invocation);
}

void completion_free(struct completion *completion)
{
	for (size_t i = 0; i < completion->count; i++)
		free(completion->offers[i]);
	free(completion->offers);
}

void complete_for_bash(const struct cli *outer, const char *line, const char *breaks)
{
	struct completion completion;
	struct words words;

	/* The first word is the program. */
	line += strspn(line, " \t");
	words_split(&words, line + strcspn(line, " \t"), breaks);
	completion_find(&completion, outer, &words);
	for (size_t i = 0; i < completion.count; i++) {
		struct buffer reply = { 0 };

		words_escape(&reply, completion.offers[i] + (words.open ? words.last_break : 0),
			     words.quote);
		puts(buffer_text(&reply));
		buffer_free(&reply);
	}
	completion_free(&completion);
	words_free(&words);
}
