/* The first step of a save: everything that can be checked or said before the machine is touched.
 */
#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "ecu/workspace/advice.h"
#include "ecu/workspace/internal.h"
#include "ecu/workspace/save.h"
#include "ecu/workspace/traits.h"
#include "host/floppy.h"
#include "plan/masks.h"

#define WARN(save, ...) messages_add(&(save)->warnings, &(save)->warning_count, __VA_ARGS__)

static bool can_write(const struct host_info *info, struct error *err)
{
	if (!info->has_bios)
		return error_set(
			err, ERROR_REFUSED,
			"only the BIOS of %s can write its NVRAM, and it cannot be called from "
			"here; `ecu floppy` makes a disk that can, and `ecu save --live SLOT` sets "
			"a board until the next boot",
			info->name);
	return true;
}

static size_t packed_size(const struct nvram_store *store)
{
	struct buffer packed = { 0 };
	size_t size;

	for (size_t i = 0; i < store->record_count; i++)
		nvram_record_pack(&store->records[i], &packed);
	size = packed.size;
	buffer_free(&packed);
	return size;
}

/* A store that already holds as much shows that the CFG file understates its size. */
static bool fits(const struct workspace *workspace, const struct nvram_store *records,
		 struct error *err)
{
	const struct cfg_board *cfg = workspace_plan(workspace)->boards[0]->cfg;
	const uint32_t room = cfg && cfg->system ? cfg->system->nonvolatile : 0;
	const size_t size = packed_size(records);

	if (room == 0 || size <= room || size <= packed_size(&workspace->census.store))
		return true;
	return error_set(err, ERROR_BAD_NEWS,
			 "the records take %zu bytes, and the NVRAM of %s holds %" PRIu32
			 "; `ecu remove` a board that needs no record, such as an ISA card",
			 size, cfg->id, room);
}

/* Whether the record is, or has been, in a machine: then it must be able to go back. */
static bool has_been_stored(const struct workspace *workspace, const struct nvram_record *record)
{
	for (size_t i = 0; i < workspace->all_saves.count; i++) {
		const struct db_save *save = &workspace->all_saves.entries[i];

		if (traits_have_record(save->old_records, record) ||
		    (save_ended_whole(save) && traits_have_record(save->new_records, record)))
			return true;
	}
	return false;
}

static bool holds_data(const struct nvram_record *held, const struct nvram_function *function)
{
	for (size_t i = 0; held && i < held->function_count; i++)
		if (held->functions[i].data_size == function->data_size &&
		    memcmp(held->functions[i].data, function->data, function->data_size) == 0)
			return true;
	return false;
}

bool workspace_data_fits(const struct workspace *workspace, const struct nvram_record *record,
			 struct error *err)
{
	const struct nvram_record *held = nvram_store_find(&workspace->census.store, record->slot);

	for (size_t i = 0; i < record->function_count; i++) {
		const struct nvram_function *function = &record->functions[i];

		if (function->data_size > NVRAM_SAFE_DATA && !holds_data(held, function) &&
		    !has_been_stored(workspace, record))
			return error_set(
				err, ERROR_BAD_NEWS,
				"the record for slot %u cannot be stored: function %zu has "
				"%zu bytes of free-form data, and the limit is %d bytes",
				record->slot, i, function->data_size, NVRAM_SAFE_DATA);
	}
	return true;
}

static bool check_field_sizes(const struct workspace *workspace, const struct nvram_record *record,
			      struct save *save, struct error *err)
{
	const struct nvram_record *held = nvram_store_find(&workspace->census.store, record->slot);

	if (held && nvram_record_equal(held, record))
		return true;
	for (size_t i = 0; i < record->function_count; i++)
		if (strlen(record->functions[i].type) > NVRAM_SAFE_TYPE)
			WARN(save,
			     "slot %u: function %zu has %d characters of type text, one more than "
			     "AMI's BIOS can write back",
			     record->slot, i, NVRAM_MAX_TYPE);
	return workspace_data_fits(workspace, record, err);
}

static bool pass_on_advice(const struct workspace *workspace, struct save *save, struct error *err)
{
	const struct plan_outcome *outcome = workspace_outcome(workspace);
	struct advice advice = { 0 };
	const bool ok = advice_gather(workspace, 0, &advice, err);

	for (size_t i = 0; i < outcome->note_count; i++)
		WARN(save, "%s", outcome->notes[i]);
	for (size_t i = 0; i < advice.count; i++)
		WARN(save, "%s", advice.items[i].message);
	advice_free(&advice);
	return ok;
}

