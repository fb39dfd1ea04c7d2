/*
 * The settings EEPROM of an AHA-1542C, CF or CP. eeprom_keys.c names its bits, and eeprom.c reads
 * and writes it. Bits that have no key go back as they were read.
 */
#ifndef AHA_EEPROM_H
#define AHA_EEPROM_H

#include "aha/board.h"
#include "base/text.h"

#define EEPROM_SIZE 32
#define EEPROM_SETTINGS_SIZE 30 /* a signature and a checksum follow, which the board sets */

struct eeprom {
	enum aha_model model;
	uint8_t bytes[EEPROM_SIZE];
};

struct eeprom_value {
	const char *name;
	uint16_t code;
	const char *other_name; /* also read, or NULL */
};

/* Added to a code when the key's second bit is set. */
#define EEPROM_SECOND_BIT 0x100

struct eeprom_key {
	const char *name;
	const char *meaning;
	uint8_t offset; /* for a per-ID key, of ID 0's byte */
	uint8_t mask;
	/* Ends with a NULL name. If it is NULL, the code is itself a number from least to most. */
	const struct eeprom_value *values;
	uint8_t least, most;
	bool per_id;
	uint8_t second_offset, second_mask; /* a bit that belongs to the same setting, if any */
	unsigned only;			    /* the models that have the key; 0 for all */
	unsigned not_in_menu;		    /* the models whose SCSISelect does not offer it */
};

/* The key after `key` that this model has: the first for NULL, and NULL after the last. */
const struct eeprom_key *eeprom_next_key(enum aha_model model, const struct eeprom_key *key);

#define EEPROM_FOR_EACH_KEY(key, model)                                                            \
	for (const struct eeprom_key *(key) = eeprom_next_key(model, NULL); (key);                 \
	     (key) = eeprom_next_key(model, key))

/* An ERROR_INPUT, which names the boards that have such a key, if this model does not. */
const struct eeprom_key *eeprom_find_key(enum aha_model model, const char *name, struct error *err);

/* Whether this model's SCSISelect offers the setting. What the others do is unconfirmed. */
bool eeprom_is_in_menu(enum aha_model model, const struct eeprom_key *key);

/* Whether its values include "yes" and "no". */
bool eeprom_is_flag(const struct eeprom_key *key);

/* False for a value that is read, but whose name stands for another code when it is written. */
bool eeprom_is_choice(const struct eeprom_key *key, const struct eeprom_value *value);

/* `id` matters only to per-ID keys. eeprom_is is false for a key that the model lacks. */
struct phrase eeprom_get(const struct eeprom *eeprom, const struct eeprom_key *key, unsigned id);
bool eeprom_is(const struct eeprom *eeprom, const char *name, unsigned id, const char *value);
bool eeprom_set(struct eeprom *eeprom, const struct eeprom_key *key, unsigned id, const char *value,
		struct error *err);

bool eeprom_same_settings(const struct eeprom *a, const struct eeprom *b);

/* The board must not be open. */
bool eeprom_read(struct host *host, const struct aha_board *board, struct eeprom *eeprom,
		 struct error *err);

/*
 * Writes `eeprom`, and replaces it with what is read back. If the settings differ, it puts `old`
 * back, and says whether that worked.
 */
bool eeprom_write(struct host *host, const struct aha_board *board, struct eeprom *eeprom,
		  const struct eeprom *old, struct error *err);

#endif
