/*
 * The faults="..." and variant="..." attributes of a machine or a board. Each place where a fault
 * could happen asks whether it strikes there; the attribute says on which of those occasions.
 */
#ifndef SIM_FAULTS_H
#define SIM_FAULTS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/xml.h"

enum sim_fault {
	SIM_NVRAM_CORRUPT,
	SIM_NVRAM_VOLATILE,
	SIM_NVRAM_UNSUPPORTED,
	SIM_NVRAM_VERSION,
	SIM_NVRAM_ERASE_FAILS,
	SIM_NVRAM_WRITE_FAILS,
	SIM_NVRAM_BAD_WRITE,
	SIM_NVRAM_POWER_LOSS,
	SIM_MASK_FIRST,
	SIM_REPACKS,
	SIM_SIXTEEN_SLOTS,
	SIM_WANTS_ALL_SLOTS,
	SIM_FLOATS_LOW,
	SIM_MIDI,

	SIM_ID_NOT_READY,

	SIM_SELF_TEST_HANGS,
	SIM_STUCK_BUSY,
	SIM_LOST_COMPLETION,
	SIM_QUEUE_FULL,
	SIM_HARDWARE_FAILURE,
	SIM_BAD_ECHO,
	SIM_BAD_FIFO,
	SIM_PARITY,
	SIM_BUS_RESET,
	SIM_BUS_FREE,
	SIM_PHASE_ERROR,
	SIM_NO_SELECTION,
	SIM_TARGET_BUSY,
	SIM_TARGET_HANGS,
	SIM_TARGET_SILENT,
	SIM_SENSE_FAILS,
	SIM_EXTENDED_ALLEGIANCE,
	SIM_BLANK_EEPROM,
	SIM_BAD_DOWNLOAD,
	SIM_BAD_EEPROM,
	SIM_EEPROM_NOT_WRITTEN,
	SIM_POWER_LOSS,
	SIM_86BOX,
	SIM_REJECTS,
	SIM_SHARED_EEPROM,
	SIM_OTHER_CHECKSUM,
	SIM_RESET_ANSWERS_1,
	SIM_RESIDUAL_BUFFER,
	SIM_WEDGES,

	SIM_FAULT_COUNT
};

/* What an element is, and so which faults it can have. */
enum sim_fault_scope {
	SIM_SCOPE_MACHINE = 1,
	SIM_SCOPE_SLOT = 2,
	SIM_SCOPE_ADAPTER = 4,
};

struct sim_trigger {
	uint64_t first, last; /* the occasions on which it can strike, from 1; 0 if not listed */
	uint32_t per_million; /* the chance that it then does */
	uint64_t occasions;
};

/* One for the whole machine. */
struct sim_dice {
	uint64_t random;
	bool rolling; /* not until POST is over, so that occasions count from a program's first */
};

#define SIM_MAX_REJECTED 16

struct sim_faults {
	struct sim_trigger triggers[SIM_FAULT_COUNT];
	uint16_t rejected[SIM_MAX_REJECTED]; /* the commands of SIM_REJECTS */
	size_t rejected_count;
	struct sim_dice *dice;
};

/* `scopes` is a set of enum sim_fault_scope. */
bool sim_faults_read(struct sim_faults *faults, const xmlNode *node, unsigned scopes,
		     struct sim_dice *dice, struct error *err);

bool sim_fault_listed(const struct sim_faults *faults, enum sim_fault fault);

/* Whether an adapter lacks this standard-mode command, or the ECB with this command word. */
bool sim_fault_rejects(const struct sim_faults *faults, unsigned command);

/* Counts one occasion. */
bool sim_fault_strikes(struct sim_faults *faults, enum sim_fault fault);

const char *sim_fault_name(enum sim_fault fault);

#endif
