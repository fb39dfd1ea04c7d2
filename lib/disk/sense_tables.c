#include "disk/sense_tables.h"

#include "disk/scsi.h"

#define ANY (-1)

/* What a command's outcome earns: retries, and advice for when they do not help. */
static const struct outcome_policy policies[OUTCOME_COUNT] = {
	[OUTCOME_OK] = { "ok", 0, 0, true, "nothing needs doing" },
	[OUTCOME_RECOVERED] = { "recovered", 0, 0, true,
				"the data is good, but the block is weak: see `adl remap`" },
	/* The drive has made its own retries, and more of them wear a damaged spot. */
	[OUTCOME_MEDIUM_ERROR] = { "medium-error", 0, 0, true,
				   "the fault is in the medium: save the data with `adl image`, "
				   "then mend it with `adl remap`" },
	[OUTCOME_HARDWARE_ERROR] = { "hardware-error", 1, 0, true,
				     "the fault is in the drive: check its power supply, and save "
				     "the data with `adl image` while it still runs" },
	/* Noise seldom strikes twice, and a reset by another device is over in moments. */
	[OUTCOME_BUS_FAULT] = { "bus-fault", 4, 100, true,
				"the fault is on the bus, not in the medium: check the cable and "
				"its terminators, then try with sync, disconnect or parity off "
				"(`ecu scsi`, or an ISA board's own set-up)" },
	[OUTCOME_TIMEOUT] = { "timeout", 2, 0, true,
			      "the drive or the bus hung: check the cable and its terminators, "
			      "then try with sync and disconnect off (`ecu scsi`, or an ISA "
			      "board's own set-up)" },
	[OUTCOME_ABSENT] = { "absent", 0, 0, false,
			     "check its power, cable and ID; `adl inventory` lists what answers" },
	[OUTCOME_PATH_LOST] = { "path-lost", 0, 0, true, "try `adl diagnose` on the adapter" },
	/* Some drives answer BUSY all through their spin-up. */
	[OUTCOME_BUSY] = { "busy", 120, 500, false,
			   "leave it switched on: some drives answer so while they format, and "
			   "`adl format` then waits for the end" },
	[OUTCOME_RESERVED] = { "reserved", 0, 0, false,
			       "another computer on the cable has reserved it; release it there" },
	/* Attentions queue up, and meet any command: a Quantum Q280 fails START UNIT with one. */
	[OUTCOME_ATTENTION] = { "unit-attention", 8, 0, false,
				"something keeps resetting the drive: check its power supply and "
				"the terminator power" },
	[OUTCOME_MEDIUM_CHANGED] = { "medium-changed", 0, 0, false,
				     "put the first medium back, and run the command again" },
	[OUTCOME_NOT_READY] = { "not-ready", 0, 0, false,
				"listen for the spindle, and check the power supply; some drives "
				"start only after STOP UNIT, which --stop-first sends" },
	/* Half a minute has been seen from a healthy drive. */
	[OUTCOME_STARTING] = { "starting", 90, 1000, false,
			       "it does not come up to speed: listen for the spindle, and check "
			       "the power supply; some drives start only after STOP UNIT, which "
			       "--stop-first sends" },
	[OUTCOME_FORMATTING] = { "formatting", 0, 0, false,
				 "leave it switched on; `adl format` follows the format to its "
				 "end" },
	[OUTCOME_FORMAT_CORRUPT] = { "format-corrupt", 0, 0, false,
				     "these are not bad blocks: a format was left unfinished, so "
				     "format it again with `adl format`" },
	[OUTCOME_NO_MEDIUM] = { "no-medium", 0, 0, false, "put a medium in the drive" },
	[OUTCOME_NO_UNIT] = { "no-unit", 0, 0, false,
			      "`adl inventory --luns` lists the units that exist" },
	[OUTCOME_REJECTED] = { "rejected", 0, 0, false,
			       "the drive lacks this command or this form of it; see its manual" },
	[OUTCOME_PROTECTED] = { "write-protected", 0, 0, false,
				"check the write-protect jumper or tab" },
	[OUTCOME_UNEXPLAINED] = { "unexplained", 1, 0, true,
				  "look the bytes up in the drive's manual; --trace records them" },
};

