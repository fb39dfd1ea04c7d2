#include "disk/disk.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/text.h"
#include "disk/probe.h"

struct disk *disk_attach(struct cam *cam, const char *spec, enum cam_access access,
			 const struct progress *progress, struct error *err)
{
	struct cam_device *device = cam_device_open(cam, spec, access, err);
	struct disk *disk;

	if (!device)
		return NULL;
	disk = mem_alloc(1, sizeof(*disk));
	disk->cam = cam;
	disk->device = device;
	disk->info = cam_device_info(device);
	disk->progress = progress;
	return disk;
}

struct disk *disk_open(struct cam *cam, const char *spec, enum cam_access access,
		       const struct disk_overrides *overrides, const struct progress *progress,
		       struct error *err)
{
	struct disk *disk = disk_attach(cam, spec, access, progress, err);

	if (!disk)
		return NULL;
	if (overrides)
		disk->overrides = *overrides;
	if (!probe_identify(disk))
		disk_format_failure(disk, err);
	else if (disk_advance(disk, 0, err))
		return disk;
	disk_close(disk);
	return NULL;
}

void disk_close(struct disk *disk)
{
	if (!disk)
		return;
	cam_device_close(disk->device);
	free(disk->step);
	free(disk);
}

const char *disk_type_name(uint8_t type)
{
	/* SCSI-2, table 47 */
	static const char *const names[] = {
		"disk",	 "tape",    "printer", "processor", "worm",
		"cdrom", "scanner", "optical", "changer",   "communications",
	};

	return type < ARRAY_SIZE(names) ? names[type] : "unknown";
}

bool disk_type_has_blocks(uint8_t type)
{
	return type == SCSI_TYPE_DISK || type == SCSI_TYPE_WORM || type == SCSI_TYPE_CDROM ||
	       type == SCSI_TYPE_OPTICAL;
}

const char *disk_state_name(const struct disk_identity *id)
{
	enum outcome outcome = id->readiness.outcome;

	return outcome == OUTCOME_OK ? "ready" : outcome_policy(outcome)->name;
}

bool disk_too_large(const char *address, const struct disk_identity *id, enum error_kind kind,
		    struct error *err)
{
	return error_set(err, kind,
			 "%s is too large: it holds %s or more, and the limit is %" PRIu32
			 " blocks. That is no fault of the disk; use ddrescue or sg3_utils for it",
			 address, text_size(id->reach_bytes).text, DISK_MAX_BLOCKS);
}

char *disk_describe(const struct disk_identity *id)
{
	struct buffer out = { 0 };

	if (*id->vendor || *id->product)
		buffer_printf(&out, "%s%s%s", id->vendor, *id->vendor && *id->product ? " " : "",
			      id->product);
	else
		buffer_add_text(&out, "a device that gives no name");
	if (*id->serial)
		buffer_printf(&out, ", serial %s", id->serial);
	if (id->blocks)
		buffer_printf(&out, ", %s", text_size(id->blocks * id->block_size).text);
	return buffer_take(&out);
}
