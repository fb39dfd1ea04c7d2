/*
 * The serial protocol between lib/host and the agent (docs/agent.md). Both ends compile this file,
 * so it holds nothing but numbers. Integers are little-endian.
 */
#ifndef HOST_WIRE_H
#define HOST_WIRE_H

#define WIRE_VERSION 1

/* A frame is a header, a body and the CRC-32 of both. */
enum {
	WIRE_TYPE = 0,
	WIRE_STATUS = 1,
	WIRE_SEQUENCE = 2,
	WIRE_SESSION = 4,
	WIRE_HEADER_SIZE = 8,
	WIRE_CRC_SIZE = 4,
	WIRE_MAX_DATA = 8192,
	WIRE_MAX_BODY = WIRE_MAX_DATA + 16,
	WIRE_MIN_FRAME = WIRE_HEADER_SIZE + WIRE_CRC_SIZE,
	WIRE_MAX_FRAME = WIRE_MIN_FRAME + WIRE_MAX_BODY,
};

enum wire_type {
	WIRE_SPEED = 1, /* outside the sequence; the body is the UART's divisor */
	WIRE_HELLO = 2,
	WIRE_BATCH = 3,
	WIRE_BIOS = 4,
	WIRE_REPLY = 0x80,   /* added to the request's type */
	WIRE_GARBLED = 0xFF, /* from the agent: what came was no frame */
};

/* With any status but the first, nothing was done. */
enum wire_status {
	WIRE_OK,
	WIRE_MALFORMED,
	WIRE_NO_SESSION,
	WIRE_NOT_EISA,
	WIRE_BAD_ADDRESS,
};

#define WIRE_TOP_BAUD 115200
#define WIRE_START_BAUD 9600
/* After this long with no sound frame, the agent goes back to the starting rate. */
#define WIRE_IDLE_US 2000000

/* The reply to WIRE_HELLO. */
enum {
	WIRE_HELLO_VERSION = 0,
	WIRE_HELLO_EISA = 1,
	WIRE_HELLO_BASE_KIB = 2,
	WIRE_HELLO_EXTENDED_KIB = 4,
	WIRE_HELLO_BUFFER_ADDRESS = 8,
	WIRE_HELLO_BUFFER_SIZE = 12,
	WIRE_HELLO_BOARD_ID = 16,
	WIRE_HELLO_SIZE = 20,
};

#define WIRE_BUFFER_LIMIT 0xA0000

/* WIRE_BIOS, both ways. Zeros at the end of the data are not sent. */
enum {
	WIRE_BIOS_AX = 0,
	WIRE_BIOS_BX = 2,
	WIRE_BIOS_CX = 4,
	WIRE_BIOS_DX = 6,
	WIRE_BIOS_SI = 8,
	WIRE_BIOS_DI = 10,
	WIRE_BIOS_CARRY = 12,
	WIRE_BIOS_DATA_SIZE = 14,
	WIRE_BIOS_DATA = 16,
};

/*
 * A step of a batch opens with a byte: its kind, and in the high nibble the width W of a port
 * access.
 */
enum wire_step {
	WIRE_IN = 1,	 /* port (2) -> value (W) */
	WIRE_OUT,	 /* port (2), value (W) */
	WIRE_POLL_UNTIL, /* port (2), value (W), mask (W), microseconds (4) -> last value (W) */
	WIRE_POLL_WHILE, /* the same */
	WIRE_IN_BLOCK,	 /* port (2), size (4) -> data */
	WIRE_DELAY,	 /* microseconds (4) */
	WIRE_READ,	 /* address (4), size (4) -> data */
	WIRE_WRITE,	 /* address (4), size (4), data */
	WIRE_ZERO,	 /* address (4), size (4) */
};

#define WIRE_WIDTH_SHIFT 4
#define WIRE_KIND_MASK 0x0F

/* The reply to WIRE_BATCH. */
enum {
	WIRE_BATCH_COMPLETED = 0, /* steps */
	WIRE_BATCH_WAITED = 2,	  /* microseconds, in polls and delays */
	WIRE_BATCH_RESULTS = 6,
};

/* While it waits, the agent sends a lone delimiter this often, to show that it is alive. */
#define WIRE_ALIVE_US 100000

#endif
