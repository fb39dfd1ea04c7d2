/* faults="OPCODE:WHAT[@SKIP][*COUNT] ...": commands that go wrong in a stated way. */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/text.h"
#include "sim/drive/unit.h"

#define MAX_FAULTS 64
#define CODE_TEXT_LENGTH (sizeof("3/11/00") - 1)

static const struct effect {
	const char *name;
	enum drive_ending ending;
	uint8_t status;
	bool halves;
} effects[] = {
	{ "busy", .status = STATUS_BUSY },
	{ "reserved", .status = STATUS_RESERVATION_CONFLICT },
	{ "hang", .ending = DRIVE_HANG },
	{ "silent", .ending = DRIVE_SILENT },
	{ "bus-free", .ending = DRIVE_BUS_FREE },
	{ "phase", .ending = DRIVE_PHASE_ERROR },
	{ "parity", .ending = DRIVE_PARITY_ERROR },
	{ "short", .halves = true },
};

struct drive_fault {
	bool any;
	uint8_t opcode;
	struct effect effect;
	struct drive_sense sense;
	uint64_t skip;
	uint64_t count;
};

/* Returns how many bytes `text` spells: 0 if it is malformed, or they are more than `room`. */
static size_t parse_bytes(const char *text, uint8_t *bytes, size_t room)
{
	struct buffer parsed = { 0 };
	const size_t size = text_parse_hex(text, &parsed) && parsed.size <= room ? parsed.size : 0;

	if (size)
		memcpy(bytes, parsed.data, size);
	buffer_free(&parsed);
	return size;
}

bool drive_parse_code(const char *text, uint32_t *code)
{
	char digits[CODE_TEXT_LENGTH];
	uint8_t bytes[3];

	if (strlen(text) != CODE_TEXT_LENGTH || text[1] != '/' || text[4] != '/')
		return false;
	text_format(digits, sizeof(digits), "0%c%.2s%.2s", text[0], text + 2, text + 5);
	if (parse_bytes(digits, bytes, sizeof(bytes)) != sizeof(bytes))
		return false;
	*code = get_be(bytes, sizeof(bytes));
	return true;
}

static bool parse_effect(const char *text, struct drive_fault *fault)
{
	for (size_t i = 0; i < ARRAY_SIZE(effects); i++) {
		if (text_equal(text, effects[i].name)) {
			fault->effect = effects[i];
			return true;
		}
	}
	fault->effect.status = STATUS_CHECK_CONDITION;
	if (text[0] != '=')
		return drive_parse_code(text, &fault->sense.code);
	fault->sense.raw_length = parse_bytes(text + 1, fault->sense.raw, DRIVE_SENSE_SIZE);
	return fault->sense.raw_length > 0;
}

/* Ends `text` at `mark`, and returns what follows it; NULL if there is no such mark. */
static char *cut(char *text, char mark)
{
	char *at = strchr(text, mark);

	if (at)
		*at++ = 0;
	return at;
}

static bool parse_fault(const char *word, struct drive_fault *fault)
{
	char *opcode = mem_strdup(word);
	const char *count = cut(opcode, '*');
	const char *skip = cut(opcode, '@');
	const char *effect = cut(opcode, ':');

	fault->any = text_equal(opcode, "any");
	fault->count = UINT64_MAX;

	const bool ok = (fault->any || parse_bytes(opcode, &fault->opcode, 1)) && effect &&
			parse_effect(effect, fault) &&
			(!skip || text_parse_number(skip, UINT64_MAX, &fault->skip)) &&
			(!count || text_parse_number(count, UINT64_MAX, &fault->count));

	free(opcode);
	return ok;
}

bool drive_faults_parse(struct drive_unit *unit, const char *text, struct error *err)
{
	bool ok = true;

	for (char *word; ok && (word = drive_next_word(&text)); free(word)) {
		if (unit->fault_count == MAX_FAULTS)
			ok = error_set(err, ERROR_INPUT, "too long: the limit is %d faults",
				       MAX_FAULTS);
		else if (!parse_fault(word, ARRAY_APPEND(unit->faults, unit->fault_count)))
			ok = error_set(
				err, ERROR_INPUT,
				"\"%.80s\" is not a fault; write OPCODE:WHAT[@SKIP][*COUNT], "
				"as in 28:3/11/00@5*2 or any:busy*3",
				word);
	}
	return ok;
}

static bool applies(const struct drive_fault *fault, uint8_t opcode)
{
	/* These two answer whatever else is wrong with a drive. */
	if (fault->any)
		return opcode != OP_REQUEST_SENSE && opcode != OP_INQUIRY;
	return opcode == fault->opcode;
}

bool drive_faults_strike(struct drive_task *task, bool *halve)
{
	for (size_t i = 0; i < task->unit->fault_count; i++) {
		struct drive_fault *fault = &task->unit->faults[i];

		if (!applies(fault, task->cdb[0]) || fault->count == 0)
			continue;
		if (fault->skip > 0) {
			fault->skip--;
			continue;
		}
		fault->count--;
		task->reply.ending = fault->effect.ending;
		task->reply.status = fault->effect.status;
		if (fault->effect.status == STATUS_CHECK_CONDITION)
			task->nexus->sense = fault->sense;
		*halve = fault->effect.halves;
		return !*halve;
	}
	return false;
}
