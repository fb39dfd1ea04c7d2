/* Lists within sentences. */
#ifndef PLAN_WORDING_H
#define PLAN_WORDING_H

#include "base/buffer.h"

/*
 * Appends what goes before item `index` of `count`: ", " or " or ". A long list is cut short with
 * "or 12 more"; the result is false for an item that is to be left out.
 */
bool wording_next_item(struct buffer *out, size_t index, size_t count, const char *conjunction);

/* The highest of a set that is not empty. */
int wording_last_slot(uint64_t slots);

/* Appends "slot 3", "slots 1, 2 and 5" or "slots 1 to 13". */
void wording_slots(struct buffer *out, uint64_t slots);

#endif
