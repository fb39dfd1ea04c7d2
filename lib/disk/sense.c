#include "disk/sense.h"

#include <inttypes.h>
#include <string.h>

#include "base/bytes.h"
#include "disk/scsi.h"
#include "disk/sense_tables.h"

enum {
	ADDRESS_VALID = 0x80,
	CODE_MASK = 0x7F,
	CODE_FIXED = 0x70,
	CODE_FIXED_DEFERRED = 0x71,
	CODE_DESCRIPTOR = 0x72,
	CODE_DESCRIPTOR_DEFERRED = 0x73,
	KEY_MASK = 0x0F,
	SPECIFIC_VALID = 0x80,
	ASC_BAD_ADDRESS = 0x21,

	OLD_SIZE = 4,
	OLD_BLOCK_MASK = 0x1FFFFF,

	/* SCSI-2, table 65 */
	FIXED_KEY = 2,
	FIXED_INFORMATION = 3,
	MORE_LENGTH = 7,
	HEADER_SIZE = 8,
	FIXED_ASC = 12,
	FIXED_ASCQ = 13,
	FIXED_SPECIFIC = 15,
	SPECIFIC_SIZE = 3,

	/* SPC-3, 4.5.2 */
	DESCRIPTOR_INFORMATION = 0x00,
	DESCRIPTOR_INFORMATION_SIZE = 12,
	DESCRIPTOR_SPECIFIC = 0x02,
	DESCRIPTOR_SPECIFIC_SIZE = 8,
};

/* SCSI-1, table 7-4. The top three bits of byte 1 are the vendor's, and often hold the LUN. */
static void decode_old(struct sense *sense, const uint8_t *data, size_t size)
{
	sense->has_code = true;
	sense->asc = data[0] & CODE_MASK;
	sense->key = sense_old_key(sense->asc);
	if (size >= OLD_SIZE && data[0] & ADDRESS_VALID) {
		sense->has_block = true;
		sense->block = get_be(data + 1, 3) & OLD_BLOCK_MASK;
	}
}

static void decode_progress(struct sense *sense, const uint8_t specific[SPECIFIC_SIZE])
{
	if (specific[0] & SPECIFIC_VALID &&
	    (sense->key == SENSE_NOT_READY || sense->key == SENSE_NONE)) {
		sense->has_progress = true;
		sense->progress = get_be16(specific + 1);
	}
}

static void decode_fixed(struct sense *sense, const uint8_t *data, size_t size)
{
	sense->key = data[FIXED_KEY] & KEY_MASK;
	if (size >= FIXED_INFORMATION + 4 && data[0] & ADDRESS_VALID) {
		sense->has_block = true;
		sense->block = get_be(data + FIXED_INFORMATION, 4);
	}
	if (size > FIXED_ASC) {
		sense->has_code = true;
		sense->asc = data[FIXED_ASC];
	}
	if (size > FIXED_ASCQ)
		sense->ascq = data[FIXED_ASCQ];
	if (size >= FIXED_SPECIFIC + SPECIFIC_SIZE)
		decode_progress(sense, data + FIXED_SPECIFIC);
}

/* Only present-day drives use this form, but SG_IO reaches those too. */
static void decode_descriptors(struct sense *sense, const uint8_t *data, size_t size)
{
	sense->key = data[1] & KEY_MASK;
	sense->has_code = true;
	sense->asc = data[2];
	sense->ascq = data[3];
	for (size_t at = HEADER_SIZE; at + 2 <= size; at += 2U + data[at + 1]) {
		const uint8_t *item = data + at;

		if (item[0] == DESCRIPTOR_INFORMATION && at + DESCRIPTOR_INFORMATION_SIZE <= size) {
			sense->has_block = item[2] & ADDRESS_VALID && get_be(item + 4, 4) == 0;
			sense->block = get_be(item + 8, 4);
		}
		if (item[0] == DESCRIPTOR_SPECIFIC && at + DESCRIPTOR_SPECIFIC_SIZE <= size)
			decode_progress(sense, item + 4);
	}
}

/* How much of the buffer the drive meant; adapters pad the rest. */
static size_t meant_size(const uint8_t *data, size_t size)
{
	if (size > 0 && (data[0] & CODE_MASK) < CODE_FIXED)
		return MIN(size, (size_t)OLD_SIZE);
	return size > MORE_LENGTH ? MIN(size, (size_t)HEADER_SIZE + data[MORE_LENGTH]) : size;
}

struct sense sense_decode(const uint8_t *data, size_t size)
{
	struct sense sense = { 0 };
	uint8_t code = size ? data[0] & CODE_MASK : 0;

	size = meant_size(data, size);
	if (size == 0 || code > CODE_DESCRIPTOR_DEFERRED || (code >= CODE_FIXED && size < OLD_SIZE))
		return sense;
	sense.valid = true;
	sense.extended = code >= CODE_FIXED;
	sense.deferred = code == CODE_FIXED_DEFERRED || code == CODE_DESCRIPTOR_DEFERRED;
	if (!sense.extended)
		decode_old(&sense, data, size);
	else if (code < CODE_DESCRIPTOR)
		decode_fixed(&sense, data, size);
	else
		decode_descriptors(&sense, data, size);
	return sense;
}

static enum outcome status_outcome(const struct verdict *verdict)
{
	enum outcome outcome;

	switch (verdict->scsi_status) {
	case SCSI_CHECK_CONDITION:
		outcome = sense_outcome(&verdict->sense, verdict->scsi2);
		/* A deferred error takes the place of the command, which was not carried out. */
		return verdict->sense.deferred && outcome == OUTCOME_RECOVERED ? OUTCOME_ATTENTION
									       : outcome;
	case SCSI_BUSY:
	case SCSI_QUEUE_FULL:
		return OUTCOME_BUSY;
	case SCSI_RESERVATION_CONFLICT:
		return OUTCOME_RESERVED;
	default:
		return OUTCOME_UNEXPLAINED;
	}
}

