/* ATA drives in the commands' output. They can be listed and identified, and no more. */
#ifndef ADL_JOBS_ATA_H
#define ADL_JOBS_ATA_H

#include "disk/ata.h"
#include "disk/disk.h"
#include "ui/cli.h"

struct disk_identity ata_job_identity(const struct ata_drive *drive);

/* The members of one of an inventory's devices[]. */
void ata_job_put(json_t *object, const struct ata_drive *drive);

/* The drive at an address that passes bus_names_ata. */
bool ata_job_find(struct cli *cli, const char *address, struct ata_drive *drive, struct error *err);

#endif
