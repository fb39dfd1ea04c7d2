/*
 * Runs the program's own commands from a screen. What they print is shown as a page, their
 * questions as dialogs and their progress as a screen, so the two ways of working cannot drift
 * apart.
 */
#ifndef UI_SCREEN_LAUNCH_H
#define UI_SCREEN_LAUNCH_H

#include "ui/command.h"
#include "ui/page.h"
#include "ui/screen/form.h"

/* `words` is the command line, ended by NULL. True if the command did not fail. */
bool tui_launch(const struct cli *cli, const char *title, const char *const *words);

/*
 * The same, but the result is the command's JSON, which the caller releases, and its text is added
 * to `page` if that is not NULL. Nothing is left on the screen. NULL if it failed.
 */
json_t *tui_launch_quietly(const struct cli *cli, const char *title, const char *const *words,
			   struct page *page, struct error *err);

/* A command whose remaining arguments and options the user gives in a form. */
struct tui_request {
	const char *title;
	const struct command *command;
	const char *about;		   /* above the form; the command's summary if NULL */
	const char *const *targets;	   /* its first arguments, ended by NULL; may be NULL */
	const struct tui_entry *arguments; /* the rest; a value may hold several, unless a file */
	size_t argument_count;
	const char *const *required; /* names of options, ended by NULL; may be NULL */
	bool options_hidden;
};

/* Shows the form, again if the command cannot use what was typed. True if it ran and did not fail.
 */
bool tui_launch_form(const struct cli *cli, const struct tui_request *request);

#endif
