#include "disk/defects.h"

#include <stdlib.h>

#include "base/bytes.h"

/* SCSI-2, 9.2.8 */
enum {
	CDB_REQUEST = 2,
	CDB_LENGTH = 7,
	HEADER_FORMAT = 1,
	HEADER_LENGTH = 2,
	HEADER_SIZE = 4,
	FORMAT_MASK = 0x07,
	BLOCK_ENTRY_SIZE = 4,
	PHYSICAL_ENTRY_SIZE = 8,
	ENTRY_HEAD = 3,
	LONGEST_REPLY = 0xFFFC,
};

const char *defect_format_name(uint8_t format)
{
	switch (format) {
	case DEFECT_BLOCK:
		return "block";
	case DEFECT_BYTES_FROM_INDEX:
		return "bytes-from-index";
	case DEFECT_SECTOR:
		return "sector";
	default:
		return "vendor";
	}
}

static bool parse(const uint8_t *data, size_t size, struct defect_list *list)
{
	size_t meant, step;

	*list = (struct defect_list){ 0 };
	if (size < HEADER_SIZE)
		return false;
	meant = (size_t)HEADER_SIZE + get_be16(data + HEADER_LENGTH);
	list->format = data[HEADER_FORMAT] & FORMAT_MASK;
	list->cut_short = meant > size;
	if (list->format == DEFECT_BLOCK)
		step = BLOCK_ENTRY_SIZE;
	else if (list->format == DEFECT_SECTOR || list->format == DEFECT_BYTES_FROM_INDEX)
		step = PHYSICAL_ENTRY_SIZE;
	else
		return true;
	for (size_t at = HEADER_SIZE; at + step <= MIN(size, meant); at += step) {
		struct defect *defect = ARRAY_APPEND(list->entries, list->count);

		defect->place = get_be(data + at + step - BLOCK_ENTRY_SIZE, BLOCK_ENTRY_SIZE);
		if (step == PHYSICAL_ENTRY_SIZE) {
			defect->cylinder = get_be(data + at, ENTRY_HEAD);
			defect->head = data[at + ENTRY_HEAD];
		}
	}
	return true;
}

/* Returns the bytes received. A drive that sends another format says so as a recovered error. */
static size_t fetch(struct disk *disk, uint8_t what, uint8_t *data, uint32_t size)
{
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_READ_DEFECT_DATA, [CDB_REQUEST] = what },
			 .cdb_length = 10,
			 .direction = CCB_IN,
			 .length = size,
			 .timeout_ms = DISK_MEDIUM_MS },
	};

	request.ccb.data = data;
	put_be(request.ccb.cdb + CDB_LENGTH, 2, size);
	return outcome_is_done(disk_run(disk, &request)) ? disk_received(&request) : 0;
}

/* The header comes first, so that the drive is never asked for more than it has. */
static bool read_as(struct disk *disk, uint8_t what, struct defect_list *list)
{
	const uint32_t room = MIN(disk->info->path->max_transfer, (uint32_t)LONGEST_REPLY);
	uint8_t *data = mem_alloc(1, room);
	size_t size = fetch(disk, what, data, HEADER_SIZE);
	const uint32_t length = get_be16(data + HEADER_LENGTH);
	bool ok;

	if (size == HEADER_SIZE && length > 0)
		size = fetch(disk, what, data, MIN(HEADER_SIZE + length, room));
	ok = parse(data, size, list);
	free(data);
	return ok;
}

bool defects_read(struct disk *disk, enum defect_kind kind, struct defect_list *list,
		  struct error *err)
{
	static const uint8_t formats[] = { DEFECT_BLOCK, DEFECT_SECTOR, DEFECT_BYTES_FROM_INDEX };

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		if (read_as(disk, (uint8_t)(kind | formats[i]), list))
			return true;
		if (disk->verdict.outcome != OUTCOME_REJECTED)
			break;
	}
	disk->verdict.cut_short = outcome_is_done(disk->verdict.outcome);
	return disk_fail(disk, err);
}
