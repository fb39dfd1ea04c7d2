/*
 * Bit strings and LOC lists as a file writes them. They are read before it is known what they are
 * for, since SIZE may follow INITVAL and a port may be declared after its INIT.
 */
#ifndef CFG_PARSER_BITS_H
#define CFG_PARSER_BITS_H

#include "cfg/board.h"

#define BITS_MAX 32

struct pattern {
	struct cfg_place place;
	struct cfg_bits bits; /* bit 0 is the last character */
	unsigned length;      /* 0 for a number such as 1Fh, which takes the width that is needed */
};

struct loc {
	struct cfg_place place;
	unsigned count; /* 0 if there is no LOC */
	bool has_pairs; /* 1^2, kept as the lower pin */
	/* As written; once the loc is fitted to its target, the bits of a struct cfg_bits. */
	uint8_t items[BITS_MAX + 1];
};

/* One value of an INIT, or a range of them. */
struct value_run {
	struct pattern first;
	const char *text; /* of INIT = SOFTWARE */
	uint32_t before;  /* values in earlier runs */
	bool descending;
};

struct cfg_init_values {
	bool is_jumper;
	unsigned index; /* the i of IOPORT(i) */
	struct loc loc;
	struct value_run *runs;
	size_t run_count;
	uint32_t stride; /* candidates that pass before the value changes */
};

static inline uint32_t bits_mask(unsigned count)
{
	return count >= BITS_MAX ? UINT32_MAX : ((uint32_t)1 << count) - 1;
}

/* The 0s and 1s of a string, read as a number; any other characters are passed over. */
uint32_t bits_number(struct cfg_bits bits);

/* Moves each character to the bit that a fitted `loc` gives it. */
struct cfg_bits bits_place(struct cfg_bits bits, const struct loc *loc);

#endif
