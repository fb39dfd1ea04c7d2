/* The adapters that there are, how a machine file describes one, and an ISA board's settings. */
#ifndef SIM_ADAPTER_MODELS_H
#define SIM_ADAPTER_MODELS_H

#include "base/xml.h"

struct sim_adapter;

enum {
	SIM_MODEL_174X = 1 << 0,
	SIM_MODEL_DOWNLOAD = 1 << 1, /* its microcode is in an EEPROM */
	SIM_MODEL_DIFFERENTIAL = 1 << 2,
	SIM_MODEL_SETTINGS = 1 << 3, /* the 1542C and later, with an EEPROM in place of jumpers */
	SIM_MODEL_FAST = 1 << 4,
	SIM_MODEL_TERMINATION = 1 << 5,
	SIM_MODEL_BUSLOGIC = 1 << 6,
	SIM_MODEL_SHORT_INQUIRY = 1 << 7,
	SIM_MODEL_LOCK = 1 << 8, /* commands 28h and 29h */
};

struct sim_model {
	const char *name; /* an EISA ID, or what model="..." says */
	unsigned features;
	char board_id; /* for command 04h, with the next */
	const char *firmware;
	uint16_t checksum; /* of its microcode, in command 0Dh's reply; 0 where that has none */
};

#define SIM_EEPROM_SIZE 32

/* A board with jumpers has them here too, laid out as the EEPROM is. */
struct sim_isa {
	uint16_t port;
	unsigned irq, dma;
	uint8_t termination; /* the answer to command 2Ch */
	uint8_t factory[SIM_EEPROM_SIZE], eeprom[SIM_EEPROM_SIZE];
	uint8_t lock; /* until command 29h undoes it */
	unsigned signature_at;
};

#define SIM_ISA_PORTS 6
extern const uint16_t sim_isa_ports[SIM_ISA_PORTS]; /* the factory's first */

/* NULL for a board that is no adapter. */
const struct sim_model *sim_model_of_board(const char *eisa_id);

/* Reads a <board> whose model is `model`, or an <adapter> if that is NULL. */
bool sim_adapter_describe(struct sim_adapter *adapter, const struct sim_model *model,
			  const xmlNode *node, struct error *err);

void sim_isa_set_factory(struct sim_adapter *adapter, unsigned scsi_id, bool translates);
void sim_isa_power_on(struct sim_adapter *adapter);
void sim_isa_load_settings(struct sim_adapter *adapter);
void sim_isa_set_target(struct sim_adapter *adapter, unsigned target, uint8_t settings);
bool sim_isa_resets_bus(const struct sim_isa *isa);
bool sim_isa_starts(const struct sim_isa *isa, unsigned target);
bool sim_isa_translates(const struct sim_isa *isa);

/* Command 22h. The board keeps its last two bytes to itself, and uses the new settings at once. */
void sim_isa_program(struct sim_adapter *adapter, size_t start, const uint8_t *bytes, size_t count);

#endif
