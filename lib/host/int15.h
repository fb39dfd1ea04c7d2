/* INT 15h's EISA calls and the slots' ID ports, as far as lib/host and the agent need them. */
#ifndef HOST_INT15_H
#define HOST_INT15_H

enum {
	INT15_EISA = 0xD8, /* in AH */
	INT15_READ_SLOT = 0xD800,
	INT15_READ_FUNCTION = 0xD801,
	INT15_ERASE = 0xD802,
	INT15_WRITE_SLOT = 0xD803,
	INT15_READ_ID = 0xD804,
};

enum {
	INT15_BAD_SLOT = 0x80,
	INT15_BAD_FUNCTION = 0x81,
	INT15_CORRUPT = 0x82,
	INT15_EMPTY = 0x83,
	INT15_WRITE_FAILED = 0x84,
	INT15_FULL = 0x85,
	INT15_UNSUPPORTED = 0x86,
	INT15_VERSION_REFUSED = 0x88,
};

#define EISA_SIGNATURE "EISA"
#define EISA_SIGNATURE_ADDRESS 0xFFFD9

/* An ISA card decodes ten address lines, so a slot's port would reach it under another name. */
#define ISA_PORTS 0x400

#define SLOT_SHIFT 12
#define SLOT_ID_PORT(slot) ((uint16_t)((slot) << SLOT_SHIFT | 0xC80))
/* In the first byte of an ID. */
#define SLOT_NO_ID 0x80
/* It opens with a letter. A PCI device may be decoding the ports of a slot that is not there. */
#define SLOT_GIVES_ID(first) ((first) >> 2 >= 1 && (first) >> 2 <= 'Z' - '@')
#define SLOT_NOT_READY_MASK 0xF0
#define SLOT_NOT_READY 0x70
#define SLOT_READY_US 100000

#endif
