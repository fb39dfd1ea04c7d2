/* The control blocks that never reach the cable, a download aside. */
#include <string.h>

#include "sim/adapter/ecb.h"

#define LOCAL_US 100
#define SELF_TEST_US (20 * SIM_MS)
#define FIFO_SIZE 1024
#define OPTIONS_SHIFT 12
#define OPTIONS 7

enum {
	TEST_SELF = 0,
	TEST_FIFO = 1,
};

enum {
	INQUIRY_TYPE = 0x00,
	INQUIRY_LEVEL = 0x02,
	INQUIRY_MORE_LENGTH = 0x04,
	INQUIRY_LUNS = 0x05,
	INQUIRY_QUEUE = 0x06,
	INQUIRY_FLAGS = 0x07,
	INQUIRY_VENDOR = 0x08,
	INQUIRY_PRODUCT = 0x10,
	INQUIRY_FIRMWARE = 0x18,
	INQUIRY_REVISION = 0x20,
	INQUIRY_DATE = 0x24,
	INQUIRY_TIME = 0x2C,
	INQUIRY_CHECKSUM = 0x34,
	INQUIRY_SIZE = 0x60,

	TYPE_PROCESSOR = 0x03,
	LEVEL_SCSI_2 = 0x02,
	FLAG_DIFFERENTIAL = 0x04,
	FLAGS_ALWAYS = 0x18, /* linked commands, and synchronous transfers */
};

static void succeed(void *context)
{
	sim_job_finish(context, SIM_HA_OK);
}

/* For a command that moved all that it was asked to. */
static uint8_t succeed_after(struct sim_job *job, uint64_t delay)
{
	job->task.reply.length = job->total;
	sim_job_after(job, delay, succeed);
	return SIM_HA_OK;
}

static bool take_buffer(struct sim_job *job, uint32_t length)
{
	return sim_job_add_segment(job, sim_ecb_long(job, SIM_ECB_DATA), length);
}

uint8_t sim_ecb_nothing(struct sim_job *job)
{
	return succeed_after(job, LOCAL_US);
}

static uint8_t test_fifo(struct sim_job *job)
{
	uint32_t length = sim_ecb_long(job, SIM_ECB_LENGTH);
	uint8_t fifo[FIFO_SIZE];
	const uint8_t *source;

	if (length == 0 || length > FIFO_SIZE)
		return SIM_HA_BAD_PARAMETER;
	source = sim_adapter_memory(job->adapter, sim_ecb_long(job, SIM_ECB_FIFO_SOURCE), length,
				    "the FIFO test's data");
	if (!source || !take_buffer(job, length))
		return SIM_HA_BAD_PARAMETER;
	memcpy(fifo, source, length);
	if (sim_fault_strikes(&job->adapter->faults, SIM_BAD_FIFO))
		fifo[length / 2] ^= SIM_SPOILT_BIT;
	sim_job_scatter(job, fifo, length);
	return succeed_after(job, LOCAL_US);
}

uint8_t sim_ecb_diagnostic(struct sim_job *job)
{
	switch (sim_ecb_word(job, SIM_ECB_COMMAND) >> OPTIONS_SHIFT & OPTIONS) {
	case TEST_SELF:
		return succeed_after(job, SELF_TEST_US);
	case TEST_FIFO:
		return test_fifo(job);
	default:
		return SIM_HA_BAD_PARAMETER;
	}
}

uint8_t sim_ecb_initialize(struct sim_job *job)
{
	uint8_t table[2 * DRIVE_IDS];

	if (!take_buffer(job, MIN(sim_ecb_long(job, SIM_ECB_LENGTH), (uint32_t)sizeof(table))))
		return SIM_HA_BAD_PARAMETER;
	sim_job_gather(job, table, job->total);
	for (unsigned target = 0; target < job->total / 2; target++)
		sim_adapter_set_options(job->adapter, target, table[2 * target],
					table[2 * target + 1]);
	return succeed_after(job, LOCAL_US);
}

static void put_text(uint8_t *data, size_t start, size_t end, const char *text)
{
	for (size_t at = start; at < end; at++)
		data[at] = (uint8_t)(*text ? *text++ : ' ');
}

uint8_t sim_ecb_inquiry(struct sim_job *job)
{
	const struct sim_adapter *adapter = job->adapter;
	bool differential = sim_adapter_has(adapter, SIM_MODEL_DIFFERENTIAL);
	uint8_t data[INQUIRY_SIZE] = {
		[INQUIRY_TYPE] = TYPE_PROCESSOR,
		[INQUIRY_LEVEL] = LEVEL_SCSI_2,
		[INQUIRY_MORE_LENGTH] = INQUIRY_SIZE - INQUIRY_LUNS,
		[INQUIRY_LUNS] = 1,
		[INQUIRY_QUEUE] = SIM_ECB_QUEUE,
		[INQUIRY_FLAGS] = FLAGS_ALWAYS | (differential ? FLAG_DIFFERENTIAL : 0),
	};

	put_text(data, INQUIRY_VENDOR, INQUIRY_PRODUCT, "ADAPTEC");
	put_text(data, INQUIRY_PRODUCT, INQUIRY_FIRMWARE, differential ? "AHA-1744" : "AHA-1740");
	put_text(data, INQUIRY_FIRMWARE, INQUIRY_REVISION, adapter->microcode.ram.type);
	put_text(data, INQUIRY_REVISION, INQUIRY_DATE, adapter->microcode.ram.revision);
	put_text(data, INQUIRY_DATE, INQUIRY_TIME, "01/01/92");
	put_text(data, INQUIRY_TIME, INQUIRY_CHECKSUM, "12:00:00");
	put_le(data + INQUIRY_CHECKSUM, 2, adapter->microcode.ram.checksum);
	if (!take_buffer(job, sim_ecb_long(job, SIM_ECB_LENGTH)))
		return SIM_HA_BAD_PARAMETER;
	job->task.reply.length = MIN(job->total, sizeof(data));
	sim_job_scatter(job, data, job->task.reply.length);
	sim_job_after(job, LOCAL_US, succeed);
	return SIM_HA_OK;
}
