/*
 * What a running command is given: its arguments, the machine and the database, and the ways to
 * print, ask and show progress. A command fills cli->json and prints text; only one of the two
 * reaches standard output.
 */
#ifndef UI_CLI_H
#define UI_CLI_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "base/progress.h"
#include "output/guard.h"

struct db;
struct host;
struct page;

struct cli_given {
	const char *name;
	const char *value;
	bool names_file;
};

/* A screen that runs a command stands in for the terminal. */
struct cli_screen {
	struct page *page; /* takes all text */
	bool (*confirm)(const char *warning, const char *word);
	bool (*confirm_replacing)(const char *warning);
	struct progress progress;
};

struct cli {
	const struct program *program;
	const struct command *command;
	const char **arguments; /* after the command's name, without options */
	size_t argument_count;
	struct cli_given *given; /* the command's own options */
	size_t given_count;

	const char *machine_spec;
	const char *db_path;
	const char **cfg_dirs;
	size_t cfg_dir_count;
	const char *trace_path; /* NULL without --trace */
	bool json_wanted;
	bool yes;
	bool mono;

	json_t *json;	   /* an object, printed after the command if --json was given */
	bool stdout_taken; /* a file was written there, so text goes to standard error */
	bool bad_news;	   /* set it for exit status 1 with no further message */

	const struct cli_screen *screen; /* NULL on a plain terminal */
	struct cli_resources *resources;
};

/* A command's own options. cli_option gives NULL, and cli_number leaves *value, if absent. */
bool cli_flag(const struct cli *cli, const char *name);
const char *cli_option(const struct cli *cli, const char *name);
bool cli_number(const struct cli *cli, const char *name, uint64_t min, uint64_t max,
		uint64_t *value, struct error *err);

/*
 * Opened on first use, and kept until the program ends. cli_host also puts `machine` and
 * `simulated` into cli->json.
 */
struct host *cli_host(struct cli *cli, struct error *err);
struct db *cli_db(struct cli *cli, struct error *err);

/* "bench (simulated)": how a heading names the machine. Call cli_host first. */
const char *cli_machine_label(const struct cli *cli);

enum cli_style {
	CLI_PLAIN,
	CLI_HEADING,
	CLI_GOOD,
	CLI_WARNING,
	CLI_BAD,
	CLI_DIM,
};

/* Text for standard output; silent under --json. Control characters are made harmless. */
void cli_print(struct cli *cli, const char *format, ...) PRINTF_LIKE(2, 3);
void cli_print_styled(struct cli *cli, enum cli_style style, const char *format, ...)
	PRINTF_LIKE(3, 4);
/* The columns of the terminal or page; SIZE_MAX if output goes to neither. */
size_t cli_page_width(const struct cli *cli);
/* A paragraph, wrapped to the terminal and ended with a line feed. */
void cli_paragraph(struct cli *cli, size_t indent, const char *format, ...) PRINTF_LIKE(3, 4);

/* A line on standard error, which also joins `notices[]` in cli->json. */
void cli_warn(struct cli *cli, const char *format, ...) PRINTF_LIKE(2, 3);

/*
 * Safety rule 2. Shows `warning`, then asks for `word` to be typed, or for "yes" if it is NULL.
 * --yes answers; with neither that nor a terminal, or on any other answer, it is an ERROR_REFUSED.
 */
bool cli_confirm(struct cli *cli, const char *warning, const char *word, struct error *err);

/*
 * Safety rule 10: output_check and output_write, told of the machine, the database, the trace and
 * the command's other files. If the name is a word of the command line, output->path must be that
 * very pointer, and not a copy.
 */
bool cli_check_output(struct cli *cli, const struct output *output, struct error *err);
bool cli_write_output(struct cli *cli, const struct output *output, const void *data, size_t size,
		      struct error *err);

/* Asks on the terminal. The caller frees the answer; NULL if there is no terminal or no answer. */
char *cli_ask(struct cli *cli, const char *question);

/*
 * A progress line on standard error, if that is a terminal. From this call until the command ends,
 * Ctrl-C, SIGTERM and SIGHUP no longer kill the program, but make the callback return false.
 */
const struct progress *cli_progress(struct cli *cli);

#endif
