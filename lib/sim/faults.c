#include "sim/faults.h"

#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/text.h"

#define MILLION 1000000
#define BLANKS " \t\r\n,"

enum kind {
	VARIANT,   /* a way that a sound machine may behave */
	STANDING,  /* always there */
	COUNTED,   /* can be given its occasions */
	TRANSIENT, /* the same, and part of "random" */
};

static const struct {
	const char *name;
	enum sim_fault_scope scope;
	enum kind kind;
} known[SIM_FAULT_COUNT] = {
	[SIM_NVRAM_CORRUPT] = { "nvram-corrupt", SIM_SCOPE_MACHINE, STANDING },
	[SIM_NVRAM_VOLATILE] = { "nvram-volatile", SIM_SCOPE_MACHINE, STANDING },
	[SIM_NVRAM_UNSUPPORTED] = { "nvram-unsupported", SIM_SCOPE_MACHINE, STANDING },
	[SIM_NVRAM_VERSION] = { "nvram-version", SIM_SCOPE_MACHINE, COUNTED },
	[SIM_NVRAM_ERASE_FAILS] = { "nvram-erase-fails", SIM_SCOPE_MACHINE, TRANSIENT },
	[SIM_NVRAM_WRITE_FAILS] = { "nvram-write-fails", SIM_SCOPE_MACHINE, TRANSIENT },
	[SIM_NVRAM_BAD_WRITE] = { "nvram-bad-write", SIM_SCOPE_MACHINE, TRANSIENT },
	[SIM_NVRAM_POWER_LOSS] = { "nvram-power-loss", SIM_SCOPE_MACHINE, COUNTED },
	[SIM_MASK_FIRST] = { "mask-first", SIM_SCOPE_MACHINE, VARIANT },
	[SIM_REPACKS] = { "repacks", SIM_SCOPE_MACHINE, VARIANT },
	[SIM_SIXTEEN_SLOTS] = { "sixteen-slots", SIM_SCOPE_MACHINE, VARIANT },
	[SIM_WANTS_ALL_SLOTS] = { "wants-all-slots", SIM_SCOPE_MACHINE, VARIANT },
	[SIM_FLOATS_LOW] = { "floats-low", SIM_SCOPE_MACHINE, VARIANT },
	[SIM_MIDI] = { "midi", SIM_SCOPE_MACHINE, VARIANT },
	[SIM_ID_NOT_READY] = { "id-not-ready", SIM_SCOPE_SLOT, STANDING },
	[SIM_SELF_TEST_HANGS] = { "self-test-hangs", SIM_SCOPE_ADAPTER, STANDING },
	[SIM_STUCK_BUSY] = { "stuck-busy", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_LOST_COMPLETION] = { "lost-completion", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_QUEUE_FULL] = { "queue-full", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_HARDWARE_FAILURE] = { "hardware-failure", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_BAD_ECHO] = { "bad-echo", SIM_SCOPE_ADAPTER, COUNTED },
	[SIM_BAD_FIFO] = { "bad-fifo", SIM_SCOPE_ADAPTER, COUNTED },
	[SIM_PARITY] = { "parity", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_BUS_RESET] = { "bus-reset", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_BUS_FREE] = { "bus-free", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_PHASE_ERROR] = { "phase-error", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_NO_SELECTION] = { "no-selection", SIM_SCOPE_ADAPTER, COUNTED },
	[SIM_TARGET_BUSY] = { "target-busy", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_TARGET_HANGS] = { "target-hangs", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_TARGET_SILENT] = { "target-silent", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_SENSE_FAILS] = { "sense-fails", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_EXTENDED_ALLEGIANCE] = { "extended-allegiance", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_BLANK_EEPROM] = { "blank-eeprom", SIM_SCOPE_ADAPTER, STANDING },
	[SIM_BAD_DOWNLOAD] = { "bad-download", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_BAD_EEPROM] = { "bad-eeprom", SIM_SCOPE_ADAPTER, COUNTED },
	[SIM_EEPROM_NOT_WRITTEN] = { "eeprom-not-written", SIM_SCOPE_ADAPTER, TRANSIENT },
	[SIM_POWER_LOSS] = { "power-loss", SIM_SCOPE_ADAPTER, COUNTED },
	[SIM_86BOX] = { "86box", SIM_SCOPE_ADAPTER, VARIANT },
	[SIM_REJECTS] = { "rejects", SIM_SCOPE_ADAPTER, VARIANT },
	[SIM_SHARED_EEPROM] = { "shared-eeprom", SIM_SCOPE_ADAPTER, VARIANT },
	[SIM_OTHER_CHECKSUM] = { "other-checksum", SIM_SCOPE_ADAPTER, VARIANT },
	[SIM_RESET_ANSWERS_1] = { "reset-answers-1", SIM_SCOPE_ADAPTER, VARIANT },
	[SIM_RESIDUAL_BUFFER] = { "residual-buffer", SIM_SCOPE_ADAPTER, VARIANT },
	[SIM_WEDGES] = { "wedges", SIM_SCOPE_ADAPTER, VARIANT },
};

struct reader {
	struct sim_faults *faults;
	const xmlNode *node;
	unsigned scopes;
	bool variants; /* which of the two attributes this is */
};

static bool applies(const struct reader *reader, size_t fault)
{
	return (known[fault].scope & reader->scopes) &&
	       (known[fault].kind == VARIANT) == reader->variants;
}

