/* The disks of the system BIOS: those that answer at the ATA ports and are set up in the CMOS. */
#include "disk/ata.h"
#include "disk/boot_numbers.h"
#include "nvram/cmos.h"

static void add_drive(struct boot_machine *machine, const struct ata_drive *drive)
{
	struct boot_disk *disk =
		boot_add_disk(machine, drive->channel * CMOS_DISKS + drive->unit, 0);

	disk->address = arena_strdup(&machine->arena, drive->address);
	disk->description =
		arena_strdup(&machine->arena, drive->identified ? drive->model : "AT disk");
	disk->blocks = drive->blocks;
	disk->block_size = ATA_BLOCK_SIZE;
	disk->shape = geometry_of_shape((uint64_t)drive->cylinders * drive->heads * drive->sectors,
					drive->heads, drive->sectors);
}

bool boot_add_system(struct boot_machine *machine, struct host *host, struct error *err)
{
	struct boot_bios *bios =
		ARENA_APPEND(&machine->arena, machine->bioses, machine->bios_count);
	struct bios_target *targets = bios->settings.targets;
	struct ata_drive drives[ATA_MAX_DRIVES];
	struct cmos_disks cmos;
	size_t count;

	*bios = (struct boot_bios){ .kind = BOOT_SYSTEM,
				    .name = "the system BIOS",
				    .settings.options = BIOS_ON };
	if (!host_info(host)->ata_ports) {
		machine->ata_doubt = "ATA drives cannot be seen this way";
		bios->most_unseen = BOOT_USUAL_DRIVES;
		return true;
	}
	if (!ata_list(host, drives, &count, err) || !cmos_read_disks(host, &cmos, err))
		return false;

	/* Byte 12h says nothing of the second channel. */
	for (size_t unit = 0; unit < ATA_MAX_DRIVES; unit++)
		targets[unit] = (struct bios_target){
			.served = unit < CMOS_DISKS && (cmos.problem || cmos.set_up[unit]),
			.served_unknown = unit >= CMOS_DISKS || cmos.problem,
		};

	/* A disk that is set up and silent may be absent, or may not be an ATA one. */
	for (size_t unit = 0; unit < CMOS_DISKS && !cmos.problem; unit++)
		bios->most_unseen += cmos.set_up[unit];
	for (size_t i = 0; i < count; i++) {
		add_drive(machine, &drives[i]);
		if (drives[i].channel == 0 && cmos.problem)
			machine->ata_doubt = cmos.problem;
		else if (drives[i].channel == 0)
			bios->most_unseen -= cmos.set_up[drives[i].unit];
	}
	if (bios->most_unseen > 0)
		machine->ata_doubt =
			"the CMOS has a disk set up that does not answer at the ATA ports";
	return true;
}
