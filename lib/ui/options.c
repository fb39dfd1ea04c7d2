/* Reads a command line. getopt_long cannot, since a command's options may come before it. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ui/invoke.h"

enum {
	MACHINE,
	DB,
	CFG_DIR,
	TRACE,
	JSON,
	YES,
	MONO,
	HELP,
	SHOW_VERSION,
	GLOBAL_COUNT
};

static const struct global_option globals[GLOBAL_COUNT] = {
	[MACHINE] = { 'M',
		      { "machine", "SPEC",
			"demo, FILE.xml (simulated), FILE.img (boot floppy), serial:DEVICE[,BAUD], "
			"unix:PATH, tcp:HOST:PORT or local; default: $EISAUTILS_MACHINE, else "
			"local" } },
	[DB] = { 0,
		 { "db", "FILE",
		   "the database; default: $EISAUTILS_DB, else eisautils/eisautils.db in the XDG "
		   "data directory" } },
	[CFG_DIR] = { 0, { "cfg-dir", "DIR", "look for CFG files here first; may be repeated" } },
	[TRACE] = { 0, { "trace", "FILE", "record every SCSI command and reply" } },
	[JSON] = { 0, { "json", NULL, "print one JSON document" } },
	[YES] = { 'y', { "yes", NULL, "answer the confirmation; it overrides no safety rule" } },
	[MONO] = { 'm', { "mono", NULL, "no colour; NO_COLOR does the same" } },
	[HELP] = { 'h', { "help", NULL, "describe the program, or a command" } },
	[SHOW_VERSION] = { 'V', { "version", NULL, "print the version" } },
};

const struct global_option *option_next_global(const struct program *program,
					       const struct global_option *previous)
{
	const struct global_option *next = previous ? previous + 1 : globals;

	if (next == &globals[TRACE] && !program->takes_trace)
		next++;
	return next < globals + GLOBAL_COUNT ? next : NULL;
}

static bool is_option(const char *word)
{
	return word[0] == '-' && word[1];
}

static bool names(const char *word, const struct command_option *option)
{
	const size_t length = strlen(option->name);

	return word[1] == '-' && strncmp(word + 2, option->name, length) == 0 &&
	       (!word[2 + length] || word[2 + length] == '=');
}

static const struct command_option *find_own(const struct command *command, const char *word)
{
	for (const struct command_option *own = command->options; own && own->name; own++)
		if (names(word, own))
			return own;
	return NULL;
}

const struct command_option *option_find(const struct program *program,
					 const struct command *command, const char *word)
{
	const struct command_option *found = NULL;

	if (!is_option(word))
		return NULL;
	for (const struct global_option *global = option_next_global(program, NULL); global;
	     global = option_next_global(program, global))
		if (names(word, &global->option) ||
		    (word[1] == global->letter && (global->option.value || !word[2])))
			return &global->option;
	if (command)
		return find_own(command, word);
	for (size_t i = 0; i < program->command_count && !found; i++)
		found = find_own(program->commands[i], word);
	return found;
}

/* The value in "--db=FILE" or "-Mdemo". */
static const char *attached_value(const char *word)
{
	if (word[1] != '-')
		return word[2] ? word + 2 : NULL;
	return strchr(word, '=') ? strchr(word, '=') + 1 : NULL;
}

bool option_takes_next(const struct command_option *option, const char *word)
{
	return option && option->value && !attached_value(word);
}

const struct command *command_find(const struct program *program, const char *const *words,
				   size_t count, size_t *used)
{
	const struct command *found = NULL;

	*used = 0;
	for (size_t i = 0; count > 0 && i < program->command_count; i++) {
		const char *name = program->commands[i]->name;
		const size_t first = strcspn(name, " ");
		const size_t length = name[first] ? 2 : 1;

		if (length <= *used || length > count || strlen(words[0]) != first ||
		    !text_starts_with(name, words[0]) ||
		    (length == 2 && !text_equal(name + first + 1, words[1])))
			continue;
		found = program->commands[i];
		*used = length;
	}
	return found;
}

/* The command decides which options take a value, so it is found first. */
static const struct command *find_command(const struct program *program, char *const *words,
					  size_t count, size_t *used)
{
	const char *first[2];
	size_t found = 0;

	for (size_t i = 0; i < count && found < ARRAY_SIZE(first); i++) {
		if (is_option(words[i]))
			i += option_takes_next(option_find(program, NULL, words[i]), words[i]);
		else
			first[found++] = words[i];
	}
	return command_find(program, first, found, used);
}

