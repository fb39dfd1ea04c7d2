#include "ecu/workspace/traits.h"

#include <inttypes.h>
#include <string.h>

#define BOARD_LENGTH (sizeof("03:ADP0001") - 1)
#define NO_ID "-------"

/* Slot 0 is always listed, and so always first. */
static void add_board(struct buffer *out, unsigned slot, const char *id)
{
	if (*id || slot == 0)
		buffer_printf(out, "%02u:%s ", slot, *id ? id : NO_ID);
}

static void add_record(struct buffer *out, const struct nvram_record *record)
{
	char id[EISA_ID_TEXT_SIZE];

	eisa_id_format(record->id, id);
	buffer_printf(out, "%02u:%s:%08" PRIX32 " ", record->slot, id, nvram_record_crc(record));
}

char *traits_present_boards(const struct census *census)
{
	struct buffer out = { 0 };

	for (unsigned slot = 0; slot < HOST_SLOTS; slot++)
		add_board(&out, slot, census->present[slot]);
	return buffer_take(&out);
}

char *traits_store(const struct nvram_store *store)
{
	struct buffer out = { 0 };

	for (size_t i = 0; i < store->record_count; i++)
		add_record(&out, &store->records[i]);
	return buffer_take(&out);
}

char *traits_seen_boards(const struct layout *layout)
{
	struct buffer out = { 0 };

	for (unsigned slot = 0; slot < HOST_SLOTS; slot++)
		add_board(&out, slot, layout->slots[slot].seen);
	return buffer_take(&out);
}

char *traits_layout_records(const struct layout *layout, uint64_t slots)
{
	struct buffer out = { 0 };

	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++) {
		const struct plan_board *board = layout->plan->boards[slot];

		if (slots & PLAN_SLOT_BIT(slot) && board && board->stored)
			add_record(&out, board->stored);
	}
	return buffer_take(&out);
}

static const char *next_item(const char *item)
{
	item += strcspn(item, " ");
	return item + (*item != '\0');
}

/* Whether an item of `list` starts with the first `length` characters of `item`. */
static bool has_item(const char *list, const char *item, size_t length)
{
	while (*list && strncmp(list, item, length) != 0)
		list = next_item(list);
	return *list != '\0';
}

bool traits_have_record(const char *records, const struct nvram_record *record)
{
	struct buffer item = { 0 };
	bool found;

	add_record(&item, record);
	found = has_item(records, buffer_text(&item), item.size);
	buffer_free(&item);
	return found;
}

size_t traits_missing(const char *list, const char *from)
{
	size_t count = 0;

	for (; *list; list = next_item(list))
		count += !has_item(from, list, strcspn(list, " "));
	return count;
}

bool traits_same_system_board(const char *boards, const char *other_boards)
{
	return strncmp(boards, other_boards, BOARD_LENGTH) == 0;
}

bool traits_lack_a_record(const char *records, const char *wanted, const char *boards)
{
	if (*wanted && !*records)
		return true;
	for (; *boards; boards = next_item(boards))
		if (has_item(wanted, boards, BOARD_LENGTH) &&
		    !has_item(records, boards, BOARD_LENGTH))
			return true;
	return false;
}
