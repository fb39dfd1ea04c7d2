/* Real time. What waits on a machine uses that machine's clock instead (host/host.h). */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <stdint.h>
#include <time.h>

/* CLOCK_MONOTONIC. */
uint64_t clock_now_us(void);

/* Signals do not cut it short. */
void clock_sleep_us(uint64_t microseconds);

struct timespec clock_timespec(uint64_t microseconds);

#endif
