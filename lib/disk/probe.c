#include "disk/probe.h"

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/text.h"
#include "disk/mode.h"
#include "disk/quirk.h"

enum {
	/* SCSI-2, table 45. More than these 36 bytes is too much for some drives. */
	INQUIRY_SIZE = 36,
	INQUIRY_HEADER_SIZE = 5,
	INQUIRY_TYPE_MASK = 0x1F,
	INQUIRY_NOT_CONNECTED = 0x20, /* in both qualifiers that mean "no unit here" */
	INQUIRY_REMOVABLE = 0x80,
	INQUIRY_VERSION_MASK = 0x07,
	INQUIRY_VENDOR = 8,
	INQUIRY_PRODUCT = 16,
	INQUIRY_REVISION = 32,
	INQUIRY_EVPD = 0x01,
	VPD_SERIAL = 0x80,
	VPD_HEADER_SIZE = 4,

	CAPACITY_SIZE = 8,
	READ_ADDRESS = 2,
	READ_COUNT_LOW = 8,
	START_BIT = 0x01,

	ASC_NOT_READY = 0x04,
	ASC_FIRST_OF_VENDOR = 0x80,
};

#define START_MS 120000U
#define READY_POLLS 90
#define REMOVABLE_POLLS 2
#define READY_POLL_US 1000000U

/* The text in bytes `first` to `end`, as far as `size` reaches. NULs may pad it like blanks. */
static void copy_field(char *to, size_t room, const uint8_t *data, size_t size, size_t first,
		       size_t end)
{
	char *text;

	end = MIN(end, size);
	while (end > first && (data[end - 1] == '\0' || data[end - 1] == ' '))
		end--;
	if (end <= first)
		return;
	text = text_from_field(data + first, end - first);
	text_copy(to, room, text);
	free(text);
}

/* Returns the bytes received. `page` is 0 for the standard data. */
static size_t inquire(struct disk *disk, uint8_t page, uint8_t data[INQUIRY_SIZE], uint8_t size)
{
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_INQUIRY, page ? INQUIRY_EVPD : 0, page, 0, size },
			 .cdb_length = 6,
			 .direction = CCB_IN,
			 .length = size,
			 .timeout_ms = DISK_QUICK_MS },
		/* These are the requests that hang drives: once is enough. */
		.once = page || disk->info->lun > 0,
	};

	request.ccb.data = data;
	return outcome_is_done(disk_run(disk, &request)) ? disk_received(&request) : 0;
}

static void read_identity(struct disk *disk)
{
	struct disk_identity *id = &disk->id;
	uint8_t data[INQUIRY_SIZE] = { 0 };
	size_t size = inquire(disk, 0, data, INQUIRY_SIZE);

	if (disk->verdict.outcome == OUTCOME_REJECTED)
		size = inquire(disk, 0, data, INQUIRY_HEADER_SIZE);
	if (size == 0)
		return;
	if (data[0] & INQUIRY_NOT_CONNECTED) {
		disk->verdict.outcome = OUTCOME_NO_UNIT;
		return;
	}
	size = MIN(size, (size_t)INQUIRY_HEADER_SIZE + data[4]);
	id->has_inquiry = true;
	id->type = data[0] & INQUIRY_TYPE_MASK;
	id->removable = data[1] & INQUIRY_REMOVABLE;
	id->version = data[2] & INQUIRY_VERSION_MASK;
	copy_field(id->vendor, sizeof(id->vendor), data, size, INQUIRY_VENDOR, INQUIRY_PRODUCT);
	copy_field(id->product, sizeof(id->product), data, size, INQUIRY_PRODUCT, INQUIRY_REVISION);
	copy_field(id->revision, sizeof(id->revision), data, size, INQUIRY_REVISION, INQUIRY_SIZE);
}

static void read_serial(struct disk *disk)
{
	uint8_t data[INQUIRY_SIZE];
	size_t size;

	if (disk->id.version < SCSI_VERSION_2 || disk->quirks & QUIRK_NO_SERIAL)
		return;
	size = inquire(disk, VPD_SERIAL, data, sizeof(data));
	/*
	 * Some drives send their standard data instead. On a removable one that has 80h in byte 1
	 * as well, but it has the version in byte 2.
	 */
	if (size >= VPD_HEADER_SIZE && data[1] == VPD_SERIAL && data[2] == 0)
		copy_field(disk->id.serial, sizeof(disk->id.serial), data, size, VPD_HEADER_SIZE,
			   (size_t)VPD_HEADER_SIZE + data[3]);
}

