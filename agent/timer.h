/*
 * Time, from the speaker's channel of the interval timer, with the speaker off. It needs no
 * interrupts and does not depend on the processor's speed. One stopwatch runs at a time.
 */
#ifndef AGENT_TIMER_H
#define AGENT_TIMER_H

#include <stdint.h>

void timer_start(void);

/* Microseconds since timer_start. If calls come more than 54 ms apart, it runs slow. */
uint32_t timer_elapsed(void);

#endif
