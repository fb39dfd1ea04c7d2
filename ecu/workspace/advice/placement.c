/* Where the solver had to put things, for the commands and the screens alike. */
#include <string.h>

#include "ecu/workspace/advice/internal.h"
#include "ecu/workspace/internal.h"
#include "plan/placement.h"

static void gather(const struct plan *plan, uint64_t slots, struct advice *advice)
{
	struct placement_messages messages = { 0 };

	placement_check(plan, slots, &messages);
	for (size_t i = 0; i < messages.count; i++) {
		const struct placement_message *item = &messages.items[i];

		(item->warning ? advice_warn : advice_note)(
			advice, item->topic, PLAN_SLOT_BIT(item->slot), "%s", item->message);
	}
	placement_messages_free(&messages);
}

void advice_gather_placement(const struct workspace *workspace, uint64_t slots,
			     struct advice *advice)
{
	if (workspace_solved(workspace, NULL))
		gather(workspace_plan(workspace), slots, advice);
}

static bool is_among(const struct advice *advice, const char *message)
{
	for (size_t i = 0; i < advice->count; i++)
		if (strcmp(advice->items[i].message, message) == 0)
			return true;
	return false;
}

void advice_warn_of_change(const struct workspace *workspace, const struct plan *next,
			   struct edit_result *result)
{
	struct advice before = { 0 };
	struct advice after = { 0 };

	gather(next, UINT64_MAX, &after);
	advice_gather_given_memory(next, &after);
	if (after.count > 0 && workspace_solved(workspace, NULL)) {
		gather(workspace_plan(workspace), UINT64_MAX, &before);
		advice_gather_given_memory(workspace_plan(workspace), &before);
	}
	for (size_t i = 0; i < after.count; i++)
		if (!is_among(&before, after.items[i].message))
			messages_add(&result->warnings, &result->warning_count, "%s",
				     after.items[i].message);
	advice_free(&before);
	advice_free(&after);
}
