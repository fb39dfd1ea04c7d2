/*
 * The per-ID settings that the configuration utility stores for an AHA-174x, fetched through INT
 * 15h as the board's BIOS fetches them (manual, chapter 4 and appendix D).
 */
#ifndef AHA_SCSIDEVS_H
#define AHA_SCSIDEVS_H

#include "aha/board.h"

#define SCSIDEVS_ENTRY_SIZE 2
#define SCSIDEVS_SIZE 32

/* The first byte of an entry. */
enum {
	SCSIDEVS_BIOS = 0x01,
	SCSIDEVS_IGNORE_MISSING = 0x02,
	SCSIDEVS_DISCONNECT = 0x04,
	SCSIDEVS_SYNC = 0x08,
	SCSIDEVS_START = 0x10,
	SCSIDEVS_PARITY = 0x20,
	SCSIDEVS_LUNS = 0x40,
	SCSIDEVS_REMOVABLE = 0x80,
};

/* Where none can be read, *stored is false and `table` holds the defaults. */
bool scsidevs_read(struct host *host, const struct aha_board *board, uint8_t table[SCSIDEVS_SIZE],
		   bool *stored, struct error *err);

#endif
