/* The options by which `dump` and `import` choose among the stores on a boot floppy. */
#ifndef ECU_FLOPPY_PART_H
#define ECU_FLOPPY_PART_H

#include "nvram/floppy.h"
#include "ui/cli.h"

/* clang-format off */
#define FLOPPY_PART_OPTIONS \
	{ "backup", NULL, "of a boot floppy, the backup from before its last save" }, \
	{ "replaced", NULL, "of a boot floppy, what its menu's R replaced" }
/* clang-format on */

bool floppy_part_chosen(const struct cli *cli, enum nvram_floppy_part *part, struct error *err);

#endif
