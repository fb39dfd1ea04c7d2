/*
 * The description of a command. Each program has one table of these, which drives its arguments,
 * its shell, help, the manual page and completion.
 */
#ifndef UI_COMMAND_H
#define UI_COMMAND_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

struct cli;
struct completion;

#define COMMAND_ANY_NUMBER UINT_MAX

struct command_option {
	const char *name;  /* without the dashes: "block-size" */
	const char *value; /* "N", or alternatives to complete, "escd|xml"; NULL for a flag */
	const char *help;
};

struct command {
	const char *name;	 /* one or two words: "firmware download" */
	const char *arguments;	 /* "SLOT NAME=CHOICE..." */
	const char *summary;	 /* half a line, in lower case */
	const char *description; /* paragraphs, parted by "\n\n"; they are wrapped for you */
	const char *examples;	 /* whole command lines, parted by "\n" */
	unsigned min_arguments;
	unsigned max_arguments;
	const struct command_option *options; /* ended by a NULL name; may be NULL */

	/* On false, the message is printed and its kind is the exit status. */
	bool (*run)(struct cli *cli, struct error *err);

	/*
	 * Offers words for the argument after those in cli->arguments. It must change nothing and
	 * fails silently. Without it, file names are offered.
	 */
	void (*complete)(struct cli *cli, struct completion *completion);
};

/* The word being typed, with its quoting removed. */
const char *completion_word(const struct completion *completion);

/* Offers a candidate, which is dropped unless it starts with that word. */
void completion_offer(struct completion *completion, const char *format, ...) PRINTF_LIKE(2, 3);
void completion_offer_files(struct completion *completion);

struct program {
	const char *name;
	const char *summary;
	const char *description;
	const char *examples;
	const struct command *const *commands;
	size_t command_count;
	bool takes_trace; /* the option --trace */
	/* The full-screen interface, opened when there is no command. */
	bool (*screens)(struct cli *cli, struct error *err);
};

/* Commands that both programs have. */
extern const struct command command_help;
extern const struct command command_shell;

/* All of main(): returns the exit status. */
int program_main(const struct program *program, int argc, char **argv);

#endif
