/* Section numbers are those of ATA, revision 2.3. */
#include "disk/ata.h"

#include "base/bytes.h"
#include "base/mem.h"
#include "base/text.h"

#define UNITS 2

static const uint16_t command_blocks[ATA_MAX_DRIVES / UNITS] = { 0x1F0, 0x170 };

enum {
	REGISTER_DATA = 0,
	REGISTER_CYLINDER_LOW = 4,
	REGISTER_CYLINDER_HIGH = 5,
	REGISTER_DRIVE_HEAD = 6,
	REGISTER_STATUS = 7,
	REGISTER_COMMAND = 7,
};

#define STATUS_ERR 0x01
#define STATUS_DRQ 0x08
#define STATUS_DRDY 0x40
#define STATUS_BSY 0x80
/* Lines that nothing drives; some boards pull down the top one. */
#define STATUS_FLOATING 0x7F
#define SELECT_UNIT(unit) (0xA0 | (unit) << 4)
#define IDENTIFY_DRIVE 0xEC
#define PACKET_SIGNATURE 0xEB14 /* in the cylinder registers */
#define TEST_PATTERN 0x55

#define SETTLE_US 10 /* the status may lag a write by 400 ns */
#define BUSY_US 5000000

/* Table 9-3; the count of blocks came with later revisions. */
enum {
	WORD_CYLINDERS = 1,
	WORD_HEADS = 3,
	WORD_SECTORS = 6,
	WORD_SERIAL = 10,
	WORD_REVISION = 23,
	WORD_MODEL = 27,
	WORD_CAPABILITIES = 49,
	WORD_BLOCKS = 60,
};

#define HAS_LBA 0x0200

static struct host_op in(uint16_t base, unsigned offset)
{
	return (struct host_op){ .kind = HOST_IN, .width = 1, .port = (uint16_t)(base + offset) };
}

static struct host_op out(uint16_t base, unsigned offset, uint32_t value)
{
	return (struct host_op){
		.kind = HOST_OUT, .width = 1, .port = (uint16_t)(base + offset), .value = value
	};
}

static struct host_op await(uint16_t base, uint32_t mask, uint32_t value, uint32_t time_us)
{
	return (struct host_op){ .kind = HOST_POLL_UNTIL,
				 .width = 1,
				 .port = (uint16_t)(base + REGISTER_STATUS),
				 .mask = mask,
				 .value = value,
				 .time_us = time_us };
}

static const struct host_op settle = { .kind = HOST_DELAY, .time_us = SETTLE_US };

/* No command goes to ports that do not behave as a ready drive's: they could be anything's. */
static bool select_unit(struct host *host, uint16_t base, unsigned unit, bool *ready,
			struct error *err)
{
	struct host_op ops[] = {
		await(base, STATUS_BSY, 0, BUSY_US),
		out(base, REGISTER_DRIVE_HEAD, SELECT_UNIT(unit)),
		settle,
		await(base, STATUS_BSY, 0, BUSY_US),
		await(base, STATUS_DRDY | STATUS_DRQ, STATUS_DRDY, 0),
		out(base, REGISTER_CYLINDER_LOW, TEST_PATTERN),
		out(base, REGISTER_CYLINDER_HIGH, 0),
		in(base, REGISTER_CYLINDER_LOW),
	};
	size_t done;

	if (!host_run(host, ops, ARRAY_SIZE(ops), &done, err))
		return false;
	*ready = done == ARRAY_SIZE(ops) && ops[done - 1].result == TEST_PATTERN;
	return true;
}

/* The first character of each pair is the word's high byte. */
static void copy_text(char *text, size_t size, const uint8_t *identity, size_t word)
{
	size_t length = 0;

	for (size_t i = 0; i + 1 < size; i++) {
		const uint8_t byte = identity[2 * word + (i ^ 1)];

		if (byte != 0 && byte != ' ')
			text[length++] = (char)(byte > ' ' && byte <= '~' ? byte : '?');
		else if (length > 0)
			text[length++] = ' ';
	}
	while (length && text[length - 1] == ' ')
		length--;
	text[length] = '\0';
}

