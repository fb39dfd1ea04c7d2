/*
 * ATA disks, found with IDENTIFY DRIVE through the standard ports (ATA 2.3, section 9.4). We only
 * list them, because they take BIOS numbers 80h and 81h before any SCSI disk does.
 */
#ifndef DISK_ATA_H
#define DISK_ATA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "host/host.h"

#define ATA_MAX_DRIVES 4
#define ATA_BLOCK_SIZE 512

struct ata_drive {
	char address[8];  /* "ata0:1": channel, then unit */
	unsigned channel; /* 0 at 1F0h; 1 at 170h, which a BIOS of the time does not look at */
	unsigned unit;	  /* 0 master, 1 slave */
	/* False for a drive from before IDENTIFY DRIVE (MFM, ESDI): the rest is then empty. */
	bool identified;
	char model[41]; /* printable ASCII, trimmed */
	char revision[9];
	char serial[21];
	unsigned cylinders, heads, sectors; /* the default translation */
	uint64_t blocks;
};

/*
 * Lists the disks in BIOS order; packet devices (CD-ROMs) are left out. Where host_info's
 * `ata_ports` is false, it touches nothing and finds none. False only if the machine was lost.
 */
bool ata_list(struct host *host, struct ata_drive drives[ATA_MAX_DRIVES], size_t *count,
	      struct error *err);

#endif
