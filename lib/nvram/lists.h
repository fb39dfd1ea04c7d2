/*
 * The five resource lists of a function, which are coded alike in a packed record and in a 320-byte
 * block. For the files in lib/nvram alone.
 */
#ifndef NVRAM_LISTS_H
#define NVRAM_LISTS_H

#include "nvram/record.h"

#define NVRAM_LIST_COUNT 5

struct nvram_list {
	const char *name;
	uint8_t flag;
	size_t block_offset;
	size_t block_size;
	size_t count_offset; /* in struct nvram_function */
	/* The size of the entry that starts with `first`; 0 if there can be no such entry. */
	size_t (*entry_size)(uint8_t first);
	void (*encode)(const struct nvram_function *function, size_t index, struct buffer *out);
	void (*decode)(struct nvram_function *function, const uint8_t *entry);
};

/* In the order in which they are stored. */
extern const struct nvram_list nvram_lists[NVRAM_LIST_COUNT];

void nvram_list_encode(const struct nvram_list *list, const struct nvram_function *function,
		       struct buffer *out);

/* Reads entries up to the one that says that it is the last; *used counts their bytes. */
bool nvram_list_decode(const struct nvram_list *list, struct nvram_function *function,
		       const uint8_t *data, size_t size, size_t *used, struct error *err);

size_t nvram_type_size(const struct nvram_function *function);
void nvram_type_set(struct nvram_function *function, const uint8_t *text, size_t size);

/* Takes `flags` as stored, once the rest of the function has been read. */
void nvram_flags_set(struct nvram_function *function, uint8_t flags);

#endif
