/* INQUIRY (8.2.5), and vital product data (8.3.4). */
#include <string.h>

#include "sim/drive/unit.h"

enum {
	CDB_EVPD = 0x01,
	CDB_PAGE = 2,

	INQUIRY_REMOVABLE = 1,
	INQUIRY_VERSION = 2,
	INQUIRY_FORMAT = 3,
	INQUIRY_ADDITIONAL_LENGTH = 4,
	INQUIRY_SHORTEST = 5,
	INQUIRY_FEATURES = 7,
	INQUIRY_VENDOR = 8,
	INQUIRY_PRODUCT = 16,
	INQUIRY_REVISION = 32,
	INQUIRY_LENGTH = 36,

	REMOVABLE = 0x80,
	FEATURE_SYNC = 0x10,
	NO_SUCH_UNIT = 0x7F,

	VPD_PAGE = 1,
	VPD_LENGTH = 3,
	VPD_HEADER = 4,
	VPD_LIST = 0x00,
	VPD_SERIAL = 0x80,
};

static void send_standard(struct drive_task *task, uint8_t device_type)
{
	const struct drive_unit *unit = task->unit;
	const uint8_t size = unit->quirks[QUIRK_SHORT_INQUIRY] ? INQUIRY_SHORTEST : INQUIRY_LENGTH;
	uint8_t data[INQUIRY_LENGTH] = { device_type };

	data[INQUIRY_REMOVABLE] = unit->kind == KIND_DISK && unit->has_medium ? 0 : REMOVABLE;
	data[INQUIRY_VERSION] = data[INQUIRY_FORMAT] = unit->version;
	data[INQUIRY_ADDITIONAL_LENGTH] = size - INQUIRY_SHORTEST;
	if (unit->version >= DRIVE_SCSI_2 && unit->abilities.sync_period_ns)
		data[INQUIRY_FEATURES] = FEATURE_SYNC;
	memcpy(data + INQUIRY_VENDOR, unit->vendor, sizeof(unit->vendor));
	memcpy(data + INQUIRY_PRODUCT, unit->product, sizeof(unit->product));
	memcpy(data + INQUIRY_REVISION, unit->revision, sizeof(unit->revision));
	drive_send(task, data, size, task->cdb[CDB6_LENGTH]);
}

static void send_vital(struct drive_task *task)
{
	const struct drive_unit *unit = task->unit;
	const uint8_t page = task->cdb[CDB_PAGE];
	uint8_t data[VPD_HEADER + DRIVE_SERIAL_SIZE] = { unit->device_type, [VPD_PAGE] = page };

	if (unit->version >= DRIVE_SCSI_2 && page == VPD_LIST) {
		data[VPD_LENGTH] = unit->serial_length ? 2 : 1;
		data[VPD_HEADER + 1] = VPD_SERIAL;
	} else if (unit->version >= DRIVE_SCSI_2 && page == VPD_SERIAL && unit->serial_length) {
		data[VPD_LENGTH] = (uint8_t)unit->serial_length;
		memcpy(data + VPD_HEADER, unit->serial, unit->serial_length);
	} else {
		drive_fail(task, CODE_BAD_CDB);
		return;
	}
	drive_send(task, data, (size_t)VPD_HEADER + data[VPD_LENGTH], task->cdb[CDB6_LENGTH]);
}

void drive_inquiry(struct drive_task *task)
{
	const bool *quirks = task->unit->quirks;
	const bool vital = task->cdb[CDB_FLAGS] & CDB_EVPD;

	if (quirks[QUIRK_LONG_INQUIRY_FAILS] && task->cdb[CDB6_LENGTH] > INQUIRY_LENGTH)
		task->reply.ending = DRIVE_BUS_FREE;
	else if (vital && quirks[QUIRK_VPD_HANG])
		task->reply.ending = DRIVE_HANG;
	else if (vital && !quirks[QUIRK_IGNORES_EVPD])
		send_vital(task);
	else
		send_standard(task, task->unit->device_type);
}

void drive_inquiry_absent(struct drive_task *task)
{
	send_standard(task, NO_SUCH_UNIT);
}
