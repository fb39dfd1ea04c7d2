/*
 * The 8 KiB store of AMI's EISA BIOS, as on the AIR 54TDP. Its EISA block has a directory of
 * records, each with ESCD's header for a board. The layout is known from 86Box's source alone.
 */
#ifndef NVRAM_AMI_H
#define NVRAM_AMI_H

#include "nvram/store.h"

#define NVRAM_AMI_SIZE 8192U

/* Whether `data` starts with such a store, and that has an EISA block. */
bool nvram_ami_starts(const uint8_t *data, size_t size);

/* These take a store that nvram_ami_starts has accepted. */
bool nvram_ami_has_records(const uint8_t *data);
bool nvram_ami_sums(const uint8_t *data);

/* Whatever its checksums. On failure, an ERROR_INPUT, there is nothing to free. */
bool nvram_ami_decode(struct nvram_store *store, const uint8_t *data, struct error *err);

#endif
