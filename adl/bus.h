/*
 * The way from a command or a screen to the drives: CAM, set up as the command line says. The
 * machine is opened only when an adapter is needed, so nodes, images and traces need none.
 */
#ifndef ADL_BUS_H
#define ADL_BUS_H

#include "disk/disk.h"
#include "ui/cli.h"
#include "ui/command.h"

struct bus {
	struct cli *cli;
	struct cam *cam;
	struct disk_overrides overrides;
	const struct progress *progress; /* for slow starts and searches; may be NULL */
};

/* Rows for the option table of a command that reads or writes blocks. bus_open reads them. */
/* clang-format off */
#define BUS_START_OPTION \
	{ "stop-first", NULL, "send STOP UNIT before START UNIT to a drive that is not ready" }
#define BUS_OPTIONS \
	BUS_START_OPTION, \
	{ "cdb", "6|10", "read and write with commands of this length, and do not probe" }, \
	{ "assume-type", "disk", "treat the device as a disk, whatever it says" }, \
	{ "assume-blocks", "N", "the capacity of a drive that cannot give it" }, \
	{ "assume-block-size", "N", "the block size of such a drive, or of an image file" }
/* clang-format on */

bool bus_open(struct bus *bus, struct cli *cli, const struct progress *progress, struct error *err);

/* For `return bus_close(&bus, ok, err)`: an earlier failure's message is kept. */
bool bus_close(struct bus *bus, bool ok, struct error *err);

/* Whether a DEVICE is an address such as "ata0:1", and not the name of a file. */
bool bus_names_ata(const char *spec);

/* disk_open. Close the disk before the bus. */
struct disk *bus_disk(struct bus *bus, const char *spec, enum cam_access access, struct error *err);

/* The machine that a disk belongs to, for record_start; NULL if that is this computer. */
const struct host *bus_host(struct bus *bus, const struct disk *disk);

/*
 * For `struct command`. They offer what recent inventories found, and touch no machine.
 * bus_complete_device offers a DEVICE as the first argument, and file names after it.
 */
void bus_complete_adapter(struct cli *cli, struct completion *completion);
void bus_complete_device(struct cli *cli, struct completion *completion);
void bus_complete_devices(struct cli *cli, struct completion *completion);
void bus_complete_any_device(struct cli *cli, struct completion *completion); /* ATA drives too */

#endif
