/* Everything on a machine's SCSI buses, and its ATA drives. Taking one changes nothing. */
#ifndef DISK_INVENTORY_H
#define DISK_INVENTORY_H

#include "disk/ata.h"
#include "disk/disk.h"

struct inventory_device {
	struct cam_place place; /* valid until cam_close */
	struct disk_identity id;
	const char *note; /* or NULL */
};

struct inventory {
	const struct cam_survey *survey;
	struct cam_path_info *paths; /* those of the survey that were asked for */
	size_t path_count;
	struct inventory_device *devices; /* in order of address */
	size_t count;
	struct ata_drive ata[ATA_MAX_DRIVES];
	size_t ata_count;
	const char **problems; /* adapters and places that could not be looked at, and why */
	size_t problem_count;
	struct arena arena;
};

struct inventory_options {
	bool stop_first;  /* as in struct disk_overrides */
	bool luns;	  /* look above LUN 0, at the risk of a drive that hangs the bus */
	const char *path; /* one adapter's address; NULL for all */
};

/* Call inventory_free afterwards, whatever the result. */
bool inventory_take(struct inventory *inventory, struct cam *cam, struct host *host,
		    const struct inventory_options *options, const struct progress *progress,
		    struct error *err);
void inventory_free(struct inventory *inventory);

#endif
