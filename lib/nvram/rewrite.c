#include "nvram/rewrite.h"

#include <string.h>

#include "base/bytes.h"
#include "nvram/escd.h"

#define CHECKSUM_SIZE 2

static void copy_content(struct nvram_record *to, const struct nvram_record *from)
{
	nvram_record_copy(to, from);
	to->checksum = 0;
	for (size_t i = 0; i < to->function_count; i++)
		memset(to->functions[i].selections, 0, NVRAM_MAX_SELECTIONS);
}

bool nvram_record_alike(const struct nvram_record *a, const struct nvram_record *b)
{
	struct nvram_record first;
	struct nvram_record second;
	bool alike;

	copy_content(&first, a);
	copy_content(&second, b);
	alike = nvram_record_equal(&first, &second);
	nvram_record_free(&first);
	nvram_record_free(&second);
	return alike;
}

bool nvram_record_has_selections(const struct nvram_record *record)
{
	for (size_t i = 0; i < record->function_count; i++)
		if (byte_sum(record->functions[i].selections, NVRAM_MAX_SELECTIONS) != 0)
			return true;
	return false;
}

static uint16_t negated_sum(const struct nvram_record *record, bool with_escd_header)
{
	struct buffer packed = { 0 };
	size_t sum;

	nvram_record_pack(record, &packed);
	sum = byte_sum(packed.data, packed.size - CHECKSUM_SIZE);
	if (with_escd_header) {
		const size_t length = packed.size + NVRAM_ESCD_BOARD_HEADER_SIZE;

		sum += (length & UINT8_MAX) + (length >> 8) + record->slot + record->escd_reserved;
	}
	buffer_free(&packed);
	return (uint16_t)-sum;
}

uint16_t nvram_record_own_sum(const struct nvram_record *record)
{
	return negated_sum(record, false);
}

/* Of 275 records in real ESCDs, 202 have zero, and 71 a sum that takes in their ESCD header. */
bool nvram_record_sums_a_file(const struct nvram_record *record)
{
	return record->checksum != 0 && record->checksum != negated_sum(record, false) &&
	       record->checksum != negated_sum(record, true);
}

bool nvram_record_is_rewritten(const struct nvram_record *record)
{
	return !nvram_record_has_selections(record) && !nvram_record_sums_a_file(record);
}

bool nvram_record_is_rewrite_of(const struct nvram_record *record,
				const struct nvram_record *original)
{
	return nvram_record_is_rewritten(record) && nvram_record_alike(record, original);
}
