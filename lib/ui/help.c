/* Help, made from the table of commands. */
#include <string.h>

#include "base/text.h"
#include "ui/complete.h"
#include "ui/invoke.h"
#include "ui/json.h"

#define HELP_COLUMNS 80
#define TERM_COLUMNS 22
#define LONGEST_NAME 32

static void print_wrapped(struct cli *cli, size_t indent, size_t skip, const char *text)
{
	struct buffer wrapped = { 0 };

	text_wrap(&wrapped, text, indent, MIN(cli_page_width(cli), HELP_COLUMNS));
	cli_print(cli, "%s\n", buffer_text(&wrapped) + MIN(skip, wrapped.size));
	buffer_free(&wrapped);
}

static void print_definition(struct cli *cli, const char *term, const char *meaning)
{
	const size_t indent = TERM_COLUMNS + 2;
	const bool fits = strlen(term) + 2 <= TERM_COLUMNS;

	cli_print(cli, "  %-*s%s", fits ? TERM_COLUMNS : 0, term, fits ? "" : "\n");
	print_wrapped(cli, indent, fits ? indent : 0, meaning);
}

static void print_option(struct cli *cli, char letter, const struct command_option *option)
{
	struct buffer term = { 0 };

	if (letter)
		buffer_printf(&term, "-%c, ", letter);
	buffer_printf(&term, "--%s", option->name);
	if (option->value)
		buffer_printf(&term, " %s", option->value);
	print_definition(cli, buffer_text(&term), option->help);
	buffer_free(&term);
}

static void print_examples(struct cli *cli, const char *examples)
{
	if (!examples)
		return;
	cli_print_styled(cli, CLI_HEADING, "\nExamples:\n");
	for (const char *line = examples; *line; line += strspn(line, "\n")) {
		const size_t length = strcspn(line, "\n");

		cli_print(cli, "  %.*s\n", (int)length, line);
		line += length;
	}
}

static void describe_in_json(json_t *list, const struct command *command)
{
	json_t *entry = json_add_object(list);
	json_t *options = json_put_array(entry, "options");

	json_put_text(entry, "name", command->name);
	json_put_text(entry, "arguments", command->arguments);
	json_put_text(entry, "summary", command->summary);
	json_put_text(entry, "examples", command->examples);
	for (const struct command_option *own = command->options; own && own->name; own++)
		json_add_text(options, own->name);
}

static void show_command(struct cli *cli, const struct command *command)
{
	describe_in_json(json_put_array(cli->json, "commands"), command);
	cli_print_styled(cli, CLI_HEADING, "Usage:");
	cli_print(cli, " %s %s%s%s%s\n\n", cli->program->name, command->name,
		  command->options ? " [OPTION...]" : "", command->arguments ? " " : "",
		  command->arguments ? command->arguments : "");
	print_wrapped(cli, 0, 0, command->description ? command->description : command->summary);
	if (command->options)
		cli_print_styled(cli, CLI_HEADING, "\nOptions:\n");
	for (const struct command_option *own = command->options; own && own->name; own++)
		print_option(cli, 0, own);
	print_examples(cli, command->examples);
}

static bool is_in_family(const struct command *command, const char *family)
{
	return text_starts_with(command->name, family) && command->name[strlen(family)] == ' ';
}

/* All commands, or those whose first word is `family`. Returns how many. */
static size_t list_commands(struct cli *cli, const char *family)
{
	json_t *list = json_put_array(cli->json, "commands");

	for (size_t i = 0; i < cli->program->command_count; i++) {
		const struct command *command = cli->program->commands[i];

		if (family && !is_in_family(command, family))
			continue;
		describe_in_json(list, command);
		print_definition(cli, command->name, command->summary);
	}
	return json_array_size(list);
}

static void show_program(struct cli *cli)
{
	const struct program *program = cli->program;

	cli_print_styled(cli, CLI_HEADING, "Usage:");
	cli_print(cli, " %s [OPTION...] [COMMAND [ARGUMENT...]]\n\n", program->name);
	print_wrapped(cli, 0, 0, program->description);
	cli_print_styled(cli, CLI_HEADING, "\nCommands:\n");
	list_commands(cli, NULL);
	cli_print_styled(cli, CLI_HEADING, "\nOptions, before or after the command:\n");
	for (const struct global_option *global = option_next_global(program, NULL); global;
	     global = option_next_global(program, global))
		print_option(cli, global->letter, &global->option);
	print_examples(cli, program->examples);
	cli_print(cli, "\n`%s help COMMAND` tells more.\n", program->name);
}

/* Levenshtein's distance to the first word of `name`. */
static size_t distance(const char *word, const char *name)
{
	const size_t length = MIN(strcspn(name, " "), LONGEST_NAME);
	size_t row[LONGEST_NAME + 1];

	for (size_t i = 0; i <= length; i++)
		row[i] = i;
	for (; *word; word++) {
		size_t diagonal = row[0]++;

		for (size_t i = 1; i <= length; i++) {
			const size_t changed = diagonal + (*word != name[i - 1]);
			const size_t added = MIN(row[i], row[i - 1]) + 1;

			diagonal = row[i];
			row[i] = MIN(changed, added);
		}
	}
	return row[length];
}

bool help_unknown_command(const struct cli *cli, struct error *err)
{
	const struct program *program = cli->program;
	const char *word = cli->arguments[0];
	struct buffer near = { 0 };
	bool family = false;

	for (size_t i = 0; i < program->command_count; i++)
		family |= is_in_family(program->commands[i], word);
	for (size_t i = 0; i < program->command_count; i++) {
		const struct command *command = program->commands[i];

		if (family ? is_in_family(command, word)
			   : distance(word, command->name) <= 1 + (strlen(word) > 3) ||
				     (*word && text_starts_with(command->name, word)))
			buffer_printf(&near, "%s`%s`", near.size ? ", " : "", command->name);
	}
	if (family)
		error_format(err, ERROR_INPUT, "the %s commands are %s", word, buffer_text(&near));
	else if (near.size)
		error_format(err, ERROR_INPUT, "there is no command \"%s\"; did you mean %s?", word,
			     buffer_text(&near));
	else
		error_format(err, ERROR_INPUT, "there is no command \"%s\"; `%s help` lists them",
			     word, program->name);
	buffer_free(&near);
	return false;
}

static bool show_named(struct cli *cli, struct error *err)
{
	size_t used;
	const struct command *command =
		command_find(cli->program, cli->arguments, cli->argument_count, &used);

	if (command)
		show_command(cli, command);
	else if (cli->argument_count == 0)
		show_program(cli);
	else if (list_commands(cli, cli->arguments[0]) == 0)
		return help_unknown_command(cli, err);
	return true;
}

bool help_show(struct cli *cli, struct error *err)
{
	if (!cli->command)
		return show_named(cli, err);
	show_command(cli, cli->command);
	return true;
}

static bool run(struct cli *cli, struct error *err)
{
	struct buffer manual = { 0 };

	if (!cli_flag(cli, "man"))
		return show_named(cli, err);
	help_manual(cli->program, &manual);
	cli_print(cli, "%s", buffer_text(&manual));
	buffer_free(&manual);
	return true;
}

static const struct command_option options[] = {
	{ "man", NULL, "print the manual page, as roff" },
	{ 0 },
};

const struct command command_help = {
	.name = "help",
	.arguments = "[COMMAND]",
	.summary = "describe a command",
	.description = "Describes a command, with its options and examples, or lists them all.",
	.max_arguments = 2,
	.options = options,
	.run = run,
	.complete = complete_command_name,
};
