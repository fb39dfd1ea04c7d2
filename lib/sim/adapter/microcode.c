#include "sim/adapter/microcode.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "sim/adapter/ecb.h"

#define SIZE_LIMIT 0x10000 /* all that its processor can address */
#define LOAD_US (100 * SIM_MS)
#define PROGRAM_US (40 * SIM_SECOND)
#define REVISION_MARK " rev "
#define REVISION_WITHIN 64
#define UNKNOWN_REVISION "99"
#define UNKNOWN_TYPE "UNKNOWN"

static const char *const parts[] = { "standard", "enhanced" };

/* Made up, so that neither is taken for a real ROM. */
static const struct sim_image factory[] = {
	{ true, 0x4C27, "12", "STANDARD" },
	{ true, 0x5E1A, "E", "ENHANCED" },
};

static void read_head(struct sim_image *image, const uint8_t *code, size_t size)
{
	char head[REVISION_WITHIN + 1] = { 0 };
	const char *mark;
	size_t length = 0;

	memcpy(head, code, MIN(size, (size_t)REVISION_WITHIN));
	for (size_t mode = 0; mode < ARRAY_SIZE(parts); mode++)
		if (text_contains(head, parts[mode]))
			image->type = factory[mode].type;
	mark = strstr(head, REVISION_MARK);
	mark = mark ? mark + strlen(REVISION_MARK) : UNKNOWN_REVISION;
	while (length < sizeof(image->revision) - 1 && isalnum((unsigned char)mark[length]))
		length++;
	text_copy(image->revision, length + 1, mark);
}

/* `type` is for code that names no mode. */
static struct sim_image describe(const struct sim_adapter *adapter, const uint8_t *code,
				 size_t size, const char *type)
{
	struct sim_image image = { .valid = size > 0, .type = type };

	if (!image.valid)
		return image;
	image.checksum = byte_sum(code, size);
	if (sim_fault_listed(&adapter->faults, SIM_OTHER_CHECKSUM))
		image.checksum = (uint16_t)~image.checksum;
	read_head(&image, code, size);
	return image;
}

void sim_microcode_power_on(struct sim_adapter *adapter)
{
	for (size_t mode = 0; mode < ARRAY_SIZE(parts); mode++) {
		struct sim_image *image = &adapter->microcode.eeprom[mode];
		struct buffer code = { 0 };

		if (sim_adapter_has(adapter, SIM_MODEL_DOWNLOAD) &&
		    sim_state_load(adapter->chassis, adapter->owner, parts[mode], &code))
			*image = describe(adapter, code.data, code.size, factory[mode].type);
		else if (!sim_fault_listed(&adapter->faults, SIM_BLANK_EEPROM))
			*image = factory[mode];
		buffer_free(&code);
	}
	adapter->microcode.may_lose_power = sim_fault_unspent(adapter->chassis, adapter->owner,
							      &adapter->faults, SIM_POWER_LOSS);
}

/* With no bytes, it leaves that mode's code unusable. */
static void burn(struct sim_adapter *adapter, bool enhanced, const uint8_t *code, size_t size)
{
	adapter->microcode.eeprom[enhanced] = describe(adapter, code, size, factory[enhanced].type);
	sim_state_save(adapter->chassis, adapter->owner, parts[enhanced], code, size);
}

static bool programs_enhanced(const struct sim_adapter *adapter)
{
	return adapter->eisa.registers[SIM_PORTADDR] & SIM_ENHANCED;
}

static void program(void *context)
{
	struct sim_job *job = context;
	struct sim_adapter *adapter = job->adapter;
	bool enhanced = programs_enhanced(adapter);
	bool fails = sim_fault_strikes(&adapter->faults, SIM_BAD_EEPROM);

	if (adapter->microcode.may_lose_power &&
	    sim_fault_strikes(&adapter->faults, SIM_POWER_LOSS)) {
		sim_fault_spend(adapter->chassis, adapter->owner, SIM_POWER_LOSS);
		burn(adapter, enhanced, job->bounce, 0);
		sim_lose_power(adapter->chassis, "an adapter's EEPROM was being programmed");
		return;
	}
	if (!sim_fault_strikes(&adapter->faults, SIM_EEPROM_NOT_WRITTEN))
		burn(adapter, enhanced, job->bounce, fails ? 0 : job->total);
	if (sim_fault_listed(&adapter->faults, SIM_SHARED_EEPROM))
		burn(adapter, !enhanced, job->bounce, 0);
	sim_job_finish(job, fails ? SIM_HA_CHECKSUM : SIM_HA_OK);
}

bool sim_microcode_is_programming(const struct sim_adapter *adapter)
{
	return adapter->jobs && adapter->jobs->timer.expire == program;
}

static void load(void *context)
{
	struct sim_job *job = context;
	struct sim_adapter *adapter = job->adapter;

	job->bounce = mem_alloc(job->total, 1);
	sim_job_gather(job, job->bounce, job->total);
	if (sim_fault_strikes(&adapter->faults, SIM_BAD_DOWNLOAD))
		job->bounce[job->total / 2] ^= SIM_SPOILT_BIT;
	adapter->microcode.ram = describe(adapter, job->bounce, job->total, UNKNOWN_TYPE);
	if ((sim_ecb_word(job, SIM_ECB_FLAGS_2) & SIM_CHK) &&
	    byte_sum(job->bounce, job->total) != sim_ecb_word(job, SIM_ECB_CHECKSUM)) {
		adapter->microcode.ram.valid = false;
		sim_job_finish(job, SIM_HA_CHECKSUM);
	} else if (adapter->eisa.registers[SIM_PORTADDR] & SIM_CONFIGURE) {
		sim_job_after(job, PROGRAM_US, program);
	} else {
		sim_job_finish(job, SIM_HA_OK);
	}
}

uint8_t sim_ecb_download(struct sim_job *job)
{
	uint32_t length = sim_ecb_long(job, SIM_ECB_LENGTH);

	if (!sim_adapter_has(job->adapter, SIM_MODEL_DOWNLOAD))
		return SIM_HA_BAD_OPCODE;
	if (length == 0 || length > SIZE_LIMIT ||
	    !sim_job_add_segment(job, sim_ecb_long(job, SIM_ECB_DATA), length))
		return SIM_HA_BAD_PARAMETER;
	if (sim_jobs_count(job->adapter) > 1)
		sim_adapter_violation(job->adapter,
				      "microcode was sent while commands were running");
	job->task.reply.length = length;
	sim_job_after(job, LOAD_US, load);
	return SIM_HA_OK;
}
