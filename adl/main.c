#include "adl/commands.h"
#include "adl/screens/screens.h"
#include "base/mem.h"

#pragma weak command_list
#pragma weak command_inventory
#pragma weak command_changes
#pragma weak command_info
#pragma weak command_modes
#pragma weak command_defects
#pragma weak command_format
#pragma weak command_wipe
#pragma weak command_scan
#pragma weak command_remap
#pragma weak command_image
#pragma weak command_restore
#pragma weak command_bench
#pragma weak command_report
#pragma weak command_firmware_checksum
#pragma weak command_firmware_info
#pragma weak command_firmware_download
#pragma weak command_diagnose
#pragma weak command_registers
#pragma weak command_eeprom
#pragma weak command_drives
#pragma weak command_history

static const struct command *commands[] = {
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

static struct program program = {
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
	.takes_trace = true,
	.screens = adl_screens,
};

int main(int argc, char **argv)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (commands[i])
			commands[program.command_count++] = commands[i];
	return program_main(&program, argc, argv);
}
