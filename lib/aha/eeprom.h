/*
 * The settings EEPROM of an AHA-1542C, CF or CP. Only the bits that the port list explains have a
 * key; the others go back as they were read.
 */
#ifndef AHA_EEPROM_H
#define AHA_EEPROM_H

#include "aha/board.h"
#include "base/text.h"

#define EEPROM_SIZE 32

struct eeprom {
	uint8_t bytes[EEPROM_SIZE];
};

struct eeprom_key {
	const char *name;
	const char *meaning;
	const char *values; /* by code, parted by '|'; an empty one cannot be chosen */
	uint8_t offset;	    /* for a per-ID key, of ID 0's byte */
	uint8_t mask;
	bool per_id;
	uint8_t least, most; /* where `values` is NULL, the code is itself the number */
};

extern const struct eeprom_key eeprom_keys[];
extern const size_t eeprom_key_count;

const struct eeprom_key *eeprom_find_key(const char *name); /* NULL if there is none */

/* `id` matters only to per-ID keys. */
struct phrase eeprom_get(const struct eeprom *eeprom, const struct eeprom_key *key, unsigned id);
bool eeprom_is(const struct eeprom *eeprom, const char *name, unsigned id, const char *value);
bool eeprom_set(struct eeprom *eeprom, const struct eeprom_key *key, unsigned id, const char *value,
		struct error *err);

/* The board must not be open. */
bool eeprom_read(struct host *host, const struct aha_board *board, struct eeprom *eeprom,
		 struct error *err);

/* Writes and reads back. On a mismatch it puts `old` back, and says whether that worked. */
bool eeprom_write(struct host *host, const struct aha_board *board, const struct eeprom *wanted,
		  const struct eeprom *old, struct error *err);

#endif
