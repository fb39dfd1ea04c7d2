/* What an adapter has yet to tell the host, oldest first. A zeroed queue is empty. */
#ifndef SIM_ADAPTER_EVENTS_H
#define SIM_ADAPTER_EVENTS_H

#include <stdbool.h>
#include <stdint.h>

struct sim_event {
	uint8_t code;
	unsigned target;
	uint32_t value;
};

struct sim_events {
	struct sim_event_link *first;
};

#define SIM_ALL_TARGETS (~0U)

void sim_events_add(struct sim_events *events, struct sim_event event);
bool sim_events_take(struct sim_events *events, struct sim_event *event);
void sim_events_drop(struct sim_events *events, unsigned target);

#endif
