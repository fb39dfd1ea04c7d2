#include "base/mem.h"
#include "ecu/commands.h"
#include "ecu/screens/screens.h"

static const struct command *const commands[] = {
	&command_show,
	&command_resources,
	&command_set,
	&command_pin,
	&command_unpin,
	&command_scsi,
	&command_memory,
	&command_add,
	&command_move,
	&command_remove,
	&command_auto,
	&command_diff,
	&command_verify,
	&command_discard,
	&command_save,
	&command_history,
	&command_restore,
	&command_export,
	&command_import,
	&command_report,
	&command_check,
	&command_library_add,
	&command_library_list,
	&command_library_search,
	&command_library_describe,
	&command_dump,
	&command_new,
	&command_capture,
	&command_floppy,
	&command_shell,
	&command_help,
};

static const struct program program = {
	.name = "ecu",
	.summary = "configure the boards of an EISA machine",
	.description = "Configures the boards of an EISA machine from their CFG files. With no "
		       "command, it opens its full-screen interface.\n\n"
		       "Edits go to a draft, and only `ecu save` writes to the machine. Nothing "
		       "here has yet been tried on real hardware.",
	.examples = "ecu -M demo\n"
		    "ecu -M demo show\n"
		    "ecu -M demo pin 3 irq=15\n"
		    "ecu -M demo save\n"
		    "ecu floppy eisa.img",
	.commands = commands,
	.command_count = ARRAY_SIZE(commands),
	.screens = ecu_screens,
};

int main(int argc, char **argv)
{
	return program_main(&program, argc, argv);
}