const struct outcome_policy *outcome_policy(enum outcome outcome)
{
	return &policies[outcome];
}

/*
 * The first row that matches decides. An unknown code falls through to its key alone. Rows that
 * are `scsi2_only` rest on a meaning that SCSI-1 and the Common Command Set did not fix.
 */
static const struct {
	int key, asc, ascq;
	bool scsi2_only;
	enum outcome outcome;
} rules[] = {
	/* Drives differ in the key that they give with 31h. */
	{ SENSE_MEDIUM, 0x31, ANY, false, OUTCOME_FORMAT_CORRUPT },
	{ SENSE_NOT_READY, 0x31, ANY, false, OUTCOME_FORMAT_CORRUPT },
	{ SENSE_HARDWARE, 0x31, ANY, false, OUTCOME_FORMAT_CORRUPT },
	{ SENSE_NOT_READY, 0x04, 0x01, true, OUTCOME_STARTING },
	/* No command helps, and on a few drives it stands for an empty tray. */
	{ SENSE_NOT_READY, 0x04, 0x03, true, OUTCOME_UNEXPLAINED },
	/* Late CCS drives give this one too, and a START UNIT must not disturb them. */
	{ SENSE_NOT_READY, 0x04, 0x04, false, OUTCOME_FORMATTING },
	{ SENSE_NOT_READY, 0x3A, ANY, false, OUTCOME_NO_MEDIUM },
	{ SENSE_ILLEGAL, 0x25, ANY, false, OUTCOME_NO_UNIT },
	{ SENSE_ATTENTION, 0x28, ANY, false, OUTCOME_MEDIUM_CHANGED },
	/* Older drives blame their own hardware for what went wrong on the cable. */
	{ SENSE_HARDWARE, 0x45, ANY, false, OUTCOME_BUS_FAULT },
	{ SENSE_HARDWARE, 0x47, ANY, false, OUTCOME_BUS_FAULT },
	{ SENSE_HARDWARE, 0x48, ANY, false, OUTCOME_BUS_FAULT },
	/* Bridges to ATA abort a read that meets a bad block. */
	{ SENSE_ABORTED, 0x11, ANY, true, OUTCOME_MEDIUM_ERROR },

	{ SENSE_RECOVERED, ANY, ANY, false, OUTCOME_RECOVERED },
	{ SENSE_NOT_READY, ANY, ANY, false, OUTCOME_NOT_READY },
	{ SENSE_MEDIUM, ANY, ANY, false, OUTCOME_MEDIUM_ERROR },
	{ SENSE_HARDWARE, ANY, ANY, false, OUTCOME_HARDWARE_ERROR },
	{ SENSE_ILLEGAL, ANY, ANY, false, OUTCOME_REJECTED },
	{ SENSE_ATTENTION, ANY, ANY, false, OUTCOME_ATTENTION },
	{ SENSE_PROTECT, ANY, ANY, false, OUTCOME_PROTECTED },
	/* An optical block that was never written cannot be read, but its neighbours can. */
	{ SENSE_BLANK, ANY, ANY, false, OUTCOME_MEDIUM_ERROR },
	{ SENSE_ABORTED, ANY, ANY, false, OUTCOME_BUS_FAULT },
	{ SENSE_MISCOMPARE, ANY, ANY, false, OUTCOME_MEDIUM_ERROR },
};

static bool matches(int wanted, uint8_t value)
{
	return wanted == ANY || wanted == value;
}

