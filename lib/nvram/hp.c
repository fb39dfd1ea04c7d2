#include "nvram/hp.h"

#include <string.h>

#include "base/bytes.h"

/* The two tables are big-endian (Linux, asm/eisa_eeprom.h); the functions are not. */
enum {
	HP_MAJOR = 5,
	HP_MINOR = 6,
	HP_SLOTS = 7,
	HP_HEADER_SIZE = 20,
	HP_MAX_SLOTS = 15,
	HP_MAX_SIZE = 8192,

	SLOT_DATA_OFFSET = 4,
	SLOT_CHECKSUM = 12,
	SLOT_FUNCTIONS = 14,
	SLOT_DATA_SIZE = 16,
	SLOT_FLAGS = 18,
	SLOT_MINOR = 20,
	SLOT_MAJOR = 21,
	SLOT_SIZE = 48,
};

static const uint8_t *slot_entry(const uint8_t *data, unsigned slot)
{
	return data + HP_HEADER_SIZE + (size_t)SLOT_SIZE * (slot - 1);
}

static bool slot_empty(const uint8_t *entry)
{
	return get_be(entry, EISA_ID_BYTES) == UINT32_MAX;
}

static bool slot_plausible(const uint8_t *entry, size_t table_end)
{
	uint32_t offset = get_be(entry + SLOT_DATA_OFFSET, 4);
	char text[EISA_ID_TEXT_SIZE];
	uint8_t id[EISA_ID_BYTES];

	if (slot_empty(entry))
		return true;
	if (get_be16(entry + SLOT_DATA_SIZE) > 0)
		return offset >= table_end && offset < HP_MAX_SIZE;
	eisa_id_format(entry, text);
	return eisa_id_parse(text, id);
}

bool nvram_hp_plausible(const uint8_t *data, size_t size)
{
	size_t table_end;

	if (size < HP_HEADER_SIZE || size > HP_MAX_SIZE || data[HP_SLOTS] == 0 ||
	    data[HP_SLOTS] > HP_MAX_SLOTS)
		return false;
	table_end = HP_HEADER_SIZE + (size_t)SLOT_SIZE * data[HP_SLOTS];
	if (size < table_end)
		return false;
	for (unsigned slot = 1; slot <= data[HP_SLOTS]; slot++)
		if (!slot_plausible(slot_entry(data, slot), table_end))
			return false;
	return true;
}

static bool decode_slot(struct nvram_record *record, const uint8_t *data, size_t size,
			struct error *err)
{
	const uint8_t *entry = slot_entry(data, record->slot);
	size_t offset = get_be(entry + SLOT_DATA_OFFSET, 4);
	size_t length = get_be16(entry + SLOT_DATA_SIZE);
	unsigned functions = get_be16(entry + SLOT_FUNCTIONS);

	memcpy(record->id, entry, EISA_ID_BYTES);
	record->flags = get_le16(entry + SLOT_FLAGS);
	record->revision_minor = entry[SLOT_MINOR];
	record->revision_major = entry[SLOT_MAJOR];
	record->checksum = get_be16(entry + SLOT_CHECKSUM);
	if (length > 0 && offset + length > size)
		return error_set(err, ERROR_INPUT, "its functions lie past the end of the file");
	if (length > 0 && !nvram_record_unpack_functions(record, data + offset, length, err))
		return false;
	if (record->function_count != functions)
		return error_set(err, ERROR_INPUT,
				 "the table lists %u functions, and there are %zu", functions,
				 record->function_count);
	return true;
}

bool nvram_hp_decode(struct nvram_store *store, const uint8_t *data, size_t size, struct error *err)
{
	*store = (struct nvram_store){ .major = data[HP_MAJOR], .minor = data[HP_MINOR] };
	for (unsigned slot = 1; slot <= data[HP_SLOTS]; slot++) {
		struct nvram_record *record;

		if (slot_empty(slot_entry(data, slot)))
			continue;
		record = nvram_store_add(store);
		record->slot = slot;
		if (!decode_slot(record, data, size, err)) {
			nvram_store_free(store);
			return error_prefix(err, "slot %u", slot);
		}
	}
	return true;
}
