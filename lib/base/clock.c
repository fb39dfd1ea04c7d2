#include "base/clock.h"

#include <errno.h>

#define US_PER_SECOND 1000000U
#define NS_PER_US 1000U

uint64_t clock_now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * US_PER_SECOND + (uint64_t)now.tv_nsec / NS_PER_US;
}

struct timespec clock_timespec(uint64_t microseconds)
{
	return (struct timespec){ .tv_sec = (time_t)(microseconds / US_PER_SECOND),
				  .tv_nsec = (long)(microseconds % US_PER_SECOND * NS_PER_US) };
}

void clock_sleep_us(uint64_t microseconds)
{
	struct timespec left = clock_timespec(microseconds);

	while (nanosleep(&left, &left) != 0 && errno == EINTR)
		continue;
}
