#include "plan/record.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "nvram/rewrite.h"
#include "plan/function.h"
#include "plan/inits.h"
#include "plan/memory.h"
#include "plan/patch.h"
#include "plan/stored.h"

#define SETUP_TYPE "OTH;SETUP"

bool record_is_setup(const struct nvram_function *function)
{
	return strcmp(function->type, SETUP_TYPE) == 0;
}

static uint16_t slot_flags(const struct plan_board *board)
{
	const struct cfg_board *cfg = board->cfg;
	unsigned flags = cfg->duplicate & NVRAM_SLOT_DUPLICATE_NUMBER;

	if (cfg->slot.kind == CFG_SLOT_EMBEDDED || board->slot == 0)
		flags |= NVRAM_SLOT_EMBEDDED;
	else if (board->slot >= NVRAM_FIRST_VIRTUAL_SLOT)
		flags |= NVRAM_SLOT_VIRTUAL;
	if (!cfg->readable_id)
		flags |= NVRAM_SLOT_NO_READABLE_ID;
	if (cfg->can_disable)
		flags |= NVRAM_SLOT_CAN_DISABLE;
	if (cfg->io_check)
		flags |= NVRAM_SLOT_IOCHECK;
	return (uint16_t)flags;
}

static void start_record(const struct plan_board *board, struct nvram_record *record)
{
	*record = (struct nvram_record){ .slot = board->slot, .flags = NVRAM_SLOT_NO_CFG };
	if (!eisa_id_parse(board->id, record->id) && board->stored)
		memcpy(record->id, board->stored->id, EISA_ID_BYTES);
	if (!board->cfg)
		return;
	record->flags = slot_flags(board);
	record->checksum = board->cfg->checksum;
	if (board->overlay) {
		record->revision_major = board->overlay->major;
		record->revision_minor = board->overlay->minor;
	} else if (board->stored && plan_missing_overlay(board)) {
		record->revision_major = board->stored->revision_major;
		record->revision_minor = board->stored->revision_minor;
	}
}

/* Copies the stored functions from *next up to `end` that are carried over. */
static void carry_over(const struct plan_board *board, size_t *next, size_t end,
		       struct nvram_record *record)
{
	for (; *next < end; ++*next)
		if (board->stored_roles[*next] == PLAN_CARRIED)
			*nvram_record_add_function(record) = board->stored->functions[*next];
}

static void make_block(const struct plan_board *board, struct nvram_function *function)
{
	function->free_form = true;
	function->disabled = false;
	memset(function->type, 0, sizeof(function->type));
	text_copy(function->type, sizeof(function->type), board->overlay->type);
	memcpy(function->data, board->block, board->block_size);
	function->data_size = board->block_size;
}

/* Adds the file's functions. hosts[i] becomes the index of function i, if it can hold writes. */
static bool add_functions(const struct plan_board *board, struct nvram_record *record,
			  size_t *hosts, struct error *err)
{
	const struct cfg_board *cfg = board->cfg;
	const struct cfg_function *block =
		board->overlay ? overlay_function(board->overlay, cfg) : NULL;
	size_t next = 0;

	for (size_t i = 0; i < cfg->function_count; i++) {
		const struct cfg_function *function = &cfg->functions[i];
		const size_t place = board->stored ? board->stored_places[i] : SIZE_MAX;
		struct nvram_function *added;

		hosts[i] = SIZE_MAX;
		if (place != SIZE_MAX)
			carry_over(board, &next, place + 1, record);
		if (place != SIZE_MAX && board->stored_roles[place] == PLAN_CARRIED)
			continue;
		added = nvram_record_add_function(record);
		if (place != SIZE_MAX && stored_data_stands(board, i))
			*added = board->stored->functions[place];
		else if (!function_encode(function, board->selections, board->slot, added, err))
			return error_prefix(err, "\"%s\"", function->name);
		if (block && function == block &&
		    (place != SIZE_MAX ||
		     stored_block_place(board->overlay, board->stored) == SIZE_MAX))
			make_block(board, added);
		if (!added->disabled && !added->free_form)
			hosts[i] = record->function_count - 1;
	}
	if (board->stored)
		carry_over(board, &next, board->stored->function_count, record);
	return true;
}

/* Puts the overlay's bytes in their function, which is added if the record has none. */
static void put_block(const struct plan_board *board, struct nvram_record *record)
{
	const size_t place = stored_block_place(board->overlay, record);
	struct nvram_function *function =
		place != SIZE_MAX ? &record->functions[place] : nvram_record_add_function(record);

	if (place == SIZE_MAX)
		make_block(board, function);
	memcpy(function->data, board->block, board->block_size);
	function->data_size = board->block_size;
	overlay_conform(board->overlay, plan_form(board), function->data);
}

static bool has_room(const struct nvram_function *function, const struct nvram_write *write)
{
	size_t bytes = nvram_write_size(write);

	for (size_t i = 0; i < function->write_count; i++)
		bytes += nvram_write_size(&function->writes[i]);
	return bytes <= NVRAM_MAX_WRITE_BYTES;
}

static struct nvram_function *add_setup(struct nvram_record *record)
{
	struct nvram_function *function = nvram_record_add_function(record);

	text_copy(function->type, sizeof(function->type), SETUP_TYPE);
	return function;
}

