#include "aha/scsidevs.h"

#include <string.h>

#include "base/mem.h"

#define READ_FUNCTION 0xD801
#define MAX_FUNCTIONS 256
#define TYPE "SCSIDEVS"
#define SIGNATURE "AHA-174x"
#define FREE_FORM 0x40
#define DEFAULT_ENTRY                                                                              \
	(SCSIDEVS_BIOS | SCSIDEVS_IGNORE_MISSING | SCSIDEVS_DISCONNECT | SCSIDEVS_SYNC |           \
	 SCSIDEVS_PARITY)

enum {
	BLOCK_FLAGS = 0x22,
	BLOCK_TYPE = 0x23,
	BLOCK_LENGTH = 0x73,
	BLOCK_SIGNATURE = 0x74,
	BLOCK_TABLE = 0x80,
	BLOCK_SIZE = 320,
	HEADER_SIZE = BLOCK_TABLE - BLOCK_SIGNATURE,
};

static bool holds_table(const uint8_t *block)
{
	return block[BLOCK_FLAGS] & FREE_FORM &&
	       memcmp(&block[BLOCK_TYPE], TYPE, strlen(TYPE)) == 0 &&
	       memcmp(&block[BLOCK_SIGNATURE], SIGNATURE, strlen(SIGNATURE)) == 0 &&
	       block[BLOCK_LENGTH] >= HEADER_SIZE + AHA_TARGETS * SCSIDEVS_ENTRY_SIZE;
}

bool scsidevs_read(struct host *host, const struct aha_board *board, uint8_t table[SCSIDEVS_SIZE],
		   bool *stored, struct error *err)
{
	*stored = false;
	for (size_t i = 0; i < SCSIDEVS_SIZE; i++)
		table[i] = i % SCSIDEVS_ENTRY_SIZE == 0 ? DEFAULT_ENTRY : 0;
	if (!board->slot || !host_info(host)->has_bios)
		return true;

	for (unsigned function = 0; function < MAX_FUNCTIONS && !*stored; function++) {
		struct host_registers registers = { .ax = READ_FUNCTION,
						    .cx = (uint16_t)(function << 8 | board->slot) };
		uint8_t block[BLOCK_SIZE] = { 0 };

		if (!host_bios(host, &registers, block, sizeof(block), err))
			return false;
		if (registers.carry)
			break;
		*stored = holds_table(block);
		if (*stored)
			memcpy(table, &block[BLOCK_TABLE],
			       MIN(SCSIDEVS_SIZE, (size_t)block[BLOCK_LENGTH] - HEADER_SIZE));
	}
	return true;
}