static void start_stop(struct disk *disk, uint8_t action)
{
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_START_STOP_UNIT, 0, 0, 0, action },
			 .cdb_length = 6,
			 .timeout_ms = START_MS },
	};

	disk_run(disk, &request);
}

/* Linux's aha1740 driver keeps 12 bytes of sense data, which end just before the code. */
static bool lacks_code(const struct verdict *verdict)
{
	return verdict->outcome == OUTCOME_NOT_READY && verdict->sense.asc == 0;
}

/* Before SCSI-2 gave "no medium" a code, drives said only "not ready", or had one of their own. */
static bool has_vague_code(const struct sense *sense)
{
	return (sense->asc == ASC_NOT_READY && sense->ascq == 0) ||
	       sense->asc >= ASC_FIRST_OF_VENDOR;
}

/* For a drive that is still not ready after START UNIT, which one with a medium would take. */
static bool seems_empty(const struct disk *disk, enum outcome start, unsigned polls)
{
	if (!disk->id.removable)
		return false;
	if (start == OUTCOME_NOT_READY)
		return lacks_code(&disk->verdict) || has_vague_code(&disk->verdict.sense);
	return lacks_code(&disk->verdict) && start != OUTCOME_STARTING &&
	       (polls == REMOVABLE_POLLS || !outcome_is_done(start));
}

static void presume_empty(struct disk *disk)
{
	disk->verdict.outcome = OUTCOME_NO_MEDIUM;
	disk->verdict.presumed = true;
}

/* Whatever START UNIT answers, only the polling that follows shows whether the drive is ready. */
enum outcome probe_start(struct disk *disk)
{
	if (disk->overrides.stop_first)
		start_stop(disk, 0);
	start_stop(disk, START_BIT);

	const struct verdict start = disk->verdict;

	for (unsigned polls = 0; disk_test_ready(disk) == OUTCOME_NOT_READY; polls++) {
		if (start.outcome == OUTCOME_NO_MEDIUM)
			disk->verdict = start;
		else if (seems_empty(disk, start.outcome, polls))
			presume_empty(disk);
		if (disk->verdict.outcome == OUTCOME_NO_MEDIUM || polls == READY_POLLS ||
		    disk->stop_wanted)
			break;
		disk_sleep(disk, READY_POLL_US);
	}
	return disk->verdict.outcome;
}

/* A drive that needs STOP UNIT may say for ever that it is becoming ready. */
static bool needs_start(struct disk *disk)
{
	const enum outcome outcome = disk_test_ready(disk);

	return outcome == OUTCOME_NOT_READY ||
	       (outcome == OUTCOME_STARTING && disk->overrides.stop_first && !disk->stop_wanted);
}

/* An unformatted medium may give the same capacity as a huge one, but it has no such block. */
static bool denies_last_block(struct disk *disk, uint32_t block_size)
{
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_READ_10, [READ_COUNT_LOW] = 1 },
			 .cdb_length = 10,
			 .direction = CCB_IN,
			 .data = mem_alloc(1, block_size),
			 .length = block_size,
			 .timeout_ms = DISK_MEDIUM_MS },
		.once = true,
	};
	enum outcome outcome;

	put_be(request.ccb.cdb + READ_ADDRESS, 4, DISK_MAX_BLOCKS - 1);
	outcome = disk_run(disk, &request);
	free(request.ccb.data);
	return outcome == OUTCOME_REJECTED || outcome == OUTCOME_FORMAT_CORRUPT ||
	       outcome == OUTCOME_NOT_READY;
}

