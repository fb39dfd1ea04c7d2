#include "plan/wording.h"

#include <inttypes.h>

#include "plan/view.h"

#define LONGEST_LIST 16
#define SHORTEST_RUN 5

bool wording_next_item(struct buffer *out, size_t index, size_t count, const char *conjunction)
{
	if (count > LONGEST_LIST && index >= LONGEST_LIST - 1) {
		if (index == LONGEST_LIST - 1)
			buffer_printf(out, " %s %zu more", conjunction, count - index);
		return false;
	}
	if (index > 0 && index + 1 == count)
		buffer_printf(out, " %s ", conjunction);
	else if (index > 0)
		buffer_add_text(out, ", ");
	return true;
}

int wording_last_slot(uint64_t slots)
{
	return PLAN_SLOTS - 1 - __builtin_clzll(slots);
}

void wording_slots(struct buffer *out, uint64_t slots)
{
	const size_t count = (size_t)__builtin_popcountll(slots);
	size_t index = 0;

	buffer_printf(out, "slot%s ", text_plural(count));
	if (count >= SHORTEST_RUN && ((slots + (slots & -slots)) & slots) == 0) {
		buffer_printf(out, "%d to %d", __builtin_ctzll(slots), wording_last_slot(slots));
		return;
	}
	for (unsigned slot = 0; slot < PLAN_SLOTS; slot++)
		if ((slots & PLAN_SLOT_BIT(slot)) && wording_next_item(out, index++, count, "and"))
			buffer_printf(out, "%u", slot);
}

const char *plan_kind_name(enum cfg_resource_kind kind)
{
	static const char *const names[] = { "IRQ", "DMA", "ports", "memory" };

	return names[kind];
}

struct phrase plan_range_text(enum cfg_resource_kind kind, uint32_t first, uint32_t last)
{
	struct phrase phrase;

	if (kind == CFG_IRQ || kind == CFG_DMA)
		text_format(phrase.text, sizeof(phrase.text), "%" PRIu32, first);
	else if (first == last)
		text_format(phrase.text, sizeof(phrase.text), "%" PRIX32 "h", first);
	else
		text_format(phrase.text, sizeof(phrase.text), "%" PRIX32 "h-%" PRIX32 "h", first,
			    last);
	return phrase;
}

struct phrase plan_pin_text(struct plan_pin pin)
{
	static const char *const names[] = { "IRQ", "DMA", "port", "memory at" };
	struct phrase phrase;

	text_format(phrase.text, sizeof(phrase.text), "%s %s", names[pin.kind],
		    plan_range_text(pin.kind, pin.value, plan_pin_last(pin)).text);
	return phrase;
}