static enum outcome ccb_outcome(const struct verdict *verdict)
{
	switch (verdict->status) {
	case CCB_OK:
		return OUTCOME_OK;
	case CCB_ERROR:
		return status_outcome(verdict);
	case CCB_BUSY:
		return OUTCOME_BUSY;
	case CCB_SELECTION_TIMEOUT:
	case CCB_NOT_INSTALLED:
		return OUTCOME_ABSENT;
	case CCB_TIMEOUT:
		return OUTCOME_TIMEOUT;
	case CCB_INVALID:
	case CCB_INVALID_PATH:
	case CCB_NO_ADAPTER:
	case CCB_UNSUPPORTED:
		return OUTCOME_PATH_LOST;
	default:
		return OUTCOME_BUS_FAULT;
	}
}

struct verdict verdict_of(const struct ccb *ccb, bool scsi2)
{
	struct verdict verdict = {
		.status = ccb->status,
		.scsi_status = ccb->scsi_status,
		.opcode = ccb->cdb[0],
		.scsi2 = scsi2,
		.raw_length =
			(uint8_t)meant_size(ccb->sense, MIN(ccb->sense_length, CCB_SENSE_SIZE)),
	};

	memcpy(verdict.raw, ccb->sense, verdict.raw_length);
	verdict.sense = sense_decode(verdict.raw, verdict.raw_length);
	verdict.outcome = ccb_outcome(&verdict);
	return verdict;
}

static bool works_on_blocks(uint8_t opcode)
{
	static const uint8_t opcodes[] = { SCSI_FORMAT_UNIT, SCSI_REASSIGN_BLOCKS,  SCSI_READ_6,
					   SCSI_WRITE_6,     SCSI_READ_10,	    SCSI_WRITE_10,
					   SCSI_VERIFY,	     SCSI_SYNCHRONIZE_CACHE };

	return memchr(opcodes, opcode, sizeof(opcodes)) != NULL;
}

/* Some drives mark the address valid whatever the error. */
static bool is_about_a_block(const struct verdict *verdict)
{
	const struct sense *sense = &verdict->sense;

	if (sense->has_block && verdict->outcome == OUTCOME_MEDIUM_ERROR)
		return true;
	if (!sense->has_block || !(sense->deferred || works_on_blocks(verdict->opcode)))
		return false;
	if (sense->key == SENSE_ILLEGAL)
		return sense->asc == ASC_BAD_ADDRESS;
	return sense->key == SENSE_RECOVERED || verdict->outcome == OUTCOME_HARDWARE_ERROR ||
	       (sense->key == SENSE_ABORTED && sense->asc == 0);
}

static void describe_sense(const struct verdict *verdict, struct buffer *out)
{
	const struct sense *sense = &verdict->sense;
	const char *words = sense_code_words(sense, verdict->scsi2);

	buffer_printf(out, "%s%s", sense->deferred ? "deferred " : "", sense_key_words(sense->key));
	if (words)
		buffer_printf(out, ", %s", words);
	else if (sense->asc)
		buffer_printf(out, ", with the vendor's own code %02Xh%s", sense->asc,
			      verdict->scsi2 ? "" : " (the device is older than SCSI-2)");
	if (is_about_a_block(verdict))
		buffer_printf(out, ", at block %" PRIu32, sense->block);

	if (!sense->extended)
		buffer_printf(out, " (class %X, code %X; ", sense->asc >> 4, sense->asc & 0x0FU);
	else if (sense->has_code)
		buffer_printf(out, " (%X/%02X/%02X; ", sense->key, sense->asc, sense->ascq);
	else
		buffer_printf(out, " (key %X; ", sense->key);
}

static void describe_check(const struct verdict *verdict, struct buffer *out)
{
	if (verdict->sense.valid)
		describe_sense(verdict, out);
	else
		buffer_add_text(out, "CHECK CONDITION, in no form that is known (");
	buffer_add_text(out, verdict->raw_length ? "sense" : "no sense data");
	for (size_t i = 0; i < verdict->raw_length; i++)
		buffer_printf(out, " %02X", verdict->raw[i]);
	buffer_add_byte(out, ')');
}

void verdict_describe(const struct verdict *verdict, struct buffer *out)
{
	const char *name = sense_opcode_name(verdict->opcode);

	if (name)
		buffer_printf(out, "%s: ", name);
	else
		buffer_printf(out, "command %02Xh: ", verdict->opcode);

	if (verdict->status == CCB_ERROR && verdict->scsi_status == SCSI_CHECK_CONDITION)
		describe_check(verdict, out);
	else if (verdict->cut_short)
		buffer_add_text(out, "the drive reported success, but the data was cut short");
	else if (verdict->outcome == OUTCOME_NO_UNIT)
		buffer_add_text(out, "the target has no such LUN");
	else if (verdict->status == CCB_ERROR)
		buffer_printf(out, "status %02Xh (%s)", verdict->scsi_status,
			      outcome_policy(verdict->outcome)->name);
	else
		buffer_add_text(out, ccb_status_text(verdict->status));
	if (verdict->presumed)
		buffer_add_text(out, ", so it probably has no medium");
}

const char *verdict_advice(const struct verdict *verdict)
{
	return verdict->presumed ? "put a medium in the drive, or if one is in, let it come up to "
				   "speed and try again"
				 : outcome_policy(verdict->outcome)->advice;
}

void verdict_explain(const struct verdict *verdict, struct buffer *out)
{
	verdict_describe(verdict, out);
	buffer_printf(out, "; %s", verdict_advice(verdict));
}
