/* Runs one command line, and main(). */
#include "ui/invoke.h"

#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "ui/complete.h"
#include "ui/json.h"
#include "ui/meter.h"

static bool check_argument_count(const struct cli *cli, struct error *err)
{
	const struct command *command = cli->command;
	const char *arguments = command->arguments ? command->arguments : "";

	if (cli->argument_count < command->min_arguments)
		return error_set(err, ERROR_INPUT, "an argument is missing; usage: %s %s %s",
				 cli->program->name, command->name, arguments);
	if (cli->argument_count > command->max_arguments)
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is one argument too many; usage: %s %s%s%s",
				 cli->arguments[command->max_arguments], cli->program->name,
				 command->name, *arguments ? " " : "", arguments);
	return true;
}

static bool run_command(struct cli *cli, struct error *err)
{
	const bool ok = check_argument_count(cli, err) && cli->command->run(cli, err);

	cli_pass_on_warnings(cli);
	return ok;
}

static bool dispatch(struct invocation *invocation, struct error *err)
{
	struct cli *cli = &invocation->cli;

	if (invocation->version) {
		json_put_text(cli->json, "version", PACKAGE_VERSION);
		cli_print(cli, "%s (%s) %s\n", cli->program->name, PACKAGE_NAME, PACKAGE_VERSION);
		return true;
	}
	if (invocation->help)
		return help_show(cli, err);
	if (cli->trace_path &&
	    !cli_check_output(cli, &(struct output){ .path = cli->trace_path, .kind = FILE_TRACE },
			      err))
		return false;
	if (cli->command)
		return run_command(cli, err);
	if (cli->argument_count > 0)
		return help_unknown_command(cli, err);
	if (cli->json_wanted || cli->resources->in_shell)
		return error_set(err, ERROR_INPUT, "a command is missing; `%s help` lists them",
				 cli->program->name);
	return cli->program->screens(cli, err);
}

static void print_json(const struct cli *cli, const struct error *failure)
{
	/* A shell prints one document for each of its commands, on a line each, and none itself. */
	if (cli->command == &command_shell)
		return;
	if (failure) {
		json_t *error = json_put_object(cli->json, "error");

		json_put_number(error, "status", failure->kind);
		json_put_text(error, "message", failure->message);
	}
	json_dumpf(cli->json, stdout,
		   JSON_ENSURE_ASCII | JSON_REAL_PRECISION(9) |
			   (cli->resources->in_shell ? JSON_COMPACT : JSON_INDENT(2)));
	putchar('\n');
}

bool invocation_run(struct invocation *invocation, const struct cli *outer, char *const *words,
		    size_t count, struct error *err)
{
	error_format(err, ERROR_FAILED, "it failed, and gave no reason");
	return invocation_parse(invocation, outer, words, count, err) && dispatch(invocation, err);
}

int invoke(const struct cli *outer, char *const *words, size_t count)
{
	struct invocation invocation;
	struct cli *cli = &invocation.cli;
	struct error err;
	const bool ok = invocation_run(&invocation, outer, words, count, &err);
	int status = ok ? cli->bad_news : (int)(err.kind ? err.kind : ERROR_FAILED);

	meter_end();
	if (cli->json_wanted)
		print_json(cli, ok ? NULL : &err);
	if (!ok)
		cli_complain(cli, &err);
	if (fflush(stdout) != 0 || ferror(stdout)) {
		error_format_errno(&err, ERROR_FAILED, "cannot write to standard output");
		cli_complain(cli, &err);
		clearerr(stdout);
		status = ERROR_FAILED;
	}
	invocation_free(&invocation);
	return status;
}

static const char *from_environment(const char *name, const char *otherwise)
{
	const char *value = getenv(name);

	return value && *value ? value : otherwise;
}

int program_main(const struct program *program, int argc, char **argv)
{
	char *usual_db = file_user_data("eisautils.db");
	struct cli_resources resources = { 0 };
	const struct cli cli = {
		.program = program,
		.machine_spec = from_environment("EISAUTILS_MACHINE", "local"),
		.db_path = from_environment("EISAUTILS_DB", usual_db),
		.mono = from_environment("NO_COLOR", NULL) != NULL,
		.resources = &resources,
	};
	int status = 0;

	/* Only the character set: numbers and messages stay the same everywhere. */
	setlocale(LC_CTYPE, "");
	/* A file-size limit is then an error like a full disk, and not sudden death. */
	signal(SIGXFSZ, SIG_IGN);
	if (argc == 4 && strcmp(argv[1], "--complete") == 0)
		complete_for_bash(&cli, argv[2], argv[3]);
	else
		status = invoke(&cli, argv + 1, argc > 0 ? (size_t)argc - 1 : 0);
	cli_release(&resources);
	free(usual_db);
	return status;
}