/*
 * POST skips disabled functions, so a write that switches something off travels in an enabled one.
 * No write goes into an earlier function than the one before it, which keeps their order.
 */
static void add_writes(const struct plan_board *board, struct nvram_record *record,
		       const size_t *hosts)
{
	const size_t count = board->cfg->function_count;
	struct nvram_function *setup = NULL;
	struct arena arena = { 0 };
	struct inits inits;
	size_t at = 0;

	inits_evaluate(board->cfg, board->selections, board->slot, &arena, &inits);
	for (size_t i = 0; i < inits.write_count; i++) {
		const struct nvram_write *write = &inits.writes[i].write;
		struct nvram_function *host;

		for (size_t own = at; own < count && own <= inits.writes[i].function; own++)
			if (hosts[own] != SIZE_MAX)
				at = own;
		while (at < count &&
		       (hosts[at] == SIZE_MAX || !has_room(&record->functions[hosts[at]], write)))
			at++;
		if (at == count && (!setup || !has_room(setup, write)))
			setup = add_setup(record);
		host = at < count ? &record->functions[hosts[at]] : setup;
		host->writes[host->write_count++] = *write;
	}
	arena_free(&arena);
}

bool record_make(const struct plan_board *board, struct nvram_record *record, struct error *err)
{
	size_t *hosts = mem_alloc(board->cfg->function_count, sizeof(size_t));
	bool ok;

	start_record(board, record);
	ok = add_functions(board, record, hosts, err);
	if (ok) {
		if (board->overlay)
			put_block(board, record);
		add_writes(board, record, hosts);
		/* The firmware gives a slot's flags back only as part of a function. */
		if (record->function_count == 0)
			add_setup(record);
	} else {
		nvram_record_free(record);
		error_format_prefix(err, "the record for slot %u (%s) cannot be stored",
				    board->slot, board->id);
	}
	free(hosts);
	return ok;
}

enum record_likeness record_likeness(const struct plan_board *board)
{
	enum record_likeness likeness = RECORD_DIFFERS;
	struct nvram_record record;
	struct nvram_record held;

	if (!record_make(board, &record, NULL))
		return likeness;
	/* This one tells of the other slots, as they were then. */
	record.flags |= board->stored->flags & NVRAM_SLOT_DUPLICATE_IDS;
	/* Earlier versions cut the type text one character later. */
	nvram_record_copy(&held, board->stored);
	for (size_t i = 0; i < held.function_count; i++)
		held.functions[i].type[NVRAM_SAFE_TYPE] = '\0';
	if (nvram_record_equal(&record, &held))
		likeness = RECORD_SAME;
	else if (nvram_record_alike(&record, &held))
		likeness = RECORD_ALIKE;
	nvram_record_free(&held);
	nvram_record_free(&record);
	return likeness;
}

bool plan_remakes_record(const struct plan *plan, unsigned slot)
{
	const struct plan_board *board = plan->boards[slot];
	struct nvram_record record;

	if (!board || !board->stored || board->origin == PLAN_OURS || stored_is_current(board))
		return false;
	if (!selections_complete(board))
		return !patch_suits(board);
	if (!patch_record(plan, board, &record))
		return true;
	nvram_record_free(&record);
	return false;
}

bool plan_keeps_record(const struct plan *plan, unsigned slot)
{
	const struct plan_board *board = plan->boards[slot];

	return board && stored_is_current(board) && !memory_differs(plan, board);
}

bool plan_has_record(const struct plan *plan, unsigned slot)
{
	const struct plan_board *board = plan->boards[slot];

	return board && (board->cfg || board->stored || memory_is_listed(plan, board));
}

static bool block_differs(const struct plan_board *board)
{
	const size_t place = stored_block_place(board->overlay, board->stored);
	const bool held = place != SIZE_MAX;
	const uint8_t *data =
		held ? board->stored->functions[place].data : board->overlay->defaults;
	const size_t size = held ? board->stored->functions[place].data_size : board->overlay->size;

	return size != board->block_size || memcmp(data, board->block, size) != 0;
}

static bool has_twin(const struct plan *plan, const struct plan_board *board)
{
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if (slot != board->slot && plan->boards[slot] &&
		    strcmp(plan->boards[slot]->id, board->id) == 0)
			return true;
	return false;
}

bool plan_record(const struct plan *plan, unsigned slot, struct nvram_record *record,
		 struct error *err)
{
	const struct plan_board *board = plan->boards[slot];

	if (stored_is_current(board)) {
		const bool new_block = board->overlay && block_differs(board);

		nvram_record_copy(record, board->stored);
		record->slot = slot;
		if (new_block)
			put_block(board, record);
		else if (plan_keeps_record(plan, slot))
			return true;
	} else if (!board->cfg) {
		start_record(board, record);
	} else if (patch_record(plan, board, record)) {
		if (board->overlay)
			put_block(board, record);
	} else if (!record_make(board, record, err)) {
		return false;
	} else if (has_twin(plan, board)) {
		record->flags |= NVRAM_SLOT_DUPLICATE_IDS;
	}
	if (memory_differs(plan, board))
		memory_put(plan, record);
	if (nvram_record_check(record, err))
		return true;
	nvram_record_free(record);
	return false;
}