static void apply(struct invocation *invocation, const struct command_option *option,
		  const char *value)
{
	struct cli *cli = &invocation->cli;

	if (option == &globals[MACHINE].option)
		cli->machine_spec = value;
	else if (option == &globals[DB].option)
		cli->db_path = value;
	else if (option == &globals[CFG_DIR].option)
		*ARRAY_APPEND(cli->cfg_dirs, cli->cfg_dir_count) = value;
	else if (option == &globals[TRACE].option)
		cli->trace_path = value;
	else if (option == &globals[JSON].option)
		cli->json_wanted = true;
	else if (option == &globals[YES].option)
		cli->yes = true;
	else if (option == &globals[MONO].option)
		cli->mono = true;
	else if (option == &globals[HELP].option)
		invocation->help = true;
	else if (option == &globals[SHOW_VERSION].option)
		invocation->version = true;
	else
		*ARRAY_APPEND(cli->given, cli->given_count) =
			(struct cli_given){ option->name, value,
					    option->value && strcmp(option->value, "FILE") == 0 };
}

/* Reads the option at words[*at], and leaves *at on its last word. */
static bool read_option(struct invocation *invocation, char *const *words, size_t count, size_t *at,
			struct error *err)
{
	const struct cli *cli = &invocation->cli;
	const char *word = words[*at];
	const struct command_option *option = option_find(cli->program, cli->command, word);
	const char *value = attached_value(word);

	if (!option)
		return error_set(err, ERROR_INPUT, "there is no option %s; see `%s help%s%s`", word,
				 cli->program->name, cli->command ? " " : "",
				 cli->command ? cli->command->name : "");
	if (option_takes_next(option, word) && *at + 1 < count)
		value = words[++*at];
	if (option->value && (!value || !*value))
		return error_set(err, ERROR_INPUT, "--%s needs a value: %s", option->name,
				 option->value);
	if (!option->value && value)
		return error_set(err, ERROR_INPUT, "--%s takes no value", option->name);
	apply(invocation, option, value ? value : "");
	return true;
}

bool invocation_parse(struct invocation *invocation, const struct cli *outer, char *const *words,
		      size_t count, struct error *err)
{
	struct cli *cli = &invocation->cli;
	bool options_ended = false;
	bool ok = true;
	size_t name_words;

	*invocation = (struct invocation){ .cli = *outer };
	cli->command = find_command(cli->program, words, count, &name_words);
	cli->arguments = cli->cfg_dirs = NULL;
	cli->given = NULL;
	cli->argument_count = cli->cfg_dir_count = cli->given_count = 0;
	cli->bad_news = cli->stdout_taken = false;
	cli->json = json_object();
	for (size_t i = 0; i < outer->cfg_dir_count; i++)
		*ARRAY_APPEND(cli->cfg_dirs, cli->cfg_dir_count) = outer->cfg_dirs[i];

	for (size_t i = 0; i < count; i++) {
		if (!options_ended && strcmp(words[i], "--") == 0)
			options_ended = true;
		else if (!options_ended && is_option(words[i]))
			ok = read_option(invocation, words, count, &i, ok ? err : NULL) && ok;
		else if (name_words > 0)
			name_words--;
		else
			*ARRAY_APPEND(cli->arguments, cli->argument_count) = words[i];
	}
	return ok;
}

void invocation_free(struct invocation *invocation)
{
	json_decref(invocation->cli.json);
	free(invocation->cli.arguments);
	free(invocation->cli.cfg_dirs);
	free(invocation->cli.given);
}

const char *cli_option(const struct cli *cli, const char *name)
{
	for (size_t i = cli->given_count; i > 0; i--)
		if (strcmp(cli->given[i - 1].name, name) == 0)
			return cli->given[i - 1].value;
	return NULL;
}

bool cli_flag(const struct cli *cli, const char *name)
{
	return cli_option(cli, name) != NULL;
}

bool cli_number(const struct cli *cli, const char *name, uint64_t min, uint64_t max,
		uint64_t *value, struct error *err)
{
	const char *text = cli_option(cli, name);
	uint64_t number;

	if (!text)
		return true;
	if (!text_parse_number(text, max, &number) || number < min)
		return error_set(err, ERROR_INPUT,
				 "--%s takes a number from %" PRIu64 " to %" PRIu64 ", not \"%s\"",
				 name, min, max, text);
	*value = number;
	return true;
}