enum outcome sense_outcome(const struct sense *sense, bool scsi2)
{
	if (!sense->valid)
		return OUTCOME_UNEXPLAINED;
	for (size_t i = 0; i < ARRAY_SIZE(rules); i++)
		if (rules[i].key == sense->key && matches(rules[i].asc, sense->asc) &&
		    matches(rules[i].ascq, sense->ascq) && (scsi2 || !rules[i].scsi2_only))
			return rules[i].outcome;
	return OUTCOME_UNEXPLAINED;
}

#define KEY(name) (1U << SENSE_##name)
#define MEDIA_KEYS (KEY(MEDIUM) | KEY(RECOVERED) | KEY(HARDWARE))

/*
 * Codes from before SCSI-2. They were the vendor's own, but the SASI bridges and then the Common
 * Command Set agreed on these. With extended sense, one counts only beside a key that suits it;
 * non-extended sense has no key, and is given the one here.
 */
static const struct old_code {
	uint8_t code;
	uint8_t key;
	unsigned other_keys;
	const char *words;
} old_codes[] = {
	{ 0x01, SENSE_HARDWARE, MEDIA_KEYS, "no index signal" },
	{ 0x02, SENSE_HARDWARE, MEDIA_KEYS, "no seek complete" },
	{ 0x03, SENSE_HARDWARE, MEDIA_KEYS, "write fault" },
	{ 0x04, SENSE_NOT_READY, 0, "drive not ready" },
	{ 0x05, SENSE_NOT_READY, KEY(HARDWARE), "drive not selected" },
	{ 0x06, SENSE_HARDWARE, MEDIA_KEYS, "track 0 not found" },
	{ 0x0C, SENSE_MEDIUM, MEDIA_KEYS, "write error" },
	{ 0x10, SENSE_MEDIUM, MEDIA_KEYS, "error in the ID field" },
	{ 0x11, SENSE_MEDIUM, 0, "uncorrectable data error" },
	{ 0x12, SENSE_MEDIUM, MEDIA_KEYS, "no address mark in the ID field" },
	{ 0x13, SENSE_MEDIUM, MEDIA_KEYS, "no address mark in the data field" },
	{ 0x14, SENSE_MEDIUM, MEDIA_KEYS, "record not found" },
	{ 0x15, SENSE_HARDWARE, MEDIA_KEYS, "seek error" },
	{ 0x16, SENSE_MEDIUM, MEDIA_KEYS, "data sync mark error" },
	{ 0x17, SENSE_RECOVERED, 0, "data recovered by retries" },
	{ 0x18, SENSE_RECOVERED, 0, "data recovered by correction" },
	{ 0x19, SENSE_MEDIUM, MEDIA_KEYS, "bad track, or an error in the defect list" },
	{ 0x1C, SENSE_MEDIUM, MEDIA_KEYS, "no defect list, or a bad format" },
	{ 0x1D, SENSE_MISCOMPARE, 0, "miscompare" },
	{ 0x20, SENSE_ILLEGAL, 0, "invalid command" },
	{ 0x21, SENSE_ILLEGAL, 0, "block address out of range" },
	{ 0x22, SENSE_ILLEGAL, 0, "illegal function" },
	{ 0x23, SENSE_ILLEGAL, 0, "volume overflow" },
	{ 0x24, SENSE_ILLEGAL, 0, "bad argument" },
	{ 0x25, SENSE_ILLEGAL, 0, "no such LUN" },
	{ 0x26, SENSE_ILLEGAL, 0, "bad parameter list" },
	{ 0x27, SENSE_PROTECT, 0, "write-protected" },
	{ 0x28, SENSE_ATTENTION, 0, "medium changed" },
	{ 0x29, SENSE_ATTENTION, 0, "power-on or reset" },
	{ 0x2A, SENSE_ATTENTION, 0, "mode parameters changed" },
	{ 0x31, SENSE_MEDIUM, MEDIA_KEYS | KEY(NOT_READY), "medium format corrupted" },
	{ 0x32, SENSE_MEDIUM, MEDIA_KEYS, "no spare block left" },
	{ 0x39, SENSE_ILLEGAL, 0, "parameters cannot be saved" },
	{ 0x3A, SENSE_NOT_READY, 0, "no medium" },
	{ 0x44, SENSE_HARDWARE, 0, "internal controller error" },
	{ 0x45, SENSE_ABORTED, KEY(HARDWARE), "reselection failed" },
	{ 0x47, SENSE_ABORTED, KEY(HARDWARE), "SCSI parity error" },
	{ 0x48, SENSE_ABORTED, KEY(HARDWARE), "the initiator detected an error" },
};