/* "3", "3-5", "3-" or "0.5%". */
static bool parse_occasions(char *text, struct sim_trigger *trigger)
{
	char *dash = strchr(text, '-');

	if (text_ends_with(text, "%")) {
		uint32_t scale = MILLION / 100;
		uint64_t whole;
		const char *digit = text + strspn(text, "0123456789");

		whole = strtoull(text, NULL, 10);
		if (digit == text || whole > 100)
			return false;
		trigger->per_million = (uint32_t)whole * scale;
		if (*digit == '.')
			for (digit++; *digit >= '0' && *digit <= '9'; digit++) {
				scale /= 10;
				trigger->per_million += (uint32_t)(*digit - '0') * scale;
			}
		return strcmp(digit, "%") == 0 && trigger->per_million <= MILLION;
	}
	if (dash)
		*dash = '\0';
	if (!text_parse_number(text, UINT32_MAX, &trigger->first) || trigger->first == 0)
		return false;
	if (!dash)
		trigger->last = trigger->first;
	else if (dash[1] && !text_parse_number(dash + 1, UINT32_MAX, &trigger->last))
		return false;
	return trigger->last >= trigger->first;
}

static bool refuse_name(const struct reader *reader, const char *name, struct error *err)
{
	struct buffer names = { 0 };

	for (size_t fault = 0; fault < SIM_FAULT_COUNT; fault++)
		if (applies(reader, fault))
			buffer_printf(&names, " %s", known[fault].name);
	xml_format_error(reader->node, err, "\"%.40s\" is not a %s of this <%s>; it can have%s%s",
			 name, reader->variants ? "variant" : "fault",
			 (const char *)reader->node->name, names.size ? ":" : " none",
			 buffer_text(&names));
	buffer_free(&names);
	return false;
}

static bool read_rejected(const struct reader *reader, const char *command, struct error *err)
{
	struct sim_faults *faults = reader->faults;
	const size_t digits = command ? strspn(command, "0123456789abcdefABCDEF") : 0;

	if (digits == 0 || digits > 4 || command[digits] ||
	    faults->rejected_count == SIM_MAX_REJECTED)
		return xml_error(
			reader->node, err,
			"write \"rejects\" with a command in hex, as in rejects=1C, and at "
			"most %d times",
			SIM_MAX_REJECTED);
	faults->rejected[faults->rejected_count++] = (uint16_t)strtoul(command, NULL, 16);
	return true;
}

static bool read_word(const struct reader *reader, char *word, struct error *err)
{
	struct sim_trigger trigger = { .first = 1, .last = UINT64_MAX, .per_million = MILLION };
	char *occasions = strchr(word, '=');
	bool found = false;
	bool random;

	if (occasions)
		*occasions++ = '\0';
	if (applies(reader, SIM_REJECTS) && text_equal(word, known[SIM_REJECTS].name))
		return read_rejected(reader, occasions, err);
	random = text_equal(word, "random");
	if (random)
		trigger.per_million = MILLION / 100;
	if (occasions && !parse_occasions(occasions, &trigger))
		return xml_error(
			reader->node, err,
			"cannot tell when \"%.40s\" strikes; after the = write an occasion "
			"(3), a range (3-5, or 3-) or a chance (0.5%%)",
			word);
	for (size_t fault = 0; fault < SIM_FAULT_COUNT; fault++) {
		if (!applies(reader, fault) || !(random ? known[fault].kind == TRANSIENT
							: text_equal(word, known[fault].name)))
			continue;
		if (occasions && known[fault].kind < COUNTED)
			return xml_error(reader->node, err,
					 "\"%s\" is always there; write it with no =", word);
		reader->faults->triggers[fault] = trigger;
		found = true;
	}
	return found || refuse_name(reader, word, err);
}

static bool read_list(const struct reader *reader, const char *attribute, struct error *err)
{
	const char *text = xml_attribute(reader->node, attribute);
	char *copy = mem_strdup(text ? text : "");
	char *rest = NULL;
	bool ok = true;

	for (char *word = strtok_r(copy, BLANKS, &rest); ok && word;
	     word = strtok_r(NULL, BLANKS, &rest))
		ok = read_word(reader, word, err);
	free(copy);
	return ok;
}

bool sim_faults_read(struct sim_faults *faults, const xmlNode *node, unsigned scopes,
		     struct sim_dice *dice, struct error *err)
{
	const struct reader for_faults = { faults, node, scopes, false };
	const struct reader for_variants = { faults, node, scopes, true };

	memset(faults, 0, sizeof(*faults));
	faults->dice = dice;
	return read_list(&for_faults, "faults", err) && read_list(&for_variants, "variant", err);
}

bool sim_fault_listed(const struct sim_faults *faults, enum sim_fault fault)
{
	return faults->triggers[fault].first != 0;
}

bool sim_fault_rejects(const struct sim_faults *faults, unsigned command)
{
	enum {
		WRITE_FIFO = 0x1C,
		READ_FIFO = 0x1D
	};

	for (size_t i = 0; i < faults->rejected_count; i++)
		if (faults->rejected[i] == command)
			return true;
	return sim_fault_listed(faults, SIM_86BOX) &&
	       (command == WRITE_FIFO || command == READ_FIFO);
}

bool sim_fault_strikes(struct sim_faults *faults, enum sim_fault fault)
{
	struct sim_trigger *trigger = &faults->triggers[fault];

	if (!faults->dice->rolling)
		return false;
	trigger->occasions++;
	return trigger->occasions >= trigger->first && trigger->occasions <= trigger->last &&
	       random_below(&faults->dice->random, MILLION) < trigger->per_million;
}

const char *sim_fault_name(enum sim_fault fault)
{
	return known[fault].name;
}
