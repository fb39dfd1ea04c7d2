/* Section numbers are those of ATA, revision 2.3. */
#include "sim/ata.h"

#include <string.h>

#include "base/bytes.h"

#define DEVICE "the ATA ports"
#define UNITS (2 * SIM_ATA_CHANNELS)
#define CONTROL_BLOCK 0x206 /* from the command block */

static const uint16_t command_blocks[SIM_ATA_CHANNELS] = { 0x1F0, 0x170 };

enum {
	REGISTER_DATA = 0,
	REGISTER_ERROR = 1,
	REGISTER_DRIVE_HEAD = 6,
	REGISTER_STATUS = 7,

	STATUS_ERR = 0x01,
	STATUS_DRQ = 0x08,
	STATUS_READY = 0x50, /* DRDY and DSC */
	STATUS_BSY = 0x80,
	ERROR_ABRT = 0x04,
	DRIVE_1 = 0x10,
	IDENTIFY_DRIVE = 0xEC,
};

/* Table 9-3. */
#define FIXED_DRIVE 0x0040

static const struct {
	const char *attribute;
	size_t word;
	uint64_t preset, max;
} numbers[] = {
	{ "cylinders", 1, 980, 65535 },
	{ "heads", 3, 5, 16 },
	{ "sectors", 6, 17, 255 },
};

static const struct {
	const char *attribute;
	size_t word, length;
	const char *preset;
} strings[] = {
	{ "serial", 10, 20, "" },
	{ "revision", 23, 8, "1.0" },
	{ "model", 27, 40, "SIMULATED ATA DISK" },
};

static bool describe(uint8_t *identity, const xmlNode *node, struct error *err)
{
	put_le(identity, 2, FIXED_DRIVE);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		uint64_t value = numbers[i].preset;

		if (!xml_number(node, numbers[i].attribute, numbers[i].max, &value, err))
			return false;
		if (value == 0)
			return xml_error(node, err, "%s must be at least 1", numbers[i].attribute);
		put_le(identity + 2 * numbers[i].word, 2, (uint32_t)value);
	}
	for (size_t i = 0; i < ARRAY_SIZE(strings); i++) {
		const char *given = xml_attribute(node, strings[i].attribute);
		const char *text = given ? given : strings[i].preset;
		size_t length = strlen(text);

		if (length > strings[i].length)
			return xml_error(node, err, "%s is longer than the limit of %zu characters",
					 strings[i].attribute, strings[i].length);
		/* The first character of each pair is the word's high byte. */
		for (size_t at = 0; at < strings[i].length; at++)
			identity[2 * strings[i].word + (at ^ 1)] =
				(uint8_t)(at < length ? text[at] : ' ');
	}
	return true;
}

bool sim_ata_add(struct sim_ata *ata, const xmlNode *node, struct error *err)
{
	uint64_t unit = 0;

	while (unit < UNITS - 1 && ata->channels[unit / 2].drives[unit % 2].present)
		unit++;
	if (!xml_only_attributes(node, "unit cylinders heads sectors model serial revision", err) ||
	    !xml_number(node, "unit", UNITS - 1, &unit, err))
		return false;
	if (ata->channels[unit / 2].drives[unit % 2].present)
		return xml_error(node, err, "ATA unit %u is already taken; the units are 0 to 3",
				 (unsigned)unit);
	ata->channels[unit / 2].drives[unit % 2].present = true;
	return describe(ata->channels[unit / 2].drives[unit % 2].identity, node, err);
}

static struct sim_ata_channel *decode(struct sim_ata *ata, uint16_t port, unsigned *offset)
{
	for (size_t i = 0; i < SIM_ATA_CHANNELS; i++) {
		struct sim_ata_channel *channel = &ata->channels[i];

		*offset = (unsigned)(port - command_blocks[i]);
		if ((channel->drives[0].present || channel->drives[1].present) &&
		    (*offset <= REGISTER_STATUS || *offset == CONTROL_BLOCK))
			return channel;
	}
	return NULL;
}

static unsigned selected(const struct sim_ata_channel *channel)
{
	return channel->registers[REGISTER_DRIVE_HEAD] & DRIVE_1 ? 1 : 0;
}

static uint32_t read_data(struct sim_ata *ata, struct sim_ata_channel *channel, unsigned width)
{
	uint32_t word;

	if (!(channel->status & STATUS_DRQ) || width != 2) {
		sim_violation(ata->chassis, DEVICE, "the data register was read %s",
			      width == 2 ? "with DRQ clear" : "other than by words");
		return 0;
	}
	word = get_le16(channel->drives[selected(channel)].identity + channel->sent);
	channel->sent += 2;
	if (channel->sent == SIM_ATA_SECTOR)
		channel->status = 0;
	return word;
}

bool sim_ata_in(struct sim_ata *ata, uint16_t port, unsigned width, uint32_t *value)
{
	unsigned offset;
	struct sim_ata_channel *channel = decode(ata, port, &offset);

	if (!channel)
		return false;
	if (offset == REGISTER_DATA)
		*value = read_data(ata, channel, width);
	else if (channel->status & STATUS_BSY)
		*value = STATUS_BSY;
	else if (offset == REGISTER_ERROR)
		*value = channel->error;
	else if (offset < REGISTER_STATUS)
		*value = channel->registers[offset];
	else if (channel->drives[selected(channel)].present)
		*value = STATUS_READY | channel->status;
	else
		*value = 0; /* one drive answers for the other that is not there */
	return true;
}

static void identity_ready(void *context)
{
	struct sim_ata_channel *channel = context;

	channel->status = STATUS_DRQ;
	channel->sent = 0;
}

static void start_command(struct sim_ata *ata, struct sim_ata_channel *channel, uint8_t command)
{
	bool known = command == IDENTIFY_DRIVE;

	channel->status = known ? STATUS_BSY : STATUS_ERR;
	channel->error = known ? 0 : ERROR_ABRT;
	if (known)
		sim_timer_start(&ata->chassis->clock, &channel->timer, SIM_MS, identity_ready,
				channel);
}

bool sim_ata_out(struct sim_ata *ata, uint16_t port, uint8_t value)
{
	unsigned offset;
	struct sim_ata_channel *channel = decode(ata, port, &offset);

	if (!channel || offset == CONTROL_BLOCK)
		return channel != NULL;
	if (channel->status & STATUS_BSY)
		sim_violation(ata->chassis, DEVICE, "port %Xh was written with BSY set", port);
	else if (offset < REGISTER_STATUS)
		channel->registers[offset] = value;
	else if (channel->drives[selected(channel)].present)
		start_command(ata, channel, value);
	return true;
}
