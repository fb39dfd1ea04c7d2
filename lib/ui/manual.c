/* The manual page, in roff, made from the table of commands. */
#include <ctype.h>

#include "base/text.h"
#include "ui/invoke.h"

/* The date of the last change to what the pages say. */
#define MANUAL_DATE "2026-12-21"

struct entry {
	const char *term;
	const char *meaning;
};

static const struct entry statuses[] = {
	{ "0", "Done; there may have been warnings." },
	{ "1", "It ran, and the answer is bad news: errors in a checked file, a conflict, bad "
	       "blocks, a failed test." },
	{ "2", "Wrong usage, or input that cannot be read." },
	{ "3",
	  "The machine, adapter, drive or database failed, or the solver reached its limit with "
	  "no answer." },
	{ "4", "Refused for safety, or not confirmed; nothing was changed." },
	{ "130", "Stopped by the user, at a safe point." },
	{ 0 },
};

static const struct entry variables[] = {
	{ "EISAUTILS_MACHINE", "The machine, where --machine is not given." },
	{ "EISAUTILS_DB", "The database, where --db is not given." },
	{ "XDG_DATA_HOME",
	  "Its folder eisautils holds the database, the user's CFG files, the demo "
	  "machine and the shell's history. Default: ~/.local/share." },
	{ "NO_COLOR", "As --mono." },
	{ 0 },
};

static void add_escaped(struct buffer *out, const char *text)
{
	for (; *text; text++) {
		const bool line_start = out->size == 0 || out->data[out->size - 1] == '\n';

		if (line_start && *text == '.')
			buffer_add_text(out, "\\&");
		if (*text == '\\')
			buffer_add_text(out, "\\e");
		else if (*text == '-')
			buffer_add_text(out, "\\-");
		else if (*text == '\'')
			buffer_add_text(out, "\\(aq");
		else if (*text == '`')
			buffer_add_text(out, "\\(ga");
		else if (*text == '\n')
			buffer_add_text(out, line_start ? ".sp\n" : "\n.br\n");
		else
			buffer_add_byte(out, (uint8_t)*text);
	}
}

static void add_line(struct buffer *out, const char *before, const char *text)
{
	buffer_add_text(out, before);
	add_escaped(out, text);
	buffer_add_byte(out, '\n');
}

static void add_option(struct buffer *out, char letter, const struct command_option *option)
{
	buffer_add_text(out, ".TP\n\\fB");
	if (letter)
		buffer_printf(out, "\\-%c, ", letter);
	buffer_add_text(out, "\\-\\-");
	add_escaped(out, option->name);
	add_line(out, "\\fR ", option->value ? option->value : "");
	add_line(out, "", option->help);
}

static void add_examples(struct buffer *out, const char *examples)
{
	if (!examples)
		return;
	add_line(out, ".PP\n.RS 4\n", examples);
	buffer_add_text(out, ".RE\n");
}

static void add_command(struct buffer *out, const struct command *command)
{
	buffer_printf(out, ".SS %s", command->name);
	add_line(out, " ", command->arguments ? command->arguments : "");
	add_line(out, "", command->description ? command->description : command->summary);
	for (const struct command_option *own = command->options; own && own->name; own++)
		add_option(out, 0, own);
	add_examples(out, command->examples);
}

static void add_entries(struct buffer *out, const char *heading, const struct entry *entry)
{
	add_line(out, ".SH ", heading);
	for (; entry->term; entry++) {
		add_line(out, ".TP\n.B ", entry->term);
		add_line(out, "", entry->meaning);
	}
}

void help_manual(const struct program *program, struct buffer *out)
{
	buffer_add_text(out, ".TH ");
	for (const char *letter = program->name; *letter; letter++)
		buffer_add_byte(out, (uint8_t)toupper((unsigned char)*letter));
	buffer_printf(out, " 1 %s \"%s\"\n.nh\n.ad l\n.SH NAME\n%s", MANUAL_DATE, PACKAGE_STRING,
		      program->name);
	add_line(out, " \\- ", program->summary);
	buffer_printf(out, ".SH SYNOPSIS\n.B %s\n[OPTION...] [COMMAND [ARGUMENT...]]\n",
		      program->name);
	add_line(out, ".SH DESCRIPTION\n", program->description);
	buffer_add_text(out, ".SH OPTIONS\nOptions may stand before or after the command.\n");
	for (const struct global_option *global = option_next_global(program, NULL); global;
	     global = option_next_global(program, global))
		add_option(out, global->letter, &global->option);
	buffer_add_text(out, ".SH COMMANDS\n");
	for (size_t i = 0; i < program->command_count; i++)
		add_command(out, program->commands[i]);
	add_entries(out, "EXIT STATUS", statuses);
	add_entries(out, "ENVIRONMENT", variables);
	add_line(out, ".SH EXAMPLES\n", program->examples);
	buffer_printf(out, ".SH SEE ALSO\n.BR %s (1),\nand the guides in share/doc/%s.\n",
		      text_equal(program->name, "ecu") ? "adl" : "ecu", PACKAGE_TARNAME);
}
