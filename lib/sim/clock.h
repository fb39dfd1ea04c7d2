/* The virtual clock. A timer belongs to the device that it is part of, which stops it before it
 * goes. */
#ifndef SIM_CLOCK_H
#define SIM_CLOCK_H

#include <stdint.h>

#define SIM_MS UINT64_C(1000)
#define SIM_SECOND UINT64_C(1000000)

struct sim_timer {
	struct sim_timer *next;
	uint64_t due;
	void (*expire)(void *context); /* NULL while it is not running */
	void *context;
};

struct sim_clock {
	uint64_t now;		  /* microseconds since power-on */
	struct sim_timer *timers; /* soonest first; ties in the order of starting */
};

/* A running timer starts afresh. */
void sim_timer_start(struct sim_clock *clock, struct sim_timer *timer, uint64_t delay,
		     void (*expire)(void *context), void *context);
void sim_timer_stop(struct sim_clock *clock, struct sim_timer *timer);

/* Moves on by `delay`, and lets every timer expire that falls due on the way. */
void sim_clock_run(struct sim_clock *clock, uint64_t delay);

#endif
