/*
 * Packed slot records. No BIOS call returns one, so to back a store up, and to compare it with what
 * was written, we pack the 320-byte blocks of D801h again. What the fields mean is not our affair.
 */
#ifndef AGENT_RECORD_H
#define AGENT_RECORD_H

#include "agent/pc.h"

#define RECORD_HEADER_SIZE 8 /* the ID, flags and revision, which also open each block */
#define RECORD_BARE_SIZE 12  /* with no function */

/* Appends a block's function. False if one of its lists has no end. */
bool record_add_function(struct area *area, const uint8_t *block);

/* Whether two records in far memory would read the same through the BIOS. */
bool record_same(uint32_t a, uint32_t a_size, uint32_t b, uint32_t b_size);

#endif
