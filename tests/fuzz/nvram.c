/* Packed records, 320-byte blocks, ESCD, flash dumps and HP EEPROMs: what decodes must survive. */
#include <stdlib.h>

#include "nvram/block.h"
#include "nvram/escd.h"
#include "nvram/image.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool fact)
{
	if (!fact)
		abort();
}

static void through_blocks(const struct nvram_record *record)
{
	struct nvram_record again = { .checksum = record->checksum };

	for (size_t i = 0; i < record->function_count; i++) {
		uint8_t block[NVRAM_BLOCK_SIZE];

		nvram_block_encode(record, i, block);
		require(nvram_block_decode(&again, block, NULL));
	}
	require(record->function_count == 0 || nvram_record_equal(record, &again));
	nvram_record_free(&again);
}

static void round_trip(const struct nvram_record *record)
{
	struct nvram_record again;
	struct buffer packed = { 0 };

	nvram_record_pack(record, &packed);
	require(nvram_record_unpack(&again, record->slot, packed.data, packed.size, NULL));
	require(nvram_record_equal(record, &again));
	if (nvram_record_check(record, NULL))
		through_blocks(record);
	nvram_record_free(&again);
	buffer_free(&packed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct nvram_record record;
	struct nvram_image image;
	struct error err;

	if (nvram_record_unpack(&record, 1, data, size, &err))
		round_trip(&record);
	nvram_record_free(&record);

	if (size >= NVRAM_BLOCK_SIZE && nvram_block_decode(&record, data, &err)) {
		require(nvram_record_check(&record, &err));
		round_trip(&record);
	}
	nvram_record_free(&record);

	if (nvram_image_decode(&image, data, size, &err)) {
		for (size_t i = 0; i < image.store.record_count; i++)
			round_trip(&image.store.records[i]);
		nvram_store_free(&image.store);
	}
	return 0;
}
