/*
 * The CMOS of a PC/AT, at ports 70h and 71h. It is made afresh from the machine file at each
 * power-on, and its clock stands still.
 */
#ifndef SIM_CMOS_H
#define SIM_CMOS_H

#include "sim/ata.h"

#define SIM_CMOS_SIZE 128

struct sim_cmos {
	const xmlNode *node; /* <cmos>, or NULL */
	uint8_t bytes[SIM_CMOS_SIZE];
	uint8_t index;
};

/* Called once the ATA drives are known: unless `node` says otherwise, they are set up. */
bool sim_cmos_fill(struct sim_cmos *cmos, const struct sim_ata *ata, uint32_t base_kib,
		   uint32_t extended_kib, struct error *err);

/* These return false for a port that is not theirs. */
bool sim_cmos_in(const struct sim_cmos *cmos, uint16_t port, uint8_t *value);
bool sim_cmos_out(struct sim_cmos *cmos, uint16_t port, uint8_t value);

#endif
