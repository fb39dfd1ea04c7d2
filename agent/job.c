#include "agent/job.h"
#include "agent/work.h"
#include "host/int15.h"

/* An unsettled store stays so until something has been written whole. */
static bool refuse(uint32_t number)
{
	if (work.last_state != RESULT_UNSETTLED)
		return work_finish(number, RESULT_NOT_APPLIED);
	TELL(". An earlier write is still unfinished: boot the floppy and press R to restore the "
	     "backup");
	return work_finish(number, RESULT_UNSETTLED);
}

static bool is_waiting(void)
{
	enum volume_content content = work_load(VOLUME_PENDING, PENDING);

	if (content != VOLUME_WHOLE)
		return content == VOLUME_DAMAGED; /* job_apply will say so */
	return far_get(PENDING + JOB_NUMBER, 4) != work.last_number ||
	       (work.last_state != RESULT_APPLIED && work.last_state != RESULT_RESTORED);
}

bool job_copy_machine(void)
{
	bool waiting;

	if (!work_open())
		return false;
	/* Booting the wrong computer must not cost the copy of the right one. */
	if (!machine.eisa && volume_load(VOLUME_MACHINE, ANSWERS) != VOLUME_BLANK)
		return false;
	store_read(&work.store);
	if (!machine.eisa) {
		work_save_machine();
		return false;
	}

	waiting = is_waiting();
	if (work.store.incomplete || !work.store.records)
		console_say("The stored configuration is blank or corrupt.");
	if (work_save_machine())
		console_say("The slots' IDs and %u stored records are copied to the floppy.%s",
			    work.store.records, waiting ? "" : " Take it to `ecu`.");
	if (work.last_state == RESULT_UNSETTLED)
		console_say("WARNING: the last write did not finish. R restores the backup.");
	return waiting;
}

/* Records that the job did not know of must not be erased. Those of a failed write may be. */
static bool may_apply(void)
{
	if (!work_same_boards(PENDING, FLOPPY_SLOTS)) {
		TELL(", so nothing was changed; put the boards back, or run `ecu save` again");
		return false;
	}
	if (work.store.job.overflowed) {
		TELL("the stored configuration is too large to back up, so nothing was changed");
		return false;
	}
	if (work.store.records && work.store.crc != far_get(PENDING + JOB_STORE_CRC, 4) &&
	    work.last_state != RESULT_UNSETTLED) {
		TELL("the stored configuration is no longer the one that `ecu` saw, so nothing was "
		     "changed; look at it with `ecu diff`, and run `ecu save` again");
		return false;
	}
	return true;
}

static void show_job(void)
{
	uint32_t end = PENDING + far_get(PENDING + SEAL_LENGTH, 4);

	console_say("\nThe floppy holds a new configuration for this machine:");
	for (uint32_t at = store_job_text(PENDING); at < end; at++)
		console_put((char)far_get(at, 1));
	console_say("%s Should the machine then not start, clear its NVRAM: by the jumper for "
		    "that, or by taking out the battery.",
		    work.store.incomplete
			    ? "What is stored cannot all be read, and that part is LOST "
			      "when it is erased."
			    : "What is stored will be backed up, erased and replaced.");
}

/* A store that was left half written, or cleared since, is worth less than the backup made before.
 */
static bool backup_is_better(uint32_t number)
{
	if (work_load(VOLUME_BACKUP, BACKUP) != VOLUME_WHOLE ||
	    !far_equal(BACKUP + JOB_IDS, CURRENT + JOB_IDS, FLOPPY_ID_SIZE))
		return false;
	return work.last_state == RESULT_UNSETTLED ||
	       (!work.store.records && far_get(BACKUP + JOB_NUMBER, 4) == number);
}

static bool back_up(uint32_t number)
{
	/* With other boards, this may be another machine, whose store is sound. */
	if (backup_is_better(number))
		return !work.store.records ||
		       far_equal(BACKUP + JOB_IDS, CURRENT + JOB_IDS, FLOPPY_IDS_SIZE) ||
		       work_save_replaced(number, 0);
	far_copy(BACKUP, CURRENT, work.store.job.size);
	far_put(BACKUP + JOB_NUMBER, 4, number);
	far_copy(BACKUP + JOB_OTHER_VERSION, PENDING + JOB_VERSION, 2);
	if (!work.store.records)
		far_copy(BACKUP + JOB_VERSION, PENDING + JOB_VERSION, 2);
	return volume_save(VOLUME_BACKUP, BACKUP, work.store.job.size);
}

static const char *advice(const struct store_fault *fault)
{
	if (fault->status == INT15_VERSION_REFUSED)
		return "give that of the vendor's own utility, as in `ecu save --utility-version "
		       "2.50`";
	if (fault->status == INT15_FULL)
		return "remove a board with `ecu remove`, and save again";
	return "check the battery and any jumper that protects the NVRAM, and try again";
}

static enum result_state take_back(const struct store_fault *fault, uint32_t old_crc)
{
	struct store_fault second;

	work_tell_fault(fault);
	if (fault->step == STORE_ERASING && work.store.crc == old_crc) {
		TELL("; nothing was changed; %s", advice(fault));
		return work.last_state == RESULT_UNSETTLED ? RESULT_UNSETTLED : RESULT_NOT_APPLIED;
	}
	if (store_write(&work.store, BACKUP, &second)) {
		TELL("; %s; %s",
		     far_get(BACKUP + JOB_FLAGS, 2) & JOB_INCOMPLETE
			     ? "what could be read of the old content was put back"
			     : "the old content was put back",
		     advice(fault));
		return RESULT_NOT_APPLIED;
	}
	TELL(", and the old content would not go back: ");
	work_tell_fault(&second);
	TELL("; check the battery, " WAY_BACK);
	return RESULT_UNSETTLED;
}

static bool apply(uint32_t number)
{
	const uint32_t old_crc = work.store.crc;
	enum result_state state = RESULT_APPLIED;
	struct store_fault fault;

	console_say("Backing up...");
	if (!back_up(number) || !work_note_start(number)) {
		TELL("nothing was changed, because no backup could be made: %s", volume_trouble());
		return refuse(number);
	}
	console_say("Writing; do not switch off...");
	if (store_write(&work.store, PENDING, &fault))
		TELL("the new configuration was written and read back; it takes effect when the "
		     "machine restarts");
	else
		state = take_back(&fault, old_crc);
	work_save_machine();
	return work_finish(number, state);
}

bool job_apply(bool confirmed)
{
	enum volume_content content;
	uint32_t number;

	if (!work_begin())
		return false;
	content = work_load(VOLUME_PENDING, PENDING);
	if (content != VOLUME_WHOLE) {
		console_say("%s: run `ecu save`, and write the image to the floppy again.",
			    content == VOLUME_BLANK ? "There is nothing to apply"
						    : "The new records cannot be read");
		return false;
	}
	if (!work_is_as_shown(PENDING, confirmed))
		return false;
	number = far_get(PENDING + JOB_NUMBER, 4);
	if (number == work.last_number && work.last_state == RESULT_APPLIED && work.store.records) {
		console_say("The floppy's records have been applied already.");
		return false;
	}
	if (!may_apply())
		return refuse(number);
	if (confirmed)
		return apply(number);
	show_job();
	return true;
}
