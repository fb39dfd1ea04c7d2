/*
 * What the BIOSes will make of a machine's disks: which become 80h and 81h, with what geometry, and
 * why the others do not. Taking a survey changes nothing.
 */
#ifndef DISK_BOOT_H
#define DISK_BOOT_H

#include "disk/boot_numbers.h"
#include "disk/disk.h"

/* All of it is in the machine's arena, which the caller frees, whatever the result. */
struct boot_survey {
	struct boot_machine machine;
	const char **warnings; /* what will go wrong, and what to do */
	size_t warning_count;
	const char **notes; /* what had to be assumed */
	size_t note_count;
};

struct boot_options {
	bool luns;			      /* look wherever the BIOS would */
	const struct controller *controllers; /* from controllers_find */
	size_t controller_count;
	const struct progress *progress;
	bool (*has_our_cfg)(void *context, const char *id); /* rather than a vendor's */
	void *context;
};

/* `cam` must not have opened an adapter yet. */
bool boot_take_survey(struct boot_survey *survey, struct cam *cam, struct host *host,
		      const struct boot_options *options, struct error *err);

/* Whether nothing that is unknown could change its number or geometry. */
bool boot_is_certain(const struct boot_machine *machine, const struct boot_disk *disk);

/* An ATA disk's is the drive's own, and the system BIOS may give it another. */
bool boot_geometry_is_known(const struct boot_machine *machine, const struct boot_disk *disk);

/* Past the last cylinder that the BIOS can name. */
uint64_t boot_blocks_beyond(const struct boot_disk *disk);

/* The geometry of the disk's partition table. False if that is empty, or fits none. */
bool boot_partitioned_under(const struct boot_disk *disk, struct geometry *geometry);

/* For boot.c and boot_advice.c. */
void boot_warn(struct boot_survey *survey, const char *format, ...) PRINTF_LIKE(2, 3);
void boot_note(struct boot_survey *survey, const char *format, ...) PRINTF_LIKE(2, 3);
void boot_advise(struct boot_survey *survey, bool tried_luns);

#endif
