/* The fields of a stored function in words. Fields that differ in any bit get different words. */
#ifndef NVRAM_DESCRIBE_H
#define NVRAM_DESCRIBE_H

#include "nvram/record.h"

enum nvram_entry_kind {
	NVRAM_ENTRY_IRQ,
	NVRAM_ENTRY_DMA,
	NVRAM_ENTRY_PORTS,
	NVRAM_ENTRY_MEMORY,
	NVRAM_ENTRY_WRITE,
	NVRAM_ENTRY_KINDS,
};

/* 0 for a free-form function. */
size_t nvram_entry_count(const struct nvram_function *function, enum nvram_entry_kind kind);

/* Appends "5" or "330h-333h" to `value`, and "16-bit, type C timing" or nothing to `attributes`. */
void nvram_describe_entry(const struct nvram_function *function, enum nvram_entry_kind kind,
			  size_t index, struct buffer *value, struct buffer *attributes);

/* Appends "3CC0h = 80h", or "3C88h = 26h, keeping C0h". */
void nvram_describe_write(struct buffer *out, const struct nvram_write *write);

/* Append "enabled, free-form"; the type text in quotes, or nothing; and "01 00 FF". */
void nvram_describe_state(struct buffer *out, const struct nvram_function *function);
void nvram_describe_type(struct buffer *out, const struct nvram_function *function);
void nvram_describe_bytes(struct buffer *out, const uint8_t *data, size_t size);

/* Appends "0300h (can be disabled, IOCHKERR)". */
void nvram_describe_slot_flags(struct buffer *out, uint16_t flags);

#endif
