/* Completion of a command line, for our shell and for bash. */
#ifndef UI_COMPLETE_H
#define UI_COMPLETE_H

#include "ui/cli.h"
#include "ui/command.h"
#include "ui/words.h"

struct completion {
	const char *word;
	char **offers; /* whole words, unquoted */
	size_t count;
};

/* Completes the end of a line. The result points into `words`; end it with completion_free. */
void completion_find(struct completion *completion, const struct cli *outer,
		     const struct words *words);
void completion_free(struct completion *completion);

/* Offers the next word of a command's name, after those in cli->arguments. */
void complete_command_name(struct cli *cli, struct completion *completion);

/* Prints the replacements for what follows the last of `breaks` in `line`, one to a line. */
void complete_for_bash(const struct cli *outer, const char *line, const char *breaks);

#endif
