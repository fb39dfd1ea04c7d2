/*
 * A slot record: what the firmware keeps about one board, and its packed form, which INT 15h D803h
 * takes and ESCD holds. Unpacking keeps every bit, reserved ones too, so that a record that nobody
 * edited packs to the bytes that it came from.
 *
 * A zeroed record is empty. It owns its functions: end it with nvram_record_free.
 */
#ifndef NVRAM_RECORD_H
#define NVRAM_RECORD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"
#include "base/eisa_id.h"

/* Slots 1 to 15 are connectors and embedded devices; those from 16 are virtual. */
#define NVRAM_SLOTS 64
#define NVRAM_FIRST_VIRTUAL_SLOT 16

/* What the firmware can give back in a 320-byte block, and so what may be written. */
#define NVRAM_MAX_FUNCTIONS 255
#define NVRAM_MAX_SELECTIONS 26
#define NVRAM_MAX_TYPE 80
#define NVRAM_MAX_MEMORY 9
#define NVRAM_MAX_IRQS 7
#define NVRAM_MAX_DMAS 4
#define NVRAM_MAX_PORTS 20
#define NVRAM_MAX_WRITE_BYTES 60
#define NVRAM_MAX_DATA 204

/* What a new record may have. AMI's BIOS needs a NUL after the type, and SCO defines 203 bytes. */
#define NVRAM_SAFE_TYPE 79
#define NVRAM_SAFE_DATA 203

/* Room in each list of a function. Real ESCD images go past the limits above. */
#define NVRAM_LIST_ROOM 32

#define NVRAM_PORTS_PER_ENTRY 32
#define NVRAM_MEMORY_PER_ENTRY 0x4000000U
#define NVRAM_MEMORY_ADDRESS_UNIT 0x100U
#define NVRAM_MEMORY_SIZE_UNIT 0x400U

enum nvram_slot_flag {
	NVRAM_SLOT_DUPLICATE_NUMBER = 0x000F,
	NVRAM_SLOT_EMBEDDED = 0x0010,
	NVRAM_SLOT_VIRTUAL = 0x0020,
	NVRAM_SLOT_NO_READABLE_ID = 0x0040,
	NVRAM_SLOT_DUPLICATE_IDS = 0x0080,
	NVRAM_SLOT_CAN_DISABLE = 0x0100,
	NVRAM_SLOT_IOCHECK = 0x0200,
	NVRAM_SLOT_LOCKED = 0x0400,
	NVRAM_SLOT_NO_CFG = 0x4000,
	NVRAM_SLOT_INCOMPLETE = 0x8000,
};

enum nvram_function_flag {
	NVRAM_HAS_TYPE = 0x01,
	NVRAM_HAS_MEMORY = 0x02,
	NVRAM_HAS_IRQS = 0x04,
	NVRAM_HAS_DMAS = 0x08,
	NVRAM_HAS_PORTS = 0x10,
	NVRAM_HAS_WRITES = 0x20,
	NVRAM_FREE_FORM = 0x40,
	NVRAM_DISABLED = 0x80,
};

enum nvram_memory_type {
	NVRAM_MEMORY_SYSTEM,
	NVRAM_MEMORY_EXPANDED,
	NVRAM_MEMORY_VIRTUAL,
	NVRAM_MEMORY_OTHER,
};

/* In every entry, `reserved` holds the undefined bits of its first two bytes. Leave it zero. */
struct nvram_memory {
	uint32_t address; /* a multiple of 256 */
	uint32_t size;	  /* bytes: a multiple of 1 KiB, from that to 64 MiB */
	enum nvram_memory_type type;
	uint8_t width;	/* 0 byte, 1 word, 2 dword */
	uint8_t decode; /* 0, 1, 2: 20, 24, 32 address lines */
	bool writable;
	bool cacheable;
	bool write_back;
	bool shared;
	uint16_t reserved;
};

struct nvram_irq {
	uint8_t line;
	bool level;
	bool shared;
	uint16_t reserved;
};

