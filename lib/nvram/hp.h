/*
 * The EISA EEPROM of HP's PA-RISC workstations, as Linux shows it in /dev/eisa_eeprom. It is only
 * ever read: the algorithms of its checksums are unknown.
 */
#ifndef NVRAM_HP_H
#define NVRAM_HP_H

#include "nvram/store.h"

/* It has no signature, so this goes by whether the header and the slot table make sense. */
bool nvram_hp_plausible(const uint8_t *data, size_t size);

/* `data` is plausible. On failure, an ERROR_INPUT, there is nothing to free. */
bool nvram_hp_decode(struct nvram_store *store, const uint8_t *data, size_t size,
		     struct error *err);

#endif
