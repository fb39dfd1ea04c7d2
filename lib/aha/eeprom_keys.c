/*
 * The names of the bits in the settings EEPROM. Each setting in SCSISelect's menus was changed
 * there, and its bytes compared. The rest come from Ralf Brown's port list.
 */
#include "aha/eeprom.h"

#include <string.h>

#define C (1U << AHA_1542C)
#define CF (1U << AHA_1542CF)
#define CP (1U << AHA_1542CP)
#define ALL (C | CF | CP)

static const struct eeprom_value flag[] = { { "no", 0, NULL }, { "yes", 1, NULL }, { 0 } };
static const struct eeprom_value inverted_flag[] = { { "yes", 0, NULL }, { "no", 1, NULL }, { 0 } };
static const struct eeprom_value irqs[] = {
	{ "9", 0, NULL },
	{ "10", 1, NULL },
	{ "11", 2, NULL },
	{ "12", 3, NULL },
	{ "14", 5, NULL },
	{ "15", 6, NULL },
	{ 0 },
};
static const struct eeprom_value dmas[] = {
	{ "0", 0, NULL }, { "5", 5, NULL }, { "6", 6, NULL }, { "7", 7, NULL }, { 0 },
};
static const struct eeprom_value dma_speeds[] = {
	{ "3.3", 0xFF, NULL },
	{ "5", 0, "5.0" },
	{ "5.7", 4, NULL },
	{ "6.7", 1, NULL },
	{ "8", 2, "8.0" },
	{ "10", 3, "10.0" },
	{ 0 },
};
static const struct eeprom_value floppy_ports[] = {
	{ "3F0h", 0, NULL },
	{ "370h", 1, NULL },
	{ 0 },
};
static const struct eeprom_value scan_values[] = { { "hd", 0, NULL }, { "no", 1, NULL }, { 0 } };
static const struct eeprom_value rates[] = { { "5", 0, NULL }, { "10", 1, NULL }, { 0 } };

/* Of two values with one name, the first is written. */
static const struct eeprom_value cp_termination[] = {
	{ "no", 0, NULL },
	{ "yes", 1, NULL },
	{ "auto", EEPROM_SECOND_BIT, "automatic" },
	{ "auto", EEPROM_SECOND_BIT | 1, NULL },
	{ 0 },
};
static const struct eeprom_value cp_removable[] = {
	{ "no", 0, NULL },
	{ "yes", 1, "all" },
	{ "boot", EEPROM_SECOND_BIT, "boot-only" },
	{ "yes", EEPROM_SECOND_BIT | 1, NULL },
	{ 0 },
};

static const struct eeprom_key keys[] = {
	{ "scsi-id", "the adapter's own SCSI ID", 0x00, 0x07, .most = 7 },
	{ "irq", "interrupt line", 0x01, 0x07, .values = irqs },
	{ "dma", "DMA channel", 0x01, 0x70, .values = dmas },
	{ "dma-speed", "MB/s on the ISA bus", 0x03, 0xFF, .values = dma_speeds },
	{ "bus-on", "microseconds on the ISA bus", 0x04, 0x0F, .least = 2, .most = 15,
	  .not_in_menu = ALL },
	{ "bus-off", "microseconds off it", 0x05, 0x7F, .least = 1, .most = 64,
	  .not_in_menu = ALL },
	{ "parity", "check SCSI parity", 0x06, 0x01, .values = flag },
	{ "termination", "the board terminates the bus", 0x06, 0x02, flag, .only = C | CF },
	{ "termination", "the board terminates the bus; auto: if at its end", 0x06, 0x02,
	  cp_termination, .second_offset = 0x06, .second_mask = 0x80, .only = CP },
	{ "reset-bus", "reset the SCSI bus at power-on", 0x06, 0x04, flag, .not_in_menu = C },
	{ "floppy-port", "ports of the floppy controller", 0x00, 0x80, floppy_ports, .only = CF },
	{ "scam", "give SCSI IDs to drives by SCAM", 0x06, 0x40, flag, .only = CP },
	{ "pnp-irq9-dma0", "Plug and Play may use IRQ 9 and DMA 0", 0x00, 0x40, flag, .only = CP },
	{ "bios-enabled", "the board's BIOS runs", 0x02, 0x02, .values = flag },
	{ "boot", "the BIOS takes over booting", 0x02, 0x04, flag, .not_in_menu = CP },
	{ "dynamic-scan", "the BIOS looks at every ID", 0x02, 0x08, .values = flag },
	{ "more-drives", "the BIOS serves more than two disks", 0x02, 0x10, .values = flag },
	{ "removable", "the BIOS serves removable disks", 0x02, 0x01, flag, .only = C | CF },
	{ "removable", "the BIOS serves removable disks; boot: only to boot", 0x02, 0x01,
	  cp_removable, .second_offset = 0x00, .second_mask = 0x08, .only = CP },
	{ "extended", "255 heads, 63 sectors above 1 GiB", 0x02, 0x80, .values = flag },
	{ "int13-extensions", "the BIOS has the INT 13h extensions", 0x00, 0x20, flag,
	  .only = CF | CP },
	{ "bootable-cd", "the BIOS boots from a CD-ROM", 0x00, 0x10, flag, .only = CF | CP },
	{ "immediate-seek", "a BIOS seek returns at once", 0x02, 0x20, .values = flag },
	{ "floptical", "the BIOS serves Floptical drives", 0x04, 0x80, flag, .not_in_menu = ALL },
	{ "prompt", "show the Ctrl-A message", 0x04, 0x40, inverted_flag, .not_in_menu = C },

	{ "sync", "negotiate synchronous transfers", 0x0E, 0x01, flag, .per_id = true },
	{ "disconnect", "let the drive disconnect", 0x0E, 0x02, flag, .per_id = true },
	{ "start", "the BIOS sends START UNIT", 0x0E, 0x08, flag, .per_id = true },
	{ "bios", "the BIOS serves the drive", 0x0E, 0x10, scan_values, .per_id = true },
	{ "rate", "MB/s on the SCSI bus", 0x0E, 0x04, rates, .per_id = true, .not_in_menu = C },
};