static void read_capacity(struct disk *disk)
{
	uint8_t data[CAPACITY_SIZE] = { 0 };
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_READ_CAPACITY },
			 .cdb_length = 10,
			 .direction = CCB_IN,
			 .data = data,
			 .length = sizeof(data),
			 .timeout_ms = DISK_MEDIUM_MS },
		.whole = true,
	};
	uint32_t last, block_size;

	if (!outcome_is_done(disk_run(disk, &request))) {
		if (disk->verdict.outcome != OUTCOME_REJECTED)
			disk->id.readiness = disk->verdict;
		return;
	}
	last = get_be(data, 4);
	block_size = get_be(data + 4, 4);
	if (block_size == 0 || block_size > DISK_MAX_BLOCK_SIZE)
		return;
	/* FFFFFFFFh stands for "more than this command can say", or for an unformatted medium. */
	if (last == DISK_MAX_BLOCKS) {
		disk->id.too_large = disk->id.readiness.outcome == OUTCOME_OK &&
				     !denies_last_block(disk, block_size);
		disk->id.reach_bytes = ((uint64_t)last + 1) * block_size;
		return;
	}
	disk->id.blocks = disk->id.capacity = (uint64_t)last + 1;
	disk->id.block_size = block_size;
}

static void read_protection(struct disk *disk)
{
	struct mode_reply reply;

	disk->id.protection_known = mode_sense_header(disk, &reply);
	disk->id.write_protected = disk->id.protection_known && reply.write_protected;
}

/* Is it worth sending anything more, after this answer to TEST UNIT READY? */
static bool is_talking(enum outcome outcome)
{
	return outcome_is_done(outcome) || outcome == OUTCOME_FORMAT_CORRUPT ||
	       outcome == OUTCOME_REJECTED;
}

void probe_medium(struct disk *disk)
{
	struct disk_identity *id = &disk->id;
	/* To a tape, START UNIT means "rewind and load". */
	bool spins = disk_type_has_blocks(id->type) || !id->has_inquiry;

	id->blocks = id->capacity = 0;
	id->block_size = 0;
	id->too_large = false;
	if (needs_start(disk) && spins) {
		disk_step(disk, "starting", 0, 0);
		probe_start(disk);
	} else if (id->removable && lacks_code(&disk->verdict)) {
		presume_empty(disk);
	}
	id->readiness = disk->verdict;
	if (!is_talking(id->readiness.outcome))
		return;
	if (id->readiness.outcome != OUTCOME_FORMAT_CORRUPT)
		id->readiness.outcome = OUTCOME_OK;
	if (spins)
		read_capacity(disk);
	if (disk->overrides.blocks)
		id->blocks = disk->overrides.blocks;
	if (disk->overrides.block_size)
		id->block_size = disk->overrides.block_size;
	if (!id->has_inquiry && (id->blocks || id->readiness.outcome == OUTCOME_FORMAT_CORRUPT)) {
		id->type = SCSI_TYPE_DISK;
		cam_set_device_type(disk->device, id->type);
	}

	if (id->type == SCSI_TYPE_CDROM)
		id->protection_known = id->write_protected = true;
	else if (disk_type_has_blocks(id->type) || id->type == SCSI_TYPE_TAPE)
		read_protection(disk);
}

static bool is_there(enum outcome outcome)
{
	return outcome != OUTCOME_ABSENT && outcome != OUTCOME_NO_UNIT &&
	       outcome != OUTCOME_PATH_LOST;
}

bool probe_identify(struct disk *disk)
{
	struct disk_identity *id = &disk->id;

	disk_step(disk, "looking at", 0, 0);
	*id = (struct disk_identity){ .type = SCSI_TYPE_UNKNOWN };
	read_identity(disk);
	if (!is_there(disk->verdict.outcome))
		return false;
	if (disk->overrides.is_disk)
		id->type = SCSI_TYPE_DISK;
	disk->quirks = quirk_find(disk);

	/* A target that answered selection is present, however badly it took INQUIRY. */
	id->readiness = disk->verdict;
	if (id->readiness.outcome != OUTCOME_TIMEOUT || disk->overrides.is_disk)
		probe_medium(disk);
	if (is_there(id->readiness.outcome) && id->readiness.outcome != OUTCOME_FORMATTING)
		read_serial(disk);
	disk->identified = true;
	if (disk->verdict.outcome != OUTCOME_PATH_LOST)
		disk->verdict = id->readiness;
	return is_there(disk->verdict.outcome);
}
