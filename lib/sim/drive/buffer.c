/* READ BUFFER and WRITE BUFFER (8.2.12, 8.2.17), which test the cable and spare the medium. */
#include "base/bytes.h"
#include "sim/drive/unit.h"

enum {
	CDB_MODE_MASK = 0x07,
	CDB_BUFFER_ID = 2,
	CDB_OFFSET = 3,
	CDB_LENGTH = 6,

	MODE_COMBINED = 0,
	MODE_DATA = 2,
	MODE_DESCRIPTOR = 3,

	HEADER_SIZE = 4, /* a descriptor has the same form: a zero, then the capacity */
	BUFFER_SIZE = 0x10000,
	STUCK_BIT = 0x10,
};

/* The header, and the data after it. */
static uint8_t *buffer_of(struct drive_unit *unit)
{
	if (!unit->buffer) {
		unit->buffer = mem_alloc(1, HEADER_SIZE + BUFFER_SIZE);
		put_be(unit->buffer, HEADER_SIZE, BUFFER_SIZE);
	}
	return unit->buffer;
}

void drive_read_buffer(struct drive_task *task)
{
	const uint8_t *buffer = buffer_of(task->unit);
	const unsigned mode = task->cdb[CDB_FLAGS] & CDB_MODE_MASK;
	const size_t offset = get_be(task->cdb + CDB_OFFSET, 3);
	const size_t length = get_be(task->cdb + CDB_LENGTH, 3);

	if (mode == MODE_COMBINED)
		drive_send(task, buffer, HEADER_SIZE + BUFFER_SIZE, length);
	else if (mode == MODE_DESCRIPTOR)
		drive_send(task, buffer, HEADER_SIZE, length);
	else if (mode == MODE_DATA && task->cdb[CDB_BUFFER_ID] == 0 && offset <= BUFFER_SIZE)
		drive_send(task, buffer + HEADER_SIZE + offset, BUFFER_SIZE - offset, length);
	else
		drive_fail(task, CODE_BAD_CDB);
}

void drive_write_buffer(struct drive_task *task)
{
	uint8_t *data = buffer_of(task->unit) + HEADER_SIZE;
	const unsigned mode = task->cdb[CDB_FLAGS] & CDB_MODE_MASK;
	const size_t offset = get_be(task->cdb + CDB_OFFSET, 3);
	const size_t length = get_be(task->cdb + CDB_LENGTH, 3);
	const size_t header = mode == MODE_COMBINED ? MIN(length, HEADER_SIZE) : 0;

	if ((mode != MODE_COMBINED && mode != MODE_DATA) || task->cdb[CDB_BUFFER_ID] != 0 ||
	    offset + length - header > BUFFER_SIZE) {
		drive_fail(task, CODE_BAD_CDB);
		return;
	}
	if (!drive_receive(task, length))
		return;

	const uint8_t stuck = task->unit->quirks[QUIRK_BAD_BUFFER] ? STUCK_BIT : 0;

	for (size_t i = header; i < length; i++)
		data[offset + i - header] = task->command->data[i] | stuck;
}
