/* The adapter as a processor-type target, for another initiator on its cable (chapter 9). */
#ifndef SIM_ADAPTER_TARGET_H
#define SIM_ADAPTER_TARGET_H

#include "sim/cable.h"

struct sim_adapter;
struct sim_job;

struct sim_target {
	uint8_t luns;	   /* a bit for each that answers */
	uint8_t attention; /* a bit for each initiator that has not heard of the last reset */
	uint8_t sense[DRIVE_IDS][SIM_LUNS][SIM_SENSE_SIZE]; /* zeros if there is none */
};

/* With no LUNs, it does not answer selection. */
void sim_target_enable(struct sim_adapter *adapter, uint8_t luns);
void sim_target_saw_reset(struct sim_target *target);

/*
 * Keeps a job for the SEND (DRIVE_DATA_IN, as its host sees it) or the RECEIVE that it describes.
 * Returns a host adapter status.
 */
uint8_t sim_target_prepare(struct sim_job *job);

/* For the plug, whose context is the adapter. */
struct drive_reply sim_target_serve(void *context, const struct drive_command *command,
				    bool may_disconnect);

#endif
