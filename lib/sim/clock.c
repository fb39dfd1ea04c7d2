#include "sim/clock.h"

#include <stddef.h>

void sim_timer_stop(struct sim_clock *clock, struct sim_timer *timer)
{
	for (struct sim_timer **link = &clock->timers; *link; link = &(*link)->next) {
		if (*link == timer) {
			*link = timer->next;
			break;
		}
	}
	timer->expire = NULL;
}

void sim_timer_start(struct sim_clock *clock, struct sim_timer *timer, uint64_t delay,
		     void (*expire)(void *context), void *context)
{
	struct sim_timer **link = &clock->timers;

	sim_timer_stop(clock, timer);
	timer->due = clock->now + delay;
	timer->expire = expire;
	timer->context = context;
	while (*link && (*link)->due <= timer->due)
		link = &(*link)->next;
	timer->next = *link;
	*link = timer;
}

void sim_clock_run(struct sim_clock *clock, uint64_t delay)
{
	uint64_t end = clock->now + delay;

	while (clock->timers && clock->timers->due <= end) {
		struct sim_timer *timer = clock->timers;
		void (*expire)(void *context) = timer->expire;

		clock->timers = timer->next;
		clock->now = timer->due;
		timer->expire = NULL;
		expire(timer->context);
	}
	clock->now = end;
}
