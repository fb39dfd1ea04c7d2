/* How the simulated BIOS turns a packed slot record into the 320-byte blocks of INT 15h D801h. */
#ifndef SIM_RECORD_H
#define SIM_RECORD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"

/* Offsets in a block. The first eight bytes are those of the packed record too. */
enum {
	SIM_BLOCK_ID = 0x000,
	SIM_BLOCK_SLOT_FLAGS = 0x004,
	SIM_BLOCK_SELECTIONS = 0x008,
	SIM_BLOCK_FLAGS = 0x022,
	SIM_BLOCK_TYPE = 0x023,
	SIM_BLOCK_MEMORY = 0x073,
	SIM_BLOCK_FREE_FORM = 0x073,
	SIM_BLOCK_IRQS = 0x0B2,
	SIM_BLOCK_DMAS = 0x0C0,
	SIM_BLOCK_PORTS = 0x0C8,
	SIM_BLOCK_WRITES = 0x104,
	SIM_BLOCK_SIZE = 0x140,
};

enum {
	SIM_SLOT_NO_ID = 1 << 6,
	SIM_SLOT_CAN_DISABLE = 1 << 8,
	SIM_SLOT_INCOMPLETE = 1 << 15,
};

enum {
	SIM_HAS_TYPE = 0x01,
	SIM_HAS_MEMORY = 0x02,
	SIM_HAS_IRQS = 0x04,
	SIM_HAS_DMAS = 0x08,
	SIM_HAS_PORTS = 0x10,
	SIM_HAS_WRITES = 0x20,
	SIM_IS_FREE_FORM = 0x40,
	SIM_IS_DISABLED = 0x80,
};

/* In the first byte of a list's entry. */
enum {
	SIM_WRITE_WIDTH = 0x03,
	SIM_WRITE_MASKED = 0x04,
	SIM_IRQ_LINE = 0x0F,
	SIM_IRQ_LEVEL = 0x20,
	SIM_ENTRY_MORE = 0x80,
};

#define SIM_WRITE_OPERANDS 3 /* where they start in the entry */

/* A zeroed one is an empty slot. */
struct sim_record {
	struct buffer packed;
	struct buffer blocks;
};

/* On a malformed record, says what is wrong and leaves `record` empty. NULL if all is well. */
const char *sim_record_set(struct sim_record *record, const uint8_t *packed, size_t size);
void sim_record_clear(struct sim_record *record);

/*
 * Packs the record again from its blocks, as AMI's BIOS does. One with no function is dropped, and
 * so is one that comes out malformed.
 */
void sim_record_repack(struct sim_record *record);

size_t sim_record_functions(const struct sim_record *record);
const uint8_t *sim_record_block(const struct sim_record *record, size_t function);

/* The length of a port initialization entry, from its first byte. */
size_t sim_write_size(uint8_t kind);

#endif
