/* adl firmware checksum: what a microcode file or ROM dump holds. */
#include "adl/adapter.h"
#include "adl/commands.h"

static bool run(struct cli *cli, struct error *err)
{
	struct microcode code;

	if (!microcode_read(cli->arguments[0], &code, err))
		return false;
	adapter_show_microcode(cli, cli->arguments[0], &code);
	microcode_free(&code);
	return true;
}

const struct command command_firmware_checksum = {
	.name = "firmware checksum",
	.arguments = "FILE",
	.summary = "sum a microcode file or ROM dump, as its label does",
	.description =
		"Reads Intel HEX or a raw image, and shows its size, its range of addresses, "
		"the 16-bit sum of its bytes and its CRC-32. Compare the sum with the label "
		"of the diskette or chip. Known AHA-174x ROMs are named. It needs no "
		"machine.",
	.examples = "adl firmware checksum enhanced.hex\nadl firmware checksum mcode.bin",
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
};
