#include "adl/jobs/ata.h"

#include "adl/jobs/job.h"
#include "base/text.h"
#include "ui/json.h"

struct disk_identity ata_job_identity(const struct ata_drive *drive)
{
	struct disk_identity id = {
		.type = SCSI_TYPE_DISK,
		.vendor = "ATA",
		.blocks = drive->blocks,
		.block_size = ATA_BLOCK_SIZE,
	};

	text_copy(id.product, sizeof(id.product), drive->model);
	text_copy(id.revision, sizeof(id.revision), drive->revision);
	text_copy(id.serial, sizeof(id.serial), drive->serial);
	return id;
}

void ata_job_put(json_t *object, const struct ata_drive *drive)
{
	const struct disk_identity id = ata_job_identity(drive);

	job_put_identity(object, drive->address, &id);
	json_put_number(object, "cylinders", drive->cylinders);
	json_put_number(object, "heads", drive->heads);
	json_put_number(object, "sectors", drive->sectors);
}

bool ata_job_find(struct cli *cli, const char *address, struct ata_drive *drive, struct error *err)
{
	struct host *host = cli_host(cli, err);
	struct ata_drive drives[ATA_MAX_DRIVES];
	size_t count;

	if (!host || !ata_list(host, drives, &count, err))
		return false;
	if (!host_info(host)->ata_ports)
		return error_set(
			err, ERROR_FAILED,
			"the ATA drives of %s cannot be reached this way; boot that machine "
			"from the floppy, and use -M serial:DEVICE",
			cli_machine_label(cli));
	for (size_t i = 0; i < count; i++) {
		if (text_equal(drives[i].address, address)) {
			*drive = drives[i];
			return true;
		}
	}
	return error_set(err, ERROR_FAILED,
			 "%s: no ATA disk answers there; `adl inventory` lists what does", address);
}
