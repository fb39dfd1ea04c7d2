#include <stdlib.h>

#include "ecu/workspace/advice/internal.h"
#include "plan/wording.h"

static void add(struct advice *advice, struct advice_item item, const char *format, va_list args)
	PRINTF_LIKE(3, 0);

static void add(struct advice *advice, struct advice_item item, const char *format, va_list args)
{
	struct buffer text = { 0 };

	if (item.slots != 0) {
		wording_slots(&text, item.slots);
		buffer_add_text(&text, ": ");
	}
	buffer_vprintf(&text, format, args);
	item.message = buffer_take(&text);
	*ARRAY_APPEND(advice->items, advice->count) = item;
}

void advice_warn(struct advice *advice, const char *topic, uint64_t slots, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	add(advice, (struct advice_item){ ADVICE_WARNING, topic, slots, NULL }, format, args);
	va_end(args);
}

void advice_note(struct advice *advice, const char *topic, uint64_t slots, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	add(advice, (struct advice_item){ ADVICE_NOTE, topic, slots, NULL }, format, args);
	va_end(args);
}

bool advice_gather(const struct workspace *workspace, uint64_t cabled, struct advice *advice,
		   struct error *err)
{
	struct adapters *adapters = mem_alloc(1, sizeof(*adapters));
	bool ok = adapters_find(workspace, adapters, err);
	uint64_t strangers = cabled;

	for (size_t i = 0; i < adapters->count; i++)
		strangers &= ~PLAN_SLOT_BIT(adapters->items[i].board->slot);
	if (ok && strangers != 0 && workspace_outcome(workspace)->verdict == PLAN_SOLVED)
		ok = error_set(err, ERROR_INPUT,
			       "slot %d holds no AHA-174x; `ecu show` lists the boards",
			       __builtin_ctzll(strangers));
	if (ok) {
		advice_gather_slots(workspace, UINT64_MAX, advice);
		advise_on_records(workspace, advice);
		advice_gather_placement(workspace, UINT64_MAX, advice);
		advise_on_memory(workspace, advice);
		advise_on_resources(workspace_plan(workspace), advice);
		ok = advise_on_boot(workspace, adapters, advice, err);
		for (size_t i = 0; i < adapters->count; i++)
			advise_on_adapter(workspace, &adapters->items[i], advice);
		advise_on_cables(adapters, cabled, advice);
	}
	free(adapters);
	return ok;
}

void advice_free(struct advice *advice)
{
	for (size_t i = 0; i < advice->count; i++)
		free(advice->items[i].message);
	free(advice->items);
	*advice = (struct advice){ 0 };
}
