#include "disk/mode.h"

#include <string.h>

#include "base/bytes.h"
#include "disk/quirk.h"

/* SCSI-2, 8.3.3 */
enum {
	HEADER_SIZE = 4,
	HEADER_SPECIFIC = 2,
	HEADER_DESCRIPTORS_SIZE = 3,
	WRITE_PROTECTED = 0x80,
	DESCRIPTOR_SIZE = 8,
	DESCRIPTOR_SHORT_COUNT = 0xFFFFFF,
	DESCRIPTOR_BLOCK_SIZE = 5,
	PAGE_SAVABLE = 0x80,
	PAGE_HAS_SUBPAGE = 0x40,
	PAGE_CODE_MASK = 0x3F,
	CONTROL_SHIFT = 6,
	SHORT_REPLY_SIZE = 192,
	SELECT_PAGE_FORMAT = 0x10,
	SELECT_SAVE = 0x01,
};

uint32_t mode_most_blocks(const struct disk_identity *id)
{
	return id->type == SCSI_TYPE_DISK ? UINT32_MAX : DESCRIPTOR_SHORT_COUNT;
}

static struct mode_descriptor parse_descriptor(const struct disk_identity *id, const uint8_t *bytes)
{
	return (struct mode_descriptor){
		.density = id->type == SCSI_TYPE_DISK ? 0 : bytes[0],
		.blocks = get_be(bytes, 4) & mode_most_blocks(id),
		.block_size = get_be(bytes + DESCRIPTOR_BLOCK_SIZE, 3),
	};
}

static bool parse_reply(const struct disk_identity *id, const uint8_t *data, size_t size,
			struct mode_reply *reply)
{
	size_t pages_at = (size_t)HEADER_SIZE + data[HEADER_DESCRIPTORS_SIZE];

	reply->cut_short = data[0] + 1U > size;
	size = MIN(size, data[0] + 1U);
	if (size < HEADER_SIZE)
		return false;
	reply->write_protected = data[HEADER_SPECIFIC] & WRITE_PROTECTED;
	if (MIN(size, pages_at) >= HEADER_SIZE + DESCRIPTOR_SIZE)
		reply->descriptor = parse_descriptor(id, data + HEADER_SIZE);
	if (size > pages_at) {
		reply->pages_size = size - pages_at;
		memcpy(reply->pages, data + pages_at, reply->pages_size);
	}
	return true;
}

bool mode_sense(struct disk *disk, uint8_t code, enum mode_control control,
		struct mode_reply *reply)
{
	uint8_t data[MODE_REPLY_SIZE];
	const uint8_t size =
		disk->quirks & QUIRK_SHORT_MODE_SENSE ? SHORT_REPLY_SIZE : sizeof(data);
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_MODE_SENSE, 0, (uint8_t)(control << CONTROL_SHIFT | code), 0,
				  size },
			 .cdb_length = 6,
			 .direction = CCB_IN,
			 .data = data,
			 .length = size,
			 .timeout_ms = DISK_QUICK_MS },
	};

	*reply = (struct mode_reply){ 0 };
	return !(disk->quirks & QUIRK_NO_MODE_SENSE) && outcome_is_done(disk_run(disk, &request)) &&
	       parse_reply(&disk->id, data, disk_received(&request), reply);
}

bool mode_sense_header(struct disk *disk, struct mode_reply *reply)
{
	return mode_sense(disk, MODE_PAGE_ALL, MODE_CURRENT, reply) ||
	       (disk->verdict.outcome == OUTCOME_REJECTED &&
		mode_sense(disk, MODE_PAGE_VENDOR, MODE_CURRENT, reply));
}

/* Zeros read as a page 0 with nothing in it. 86Box's disks send them between their pages too. */
static void skip_padding(const struct mode_reply *reply, size_t *offset)
{
	while (reply->pages_size - *offset >= MODE_PAGE_HEADER_SIZE &&
	       get_be16(reply->pages + *offset) == 0)
		*offset += MODE_PAGE_HEADER_SIZE;
}

bool mode_next_page(const struct mode_reply *reply, size_t *offset, struct mode_page *page)
{
	skip_padding(reply, offset);

	const uint8_t *bytes = reply->pages + *offset;
	size_t left = reply->pages_size - *offset;

	*page = (struct mode_page){ 0 };
	if (left < MODE_PAGE_HEADER_SIZE || bytes[0] & PAGE_HAS_SUBPAGE ||
	    left - MODE_PAGE_HEADER_SIZE < bytes[1])
		return false;
	page->code = bytes[0] & PAGE_CODE_MASK;
	page->savable = bytes[0] & PAGE_SAVABLE;
	page->size = (size_t)MODE_PAGE_HEADER_SIZE + bytes[1];
	memcpy(page->bytes, bytes, page->size);
	*offset += page->size;
	return true;
}

bool mode_get_page(struct disk *disk, uint8_t code, enum mode_control control,
		   struct mode_page *page)
{
	const bool among_all = code == MODE_PAGE_CACHING && disk->quirks & QUIRK_NO_CACHING_REQUEST;
	struct mode_reply reply;
	size_t offset = 0;

	mode_sense(disk, among_all ? MODE_PAGE_ALL : code, control, &reply);
	while (mode_next_page(&reply, &offset, page))
		if (page->code == code)
			return true;
	return false;
}

static bool select_mode(struct disk *disk, uint8_t *list, size_t size, bool save)
{
	struct disk_request request = {
		.ccb = { .cdb = { SCSI_MODE_SELECT, SELECT_PAGE_FORMAT | (save ? SELECT_SAVE : 0),
				  0, 0, (uint8_t)size },
			 .cdb_length = 6,
			 .direction = CCB_OUT,
			 .length = (uint32_t)size,
			 .timeout_ms = DISK_MEDIUM_MS },
	};

	request.ccb.data = list;
	/* SCSI-1 reserved the bit that says "these are pages". */
	if (disk_run(disk, &request) == OUTCOME_REJECTED && disk->id.version < SCSI_VERSION_2) {
		request.ccb.cdb[1] &= (uint8_t)~SELECT_PAGE_FORMAT;
		disk_run(disk, &request);
	}
	return outcome_is_done(disk->verdict.outcome);
}

bool mode_put_page(struct disk *disk, const struct mode_page *page, bool save)
{
	uint8_t list[HEADER_SIZE + MODE_REPLY_SIZE] = { 0 };

	memcpy(list + HEADER_SIZE, page->bytes, page->size);
	list[HEADER_SIZE] = page->code;
	return select_mode(disk, list, HEADER_SIZE + page->size, save);
}

bool mode_put_descriptor(struct disk *disk, const struct mode_descriptor *descriptor)
{
	uint8_t list[HEADER_SIZE + DESCRIPTOR_SIZE] = { [HEADER_DESCRIPTORS_SIZE] =
								DESCRIPTOR_SIZE };

	put_be(list + HEADER_SIZE, 4, descriptor->blocks);
	list[HEADER_SIZE] |= descriptor->density;
	put_be(list + HEADER_SIZE + DESCRIPTOR_BLOCK_SIZE, 3, descriptor->block_size);
	return select_mode(disk, list, sizeof(list), false);
}
