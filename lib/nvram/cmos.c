#include "nvram/cmos.h"

#include "base/mem.h"

/* Bit 7 of an index masks the NMI, and cannot be read back. Ours have it clear: NMI stays on. */
#define INDEX_PORT 0x70
#define DATA_PORT 0x71

#define READINGS 3
#define ATTEMPTS 3

enum {
	CMOS_STATUS_D = 0x0D,
	CMOS_DIAGNOSIS = 0x0E,
	CMOS_DISK_TYPES = 0x12,

	DIAGNOSIS_INVALID = 0xC0, /* the power was lost, or the checksum is wrong */
	TYPE_OF_C = 0xF0,
	TYPE_OF_D = 0x0F,
};

static void add_reading(struct host_op ops[2], uint8_t index)
{
	ops[0] = (struct host_op){
		.kind = HOST_OUT, .width = 1, .port = INDEX_PORT, .value = index
	};
	ops[1] = (struct host_op){ .kind = HOST_IN, .width = 1, .port = DATA_PORT };
}

/*
 * The machine's interrupts are on, and a handler that comes between the two accesses may move the
 * index. So a byte is believed only if several readings in a row agree. The index is left at a
 * read-only register, where a stray write does no harm.
 */
static bool read_byte(struct host *host, uint8_t index, uint8_t *value, bool *steady,
		      struct error *err)
{
	struct host_op ops[2 * (READINGS + 1)];
	size_t done;

	for (size_t i = 0; i <= READINGS; i++)
		add_reading(&ops[2 * i], i < READINGS ? index : CMOS_STATUS_D);
	*steady = false;
	for (unsigned attempt = 0; attempt < ATTEMPTS && !*steady; attempt++) {
		if (!host_run(host, ops, ARRAY_SIZE(ops), &done, err))
			return false;
		*value = (uint8_t)ops[1].result;
		*steady = true;
		for (size_t i = 1; i < READINGS; i++)
			*steady = *steady && ops[2 * i + 1].result == *value;
	}
	return true;
}

bool cmos_read_disks(struct host *host, struct cmos_disks *disks, struct error *err)
{
	uint8_t diagnosis, types;
	bool diagnosis_steady, types_steady;

	*disks = (struct cmos_disks){ .problem = "the CMOS cannot be read" };
	if (!host_info(host)->ata_ports)
		return true;
	if (!read_byte(host, CMOS_DIAGNOSIS, &diagnosis, &diagnosis_steady, err) ||
	    !read_byte(host, CMOS_DISK_TYPES, &types, &types_steady, err))
		return false;
	if (!diagnosis_steady || !types_steady || diagnosis == UINT8_MAX)
		return true;
	*disks = (struct cmos_disks){ .set_up = { types & TYPE_OF_C, types & TYPE_OF_D } };
	if (diagnosis & DIAGNOSIS_INVALID)
		disks->problem = "POST found the CMOS set-up invalid";
	return true;
}
