#include "agent/store.h"
#include "agent/crc.h"
#include "agent/machine.h"
#include "agent/record.h"
#include "base/bytes.h"
#include "host/floppy_format.h"
#include "host/int15.h"

static uint8_t block[FLOPPY_BLOCK_SIZE];

/* Returns the status. Some BIOSes fail with the carry flag alone, and others with AH alone. */
static uint8_t call(struct registers *registers)
{
	uint8_t status;

	bios_call(BIOS_SYSTEM, registers);
	status = (uint8_t)(registers->ax >> 8);
	return !status && registers->flags & FLAG_CARRY ? INT15_UNSUPPORTED : status;
}

static void add_block(struct area *answers)
{
	for (size_t at = 0, run; at < sizeof(block); at += run) {
		bool zeros = block[at] == 0;

		for (run = 1; run < UINT8_MAX && at + run < sizeof(block); run++)
			if ((block[at + run] == 0) != zeros)
				break;
		if (zeros)
			area_put(answers, 2, run << 8);
		else
			area_add(answers, block + at, run);
	}
}

static bool read_function(struct store *store, unsigned slot, unsigned function)
{
	uint32_t far = far_address(block);
	struct registers registers = { .ax = INT15_READ_FUNCTION,
				       .cx = (uint16_t)(function << 8 | slot),
				       .si = FAR_OFFSET(far),
				       .ds = FAR_SEGMENT(far) };
	uint8_t status;

	far_zero(far, sizeof(block));
	status = call(&registers);
	area_put(&store->answers, 1, status);
	if (status)
		return false;
	add_block(&store->answers);
	if (function == 0)
		area_add(&store->job, block, RECORD_HEADER_SIZE);
	return record_add_function(&store->job, block);
}

static void add_summary(struct area *answers, const struct registers *registers)
{
	uint8_t summary[SUMMARY_SIZE];

	summary[SUMMARY_AL] = (uint8_t)registers->ax;
	put_le(summary + SUMMARY_BX, 2, registers->bx);
	put_le(summary + SUMMARY_CX, 2, registers->cx);
	put_le(summary + SUMMARY_DL, 2, registers->dx);
	put_le(summary + SUMMARY_DI, 2, registers->di);
	put_le(summary + SUMMARY_SI, 2, registers->si);
	area_add(answers, summary, sizeof(summary));
}

static bool read_record(struct store *store, unsigned slot, const struct registers *summary)
{
	unsigned functions = summary->dx >> 8;
	bool whole = true;

	add_summary(&store->answers, summary);
	if (!functions) {
		area_put(&store->job, 4, (uint32_t)summary->si << 16 | summary->di);
		area_put(&store->job, 4, summary->ax & 0xFF);
	}
	for (unsigned function = 0; function < functions; function++)
		if (!read_function(store, slot, function))
			whole = false;
	area_put(&store->job, 2, 0);
	area_put(&store->job, 2, summary->cx);
	return whole && !store->job.overflowed;
}

static void read_slot(struct store *store, unsigned slot)
{
	struct registers summary = { .ax = INT15_READ_SLOT, .cx = (uint16_t)slot };
	uint8_t status = machine.eisa ? call(&summary) : INT15_UNSUPPORTED;
	struct area *job = &store->job;
	uint32_t start = job->size + 2;

	area_put(&store->answers, 1, status);
	area_put(job, 2, 0);
	if (status == INT15_EMPTY || status == INT15_BAD_SLOT)
		return;
	if (status || !read_record(store, slot, &summary)) {
		store->incomplete = true;
		if (job->size > start)
			job->size = start;
		return;
	}
	far_put(job->base + start - 2, 2, job->size - start);
	far_put(job->base + JOB_VERSION, 2, summary.bx);
	store->records++;
}

static void start_area(struct area *area, uint32_t header_size)
{
	far_zero(area->base, header_size);
	area->size = header_size;
	area->overflowed = false;
}

