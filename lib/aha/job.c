/* A request's time in bus-master memory: its slot, its pages, and the copying in and out. */
#include <string.h>

#include "aha/driver.h"
#include "base/mem.h"

#define DISCARD_SIZE (64U << 10)

/* Sense data tells its own length (SCSI-2, 8.2.14). */
enum {
	SENSE_CLASS_MASK = 0x70,
	SENSE_EXTENDED = 0x70,
	SENSE_OLD_SIZE = 4,
	SENSE_MORE = 7,
	SENSE_HEADER_SIZE = 8,
};

uint32_t driver_pages_address(const struct aha *aha)
{
	return aha->memory + MEMORY_PAGES;
}

uint32_t job_address(const struct aha *aha, const struct job *job)
{
	return aha->memory + job->slot * SLOT_SIZE;
}

struct job *job_at(const struct aha *aha, uint32_t address)
{
	const uint32_t offset = address - aha->memory;

	if (offset >= MEMORY_MAILBOXES || offset % SLOT_SIZE != 0)
		return NULL;
	return aha->slots[offset / SLOT_SIZE];
}

bool driver_has_jobs_out(const struct aha *aha)
{
	for (unsigned slot = 0; slot < DRIVER_SLOTS; slot++)
		if (aha->slots[slot])
			return true;
	return false;
}

static bool discards(const struct job *job)
{
	return job->ccb->flags & CCB_DISCARD;
}

uint32_t job_discard_size(const struct aha *aha)
{
	return MIN(DISCARD_SIZE, aha_max_transfer(aha));
}

/* Data that nobody will fetch may overwrite itself, so one buffer serves for a long read. */
static void repeat_segment(struct job *job)
{
	const struct segment buffer = job->segments[0];

	for (uint32_t at = buffer.size; at < job->ccb->length; at += buffer.size)
		job->segments[job->segment_count++] =
			(struct segment){ buffer.address, MIN(buffer.size, job->ccb->length - at) };
}

/* Takes the lowest free pages. Without scatter/gather, a run that is too short is passed over. */
static bool find_pages(const struct aha *aha, struct job *job)
{
	const size_t most = aha->segments && !job->serves && !discards(job) ? DRIVER_SEGMENTS : 1;
	uint32_t left = MIN(job->ccb->length, discards(job) ? job_discard_size(aha) : UINT32_MAX);

	job->segment_count = 0;
	for (uint32_t page = 0; left > 0 && page < aha->page_count; page++) {
		const uint32_t first = page;

		while (page < aha->page_count && !aha->page_used[page])
			page++;

		const uint32_t size = MIN(left, (page - first) * DRIVER_PAGE_SIZE);

		if (size == 0 || (size < left && job->segment_count + 1 == most))
			continue;
		job->segments[job->segment_count++] =
			(struct segment){ driver_pages_address(aha) + first * DRIVER_PAGE_SIZE,
					  size };
		left -= size;
	}
	return left == 0;
}

static void mark_pages(struct aha *aha, const struct job *job, bool used)
{
	for (size_t i = 0; i < job->segment_count; i++) {
		const uint32_t start = job->segments[i].address - driver_pages_address(aha);

		for (uint32_t at = 0; at < job->segments[i].size; at += DRIVER_PAGE_SIZE)
			aha->page_used[(start + at) / DRIVER_PAGE_SIZE] = used;
	}
}

static void occupy(struct aha *aha, struct job *job, unsigned slot)
{
	job->slot = slot;
	job->sent = true;
	aha->slots[slot] = job;
}

static void add_mark(struct batch *batch, const struct job *job)
{
	const uint32_t start = job->ccb->length - job->ccb->marked;

	for (uint32_t i = 0, at = 0; i < job->segment_count; at += job->segments[i++].size) {
		const struct segment *segment = &job->segments[i];
		const uint32_t skipped = MAX(start, at) - at;

		if (skipped < segment->size)
			batch_write(batch, segment->address + skipped,
				    &job->ccb->data[at + skipped], segment->size - skipped);
	}
}

bool job_place(struct aha *aha, struct job *job)
{
	const uint8_t *from = job->ccb->direction == CCB_OUT ? job->ccb->data : NULL;
	unsigned slot = 0;

	while (slot < DRIVER_SPARE_SLOT && aha->slots[slot])
		slot++;
	if (slot == DRIVER_SPARE_SLOT || !find_pages(aha, job))
		return false;
	mark_pages(aha, job, true);
	occupy(aha, job, slot);
	if (discards(job)) {
		repeat_segment(job);
		return true;
	}

	/* Not every board tells of a short read, so an earlier request's data must not be there. */
	for (size_t i = 0; i < job->segment_count; i++) {
		batch_write(&aha->batch, job->segments[i].address, from, job->segments[i].size);
		if (from)
			from += job->segments[i].size;
	}
	if (job->ccb->marked)
		add_mark(&aha->batch, job);
	return true;
}

struct job *job_place_spare(struct aha *aha)
{
	aha->spare = (struct job){ 0 };
	occupy(aha, &aha->spare, DRIVER_SPARE_SLOT);
	return &aha->spare;
}

