/* ESCD, the Plug and Play BIOS's store: a header, packed slot records and a checksum. */
#ifndef NVRAM_ESCD_H
#define NVRAM_ESCD_H

#include "nvram/store.h"

#define NVRAM_ESCD_MAJOR 2
#define NVRAM_ESCD_MAX_SIZE 0x8000U
#define NVRAM_ESCD_BOARD_HEADER_SIZE 4U

/* Whether `data` starts with an ESCD signature. */
bool nvram_escd_starts(const uint8_t *data, size_t size);

/* Whether it starts with a whole ESCD whose checksum is right. */
bool nvram_escd_sums(const uint8_t *data, size_t size);

/*
 * Decodes the ESCD at the start of `data`, whatever its checksum. On failure, an ERROR_INPUT, there
 * is nothing to free.
 */
bool nvram_escd_decode(struct nvram_store *store, const uint8_t *data, size_t size,
		       struct error *err);

/* For stores that borrow its parts: takes the version, if `data` starts with an ESCD's header. */
void nvram_escd_version(struct nvram_store *store, const uint8_t *data, size_t size);

/* Likewise: adds a board, whose length the caller has checked. On failure, free the store. */
bool nvram_escd_decode_board(struct nvram_store *store, const uint8_t *board, struct error *err);

/* Appends an ESCD of the store's own version. One that is too large is an ERROR_BAD_NEWS. */
bool nvram_escd_encode(const struct nvram_store *store, struct buffer *out, struct error *err);

#endif