void store_read(struct store *store)
{
	uint32_t answers = store->answers.base;
	uint32_t job = store->job.base;

	start_area(&store->answers, MACHINE_ANSWERS);
	start_area(&store->job, JOB_RECORDS);
	store->records = 0;
	store->incomplete = false;
	for (unsigned slot = 0; slot < FLOPPY_SLOTS; slot++)
		far_put(job + JOB_IDS + slot * FLOPPY_ID_SIZE, 4, machine_slot_id(slot));
	for (unsigned slot = 0; slot < FLOPPY_STORE_SLOTS; slot++)
		read_slot(store, slot);
	store->crc = crc_far(job + JOB_RECORDS, store->job.size - JOB_RECORDS);

	far_put(job + JOB_FLAGS, 2, store->incomplete ? JOB_INCOMPLETE : 0);
	far_put(job + JOB_STORE_CRC, 4, store->crc);
	far_put(answers + MACHINE_FLAGS, 2,
		(machine.eisa ? MACHINE_IS_EISA : 0) |
			(store->answers.overflowed || store->job.overflowed ? MACHINE_OVERFLOWED
									    : 0));
	far_put(answers + MACHINE_BASE_KIB, 2, machine.base_kib);
	far_put(answers + MACHINE_EXTENDED_KIB, 4, machine.extended_kib);
	far_put(answers + MACHINE_STORE_CRC, 4, store->crc);
	far_copy(answers + MACHINE_IDS, job + JOB_IDS, FLOPPY_IDS_SIZE);
}

/* An entry is a size and a record. */
static uint32_t entry_size(uint32_t entry)
{
	return far_get(entry, 2);
}

static uint32_t next_entry(uint32_t entry)
{
	return entry + 2 + entry_size(entry);
}

uint32_t store_job_text(uint32_t job)
{
	uint32_t end = job + far_get(job + SEAL_LENGTH, 4);
	uint32_t entry = job + JOB_RECORDS;

	for (unsigned slot = 0; slot < FLOPPY_STORE_SLOTS && entry <= end; slot++)
		entry = next_entry(entry);
	return entry <= end ? entry : 0;
}

/* Up to and including the last slot that has a record. */
static unsigned slots_used(uint32_t job)
{
	uint32_t entry = job + JOB_RECORDS;
	unsigned used = 0;

	for (unsigned slot = 0; slot < FLOPPY_STORE_SLOTS; slot++, entry = next_entry(entry))
		if (entry_size(entry))
			used = slot + 1;
	return used;
}

/* Up to the first that the BIOS calls bad. */
static unsigned slots_of_bios(void)
{
	unsigned slot = 0;

	while (slot < FLOPPY_STORE_SLOTS &&
	       call(&(struct registers){ .ax = INT15_READ_SLOT, .cx = (uint16_t)slot }) !=
		       INT15_BAD_SLOT)
		slot++;
	return slot;
}

static uint8_t erase(uint32_t version)
{
	struct registers registers = { .ax = INT15_ERASE, .bx = (uint16_t)version };

	return call(&registers);
}

static bool erase_and_write(uint32_t job, struct store_fault *fault)
{
	uint32_t version = far_get(job + JOB_VERSION, 2);
	uint32_t other_version = far_get(job + JOB_OTHER_VERSION, 2);
	uint32_t entry = job + JOB_RECORDS;
	unsigned used = slots_used(job);
	unsigned slots = slots_of_bios();

	*fault = (struct store_fault){ .step = STORE_ERASING, .status = erase(version) };
	if (fault->status == INT15_VERSION_REFUSED && other_version != version)
		fault->status = erase(other_version);

	/* D803h takes no slot number: it counts its calls. */
	for (unsigned slot = 0; slot < used && !fault->status; slot++, entry = next_entry(entry)) {
		struct registers registers = { .ax = INT15_WRITE_SLOT,
					       .cx = (uint16_t)entry_size(entry),
					       .si = FAR_OFFSET(entry + 2),
					       .ds = FAR_SEGMENT(entry + 2) };

		*fault = (struct store_fault){ STORE_WRITING, slot, call(&registers) };
	}
	/* A BIOS may wait for its last slot. If it refuses an empty one, reading back decides. */
	while (!fault->status && used++ < slots &&
	       !call(&(struct registers){ .ax = INT15_WRITE_SLOT }))
		continue;
	return !fault->status;
}

static bool compare(const struct store *store, uint32_t job, struct store_fault *fault)
{
	uint32_t wanted = job + JOB_RECORDS;
	uint32_t found = store->job.base + JOB_RECORDS;

	for (unsigned slot = 0; slot < FLOPPY_STORE_SLOTS; slot++) {
		*fault = (struct store_fault){ .step = STORE_COMPARING, .slot = slot };
		if (store->job.overflowed ||
		    !record_same(wanted + 2, entry_size(wanted), found + 2, entry_size(found)))
			return false;
		wanted = next_entry(wanted);
		found = next_entry(found);
	}
	return true;
}

bool store_holds(const struct store *store, uint32_t job)
{
	struct store_fault difference;

	return compare(store, job, &difference);
}

bool store_write(struct store *store, uint32_t job, struct store_fault *fault)
{
	bool written = erase_and_write(job, fault);

	store_read(store);
	return written && compare(store, job, fault);
}