static void warn_of_system_board(const struct workspace *workspace, struct save *save)
{
	const struct plan *plan = workspace_plan(workspace);
	const char *problem = workspace_slot(workspace, 0).file_problem;

	if (plan_keeps_record(plan, 0))
		return;
	if (*problem)
		WARN(save,
		     "slot 0 gets a generic record, in which the system board's own ports, "
		     "controllers and cache settings will be missing: %s",
		     problem);
	if (plan->base_kib > 0)
		WARN(save,
		     "slot 0 will say that %" PRIu32 " KiB of base and %" PRIu32
		     " KiB of extended memory are fitted; if that is wrong, correct it with `ecu "
		     "memory`",
		     plan->base_kib, plan->extended_kib);
}

static void warn_of_machine(const struct workspace *workspace, struct save *save)
{
	if (workspace->census.state == NVRAM_CORRUPT)
		WARN(save, "the NVRAM cannot be read, so it cannot be backed up; saving erases "
			   "whatever is left in it");
	if (workspace->info->simulated)
		return;
	WARN(save, "writing the NVRAM has never been tried on real hardware");
	if (!history_newest(&workspace->history, DB_SAVE_SAVED))
		WARN(save,
		     "should the machine not start afterwards, clear its NVRAM: switch off, and "
		     "set the system board's clear-configuration jumper or switch, or take "
		     "out the NVRAM's battery or its battery-backed chip. Find out which it is "
		     "before you go on");
}

/* A floppy may not show what its machine holds, so a save cannot be left out on its word. */
static bool store_is_uncertain(const struct workspace *workspace)
{
	struct floppy_outcome heard = { 0 };

	if (workspace->info->deferred)
		floppy_outcome(workspace->host, &heard);
	return workspace->census.state == NVRAM_CORRUPT || workspace->outdated || heard.unsettled;
}

/* A job that was left on a floppy may have been applied from a copy that never came back. */
static unsigned find_unresolved(const struct workspace *workspace)
{
	const struct db_saves *history = &workspace->history;

	if (!workspace->info->deferred || history->count == 0)
		return 0;
	return save_has_outcome(history->entries, DB_SAVE_WAITING) ||
			       save_has_outcome(history->entries, DB_SAVE_WITHDRAWN)
		       ? history->entries->number
		       : 0;
}

bool save_prepare(struct workspace *workspace, struct save *save, struct error *err)
{
	const struct nvram_store *held = &workspace->census.store;

	*save = (struct save){ .deferred = workspace->info->deferred };
	if (!can_write(workspace->info, err) || !workspace_solved(workspace, err) ||
	    !layout_records(&workspace_now(workspace)->layout, &save->records, err) ||
	    !nvram_store_check(&save->records, err) || !fits(workspace, &save->records, err) ||
	    !workspace_diff(workspace, (struct source){ .kind = SOURCE_MACHINE },
			    (struct source){ .kind = SOURCE_DRAFT }, &save->diff, err))
		return false;
	save->writes =
		store_is_uncertain(workspace) || nvram_store_difference(held, &save->records) >= 0;
	if (!save->writes) {
		save->unresolved = find_unresolved(workspace);
		return true;
	}
	for (size_t i = 0; i < save->records.record_count; i++)
		if (!check_field_sizes(workspace, &save->records.records[i], save, err))
			return false;
	if (save->deferred && !floppy_can_apply(workspace->host, err))
		return false;
	if (plan_test_masks(workspace_base(workspace)->plan, err) == PLAN_MASKS_CONTRADICT)
		return false;
	/* The BIOS has taken this version before, and D800h gives it back with every record. */
	if (held->record_count > 0) {
		save->records.major = held->major;
		save->records.minor = held->minor;
	}
	if (!pass_on_advice(workspace, save, err))
		return false;
	warn_of_system_board(workspace, save);
	warn_of_machine(workspace, save);
	return true;
}

void save_free(struct save *save)
{
	diff_free(&save->diff);
	messages_free(save->warnings, save->warning_count);
	nvram_store_free(&save->records);
	*save = (struct save){ 0 };
}
