/*
 * Finding adapters. This only reads a slot's registers and asks an ISA board who it is: it resets
 * no bus and needs no bus-master memory. A board is a plain value that holds no pointers.
 */
#ifndef AHA_BOARD_H
#define AHA_BOARD_H

#include "host/host.h"

#define AHA_TARGETS 8
#define AHA_CONFIG_SIZE 8 /* registers zCC0h-zCC7h */
#define AHA_INQUIRY_SIZE 4
#define AHA_INQUIRY_REVISION 2 /* where its last two bytes start */

enum aha_mode {
	AHA_UNCONFIGURED, /* in its slot, but POST did not enable it */
	AHA_ENHANCED,
	AHA_STANDARD,
};

enum aha_model {
	AHA_1740,
	AHA_1740A,
	AHA_1742A,
	AHA_1744,
	AHA_1540,  /* the first boards: no scatter/gather, no target mode */
	AHA_1542B, /* and the 1540B and A boards, which answer alike */
	AHA_1640,
	AHA_1542C,
	AHA_1542CF,
	AHA_1542CP,
	AHA_174X, /* in standard mode, met at an ISA port on a machine whose slots we cannot see */
	AHA_BUSLOGIC,
	AHA_UNKNOWN, /* it speaks the 154x protocol, under a board ID that we do not know */
	AHA_SILENT,  /* something is where the user said, but it does not say what it is */
};

struct aha_board {
	char address[8]; /* "3" or "0x330" */
	unsigned slot;	 /* 0 for an ISA board */
	uint16_t port;	 /* of the standard-mode ports; 0 if they are not decoded */
	enum aha_model model;
	enum aha_mode mode;
	unsigned scsi_id;
	unsigned irq;	       /* 0 if none */
	int dma;	       /* -1 if none */
	uint32_t bios_address; /* 0 if the BIOS is off, or on an ISA board, which cannot tell */
	unsigned neighbours;   /* other adapters found with it, which need memory too */

	/* EISA boards */
	char id[EISA_ID_TEXT_SIZE];
	uint8_t control; /* zC84h */
	uint8_t config[AHA_CONFIG_SIZE];

	/* ISA boards: the reply to Adapter Inquiry */
	uint8_t inquiry[AHA_INQUIRY_SIZE];
	uint8_t status;	  /* the status port, as it was found */
	uint8_t rejected; /* the command that an AHA_SILENT board rejected; else 0 */
};

/*
 * Every AHA-174x in a slot, configured or not, and then the ISA boards that the user named. A port
 * that fails aha_check_port is left out. The caller frees *boards.
 */
bool aha_find(struct host *host, struct aha_board **boards, size_t *count, struct error *err);

/*
 * The board at a slot ("3") or ISA port ("0x330", "330h") that the user named. An EISA board that
 * decodes the port is found under its slot. An ISA board that answers is in aha_find from then on.
 */
bool aha_locate(struct host *host, const char *address, struct aha_board *board, struct error *err);

/*
 * Fails with an ERROR_INPUT if nothing answers at this ISA port, or something that cannot be an
 * adapter. It only reads.
 */
bool aha_check_port(struct host *host, uint16_t port, struct error *err);

/* Fails, with the next step, for a machine whose ports are out of reach. */
bool aha_check_reachable(const struct host *host, struct error *err);

/* Fails, with the next step, for a board that is unconfigured or silent. */
bool aha_check_usable(const struct aha_board *board, struct error *err);

/* False unless a board ID, in upper case, is that of an AHA-174x. */
bool aha_model_of_id(const char *id, enum aha_model *model);

/* Whether an adapter can be set to answer at this ISA port. */
bool aha_is_isa_port(unsigned port);

const char *aha_model_name(enum aha_model model); /* "AHA-1742A" */
const char *aha_mode_name(enum aha_mode mode);	  /* "enhanced", "standard", "unconfigured" */

/* What only some boards can do. A board is sent no command for a feature that it lacks. */
enum aha_feature {
	AHA_HAS_SEGMENTS = 1 << 0,
	AHA_HAS_RESIDUALS = 1 << 1,
	AHA_HAS_TARGET_MODE = 1 << 2,
	AHA_HAS_LOOP_BACKS = 1 << 3,
	AHA_HAS_MAILBOX_LOCK = 1 << 4,
	AHA_HAS_SETTINGS_EEPROM = 1 << 5,
	AHA_HAS_TERMINATION_SENSE = 1 << 6,
	AHA_HAS_174X_COMMANDS = 1 << 7,
	AHA_HAS_MICROCODE_EEPROM = 1 << 8,
};

bool aha_has(const struct aha_board *board, enum aha_feature feature);

/* Why the user should think twice before writing to a disk through this board, or NULL. */
const char *aha_write_warning(const struct aha_board *board);

#endif
