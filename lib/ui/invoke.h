/* From words to a finished command: what main(), the shell and completion share. */
#ifndef UI_INVOKE_H
#define UI_INVOKE_H

#include "base/buffer.h"
#include "ui/cli.h"
#include "ui/command.h"

/* What outlives one command of a shell. */
struct cli_resources {
	struct host *host;
	char *host_spec;
	char *label;
	struct db *db;
	char *db_path;
	bool in_shell;
};

void cli_release(struct cli_resources *resources);

/* Prints what the machine, if it is open, has to say of the ports that the user named. */
void cli_pass_on_warnings(struct cli *cli);

struct global_option {
	char letter; /* 0 if it has none */
	struct command_option option;
};

/* The next option that every command of `program` takes; start with NULL. */
const struct global_option *option_next_global(const struct program *program,
					       const struct global_option *previous);

/* The option that `word` names: a global one, or one of `command` (of any command, if NULL). */
const struct command_option *option_find(const struct program *program,
					 const struct command *command, const char *word);

/* Whether the word after `word` is the value of `option`. */
bool option_takes_next(const struct command_option *option, const char *word);

/* The command that the first words name, and how many words that took; NULL if there is none. */
const struct command *command_find(const struct program *program, const char *const *words,
				   size_t count, size_t *used);

struct invocation {
	struct cli cli;
	bool help;
	bool version;
};

/*
 * Starts from the global options of `outer`, and reads `words`, which must outlive the result.
 * Without a command, cli.command is NULL and cli.arguments holds whatever stood in its place.
 * It reads on after an error. Always end with invocation_free.
 */
bool invocation_parse(struct invocation *invocation, const struct cli *outer, char *const *words,
		      size_t count, struct error *err);
void invocation_free(struct invocation *invocation);

/* Parses and runs, and leaves the reporting to the caller. Always end with invocation_free. */
bool invocation_run(struct invocation *invocation, const struct cli *outer, char *const *words,
		    size_t count, struct error *err);

/* Parses, runs and reports. Returns the exit status. */
int invoke(const struct cli *outer, char *const *words, size_t count);

/* Reports a failure on standard error. */
void cli_complain(const struct cli *cli, const struct error *err);

/* The ERROR_INPUT for words that name no command, with the nearest that do. */
bool help_unknown_command(const struct cli *cli, struct error *err);

/* Help on cli->command; without one, on the commands that cli->arguments start, or on all. */
bool help_show(struct cli *cli, struct error *err);
void help_manual(const struct program *program, struct buffer *out);

#endif