struct segment job_describe_data(struct aha *aha, struct job *job, uint32_t entry_size,
				 void (*put_entry)(uint8_t *entry, struct segment segment))
{
	const struct segment list = { job_address(aha, job) + SLOT_LIST,
				      (uint32_t)job->segment_count * entry_size };

	if (job->segment_count <= 1)
		return job->segment_count ? job->segments[0] : (struct segment){ 0 };
	for (size_t i = 0; i < job->segment_count; i++)
		put_entry(&job->block[SLOT_LIST + i * entry_size], job->segments[i]);
	batch_write(&aha->batch, list.address, &job->block[SLOT_LIST], list.size);
	return list;
}

void job_release(struct aha *aha, struct job *job)
{
	if (job->sent) {
		mark_pages(aha, job, false);
		aha->slots[job->slot] = NULL;
	}
	job->sent = false;
	job->deadline = 0;
}

static bool drive_answered(enum ccb_status status)
{
	return status == CCB_OK || status == CCB_ERROR || status == CCB_OVERRUN;
}

void job_end(struct aha *aha, struct job *job, enum ccb_status status)
{
	job_release(aha, job);
	job->done = true;
	if (!job->ccb)
		return;
	if (job->verdict == CCB_TIMEOUT || (job->verdict && !drive_answered(status)))
		status = job->verdict;
	job->ccb->status = status;
	if (!drive_answered(status))
		job->ccb->residual = job->ccb->length;
}

void job_end_all(struct aha *aha, unsigned target, enum ccb_status status)
{
	for (unsigned slot = 0; slot < DRIVER_SLOTS; slot++) {
		struct job *job = aha->slots[slot];

		if (job &&
		    (target == DRIVER_ALL_TARGETS || (job->ccb && job->ccb->target == target)))
			job_end(aha, job, status);
	}
}

static enum ccb_status status_of(uint8_t adapter_status, uint8_t scsi_status)
{
	switch (adapter_status) {
	case ADAPTER_OK:
		return scsi_status == SCSI_GOOD ? CCB_OK : CCB_ERROR;
	case ADAPTER_OVERRUN:
		return scsi_status == SCSI_GOOD ? CCB_OVERRUN : CCB_ERROR;
	case ADAPTER_ABORTED_BY_HOST:
		return CCB_ABORTED;
	case ADAPTER_NO_FIRMWARE:
		return CCB_NO_ADAPTER;
	case ADAPTER_NOT_ASSIGNED: /* how the board in 86Box reports an absent target */
	case ADAPTER_SELECTION_TIMEOUT:
		return CCB_SELECTION_TIMEOUT;
	case ADAPTER_BUS_FREE:
		return CCB_BUS_FREE;
	case ADAPTER_BAD_MAILBOX:
	case ADAPTER_BAD_OPCODE:
	case ADAPTER_BAD_PARAMETER:
	case ADAPTER_DUPLICATE:
	case ADAPTER_BAD_SEGMENTS:
		return CCB_INVALID;
	case ADAPTER_SENSE_FAILED:
		return CCB_AUTOSENSE_FAILED;
	case ADAPTER_MESSAGE_REJECTED:
		return CCB_MESSAGE_REJECTED;
	case ADAPTER_ABORTED_BY_BOARD:
	case ADAPTER_HARDWARE:
	case ADAPTER_NO_ATTENTION:
	case ADAPTER_OWN_RESET:
	case ADAPTER_FOREIGN_RESET:
		return CCB_BUS_RESET;
	default:
		return CCB_PHASE_ERROR;
	}
}

/* The area was zeroed, so sense that is all zeros never came. */
static uint8_t measure_sense(const uint8_t *sense)
{
	static const uint8_t nothing[SENSE_OLD_SIZE];

	if ((sense[0] & SENSE_CLASS_MASK) == SENSE_EXTENDED)
		return (uint8_t)MIN(CCB_SENSE_SIZE, SENSE_HEADER_SIZE + sense[SENSE_MORE]);
	return memcmp(sense, nothing, sizeof(nothing)) == 0 ? 0 : SENSE_OLD_SIZE;
}

static void add_data_reads(struct batch *batch, const struct job *job)
{
	const uint32_t moved = job->ccb->length - job->ccb->residual;

	for (uint32_t i = 0, at = 0; at < moved; at += job->segments[i++].size)
		batch_read(batch, job->segments[i].address, &job->ccb->data[at],
			   MIN(moved - at, job->segments[i].size));
}

bool job_finish(struct aha *aha, struct job *job, uint8_t adapter_status, uint32_t sense_offset,
		uint8_t sense_length, struct error *err)
{
	struct ccb *ccb = job->ccb;
	enum ccb_status status = status_of(adapter_status, ccb->scsi_status);
	const bool has_sense = status == CCB_ERROR && ccb->scsi_status == SCSI_CHECK_CONDITION;
	struct batch batch;

	batch.count = 0;
	ccb->residual = MIN(ccb->residual, ccb->length);
	if (ccb->direction == CCB_IN && drive_answered(status) && !discards(job))
		add_data_reads(&batch, job);
	if (has_sense)
		batch_read(&batch, job_address(aha, job) + sense_offset, ccb->sense,
			   CCB_SENSE_SIZE);
	if (!batch_run(&batch, aha->host, err))
		return false;
	if (has_sense) {
		ccb->sense_length = sense_length ? MIN(sense_length, CCB_SENSE_SIZE)
						 : measure_sense(ccb->sense);
		if (ccb->sense_length == 0)
			status = CCB_AUTOSENSE_FAILED;
	}
	job_end(aha, job, status);
	return true;
}
