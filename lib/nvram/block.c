#include "nvram/block.h"

#include <string.h>

#include "base/bytes.h"
#include "nvram/lists.h"

/* The offsets of the five lists are in nvram_lists. */
enum {
	BLOCK_SLOT_FLAGS = 0x004,
	BLOCK_MINOR = 0x006,
	BLOCK_MAJOR = 0x007,
	BLOCK_SELECTIONS = 0x008,
	BLOCK_FLAGS = 0x022,
	BLOCK_TYPE = 0x023,
	BLOCK_DATA_SIZE = 0x073,
	BLOCK_DATA = 0x074,
};

static void encode_lists(const struct nvram_function *function, uint8_t *block)
{
	for (size_t i = 0; i < NVRAM_LIST_COUNT; i++) {
		struct buffer entries = { 0 };

		nvram_list_encode(&nvram_lists[i], function, &entries);
		if (entries.size > 0)
			memcpy(block + nvram_lists[i].block_offset, entries.data, entries.size);
		buffer_free(&entries);
	}
}

void nvram_block_encode(const struct nvram_record *record, size_t index,
			uint8_t block[NVRAM_BLOCK_SIZE])
{
	const struct nvram_function *function = &record->functions[index];

	memset(block, 0, NVRAM_BLOCK_SIZE);
	memcpy(block, record->id, EISA_ID_BYTES);
	put_le(block + BLOCK_SLOT_FLAGS, 2, record->flags);
	block[BLOCK_MINOR] = record->revision_minor;
	block[BLOCK_MAJOR] = record->revision_major;
	memcpy(block + BLOCK_SELECTIONS, function->selections, function->selection_count);
	block[BLOCK_FLAGS] = nvram_function_flags(function);
	memcpy(block + BLOCK_TYPE, function->type, nvram_type_size(function));
	if (function->free_form) {
		block[BLOCK_DATA_SIZE] = (uint8_t)function->data_size;
		memcpy(block + BLOCK_DATA, function->data, function->data_size);
	} else {
		encode_lists(function, block);
	}
}

static size_t without_padding(const uint8_t *field, size_t size)
{
	while (size > 0 && field[size - 1] == 0)
		size--;
	return size;
}

static bool decode_content(struct nvram_function *function, const uint8_t *block, struct error *err)
{
	if (block[BLOCK_FLAGS] & NVRAM_FREE_FORM) {
		if (block[BLOCK_DATA_SIZE] > NVRAM_MAX_DATA)
			return error_set(
				err, ERROR_INPUT,
				"it claims %u bytes of free-form data, and a block holds %d",
				block[BLOCK_DATA_SIZE], NVRAM_MAX_DATA);
		function->data_size = block[BLOCK_DATA_SIZE];
		memcpy(function->data, block + BLOCK_DATA, function->data_size);
		return true;
	}
	for (size_t i = 0; i < NVRAM_LIST_COUNT; i++) {
		const struct nvram_list *list = &nvram_lists[i];
		size_t used;

		if ((block[BLOCK_FLAGS] & list->flag) &&
		    !nvram_list_decode(list, function, block + list->block_offset, list->block_size,
				       &used, err))
			return false;
	}
	return true;
}

bool nvram_block_decode(struct nvram_record *record, const uint8_t block[NVRAM_BLOCK_SIZE],
			struct error *err)
{
	struct nvram_function function = { 0 };
	size_t selections = without_padding(block + BLOCK_SELECTIONS, NVRAM_MAX_SELECTIONS);

	memcpy(function.selections, block + BLOCK_SELECTIONS, NVRAM_MAX_SELECTIONS);
	function.selection_count = MAX(selections, 1);
	if (block[BLOCK_FLAGS] & NVRAM_HAS_TYPE)
		nvram_type_set(&function, block + BLOCK_TYPE,
			       without_padding(block + BLOCK_TYPE, NVRAM_MAX_TYPE));
	if (!decode_content(&function, block, err))
		return error_prefix(err, "function %zu", record->function_count);
	nvram_flags_set(&function, block[BLOCK_FLAGS]);

	*nvram_record_add_function(record) = function;
	memcpy(record->id, block, EISA_ID_BYTES);
	record->flags = get_le16(block + BLOCK_SLOT_FLAGS);
	record->revision_minor = block[BLOCK_MINOR];
	record->revision_major = block[BLOCK_MAJOR];
	return true;
}
