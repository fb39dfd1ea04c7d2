#include "adl/commands.h"
#include "adl/screens/screens.h"
#include "base/mem.h"

static const struct command *const commands[] = {
	&command_list,
	&command_inventory,
	&command_changes,
	&command_info,
	&command_modes,
	&command_defects,
	&command_format,
	&command_wipe,
	&command_scan,
	&command_remap,
	&command_image,
	&command_restore,
	&command_bench,
	&command_report,
	&command_firmware_checksum,
	&command_firmware_info,
	&command_firmware_download,
	&command_diagnose,
	&command_registers,
	&command_eeprom,
	&command_drives,
	&command_history,
	&command_shell,
	&command_help,
};

static const struct program program = {
	.name = "adl",
	.summary = "look after Adaptec SCSI adapters and old disks",
	.description = "Downloads AHA-174x microcode, tests adapters, and takes inventory of, "
		       "formats, scans and rescues SCSI disks. With no command, it opens its "
		       "full-screen interface.\n\n"
		       "An ADAPTER is a slot (3) or an ISA port (0x330). A DEVICE is "
		       "ADAPTER:ID[:LUN], a /dev/sg* or /dev/sd* node, or an image file. Nothing "
		       "here has yet been tried on real hardware.",
	.examples = "adl -M demo\nadl -M demo inventory\nadl -M demo scan 3:1\nadl image /dev/sg2 "
		    "disk.img",
	.commands = commands,
	.command_count = ARRAY_SIZE(commands),
	.takes_trace = true,
	.screens = adl_screens,
};

int main(int argc, char **argv)
{
	return program_main(&program, argc, argv);
}
