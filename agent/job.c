#include "agent/job.h"
#include "agent/console.h"
#include "agent/machine.h"
#include "agent/store.h"
#include "agent/volume.h"
#include "base/bytes.h"
#include "host/floppy_format.h"
#include "host/int15.h"

/* None of these crosses a 64 KiB boundary. */
#define ANSWERS (machine.work)
#define PENDING (ANSWERS + MACHINE_FILE_SIZE)
#define BACKUP (PENDING + JOB_FILE_SIZE)
#define CURRENT (BACKUP + JOB_FILE_SIZE)
#define SCRATCH (CURRENT + JOB_FILE_SIZE)
/* The result borrows the scratch area's last sector, which no track reaches. */
#define RESULT (SCRATCH + VOLUME_SCRATCH_SIZE - RESULT_COPY_SIZE)

#define WAY_BACK "boot the floppy, then press R to restore the backup or A to write the new records"

static uint8_t floppy_drive;
static struct store store;

static struct {
	uint32_t number;
	enum result_state state;
} last;

/* What happened, worded to be read both on this screen and from `ecu`. */
static char words[RESULT_COPY_SIZE - RESULT_TEXT];
#define TELL(...) text_append(words, sizeof(words), __VA_ARGS__)

void job_init(uint8_t drive)
{
	floppy_drive = drive;
	store.answers = (struct area){ .base = ANSWERS, .capacity = MACHINE_FILE_SIZE };
	store.job = (struct area){ .base = CURRENT, .capacity = JOB_FILE_SIZE };
}

static void load_result(void)
{
	last.number = 0;
	last.state = RESULT_NONE;
	if (volume_load(VOLUME_RESULT, RESULT) != VOLUME_WHOLE)
		return;
	last.number = far_get(RESULT + RESULT_NUMBER, 4);
	last.state = far_get(RESULT + RESULT_STATE, 1);
}

/* Leaves `words` on the floppy, and empties them. */
static bool save_result(uint32_t number, enum result_state state)
{
	size_t length = 0;

	while (words[length])
		length++;
	far_put(RESULT + RESULT_NUMBER, 4, number);
	far_put(RESULT + RESULT_STATE, 1, state);
	far_write(RESULT + RESULT_TEXT, words, length);
	words[0] = '\0';
	return volume_save(VOLUME_RESULT, RESULT, RESULT_TEXT + length);
}

static bool save_machine(void)
{
	if (volume_save(VOLUME_MACHINE, ANSWERS, store.answers.size))
		return true;
	console_say("This machine was NOT copied to the floppy: %s.", volume_trouble());
	return false;
}

static bool finish(uint32_t number, enum result_state state)
{
	bool good = state == RESULT_APPLIED || state == RESULT_RESTORED;

	console_say("%s: %s.", good ? "Done" : "FAILED", words);
	if (!save_result(number, state))
		console_say("That was not noted on the floppy: %s.", volume_trouble());
	return good;
}

/* An unsettled store stays so until something has been written whole. */
static bool refuse(uint32_t number)
{
	if (last.state != RESULT_UNSETTLED)
		return finish(number, RESULT_NOT_APPLIED);
	TELL(". An earlier write is still unfinished: boot the floppy and press R to restore the "
	     "backup");
	return finish(number, RESULT_UNSETTLED);
}

static bool open_floppy(void)
{
	words[0] = '\0';
	if (!machine.work) {
		console_say("There is too little free memory to work on the floppy.");
		return false;
	}
	if (!volume_open(floppy_drive, SCRATCH)) {
		console_say("The floppy cannot be used: %s.", volume_trouble());
		return false;
	}
	load_result();
	return true;
}

static bool begin(void)
{
	if (!machine.eisa) {
		console_say("Refused: this machine is not EISA.");
		return false;
	}
	if (!open_floppy())
		return false;
	store_read(&store);
	return true;
}

static enum volume_content load_job(enum volume_file file, uint32_t job)
{
	enum volume_content content = volume_load(file, job);

	if (content == VOLUME_WHOLE && far_get(job + JOB_FLAGS, 2) & JOB_WITHDRAWN)
		return VOLUME_BLANK;
	return content == VOLUME_WHOLE && !store_job_text(job) ? VOLUME_DAMAGED : content;
}

static bool is_waiting(void)
{
	enum volume_content content = load_job(VOLUME_PENDING, PENDING);

	if (content != VOLUME_WHOLE)
		return content == VOLUME_DAMAGED; /* job_apply will say so */
	return far_get(PENDING + JOB_NUMBER, 4) != last.number ||
	       (last.state != RESULT_APPLIED && last.state != RESULT_RESTORED);
}

