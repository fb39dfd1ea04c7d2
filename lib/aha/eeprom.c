#include "aha/eeprom.h"

#include <string.h>

#include "aha/driver.h"
#include "aha/port.h"

#define FLAG "no|yes"
#define CURRENT_DATA 0x01 /* and not the defaults */
#define COMMAND_HEADER_SIZE 4

const struct eeprom_key eeprom_keys[] = {
	{ "scsi-id", "the adapter's own SCSI ID", NULL, 0x00, 0x07, .most = 7 },
	{ "irq", "interrupt line", "9|10|11|12||14|15", 0x01, 0x07, false, 0, 0 },
	{ "dma", "DMA channel", "0|||||5|6|7", 0x01, 0x70, false, 0, 0 },
	{ "dma-speed", "MB/s on the ISA bus", "5|6.7|8|10|5.7", 0x03, 0xFF, false, 0, 0 },
	{ "bus-on", "microseconds on the ISA bus", NULL, 0x04, 0x0F, .least = 2, .most = 15 },
	{ "bus-off", "microseconds off it", NULL, 0x05, 0x7F, .least = 1, .most = 64 },
	{ "parity", "check SCSI parity", FLAG, 0x06, 0x01, false, 0, 0 },
	{ "termination", "the board terminates the bus", FLAG, 0x06, 0x02, false, 0, 0 },
	{ "reset-bus", "reset the SCSI bus at power-on", FLAG, 0x06, 0x04, false, 0, 0 },
	{ "bios-enabled", "the board's BIOS runs", FLAG, 0x02, 0x02, false, 0, 0 },
	{ "boot", "the BIOS takes over booting", FLAG, 0x02, 0x04, false, 0, 0 },
	{ "dynamic-scan", "the BIOS looks at every ID", FLAG, 0x02, 0x08, false, 0, 0 },
	{ "more-drives", "the BIOS serves more than two disks", FLAG, 0x02, 0x10, false, 0, 0 },
	{ "removable", "the BIOS serves removable disks", FLAG, 0x02, 0x01, false, 0, 0 },
	{ "extended", "255 heads, 63 sectors above 1 GiB", FLAG, 0x02, 0x80, false, 0, 0 },
	{ "immediate-seek", "a BIOS seek returns at once", FLAG, 0x02, 0x20, false, 0, 0 },
	{ "floptical", "the BIOS serves Floptical drives", FLAG, 0x04, 0x80, false, 0, 0 },
	{ "prompt", "show the Ctrl-A message", "yes|no", 0x04, 0x40, false, 0, 0 },

	{ "sync", "negotiate synchronous transfers", FLAG, 0x0E, 0x01, .per_id = true },
	{ "disconnect", "let the drive disconnect", FLAG, 0x0E, 0x02, .per_id = true },
	{ "start", "the BIOS sends START UNIT", FLAG, 0x0E, 0x08, .per_id = true },
	{ "bios", "the BIOS serves the drive", "hd|no", 0x0E, 0x10, .per_id = true },
	{ "rate", "MB/s on the SCSI bus", "5|10", 0x0E, 0x04, .per_id = true },
};

const size_t eeprom_key_count = ARRAY_SIZE(eeprom_keys);

const struct eeprom_key *eeprom_find_key(const char *name)
{
	for (size_t i = 0; i < eeprom_key_count; i++)
		if (text_equal(eeprom_keys[i].name, name))
			return &eeprom_keys[i];
	return NULL;
}

static unsigned offset_of(const struct eeprom_key *key, unsigned id)
{
	return key->offset + (key->per_id ? id : 0);
}

static unsigned unit_of(const struct eeprom_key *key)
{
	return key->mask & -(unsigned)key->mask;
}

/* "" for a code that cannot be chosen. */
static struct phrase name_of(const struct eeprom_key *key, unsigned code)
{
	struct phrase name = { "" };
	const char *at = key->values;

	if (!at && code >= key->least && code <= key->most)
		text_format(name.text, sizeof(name.text), "%u", code);
	for (; at && code > 0; code--) {
		at = strchr(at, '|');
		at = at ? at + 1 : NULL;
	}
	if (at)
		text_format(name.text, sizeof(name.text), "%.*s", (int)strcspn(at, "|"), at);
	return name;
}

