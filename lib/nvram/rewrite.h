/*
 * Records that a BIOS has read and written back. AMI's does so whenever a PCI or Plug and Play
 * board changes. It keeps every field but two: the selections become one zero, and the checksum
 * becomes the negated sum of the record's own bytes.
 */
#ifndef NVRAM_REWRITE_H
#define NVRAM_REWRITE_H

#include "nvram/record.h"

/* nvram_record_equal, but for the selections and the checksum. */
bool nvram_record_alike(const struct nvram_record *a, const struct nvram_record *b);

/* Whether any selection byte is not zero. */
bool nvram_record_has_selections(const struct nvram_record *record);

/* The checksum that such a BIOS would give the record. */
uint16_t nvram_record_own_sum(const struct nvram_record *record);

/* False if the checksum is zero or a sum of the record itself, and so tells of no CFG file. */
bool nvram_record_sums_a_file(const struct nvram_record *record);

/* Whether the record is as such a BIOS leaves one; and whether it is `original`, left so. */
bool nvram_record_is_rewritten(const struct nvram_record *record);
bool nvram_record_is_rewrite_of(const struct nvram_record *record,
				const struct nvram_record *original);

#endif