static void decode(struct ata_drive *drive, const uint8_t *identity)
{
	drive->identified = true;
	copy_text(drive->model, sizeof(drive->model), identity, WORD_MODEL);
	copy_text(drive->revision, sizeof(drive->revision), identity, WORD_REVISION);
	copy_text(drive->serial, sizeof(drive->serial), identity, WORD_SERIAL);
	drive->cylinders = get_le16(identity + 2 * WORD_CYLINDERS);
	drive->heads = get_le16(identity + 2 * WORD_HEADS);
	drive->sectors = get_le16(identity + 2 * WORD_SECTORS);
	drive->blocks = (uint64_t)drive->cylinders * drive->heads * drive->sectors;
	if (get_le16(identity + 2 * WORD_CAPABILITIES) & HAS_LBA)
		drive->blocks = MAX(drive->blocks, get_le(identity + 2 * WORD_BLOCKS, 4));
}

/* A drive that was ready and rejects the command is a packet device, or older than ATA. */
static bool identify(struct host *host, uint16_t base, struct ata_drive *drive, bool *is_disk,
		     struct error *err)
{
	enum {
		COMMAND,
		SETTLE,
		NOT_BUSY,
		LOW,
		HIGH,
		HAS_DATA,
		DATA,
		STEPS
	};
	uint8_t identity[ATA_BLOCK_SIZE];
	struct host_op ops[STEPS] = {
		[COMMAND] = out(base, REGISTER_COMMAND, IDENTIFY_DRIVE),
		[SETTLE] = settle,
		[NOT_BUSY] = await(base, STATUS_BSY, 0, BUSY_US),
		[LOW] = in(base, REGISTER_CYLINDER_LOW),
		[HIGH] = in(base, REGISTER_CYLINDER_HIGH),
		[HAS_DATA] = await(base, STATUS_DRQ | STATUS_ERR, STATUS_DRQ, 0),
		[DATA] = { .kind = HOST_IN_BLOCK,
			   .width = 2,
			   .port = (uint16_t)(base + REGISTER_DATA),
			   .to = identity,
			   .size = sizeof(identity) },
	};
	size_t done;

	if (!host_run(host, ops, STEPS, &done, err))
		return false;
	if (done == STEPS)
		decode(drive, identity);
	*is_disk = done == STEPS || (done == HAS_DATA && ops[HAS_DATA].result & STATUS_ERR &&
				     (ops[HIGH].result << 8 | ops[LOW].result) != PACKET_SIGNATURE);
	return true;
}

static bool list_channel(struct host *host, unsigned channel, struct ata_drive *drives,
			 size_t *count, struct error *err)
{
	const uint16_t base = command_blocks[channel];
	struct host_op reselect[] = { await(base, STATUS_BSY, 0, 0),
				      out(base, REGISTER_DRIVE_HEAD, SELECT_UNIT(0)) };
	uint8_t status;
	size_t done;

	if (!host_in(host, (uint16_t)(base + REGISTER_STATUS), &status, err))
		return false;
	if ((status & STATUS_FLOATING) == STATUS_FLOATING)
		return true;

	for (unsigned unit = 0; unit < UNITS; unit++) {
		struct ata_drive drive = { .channel = channel, .unit = unit };
		bool found;

		text_format(drive.address, sizeof(drive.address), "ata%u:%u", channel, unit);
		if (!select_unit(host, base, unit, &found, err) ||
		    (found && !identify(host, base, &drive, &found, err)))
			return false;
		if (found)
			drives[(*count)++] = drive;
	}
	/* An old BIOS waits for DRDY before it selects, which an absent unit 1 would never show. */
	return host_run(host, reselect, ARRAY_SIZE(reselect), &done, err);
}

bool ata_list(struct host *host, struct ata_drive drives[ATA_MAX_DRIVES], size_t *count,
	      struct error *err)
{
	*count = 0;
	if (!host_info(host)->ata_ports)
		return true;
	for (unsigned channel = 0; channel < ARRAY_SIZE(command_blocks); channel++)
		if (!list_channel(host, channel, drives, count, err))
			return false;
	return true;
}