struct phrase eeprom_get(const struct eeprom *eeprom, const struct eeprom_key *key, unsigned id)
{
	const unsigned code = (eeprom->bytes[offset_of(key, id)] & key->mask) / unit_of(key);
	struct phrase name = name_of(key, code);

	if (!name.text[0])
		text_format(name.text, sizeof(name.text), "code %02Xh", code);
	return name;
}

bool eeprom_is(const struct eeprom *eeprom, const char *name, unsigned id, const char *value)
{
	const struct eeprom_key *key = eeprom_find_key(name);

	return key && strcmp(eeprom_get(eeprom, key, id).text, value) == 0;
}

static bool refuse_value(const struct eeprom_key *key, const char *value, struct error *err)
{
	struct buffer list = { 0 };

	if (!key->values)
		buffer_printf(&list, "a number from %u to %u", key->least, key->most);
	for (unsigned code = 0; key->values && code <= key->mask / unit_of(key); code++)
		if (name_of(key, code).text[0])
			buffer_printf(&list, "%s%s", list.size ? ", " : "one of ",
				      name_of(key, code).text);
	error_format(err, ERROR_INPUT, "%s cannot be \"%s\" on this board; give %s", key->name,
		     value, buffer_text(&list));
	buffer_free(&list);
	return false;
}

bool eeprom_set(struct eeprom *eeprom, const struct eeprom_key *key, unsigned id, const char *value,
		struct error *err)
{
	uint8_t *byte = &eeprom->bytes[offset_of(key, id)];
	bool flag;

	if (key->values && strstr(key->values, "yes") && text_parse_flag(value, &flag))
		value = flag ? "yes" : "no";
	for (unsigned code = 0; value[0] && code <= key->mask / unit_of(key); code++) {
		if (text_equal(name_of(key, code).text, value)) {
			*byte = (uint8_t)((*byte & ~(unsigned)key->mask) | code * unit_of(key));
			return true;
		}
	}
	return refuse_value(key, value, err);
}

bool eeprom_read(struct host *host, const struct aha_board *board, struct eeprom *eeprom,
		 struct error *err)
{
	const uint8_t command[] = { OP_READ_EEPROM, CURRENT_DATA, EEPROM_SIZE, 0 };

	if (board->slot)
		return error_set(err, ERROR_INPUT,
				 "adapter %s (%s) keeps its settings in the machine's NVRAM; see "
				 "`ecu show %s` and `ecu scsi %s`",
				 board->address, aha_model_name(board->model), board->address,
				 board->address);
	if (!driver_claim(host, board, err))
		return false;
	if (!aha_has(board, AHA_HAS_SETTINGS_EEPROM))
		return error_set(
			err, ERROR_INPUT,
			"adapter %s (%s) is set up by its jumpers or its own utility; only "
			"the AHA-1542C, CF and CP have this EEPROM",
			board->address, aha_model_name(board->model));
	return port_command(host, board, command, sizeof(command), eeprom->bytes, EEPROM_SIZE, err);
}

static bool write_and_compare(struct host *host, const struct aha_board *board,
			      const struct eeprom *wanted, struct error *err)
{
	uint8_t command[COMMAND_HEADER_SIZE + EEPROM_SIZE] = { OP_WRITE_EEPROM, 0, EEPROM_SIZE, 0 };
	struct eeprom found;

	memcpy(&command[COMMAND_HEADER_SIZE], wanted->bytes, EEPROM_SIZE);
	if (!port_command(host, board, command, sizeof(command), NULL, 0, err) ||
	    !eeprom_read(host, board, &found, err))
		return false;
	return memcmp(found.bytes, wanted->bytes, EEPROM_SIZE) == 0 ||
	       error_set(err, ERROR_FAILED,
			 "the EEPROM of adapter %s did not keep what was written", board->address);
}

bool eeprom_write(struct host *host, const struct aha_board *board, const struct eeprom *wanted,
		  const struct eeprom *old, struct error *err)
{
	if (write_and_compare(host, board, wanted, err))
		return true;
	return error_set(err, ERROR_FAILED, "%s. %s", err->message,
			 write_and_compare(host, board, old, NULL)
				 ? "The old settings were put back"
				 : "The old settings could not be put back: restore the backup, or "
				   "press Ctrl-A at power-on and set the board up again");
}
