/* Writing a file that the user named, so that a slip of the hand costs no other. */
#ifndef ECU_OUTPUT_H
#define ECU_OUTPUT_H

#include "base/buffer.h"
#include "ui/cli.h"

/*
 * Refuses the machine and the database in use, and asks before it replaces a file of another kind:
 * one with none of `marks`, which end with NULL, near its start. A screen asks about any file,
 * before it runs the command.
 */
bool output_write(struct cli *cli, const char *path, const struct buffer *content,
		  const char *const *marks, struct error *err);

#endif