bool job_copy_machine(void)
{
	bool waiting;

	if (!open_floppy())
		return false;
	/* Booting the wrong computer must not cost the copy of the right one. */
	if (!machine.eisa && volume_load(VOLUME_MACHINE, ANSWERS) != VOLUME_BLANK)
		return false;
	store_read(&store);
	if (!machine.eisa) {
		save_machine();
		return false;
	}

	waiting = is_waiting();
	if (store.incomplete || !store.records)
		console_say("The stored configuration is blank or corrupt.");
	if (save_machine())
		console_say("The slots' IDs and %u stored records are copied to the floppy.%s",
			    store.records, waiting ? "" : " Take it to `ecu`.");
	if (last.state == RESULT_UNSETTLED)
		console_say("WARNING: the last write did not finish. R restores the backup.");
	return waiting;
}

static void tell_id(uint32_t far)
{
	uint8_t id[FLOPPY_ID_SIZE];
	char letters[4] = "";

	far_read(far, id, sizeof(id));
	if (id[0] & SLOT_NO_ID) {
		TELL("no board with an ID");
		return;
	}
	for (unsigned i = 0; i < 3; i++)
		letters[i] = (char)('@' + (get_be16(id) >> (10 - 5 * i) & 31));
	TELL("%s%X%X", letters, id[2], id[3]);
}

/* Whether the first `slots` slots hold what they did for this job. If not, `words` say how. */
static bool same_boards(uint32_t job, unsigned slots)
{
	for (unsigned slot = 0; slot < slots; slot++) {
		uint32_t at = JOB_IDS + slot * FLOPPY_ID_SIZE;

		if (far_equal(job + at, CURRENT + at, FLOPPY_ID_SIZE))
			continue;
		TELL("slot %u held ", slot);
		tell_id(job + at);
		TELL(" and now holds ");
		tell_id(CURRENT + at);
		return false;
	}
	return true;
}

/* Records that the job did not know of must not be erased. Those of a failed write may be. */
static bool may_apply(void)
{
	if (!same_boards(PENDING, FLOPPY_SLOTS)) {
		TELL(", so nothing was changed; put the boards back, or run `ecu save` again");
		return false;
	}
	if (store.job.overflowed) {
		TELL("the stored configuration is too large to back up, so nothing was changed");
		return false;
	}
	if (store.records && store.crc != far_get(PENDING + JOB_STORE_CRC, 4) &&
	    last.state != RESULT_UNSETTLED) {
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
		    store.incomplete ? "What is stored cannot all be read, and that part is LOST "
				       "when it is erased."
				     : "What is stored will be backed up, erased and replaced.");
}

/* A store that was left half written, or cleared since, is worth less than the backup made before.
 */
static bool backup_is_better(uint32_t number)
{
	if (load_job(VOLUME_BACKUP, BACKUP) != VOLUME_WHOLE ||
	    !far_equal(BACKUP + JOB_IDS, CURRENT + JOB_IDS, FLOPPY_ID_SIZE))
		return false;
	return last.state == RESULT_UNSETTLED ||
	       (!store.records && far_get(BACKUP + JOB_NUMBER, 4) == number);
}

static bool back_up(uint32_t number)
{
	if (backup_is_better(number))
		return true;
	far_copy(BACKUP, CURRENT, store.job.size);
	far_put(BACKUP + JOB_NUMBER, 4, number);
	far_copy(BACKUP + JOB_OTHER_VERSION, PENDING + JOB_VERSION, 2);
	if (!store.records)
		far_copy(BACKUP + JOB_VERSION, PENDING + JOB_VERSION, 2);
	return volume_save(VOLUME_BACKUP, BACKUP, store.job.size);
}

/* This note is replaced when the write ends, so it is only ever read if that did not happen. */
static bool note_start(uint32_t number)
{
	TELL("the machine stopped while its configuration was being written, which may now be "
	     "incomplete; " WAY_BACK);
	return save_result(number, RESULT_UNSETTLED);
}

