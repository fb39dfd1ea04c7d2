/* The ways in which a command ends: data in either direction, CHECK CONDITION, sense data. */
#include <string.h>

#include "base/bytes.h"
#include "sim/drive/unit.h"

/* Extended sense data (8.2.14). */
enum {
	SENSE_CURRENT = 0x70,
	SENSE_VALID = 0x80,
	SENSE_KEY = 2,
	SENSE_INFORMATION = 3,
	SENSE_ADDITIONAL_LENGTH = 7,
	SENSE_CODE = 12,
	SENSE_SPECIFIC = 15,
	SENSE_PROGRESS = 16,
	SENSE_LENGTH = 18,
	PROGRESS_WHOLE = 0x10000,
};

/* The four bytes of SASI and SCSI-1: an error class and code, and a 21-bit address. */
#define OLD_SENSE_LENGTH 4
#define OLD_ADDRESS_END (1U << 21)
#define OLD_NOT_READY 0x04

bool drive_fail(struct drive_task *task, uint32_t code)
{
	task->reply.status = STATUS_CHECK_CONDITION;
	task->nexus->sense = (struct drive_sense){ .code = code };
	return false;
}

bool drive_fail_at(struct drive_task *task, uint32_t code, uint64_t block)
{
	drive_fail(task, code);
	task->nexus->sense.has_block = !task->unit->quirks[QUIRK_NO_ERROR_ADDRESS];
	task->nexus->sense.block = task->nexus->sense.has_block ? (uint32_t)block : 0;
	return false;
}

void drive_send(struct drive_task *task, const uint8_t *data, size_t size, size_t allocation)
{
	const size_t length = MIN(size, allocation);

	if (length && task->command->capacity)
		memcpy(task->command->data, data, MIN(length, task->command->capacity));
	task->reply.phase = length ? DRIVE_DATA_IN : DRIVE_NO_DATA;
	task->reply.length = length;
}

bool drive_receive(struct drive_task *task, size_t size)
{
	task->reply.phase = size ? DRIVE_DATA_OUT : DRIVE_NO_DATA;
	task->reply.length = size;
	return size <= task->command->capacity;
}

static size_t encode_old(const struct drive_sense *sense, uint8_t *out)
{
	const uint8_t code = (uint8_t)(sense->code >> 8);

	/* Class 7 would read as extended sense, and the classes end there. */
	out[0] = code < SENSE_CURRENT ? code : OLD_NOT_READY;
	if (sense->has_block && sense->block < OLD_ADDRESS_END) {
		out[0] |= SENSE_VALID;
		put_be(out + 1, 3, sense->block);
	}
	return OLD_SENSE_LENGTH;
}

static size_t encode_extended(const struct drive_task *task, const struct drive_sense *sense,
			      uint8_t *out)
{
	const struct drive_format *format = &task->unit->format;
	const size_t length = task->unit->quirks[QUIRK_SHORT_SENSE] ? SENSE_CODE : SENSE_LENGTH;

	out[0] = SENSE_CURRENT | (sense->has_block ? SENSE_VALID : 0);
	out[SENSE_KEY] = (uint8_t)(sense->code >> 16);
	put_be(out + SENSE_INFORMATION, 4, sense->block);
	out[SENSE_ADDITIONAL_LENGTH] = (uint8_t)(length - SENSE_ADDITIONAL_LENGTH - 1);
	put_be(out + SENSE_CODE, 2, sense->code);
	if (sense->code == CODE_FORMATTING && format->running &&
	    !task->unit->quirks[QUIRK_NO_PROGRESS]) {
		const double share = (double)(task->command->now_us - format->start_us) /
				     (double)(format->end_us - format->start_us);

		out[SENSE_SPECIFIC] = SENSE_VALID;
		put_be(out + SENSE_PROGRESS, 2, (uint32_t)(share * PROGRESS_WHOLE));
	}
	return length;
}

void drive_send_sense(struct drive_task *task, const struct drive_sense *sense)
{
	const struct drive_unit *unit = task->unit;
	uint8_t data[DRIVE_SENSE_SIZE] = { 0 };
	size_t allocation = task->cdb[CDB6_LENGTH];
	size_t size = sense->raw_length;

	/* Before SCSI-2, to ask for no bytes was to ask for four. */
	if (allocation == 0 && unit->version < DRIVE_SCSI_2)
		allocation = OLD_SENSE_LENGTH;
	if (size)
		memcpy(data, sense->raw, size);
	else if (unit->quirks[QUIRK_OLD_SENSE])
		size = encode_old(sense, data);
	else
		size = encode_extended(task, sense, data);
	drive_send(task, data, size, allocation);
}