const struct eeprom_key *eeprom_next_key(enum aha_model model, const struct eeprom_key *key)
{
	for (key = key ? key + 1 : keys; key < keys + ARRAY_SIZE(keys); key++)
		if (!key->only || key->only & 1U << model)
			return key;
	return NULL;
}

const struct eeprom_key *eeprom_find_key(enum aha_model model, const char *name, struct error *err)
{
	unsigned others = 0;

	for (const struct eeprom_key *key = keys; key < keys + ARRAY_SIZE(keys); key++) {
		if (!text_equal(key->name, name))
			continue;
		if (!key->only || key->only & 1U << model)
			return key;
		others |= key->only;
	}
	if (others)
		error_format(err, ERROR_INPUT, "an %s has no setting \"%s\"; only the %s%s%s has",
			     aha_model_name(model), name, others & CF ? "CF" : "",
			     others == (CF | CP) ? " or " : "", others & CP ? "CP" : "");
	else
		error_format(
			err, ERROR_INPUT,
			"\"%s\" is not a key of this board; `adl eeprom ADAPTER` shows the keys",
			name);
	return NULL;
}

bool eeprom_is_in_menu(enum aha_model model, const struct eeprom_key *key)
{
	return !(key->not_in_menu & 1U << model);
}

static unsigned offset_of(const struct eeprom_key *key, unsigned id)
{
	return key->offset + (key->per_id ? id : 0);
}

static unsigned unit_of(const struct eeprom_key *key)
{
	return key->mask & -(unsigned)key->mask;
}

struct phrase eeprom_get(const struct eeprom *eeprom, const struct eeprom_key *key, unsigned id)
{
	const unsigned code =
		(eeprom->bytes[offset_of(key, id)] & key->mask) / unit_of(key) |
		(eeprom->bytes[key->second_offset] & key->second_mask ? EEPROM_SECOND_BIT : 0);
	const struct eeprom_value *value = key->values;
	struct phrase name;

	while (value && value->name && value->code != code)
		value++;
	if (value && value->name)
		text_copy(name.text, sizeof(name.text), value->name);
	else if (!value && code >= key->least && code <= key->most)
		text_format(name.text, sizeof(name.text), "%u", code);
	else
		text_format(name.text, sizeof(name.text), "code %02Xh", code);
	return name;
}

bool eeprom_is(const struct eeprom *eeprom, const char *name, unsigned id, const char *value)
{
	const struct eeprom_key *key = eeprom_find_key(eeprom->model, name, NULL);

	return key && strcmp(eeprom_get(eeprom, key, id).text, value) == 0;
}

bool eeprom_is_flag(const struct eeprom_key *key)
{
	for (const struct eeprom_value *value = key->values; value && value->name; value++)
		if (strcmp(value->name, "yes") == 0)
			return true;
	return false;
}

static bool same_number(const char *a, const char *b)
{
	uint64_t first, second;

	return text_parse_number(a, UINT16_MAX, &first) &&
	       text_parse_number(b, UINT16_MAX, &second) && first == second;
}

static bool read_code(const struct eeprom_key *key, const char *text, uint64_t *code)
{
	bool yes;

	if (!key->values)
		return text_parse_number(text, key->most, code) && *code >= key->least;
	if (eeprom_is_flag(key) && text_parse_flag(text, &yes))
		text = yes ? "yes" : "no";
	for (const struct eeprom_value *value = key->values; value->name; value++) {
		*code = value->code;
		if (text_equal(value->name, text) || same_number(value->name, text) ||
		    (value->other_name && text_equal(value->other_name, text)))
			return true;
	}
	return false;
}

bool eeprom_is_choice(const struct eeprom_key *key, const struct eeprom_value *value)
{
	uint64_t code;

	return read_code(key, value->name, &code) && code == value->code;
}

static bool refuse_value(const struct eeprom_key *key, const char *text, struct error *err)
{
	struct buffer list = { 0 };

	if (!key->values)
		buffer_printf(&list, "a number from %u to %u", key->least, key->most);
	for (const struct eeprom_value *value = key->values; value && value->name; value++)
		if (eeprom_is_choice(key, value))
			buffer_printf(&list, "%s%s", list.size ? ", " : "one of ", value->name);
	error_format(err, ERROR_INPUT, "%s cannot be \"%s\" on this board; give %s", key->name,
		     text, buffer_text(&list));
	buffer_free(&list);
	return false;
}

static void set_bits(uint8_t *byte, unsigned mask, unsigned bits)
{
	*byte = (uint8_t)((*byte & ~mask) | (bits & mask));
}

bool eeprom_set(struct eeprom *eeprom, const struct eeprom_key *key, unsigned id, const char *value,
		struct error *err)
{
	struct eeprom changed = *eeprom;
	uint64_t code;

	if (!read_code(key, value, &code))
		return refuse_value(key, value, err);
	set_bits(&changed.bytes[offset_of(key, id)], key->mask, (uint8_t)code * unit_of(key));
	set_bits(&changed.bytes[key->second_offset], key->second_mask,
		 code & EEPROM_SECOND_BIT ? UINT8_MAX : 0);
	if (!eeprom_is(eeprom, key->name, id, eeprom_get(&changed, key, id).text))
		*eeprom = changed;
	return true;
}
