/* ATA drives at the two standard addresses. They answer IDENTIFY DRIVE, and abort all else. */
#ifndef SIM_ATA_H
#define SIM_ATA_H

#include "sim/chassis.h"

#define SIM_ATA_CHANNELS 2
#define SIM_ATA_SECTOR 512

struct sim_ata_channel {
	struct {
		bool present;
		uint8_t identity[SIM_ATA_SECTOR];
	} drives[2];
	uint8_t registers[8];
	uint8_t status; /* the bits that come and go */
	uint8_t error;
	size_t sent;
	struct sim_timer timer;
};

struct sim_ata {
	struct sim_chassis *chassis;
	struct sim_ata_channel channels[SIM_ATA_CHANNELS];
};

bool sim_ata_add(struct sim_ata *ata, const xmlNode *node, struct error *err);

/* These return false for a port that is not theirs. */
bool sim_ata_in(struct sim_ata *ata, uint16_t port, unsigned width, uint32_t *value);
bool sim_ata_out(struct sim_ata *ata, uint16_t port, uint8_t value);

#endif