static const struct old_code *find_old(uint8_t code)
{
	for (size_t i = 0; i < ARRAY_SIZE(old_codes); i++)
		if (old_codes[i].code == code)
			return &old_codes[i];
	return NULL;
}

uint8_t sense_old_key(uint8_t code)
{
	/* SASI's classes: the drive, the medium, the command. */
	static const uint8_t by_class[8] = { SENSE_HARDWARE, SENSE_MEDIUM, SENSE_ILLEGAL };
	const struct old_code *known = find_old(code);

	if (known)
		return known->key;
	return code ? by_class[code >> 4 & 7] : SENSE_NONE;
}

/* SCSI-2, table 71: the codes that a disk may give. */
static const struct {
	int asc, ascq;
	const char *words;
} codes[] = {
	{ 0x01, ANY, "no index or sector signal" },
	{ 0x02, ANY, "no seek complete" },
	{ 0x03, ANY, "write fault" },
	{ 0x04, 0x01, "becoming ready" },
	{ 0x04, 0x02, "waiting for a start command" },
	{ 0x04, 0x03, "manual intervention required" },
	{ 0x04, 0x04, "format in progress" },
	{ 0x04, ANY, "no cause given" },
	{ 0x05, ANY, "the unit does not answer selection" },
	{ 0x06, ANY, "no reference position found" },
	{ 0x08, ANY, "communication with the unit failed" },
	{ 0x09, ANY, "track following error" },
	{ 0x0C, 0x01, "write error, mended by reallocation" },
	{ 0x0C, 0x02, "write error, and reallocation failed" },
	{ 0x0C, ANY, "write error" },
	{ 0x10, ANY, "ID CRC or ECC error" },
	{ 0x11, 0x01, "read retries exhausted" },
	{ 0x11, 0x02, "error too long to correct" },
	{ 0x11, 0x04, "unrecovered read error, and reallocation failed" },
	{ 0x11, ANY, "unrecovered read error" },
	{ 0x12, ANY, "no address mark in the ID field" },
	{ 0x13, ANY, "no address mark in the data field" },
	{ 0x14, ANY, "record not found" },
	{ 0x15, ANY, "positioning error" },
	{ 0x16, ANY, "data sync mark error" },
	{ 0x17, ANY, "data recovered without correction" },
	{ 0x18, 0x02, "data recovered, and the block reallocated" },
	{ 0x18, ANY, "data recovered by correction" },
	{ 0x19, ANY, "defect list error" },
	{ 0x1A, ANY, "parameter list length error" },
	{ 0x1B, ANY, "synchronous transfer error" },
	{ 0x1C, ANY, "defect list not found" },
	{ 0x1D, ANY, "miscompare during verify" },
	{ 0x1E, ANY, "ID recovered by correction" },
	{ 0x20, ANY, "invalid operation code" },
	{ 0x21, ANY, "block address out of range" },
	{ 0x22, ANY, "illegal function" },
	{ 0x24, ANY, "invalid field in the CDB" },
	{ 0x25, ANY, "no such LUN" },
	{ 0x26, ANY, "invalid field in the parameter list" },
	{ 0x27, ANY, "write-protected" },
	{ 0x28, ANY, "the medium may have changed" },
	{ 0x29, ANY, "power-on or reset" },
	{ 0x2A, ANY, "parameters changed" },
	{ 0x2C, ANY, "command sequence error" },
	{ 0x2F, ANY, "commands cleared by another initiator" },
	{ 0x30, ANY, "incompatible medium" },
	{ 0x31, 0x01, "format command failed" },
	{ 0x31, ANY, "medium format corrupted" },
	{ 0x32, 0x01, "the defect list could not be updated" },
	{ 0x32, ANY, "no spare block left" },
	{ 0x37, ANY, "rounded parameter" },
	{ 0x39, ANY, "parameters cannot be saved" },
	{ 0x3A, ANY, "no medium" },
	{ 0x3E, ANY, "the unit has not configured itself yet" },
	{ 0x3F, ANY, "operating conditions have changed" },
	{ 0x40, ANY, "diagnostic failure" },
	{ 0x41, ANY, "data path failure" },
	{ 0x42, ANY, "self-test failure" },
	{ 0x43, ANY, "message error" },
	{ 0x44, ANY, "internal target failure" },
	{ 0x45, ANY, "selection or reselection failed" },
	{ 0x47, ANY, "SCSI parity error" },
	{ 0x48, ANY, "the initiator detected an error" },
	{ 0x49, ANY, "invalid message" },
	{ 0x4A, ANY, "command phase error" },
	{ 0x4B, ANY, "data phase error" },
	{ 0x4C, ANY, "the unit failed to configure itself" },
	{ 0x4E, ANY, "overlapped commands" },
	{ 0x53, ANY, "the medium could not be loaded or ejected" },
	{ 0x5D, ANY, "the drive predicts its own failure" }, /* SPC */
};

