/* The registers that an AHA-174x has in its slot (manual, chapter 4), as offsets from z000h. */
#ifndef AHA_EISA_H
#define AHA_EISA_H

#include "aha/board.h"

enum eisa_register {
	EISA_ID = 0xC80,
	EISA_CONTROL = 0xC84,
	EISA_CONFIG = 0xCC0,
	EISA_MAILBOX_OUT = 0xCD0,
	EISA_ATTENTION = 0xCD4,
	EISA_G2_CONTROL = 0xCD5,
	EISA_G2_INTERRUPT = 0xCD6,
	EISA_G2_STATUS = 0xCD7,
	EISA_MAILBOX_IN = 0xCD8,
	EISA_END = 0xCDD,
};

/* Indexes in aha_board.config, and offsets from EISA_CONFIG. */
enum eisa_config {
	PORTADDR,
	BIOSADDR,
	INTDEF,
	SCSIDEF,
	BUSDEF,
	RESV0,
	RESV1,
	RESV2,
};

enum {
	EBCTRL_ENABLED = 0x01,
	EBCTRL_ERROR = 0x02,
	EBCTRL_CLEAR_ERROR = 0x04,

	PORTADDR_PORT = 0x07,
	PORTADDR_CONFIGURE = 0x40,
	PORTADDR_ENHANCED = 0x80,

	BIOSADDR_WINDOW = 0x0F,
	BIOSADDR_RAM = 0x20,
	BIOSADDR_ENABLED = 0x40,
	BIOSADDR_PROTECTED = 0x80,

	INTDEF_LINE = 0x07,
	INTDEF_EDGE = 0x08,
	INTDEF_ENABLED = 0x10,

	SCSIDEF_ID = 0x0F,
	SCSIDEF_RESET_BUS = 0x10,

	BUSDEF_HOLD = 0x03,
	BUSDEF_DMA = 0x0C,
	BUSDEF_DMA_SHIFT = 2,

	RESV1_EXTENDED = 0x01,

	G2_CLEAR_INTERRUPT = 0x40,
	G2_HOST_READY = 0x20,
	G2_HARD_RESET = 0x80,

	G2_BUSY = 0x01,
	G2_PENDING = 0x02,
	G2_MAILBOX_EMPTY = 0x04,
};

static inline uint16_t eisa_port(const struct aha_board *board, unsigned offset)
{
	return (uint16_t)(board->slot << 12 | offset);
}

/* Fills in the mode, port, IDs and resources from board->control and board->config. */
void eisa_decode(struct aha_board *board);

/* The ISA port that a value of PORTADDR selects; 0 for none. */
uint16_t eisa_isa_port(unsigned portaddr);

/* Words for what MBOXIN0 holds after a reset. */
const char *eisa_self_test_text(uint8_t code);

#endif
