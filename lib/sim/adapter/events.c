#include "sim/adapter/events.h"

#include <stdlib.h>

#include "base/mem.h"

struct sim_event_link {
	struct sim_event_link *next;
	struct sim_event event;
};

void sim_events_add(struct sim_events *events, struct sim_event event)
{
	struct sim_event_link **end = &events->first;

	while (*end)
		end = &(*end)->next;
	*end = mem_alloc(1, sizeof(**end));
	(*end)->event = event;
}

static void remove_link(struct sim_event_link **place)
{
	struct sim_event_link *link = *place;

	*place = link->next;
	free(link);
}

bool sim_events_take(struct sim_events *events, struct sim_event *event)
{
	if (!events->first)
		return false;
	*event = events->first->event;
	remove_link(&events->first);
	return true;
}

void sim_events_drop(struct sim_events *events, unsigned target)
{
	for (struct sim_event_link **place = &events->first; *place;) {
		if (target == SIM_ALL_TARGETS || (*place)->event.target == target)
			remove_link(place);
		else
			place = &(*place)->next;
	}
}
