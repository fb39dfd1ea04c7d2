/* The two halves of the `shell` command: at a terminal (shell.c), and from a script (script.c). */
#ifndef UI_SHELL_H
#define UI_SHELL_H

#include "ui/cli.h"

#define SHELL_QUIT (-1)

/* Runs one line. Returns its exit status, or SHELL_QUIT. */
int shell_run_line(struct cli *cli, const char *line);

/* Runs standard input up to its first failing line, whose status becomes the error's kind. */
bool shell_run_script(struct cli *cli, struct error *err);

#endif
