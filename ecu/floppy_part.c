#include "ecu/floppy_part.h"

bool floppy_part_chosen(const struct cli *cli, enum nvram_floppy_part *part, struct error *err)
{
	const bool backup = cli_flag(cli, "backup");
	const bool replaced = cli_flag(cli, "replaced");

	*part = backup ? NVRAM_FLOPPY_BACKUP : NVRAM_FLOPPY_MACHINE;
	if (replaced)
		*part = NVRAM_FLOPPY_REPLACED;
	return !(backup && replaced) ||
	       error_set(err, ERROR_INPUT, "give --backup or --replaced, not both");
}