const char *sense_code_words(const struct sense *sense, bool scsi2)
{
	if (!scsi2 || !sense->extended) {
		const struct old_code *old = find_old(sense->asc);

		return old && (1U << old->key | old->other_keys) & 1U << sense->key ? old->words
										    : NULL;
	}
	for (size_t i = 0; i < ARRAY_SIZE(codes); i++)
		if (codes[i].asc == sense->asc && matches(codes[i].ascq, sense->ascq))
			return codes[i].words;
	return NULL;
}

const char *sense_key_words(uint8_t key)
{
	static const char *const words[16] = {
		"no cause given",   "recovered error", "not ready",	 "medium error",
		"hardware error",   "illegal request", "unit attention", "data protect",
		"blank check",	    "vendor's error",  "copy aborted",	 "aborted command",
		"search was equal", "volume overflow", "miscompare",	 "reserved sense key",
	};

	return words[key & 0x0F];
}

const char *sense_opcode_name(uint8_t opcode)
{
	static const char *const names[] = {
		[SCSI_TEST_UNIT_READY] = "TEST UNIT READY",
		[SCSI_REQUEST_SENSE] = "REQUEST SENSE",
		[SCSI_FORMAT_UNIT] = "FORMAT UNIT",
		[SCSI_REASSIGN_BLOCKS] = "REASSIGN BLOCKS",
		[SCSI_READ_6] = "READ(6)",
		[SCSI_WRITE_6] = "WRITE(6)",
		[SCSI_INQUIRY] = "INQUIRY",
		[SCSI_MODE_SELECT] = "MODE SELECT",
		[SCSI_MODE_SENSE] = "MODE SENSE",
		[SCSI_START_STOP_UNIT] = "START UNIT",
		[SCSI_READ_CAPACITY] = "READ CAPACITY",
		[SCSI_READ_10] = "READ(10)",
		[SCSI_WRITE_10] = "WRITE(10)",
		[SCSI_VERIFY] = "VERIFY",
		[SCSI_SYNCHRONIZE_CACHE] = "SYNCHRONIZE CACHE",
		[SCSI_READ_DEFECT_DATA] = "READ DEFECT DATA",
		[SCSI_WRITE_BUFFER] = "WRITE BUFFER",
		[SCSI_READ_BUFFER] = "READ BUFFER",
	};

	return opcode < ARRAY_SIZE(names) ? names[opcode] : NULL;
}
