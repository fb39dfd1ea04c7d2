/*
 * An AHA-174x's BIOS once POST has run it. INT 13h then points into its window, and it keeps the
 * old vector in RAM that it has switched on and protected (manual, chapters 4 and 7).
 */
#ifndef AHA_RESIDENT_H
#define AHA_RESIDENT_H

#include "aha/board.h"

struct resident_bios {
	uint32_t address; /* 0 if no BIOS is resident */
	uint16_t port;	  /* of the register that maps it */
	uint8_t value;
	uint8_t own_bits;   /* those that the BIOS has set for itself */
	uint8_t place_bits; /* a change of these moves it, or switches it off */
};

/* The slot holds an AHA-174x, which the caller has claimed. */
bool resident_read(struct host *host, unsigned slot, struct resident_bios *bios, struct error *err);

#endif