struct nvram_dma {
	uint8_t channel;
	uint8_t size;	/* 0 byte, 1 word, 2 dword, 3 word counted in bytes */
	uint8_t timing; /* 0 ISA, 1 A, 2 B, 3 C */
	bool shared;
	uint16_t reserved;
};

struct nvram_ports {
	uint16_t first;
	uint8_t count; /* 1 to 32 */
	bool shared;
	uint16_t reserved;
};

/* POST writes `value`, or (read & mask) | value. The value is stored first: unconfirmed. */
struct nvram_write {
	uint16_t port;
	uint8_t width; /* 1, 2 or 4 bytes */
	bool masked;
	uint32_t value;
	uint32_t mask; /* the bits kept; 0 unless masked */
	uint16_t reserved;
};

/* It holds no pointers, so it may be copied by assignment. */
struct nvram_function {
	bool disabled;
	bool free_form;	     /* `data` stands in for the five lists */
	uint8_t empty_flags; /* function flags that were set with nothing behind them */

	/*
	 * The utility's own notes; the first is the choice. A block has no count of them, so
	 * trailing zeros are lost on the way through the firmware. Bytes past the count are zero.
	 */
	uint8_t selections[NVRAM_MAX_SELECTIONS];
	size_t selection_count;
	char type[NVRAM_MAX_TYPE + 1]; /* "TYPE;SUBTYPE" in CP437; "" for none */
	size_t type_size;	       /* 0 unless the text holds NULs, which it then counts */

	struct nvram_memory memory[NVRAM_LIST_ROOM];
	size_t memory_count;
	struct nvram_irq irqs[NVRAM_LIST_ROOM];
	size_t irq_count;
	struct nvram_dma dmas[NVRAM_LIST_ROOM];
	size_t dma_count;
	struct nvram_ports ports[NVRAM_LIST_ROOM];
	size_t port_count;
	struct nvram_write writes[NVRAM_LIST_ROOM];
	size_t write_count;
	uint8_t data[UINT8_MAX];
	size_t data_size;
};

struct nvram_record {
	unsigned slot;
	uint8_t id[EISA_ID_BYTES];
	uint16_t flags;		/* enum nvram_slot_flag */
	uint8_t revision_minor; /* of the CFG file's overlay */
	uint8_t revision_major;
	uint16_t checksum;     /* the sum of the CFG file's bytes; never verified */
	uint8_t escd_reserved; /* the last byte of its ESCD header */
	struct nvram_function *functions;
	size_t function_count;
};

/* Adds an empty function with one selection, 0. The pointer lasts until the next is added. */
struct nvram_function *nvram_record_add_function(struct nvram_record *record) NEVER_NULL;

/* `to` is overwritten, not freed. */
void nvram_record_copy(struct nvram_record *to, const struct nvram_record *from);
void nvram_record_free(struct nvram_record *record);

/* The function flags that `function` is stored with. */
uint8_t nvram_function_flags(const struct nvram_function *function);

/* Bytes of the 60 that `write` takes up. */
size_t nvram_write_size(const struct nvram_write *write);

/*
 * Whether every value fits its field and every list fits a 320-byte block. An ERROR_BAD_NEWS names
 * the slot, the function and the limit. Only a record that passes may go to a machine.
 */
bool nvram_record_check(const struct nvram_record *record, struct error *err);

/* Whether the firmware would give the same bytes for both, by D800h and D801h. Slots may differ. */
bool nvram_record_equal(const struct nvram_record *a, const struct nvram_record *b);

/* The same for records that are equal. The database keeps these, so it must never change. */
uint32_t nvram_record_crc(const struct nvram_record *record);

/* Appends the packed form, checksum included. The record was unpacked, or has passed the check. */
void nvram_record_pack(const struct nvram_record *record, struct buffer *out);

/* Reads a packed record that fills `data`. On failure, an ERROR_INPUT, there is nothing to free. */
bool nvram_record_unpack(struct nvram_record *record, unsigned slot, const uint8_t *data,
			 size_t size, struct error *err);

/* Adds the packed functions at `data`, up to a zero length or the end. */
bool nvram_record_unpack_functions(struct nvram_record *record, const uint8_t *data, size_t size,
				   struct error *err);

#endif
