#include "nvram/ami.h"

#include "base/bytes.h"
#include "nvram/escd.h"

enum {
	SIGNATURE = 0xAA55,
	BLOCK_POINTER = 0x08,
	BLOCK = 0x50,
	BLOCK_SUM = 0x52,
	BLOCK_LENGTH = 0x54,
	RECORD_COUNT = 0x5C,
	DIRECTORY = 0x5E,
	DIRECTORY_END = 0xF0,
	ESCD = 0x140,
	RECORDS = 0x14C,
};

bool nvram_ami_starts(const uint8_t *data, size_t size)
{
	/* AMI's boards with no EISA bus have the same header, and leave the block zero. */
	return size >= NVRAM_AMI_SIZE && get_le16(data) == SIGNATURE &&
	       get_le16(data + BLOCK_POINTER) == BLOCK &&
	       (get_le16(data + BLOCK_LENGTH) != 0 || nvram_ami_has_records(data));
}

bool nvram_ami_has_records(const uint8_t *data)
{
	return data[RECORD_COUNT] != 0;
}

bool nvram_ami_sums(const uint8_t *data)
{
	return (uint8_t)byte_sum(data, NVRAM_AMI_SIZE) == 0 &&
	       (uint16_t)byte_sum(data + BLOCK_LENGTH, NVRAM_AMI_SIZE - BLOCK_LENGTH) ==
		       get_le16(data + BLOCK_SUM);
}

static size_t entry(const uint8_t *data, size_t index)
{
	return get_le16(data + DIRECTORY + 2 * index);
}

/*
 * 86Box counted the offsets from the block. No filled store has been seen, so one whose first
 * record is given by its place in the whole store is read too.
 */
static size_t origin_of_offsets(const uint8_t *data, size_t count)
{
	size_t lowest = SIZE_MAX;

	for (size_t i = 0; i < count; i++)
		lowest = MIN(lowest, entry(data, i));
	return lowest == RECORDS ? 0 : BLOCK;
}

static bool decode_record(struct nvram_store *store, const uint8_t *data, size_t at,
			  struct error *err)
{
	const bool inside = at >= RECORDS && at <= NVRAM_AMI_SIZE - NVRAM_ESCD_BOARD_HEADER_SIZE;
	const size_t length = inside ? get_le16(data + at) : 0;

	if (length < NVRAM_ESCD_BOARD_HEADER_SIZE || length > NVRAM_AMI_SIZE - at)
		return error_set(err, ERROR_INPUT, "it does not fit in the store");
	/* A header alone is an empty slot. */
	return length == NVRAM_ESCD_BOARD_HEADER_SIZE ||
	       nvram_escd_decode_board(store, data + at, err);
}

bool nvram_ami_decode(struct nvram_store *store, const uint8_t *data, struct error *err)
{
	const size_t count = data[RECORD_COUNT];
	const size_t room = (DIRECTORY_END - DIRECTORY) / 2;
	size_t origin;

	*store = (struct nvram_store){ .major = NVRAM_ESCD_MAJOR };
	if (count > room)
		return error_set(err, ERROR_INPUT,
				 "it counts %zu records, and its directory has room for %zu", count,
				 room);
	nvram_escd_version(store, data + ESCD, RECORDS - ESCD);
	origin = origin_of_offsets(data, count);
	for (size_t i = 0; i < count; i++) {
		const size_t at = origin + entry(data, i);

		if (!decode_record(store, data, at, err)) {
			nvram_store_free(store);
			return error_prefix(err, "record %zu of %zu, at %zXh", i + 1, count, at);
		}
	}
	return true;
}
