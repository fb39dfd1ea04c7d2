#include "layout/layout.h"

#include <string.h>

#include "base/text.h"
#include "nvram/escd.h"
#include "nvram/rewrite.h"
#include "plan/recall.h"

static const char *const kind_keys[] = {
	[CFG_IRQ] = "irq",
	[CFG_DMA] = "dma",
	[CFG_PORT] = "port",
	[CFG_MEMORY] = "memory",
};

void layout_init(struct layout *layout)
{
	*layout = (struct layout){ .plan = plan_new() };
}

void layout_copy(struct layout *to, const struct layout *from)
{
	*to = *from;
	to->plan = plan_copy(from->plan);
	to->escd = (struct buffer){ 0 };
	buffer_add(&to->escd, from->escd.data, from->escd.size);
}

void layout_free(struct layout *layout)
{
	plan_free(layout->plan);
	buffer_free(&layout->escd);
	*layout = (struct layout){ 0 };
}

void layout_adopt(struct layout *layout, struct shelf *shelf, const struct nvram_record *record)
{
	struct layout_slot *slot = &layout->slots[record->slot];
	struct board_files files;

	*slot = (struct layout_slot){ 0 };
	eisa_id_format(record->id, slot->seen);
	files = shelf_pick(shelf, record->slot, slot->seen, NULL, record, NULL);
	plan_add(layout->plan, record->slot, slot->seen, files.cfg, files.overlay, record);
}

bool layout_same_card(const struct plan_board *a, const struct plan_board *b)
{
	return strcmp(a->id, b->id) == 0 && (!a->cfg || !b->cfg || shelf_same_card(a->cfg, b->cfg));
}

bool layout_stems_from(const struct layout *layout, const struct nvram_record *record)
{
	const struct plan_board *board = layout->plan->boards[record->slot];

	return board && board->stored && nvram_record_equal(board->stored, record);
}

bool layout_follow(struct layout *layout, const struct nvram_record *record)
{
	struct plan_board *board = layout->plan->boards[record->slot];

	if (layout_stems_from(layout, record))
		return true;
	if (!board || !board->stored || !nvram_record_is_rewrite_of(record, board->stored))
		return false;
	plan_follow_rewrite(board, record);
	return true;
}

bool layout_records(const struct layout *layout, struct nvram_store *store, struct error *err)
{
	*store = (struct nvram_store){ .major = NVRAM_ESCD_MAJOR };
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		struct nvram_record record;

		if (!plan_has_record(layout->plan, slot))
			continue;
		if (!plan_record(layout->plan, slot, &record, err)) {
			nvram_store_free(store);
			return false;
		}
		*nvram_store_add(store) = record;
	}
	return true;
}

static void settle_board(struct plan *plan, const struct plan_board *old,
			 const struct nvram_record *record)
{
	struct plan_board *board =
		plan_add(plan, old->slot, old->id, old->cfg, old->overlay, record);

	if (!old->cfg)
		return;
	if (record)
		plan_recall(board, old->selections);
	for (size_t i = 0; i < old->cfg->setting_count; i++)
		plan_restore_selection(board, i, &old->selections[i]);
	plan_restore_marks(board, false, old->pins, old->pin_count);
}

void layout_settle(struct layout *to, const struct layout *from, const struct nvram_store *records)
{
	layout_copy(to, from);
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		to->slots[slot].own = false;
		to->slots[slot].carried = false;
		if (from->plan->boards[slot])
			settle_board(to->plan, from->plan->boards[slot],
				     nvram_store_find(records, slot));
	}
}

static void follow_origin(struct nvram_store *ordered, const struct nvram_store *records,
			  const struct nvram_store *origin)
{
	*ordered = (struct nvram_store){ .major = origin->major, .minor = origin->minor };
	for (size_t i = 0; i < origin->record_count; i++) {
		const struct nvram_record *old = &origin->records[i];
		const struct nvram_record *first = nvram_store_find(origin, old->slot);
		const struct nvram_record *now = nvram_store_find(records, old->slot);

		if (now && nvram_record_equal(now, first))
			nvram_record_copy(nvram_store_add(ordered), old);
		else if (now && old == first)
			nvram_record_copy(nvram_store_add(ordered), now);
	}
	for (size_t i = 0; i < records->record_count; i++) {
		const struct nvram_record *now = &records->records[i];
		char id[EISA_ID_TEXT_SIZE];

		/* The generic system board only stands in for the one that the ESCD lacked. */
		eisa_id_format(now->id, id);
		if (!nvram_store_find(origin, now->slot) && strcmp(id, CFG_GENERIC_SYSTEM_ID) != 0)
			nvram_record_copy(nvram_store_add(ordered), now);
	}
}

bool layout_escd(const struct layout *layout, struct buffer *out, struct error *err)
{
	struct nvram_store records;
	struct nvram_store origin;
	bool ok;

	if (!layout_records(layout, &records, err))
		return false;
	if (layout->escd.size > 0 &&
	    nvram_escd_decode(&origin, layout->escd.data, layout->escd.size, NULL)) {
		struct nvram_store ordered;

		follow_origin(&ordered, &records, &origin);
		nvram_store_free(&origin);
		nvram_store_free(&records);
		records = ordered;
	}
	ok = nvram_escd_encode(&records, out, err);
	nvram_store_free(&records);
	return ok;
}

const char *layout_kind_key(enum cfg_resource_kind kind)
{
	return kind_keys[kind];
}

bool layout_kind_parse(const char *key, enum cfg_resource_kind *kind)
{
	for (size_t i = 0; i < ARRAY_SIZE(kind_keys); i++) {
		if (text_equal(key, kind_keys[i])) {
			*kind = (enum cfg_resource_kind)i;
			return true;
		}
	}
	return false;
}
