#include "agent/work.h"
#include "base/bytes.h"
#include "host/int15.h"

struct work work;
static uint8_t floppy_drive;

void work_init(uint8_t drive)
{
	floppy_drive = drive;
	work.store.answers = (struct area){ .base = ANSWERS, .capacity = MACHINE_FILE_SIZE };
	work.store.job = (struct area){ .base = CURRENT, .capacity = JOB_FILE_SIZE };
}

static void load_result(void)
{
	work.last_number = 0;
	work.last_state = RESULT_NONE;
	if (volume_load(VOLUME_RESULT, RESULT) != VOLUME_WHOLE)
		return;
	work.last_number = far_get(RESULT + RESULT_NUMBER, 4);
	work.last_state = far_get(RESULT + RESULT_STATE, 1);
}

/* Leaves `words` on the floppy, and empties them. */
static bool save_result(uint32_t number, enum result_state state)
{
	size_t length = 0;

	while (work.words[length])
		length++;
	far_put(RESULT + RESULT_NUMBER, 4, number);
	far_put(RESULT + RESULT_STATE, 1, state);
	far_write(RESULT + RESULT_TEXT, work.words, length);
	work.words[0] = '\0';
	return volume_save(VOLUME_RESULT, RESULT, RESULT_TEXT + length);
}

bool work_save_machine(void)
{
	if (volume_save(VOLUME_MACHINE, ANSWERS, work.store.answers.size))
		return true;
	console_say("This machine was NOT copied to the floppy: %s.", volume_trouble());
	return false;
}

bool work_finish(uint32_t number, enum result_state state)
{
	bool good = state == RESULT_APPLIED || state == RESULT_RESTORED;

	console_say("%s: %s.", good ? "Done" : "FAILED", work.words);
	if (!save_result(number, state))
		console_say("That was not noted on the floppy: %s.", volume_trouble());
	return good;
}

bool work_open(void)
{
	work.words[0] = '\0';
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

bool work_begin(void)
{
	if (!machine.eisa) {
		console_say("Refused: this machine is not EISA.");
		return false;
	}
	if (!work_open())
		return false;
	store_read(&work.store);
	return true;
}

enum volume_content work_load(enum volume_file file, uint32_t job)
{
	enum volume_content content = volume_load(file, job);

	if (content == VOLUME_WHOLE && far_get(job + JOB_FLAGS, 2) & JOB_WITHDRAWN)
		return VOLUME_BLANK;
	return content == VOLUME_WHOLE && !store_job_text(job) ? VOLUME_DAMAGED : content;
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

bool work_same_boards(uint32_t job, unsigned slots)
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

bool work_is_as_shown(uint32_t job, bool confirmed)
{
	static uint32_t shown_crc;
	const uint32_t crc = far_get(job + SEAL_CRC, 4);

	if (confirmed && crc != shown_crc) {
		console_say("These are not the records that were shown, so nothing was changed.");
		return false;
	}
	shown_crc = crc;
	return true;
}

bool work_save_replaced(uint32_t number, unsigned flags)
{
	far_put(CURRENT + JOB_NUMBER, 4, number);
	far_put(CURRENT + JOB_FLAGS, 2, far_get(CURRENT + JOB_FLAGS, 2) | flags);
	far_copy(CURRENT + JOB_OTHER_VERSION, BACKUP + JOB_VERSION, 2);
	return volume_save(VOLUME_REPLACED, CURRENT, work.store.job.size);
}

bool work_note_start(uint32_t number)
{
	TELL("the machine stopped while its configuration was being written, which may now be "
	     "incomplete; " WAY_BACK);
	return save_result(number, RESULT_UNSETTLED);
}

void work_tell_fault(const struct store_fault *fault)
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
