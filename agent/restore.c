/*
 * The menu's R. What it replaces goes to REPLACED.DAT, and a second R brings that back. BACKUP.DAT
 * is never written here, so that losing power cannot cost the one way back.
 */
#include "agent/job.h"
#include "agent/work.h"

/* No job is applied here, so its memory is free. */
#define REPLACED PENDING

struct restoring {
	uint32_t number;
	bool undoes;	     /* it brings back REPLACED, and not BACKUP */
	bool backs_up;	     /* the store holds something that the floppy lacks */
	bool store_is_ours;  /* it is as this floppy left it, or blank */
	bool loses_replaced; /* REPLACED holds a store that no job of this floppy wrote */
};

/* The user has been told that what is stored will be lost; and a try has shown that it will. */
static bool told_of_loss;
static bool backup_failed;

static void survey(struct restoring *restoring)
{
	const struct store *store = &work.store;
	const bool unsettled = work.last_state == RESULT_UNSETTLED;
	const bool holds_backup = store_holds(store, BACKUP);
	const bool holds_job =
		work_load(VOLUME_PENDING, PENDING) == VOLUME_WHOLE && store_holds(store, PENDING);
	const uint32_t number =
		work.last_number ? work.last_number : far_get(BACKUP + JOB_NUMBER, 4);
	const bool is_whole = work_load(VOLUME_REPLACED, REPLACED) == VOLUME_WHOLE;
	const bool has_replaced = is_whole && far_get(REPLACED + JOB_NUMBER, 4) == number &&
				  far_equal(REPLACED + JOB_IDS, CURRENT + JOB_IDS, FLOPPY_IDS_SIZE);

	restoring->number = number;
	restoring->undoes = work.last_state == RESULT_RESTORED && holds_backup && has_replaced;
	/* What an unfinished R left is worth less than what it had backed up. */
	restoring->backs_up = store->records && !holds_backup && !(unsettled && has_replaced);
	restoring->store_is_ours = !store->records || unsettled || holds_backup || holds_job;
	restoring->loses_replaced = is_whole &&
				    far_get(REPLACED + JOB_FLAGS, 2) & JOB_WAS_FOREIGN &&
				    !store_holds(store, REPLACED);
}

static void show(const struct restoring *restoring)
{
	const bool same_boards = work_same_boards(BACKUP, FLOPPY_SLOTS);

	told_of_loss = false;
	if (restoring->undoes) {
		console_say("\nThe backup is restored already. Going on will UNDO that, and put "
			    "back what it replaced.");
		return;
	}
	console_say("\nWhat is stored will be erased, and replaced with the floppy's backup.");
	if (far_get(BACKUP + JOB_FLAGS, 2) & JOB_INCOMPLETE)
		console_say("The store was blank or corrupt then, so the backup may be empty.");
	if (!same_boards)
		console_say("WARNING: the backup may be another machine's. The boards have changed "
			    "since: %s.",
			    work.words);
	else if (!restoring->store_is_ours)
		console_say("WARNING: the backup may be another machine's. What is stored is "
			    "neither the backup nor the floppy's new records.");
	if (!restoring->backs_up)
		return;
	if (restoring->loses_replaced)
		console_say("WARNING: REPLACED.DAT holds what an earlier R erased, perhaps from "
			    "another machine, and that will be LOST. Copy the file first.");
	/* Only a write shows whether the floppy takes one. */
	told_of_loss = backup_failed || work.store.job.overflowed || !volume_has(VOLUME_REPLACED) ||
		       !volume_save(VOLUME_MACHINE, ANSWERS, work.store.answers.size);
	backup_failed = false;
	console_say(told_of_loss
			    ? "WARNING: what is stored now cannot be backed up to this floppy, "
			      "and will be LOST."
			    : "What is stored is first backed up, and a second R brings it "
			      "back.");
}

static bool back_up(const struct restoring *restoring)
{
	const unsigned own_flags = work.last_state == RESULT_APPLIED ? JOB_WAS_APPLIED : 0;
	const unsigned flags = restoring->store_is_ours ? own_flags : JOB_WAS_FOREIGN;

	if (!restoring->backs_up ||
	    (!work.store.job.overflowed && work_save_replaced(restoring->number, flags)) ||
	    told_of_loss)
		return true;
	backup_failed = true;
	console_say("Nothing was changed, because no backup could be made: %s. R again offers to "
		    "restore without one.",
		    volume_trouble());
	return false;
}

static bool restore(const struct restoring *restoring)
{
	const char *what = restoring->undoes ? "what the backup had replaced" : "the backup";
	enum result_state state = RESULT_RESTORED;
	struct store_fault fault;

	if (!back_up(restoring))
		return false;
	/* The way back must not hang on a floppy that can be written to. */
	work_note_start(restoring->number);
	console_say("Writing; do not switch off...");
	if (store_write(&work.store, restoring->undoes ? REPLACED : BACKUP, &fault)) {
		TELL("%s was restored and read back; it takes effect when the machine restarts",
		     what);
		if (restoring->undoes && far_get(REPLACED + JOB_FLAGS, 2) & JOB_WAS_APPLIED)
			state = RESULT_APPLIED;
	} else {
		state = RESULT_UNSETTLED;
		TELL("%s could not be restored: ", what);
		work_tell_fault(&fault);
		TELL("; check the battery, " WAY_BACK);
	}
	work_save_machine();
	return work_finish(restoring->number, state);
}

bool job_restore(bool confirmed)
{
	struct restoring restoring;
	enum volume_content content;

	if (!work_begin())
		return false;
	content = work_load(VOLUME_BACKUP, BACKUP);
	if (content != VOLUME_WHOLE) {
		console_say(content == VOLUME_BLANK
				    ? "There is no backup: this floppy has changed nothing yet."
				    : "The backup cannot be read; `ecu history` lists others.");
		return false;
	}
	if (!work_same_boards(BACKUP, 1)) {
		console_say("The backup is another machine's: %s.", work.words);
		return false;
	}
	survey(&restoring);
	if (!work_is_as_shown(restoring.undoes ? REPLACED : BACKUP, confirmed))
		return false;
	if (confirmed)
		return restore(&restoring);
	show(&restoring);
	return true;
}
