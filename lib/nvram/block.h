/* A record as the firmware gives it back: a summary (INT 15h D800h) and 320-byte blocks (D801h). */
#ifndef NVRAM_BLOCK_H
#define NVRAM_BLOCK_H

#include "nvram/record.h"

#define NVRAM_BLOCK_SIZE 320

/* The block for function `index` of a record that has passed nvram_record_check. */
void nvram_block_encode(const struct nvram_record *record, size_t index,
			uint8_t block[NVRAM_BLOCK_SIZE]);

/* Adds the block's function to `record`, and takes the ID, slot flags and revision from it. */
bool nvram_block_decode(struct nvram_record *record, const uint8_t block[NVRAM_BLOCK_SIZE],
			struct error *err);

#endif