static void tell_fault(const struct store_fault *fault)
{
	if (fault->step == STORE_COMPARING)
		TELL("slot %u read back differently from what was written", fault->slot);
	else if (fault->status == INT15_VERSION_REFUSED)
		TELL("the BIOS refuses our version of the configuration utility (status 88h)");
	else if (fault->status == INT15_FULL)
		TELL("the store is full at slot %u (status 85h)", fault->slot);
	else if (fault->step == STORE_ERASING)
		TELL("the BIOS could not erase the store (status %Xh)", fault->status);
	else
		TELL("the BIOS could not write slot %u (status %Xh)", fault->slot, fault->status);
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

	tell_fault(fault);
	if (fault->step == STORE_ERASING && store.crc == old_crc) {
		TELL("; nothing was changed; %s", advice(fault));
		return last.state == RESULT_UNSETTLED ? RESULT_UNSETTLED : RESULT_NOT_APPLIED;
	}
	if (store_write(&store, BACKUP, &second)) {
		TELL("; %s; %s",
		     far_get(BACKUP + JOB_FLAGS, 2) & JOB_INCOMPLETE
			     ? "what could be read of the old content was put back"
			     : "the old content was put back",
		     advice(fault));
		return RESULT_NOT_APPLIED;
	}
	TELL(", and the old content would not go back: ");
	tell_fault(&second);
	TELL("; check the battery, " WAY_BACK);
	return RESULT_UNSETTLED;
}

static bool apply(uint32_t number)
{
	const uint32_t old_crc = store.crc;
	enum result_state state = RESULT_APPLIED;
	struct store_fault fault;

	console_say("Backing up...");
	if (!back_up(number) || !note_start(number)) {
		TELL("nothing was changed, because no backup could be made: %s", volume_trouble());
		return refuse(number);
	}
	console_say("Writing; do not switch off...");
	if (store_write(&store, PENDING, &fault))
		TELL("the new configuration was written and read back; it takes effect when the "
		     "machine restarts");
	else
		state = take_back(&fault, old_crc);
	save_machine();
	return finish(number, state);
}

bool job_apply(bool confirmed)
{
	static uint32_t shown_crc;
	enum volume_content content;
	uint32_t number;

	if (!begin())
		return false;
	content = load_job(VOLUME_PENDING, PENDING);
	if (content != VOLUME_WHOLE) {
		console_say("%s: run `ecu save`, and write the image to the floppy again.",
			    content == VOLUME_BLANK ? "There is nothing to apply"
						    : "The new records cannot be read");
		return false;
	}
	if (confirmed && far_get(PENDING + SEAL_CRC, 4) != shown_crc) {
		console_say("These are not the records that were shown; press A to see them.");
		return false;
	}
	number = far_get(PENDING + JOB_NUMBER, 4);
	if (number == last.number && last.state == RESULT_APPLIED && store.records) {
		console_say("The floppy's records have been applied already.");
		return false;
	}
	if (!may_apply())
		return refuse(number);
	if (confirmed)
		return apply(number);
	shown_crc = far_get(PENDING + SEAL_CRC, 4);
	show_job();
	return true;
}

static bool restore(uint32_t number)
{
	enum result_state state = RESULT_RESTORED;
	struct store_fault fault;

	/* The way back must not hang on a floppy that can be written to. */
	note_start(number);
	console_say("Writing; do not switch off...");
	if (store_write(&store, BACKUP, &fault)) {
		TELL("the backup was restored and read back; it takes effect when the machine "
		     "restarts");
	} else {
		state = RESULT_UNSETTLED;
		TELL("the backup could not be restored: ");
		tell_fault(&fault);
		TELL("; check the battery, " WAY_BACK);
	}
	save_machine();
	return finish(number, state);
}

bool job_restore(bool confirmed)
{
	enum volume_content content;

	if (!begin())
		return false;
	content = load_job(VOLUME_BACKUP, BACKUP);
	if (content != VOLUME_WHOLE) {
		console_say(content == VOLUME_BLANK
				    ? "There is no backup: this floppy has changed nothing yet."
				    : "The backup cannot be read; `ecu history` lists others.");
		return false;
	}
	if (!same_boards(BACKUP, 1)) {
		console_say("The backup is another machine's: %s.", words);
		return false;
	}
	if (confirmed)
		return restore(last.number ? last.number : far_get(BACKUP + JOB_NUMBER, 4));

	console_say("\nWhat is stored will be erased, and replaced with the floppy's backup.");
	if (far_get(BACKUP + JOB_FLAGS, 2) & JOB_INCOMPLETE)
		console_say("The store was blank or corrupt then, so the backup may be empty.");
	if (!same_boards(BACKUP, FLOPPY_SLOTS))
		console_say("The boards have changed since: %s.", words);
	return true;
}
