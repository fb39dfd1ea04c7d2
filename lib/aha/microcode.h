/*
 * Microcode files and ROM dumps, as Intel HEX or raw images, and the sums that identify them. The
 * caller owns a loaded image until microcode_free.
 */
#ifndef AHA_MICROCODE_H
#define AHA_MICROCODE_H

#include <stddef.h>
#include <stdint.h>

#include "aha/board.h"

#define MICROCODE_MAX_SPAN (16U << 20)
#define MICROCODE_MAX_FILE (64U << 20)

/* The AHA-1740's processor runs its code from 8000h-FFFFh. */
#define MICROCODE_ORIGIN 0x8000U
#define MICROCODE_RAM_SIZE 0x8000U

/* What an erased EPROM reads as, and so what a label's sum counts for unused bytes. */
#define MICROCODE_FILL 0xFF

struct microcode {
	uint8_t *data;
	uint32_t size;
	uint32_t first;	   /* the address of data[0]; 0 for a raw image */
	uint32_t gap_size; /* bytes that no record gives, set to MICROCODE_FILL */
	bool hex;
	bool made_up;	   /* the demo's file, or one made from it */
	uint16_t checksum; /* as on a label: the bytes added up */
	uint32_t crc32;
};

/* Every failure is an ERROR_INPUT. */
bool microcode_read(const char *path, struct microcode *code, struct error *err);
bool microcode_parse(const char *name, const uint8_t *file, size_t size, struct microcode *code,
		     struct error *err);
void microcode_free(struct microcode *code);

/* Reads a sum as labels print it: "B7D6". Also "0xB7D6" and "B7D6h". */
bool microcode_parse_checksum(const char *text, uint16_t *checksum);

struct microcode_rom {
	const char *name;
	int checksum;	    /* -1 where nobody has recorded it */
	uint32_t crc32;	    /* 0 where nobody has dumped it */
	enum aha_mode mode; /* of a download image; AHA_UNCONFIGURED for a whole chip */
};

/* The known ROM with this CRC-32 (*exact), or else with this label sum; NULL if there is none. */
const struct microcode_rom *microcode_identify(uint16_t checksum, uint32_t crc32, bool *exact);

#endif
