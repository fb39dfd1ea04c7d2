/*
 * Ports and memory addresses as users type them: 0x330, 330h, 816, 16384K or 16M. A bare number is
 * decimal, but cards' manuals print hex that way, so whoever reads an address also passes on what
 * address_hex_hint says of it.
 */
#ifndef BASE_ADDRESS_H
#define BASE_ADDRESS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

struct address_range {
	uint32_t first;
	uint32_t last;
	bool has_end; /* it was written FIRST-LAST */
};

/* False unless all of `text` is one address no larger than `max`. */
bool address_parse(const char *text, uint32_t max, uint32_t *address);

/*
 * An address, or FIRST-LAST. LAST is included, unless it is in K or M: 15M-16M ends at FFFFFFh.
 * Whether it lies before FIRST is for the caller to check.
 */
bool address_parse_range(const char *text, uint32_t max, struct address_range *range);

struct address_hint {
	char text[160];
};

/*
 * For an address or a range with a bare number that could be hex up to `max`: both readings, in the
 * form of an error message. Otherwise "".
 */
struct address_hint address_hex_hint(const char *text, uint32_t max);

/* Ends the message of a refusal with that hint, if there is one. `err` may be NULL. */
void address_add_hint(struct error *err, const char *text, uint32_t max);

#endif
