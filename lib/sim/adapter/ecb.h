/* Enhanced control blocks and their status blocks (chapter 6). */
#ifndef SIM_ADAPTER_ECB_H
#define SIM_ADAPTER_ECB_H

#include "base/bytes.h"
#include "sim/adapter/job.h"

#define SIM_ECB_QUEUE 64

enum {
	SIM_ECB_COMMAND = 0x00,
	SIM_ECB_FLAGS_1 = 0x02,
	SIM_ECB_FLAGS_2 = 0x04,
	SIM_ECB_FIFO_SOURCE = 0x04,
	SIM_ECB_DATA = 0x08,
	SIM_ECB_LENGTH = 0x0C,
	SIM_ECB_STATUS = 0x10,
	SIM_ECB_CHAIN = 0x14,
	SIM_ECB_SENSE = 0x1C,
	SIM_ECB_SENSE_LENGTH = 0x20,
	SIM_ECB_CDB_LENGTH = 0x21,
	SIM_ECB_CHECKSUM = 0x22,
	SIM_ECB_CDB = 0x24,
	SIM_ECB_SIZE = 0x30,
	SIM_STATUS_BLOCK_SIZE = 0x20,
	SIM_ECB_ENTRY_SIZE = 8, /* in a scatter/gather list */
};

enum {
	SIM_OP_NOTHING = 0x00,
	SIM_OP_INITIATOR = 0x01,
	SIM_OP_DIAGNOSTIC = 0x05,
	SIM_OP_INITIALIZE = 0x06,
	SIM_OP_READ_SENSE = 0x08,
	SIM_OP_DOWNLOAD = 0x09,
	SIM_OP_INQUIRY = 0x0A,
	SIM_OP_TARGET = 0x10,
};

/* Flag word 1. */
enum {
	SIM_CNE = 1 << 0,
	SIM_DI = 1 << 7,
	SIM_SES = 1 << 10,
	SIM_SG = 1 << 12,
	SIM_DSB = 1 << 14,
	SIM_ARS = 1 << 15,
};

/* Flag word 2. */
enum {
	SIM_LUN = 7 << 0,
	SIM_TAG = 1 << 3,
	SIM_TT = 3 << 4,
	SIM_ND = 1 << 6,
	SIM_DAT = 1 << 8,
	SIM_DIR = 1 << 9,
	SIM_ST = 1 << 10,
	SIM_CHK = 1 << 11,
	SIM_REC = 1 << 14,
	SIM_NRB = 1 << 15,
};

static inline unsigned sim_ecb_word(const struct sim_job *job, size_t offset)
{
	return get_le16(job->block + offset);
}

static inline uint32_t sim_ecb_long(const struct sim_job *job, size_t offset)
{
	return get_le(job->block + offset, 4);
}

void sim_ecb_start(struct sim_adapter *adapter, unsigned target, uint32_t address);

/* Writes the status block, and queues the interrupt. True if the block ended without error. */
bool sim_ecb_report(struct sim_job *job, uint8_t error);

/*
 * The commands that the adapter answers by itself. Each returns a host adapter status, and with
 * SIM_HA_OK undertakes to finish the job later.
 */
uint8_t sim_ecb_nothing(struct sim_job *job);
uint8_t sim_ecb_diagnostic(struct sim_job *job);
uint8_t sim_ecb_initialize(struct sim_job *job);
uint8_t sim_ecb_inquiry(struct sim_job *job);
uint8_t sim_ecb_download(struct sim_job *job);

#endif
