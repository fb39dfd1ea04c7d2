#include "nvram/escd.h"

#include <string.h>

#include "base/bytes.h"

enum {
	ESCD_SIGNATURE = 2,
	ESCD_MINOR = 6,
	ESCD_MAJOR = 7,
	ESCD_BOARDS = 8,
	ESCD_HEADER_SIZE = 12,
	ESCD_CHECKSUM_SIZE = 2,
	ESCD_MIN_SIZE = ESCD_HEADER_SIZE + ESCD_CHECKSUM_SIZE,

	BOARD_SLOT = 2,
	BOARD_RESERVED = 3,
	BOARD_HEADER_SIZE = NVRAM_ESCD_BOARD_HEADER_SIZE,
};

static const uint8_t signature[] = { 'A', 'C', 'F', 'G' };

/* A sum of bytes. The interrupt list says words, which fits no real image. */
static uint16_t checksum(const uint8_t *data, size_t size)
{
	return (uint16_t)-byte_sum(data, size);
}

bool nvram_escd_starts(const uint8_t *data, size_t size)
{
	return size >= ESCD_SIGNATURE + sizeof(signature) &&
	       memcmp(data + ESCD_SIGNATURE, signature, sizeof(signature)) == 0;
}

static bool check_length(const uint8_t *data, size_t size, struct error *err)
{
	size_t length;

	if (!nvram_escd_starts(data, size))
		return error_set(err, ERROR_INPUT, "it lacks the ESCD signature, ACFG");
	length = get_le16(data);
	if (length < ESCD_MIN_SIZE || length > NVRAM_ESCD_MAX_SIZE)
		return error_set(err, ERROR_INPUT,
				 "the ESCD claims %zu bytes, and the limits are %d and %u", length,
				 ESCD_MIN_SIZE, NVRAM_ESCD_MAX_SIZE);
	if (length > size)
		return error_set(err, ERROR_INPUT, "the ESCD is cut short, at %zu of its %zu bytes",
				 size, length);
	return true;
}

bool nvram_escd_sums(const uint8_t *data, size_t size)
{
	size_t end;

	if (!check_length(data, size, NULL))
		return false;
	end = get_le16(data) - (size_t)ESCD_CHECKSUM_SIZE;
	return get_le16(data + end) == checksum(data, end);
}

void nvram_escd_version(struct nvram_store *store, const uint8_t *data, size_t size)
{
	if (size < ESCD_HEADER_SIZE || !nvram_escd_starts(data, size))
		return;
	store->major = data[ESCD_MAJOR];
	store->minor = data[ESCD_MINOR];
}

bool nvram_escd_decode_board(struct nvram_store *store, const uint8_t *board, struct error *err)
{
	struct nvram_record *record = nvram_store_add(store);

	if (!nvram_record_unpack(record, board[BOARD_SLOT], board + BOARD_HEADER_SIZE,
				 get_le16(board) - (size_t)BOARD_HEADER_SIZE, err))
		return false;
	record->escd_reserved = board[BOARD_RESERVED];
	return true;
}

static bool decode_boards(struct nvram_store *store, const uint8_t *data, struct error *err)
{
	size_t end = get_le16(data) - (size_t)ESCD_CHECKSUM_SIZE;
	size_t at = ESCD_HEADER_SIZE;

	for (unsigned i = 0; i < data[ESCD_BOARDS]; i++) {
		const uint8_t *board = data + at;
		size_t length = get_le16(board);

		if (length < BOARD_HEADER_SIZE || length > end - at)
			return error_set(err, ERROR_INPUT,
					 "board %u of %u, at offset %zu, does not fit in the ESCD",
					 i + 1, data[ESCD_BOARDS], at);
		if (!nvram_escd_decode_board(store, board, err))
			return false;
		at += length;
	}
	if (at != end)
		return error_set(err, ERROR_INPUT, "%zu bytes of the ESCD belong to no board",
				 end - at);
	return true;
}

bool nvram_escd_decode(struct nvram_store *store, const uint8_t *data, size_t size,
		       struct error *err)
{
	*store = (struct nvram_store){ 0 };
	if (!check_length(data, size, err))
		return false;
	nvram_escd_version(store, data, size);
	if (decode_boards(store, data, err))
		return true;
	nvram_store_free(store);
	return false;
}

static void encode_board(const struct nvram_record *record, struct buffer *out)
{
	size_t start = out->size;
	uint8_t *header = buffer_extend(out, BOARD_HEADER_SIZE);

	header[BOARD_SLOT] = (uint8_t)record->slot;
	header[BOARD_RESERVED] = record->escd_reserved;
	nvram_record_pack(record, out);
	put_le(out->data + start, 2, (uint32_t)(out->size - start));
}

bool nvram_escd_encode(const struct nvram_store *store, struct buffer *out, struct error *err)
{
	size_t start = out->size;
	size_t length;
	uint8_t *escd;

	if (store->record_count > UINT8_MAX)
		return error_set(err, ERROR_BAD_NEWS, "there are %zu boards, and an ESCD holds %d",
				 store->record_count, UINT8_MAX);
	buffer_extend(out, ESCD_HEADER_SIZE);
	for (size_t i = 0; i < store->record_count; i++)
		encode_board(&store->records[i], out);
	buffer_extend(out, ESCD_CHECKSUM_SIZE);
	length = out->size - start;
	if (length > NVRAM_ESCD_MAX_SIZE) {
		buffer_truncate(out, start);
		return error_set(err, ERROR_BAD_NEWS,
				 "the records take %zu bytes, and an ESCD holds %u", length,
				 NVRAM_ESCD_MAX_SIZE);
	}

	escd = out->data + start;
	put_le(escd, 2, (uint32_t)length);
	memcpy(escd + ESCD_SIGNATURE, signature, sizeof(signature));
	escd[ESCD_MINOR] = store->minor;
	escd[ESCD_MAJOR] = store->major;
	escd[ESCD_BOARDS] = (uint8_t)store->record_count;
	length -= ESCD_CHECKSUM_SIZE;
	put_le(escd + length, ESCD_CHECKSUM_SIZE, checksum(escd, length));
	return true;
}
