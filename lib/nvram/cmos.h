/* The CMOS set-up of a PC/AT, read through ports 70h and 71h. */
#ifndef NVRAM_CMOS_H
#define NVRAM_CMOS_H

#include "host/host.h"

#define CMOS_DISKS 2

struct cmos_disks {
	const char *problem; /* why `set_up` is unknown; or NULL */
	bool set_up[CMOS_DISKS];
};

/*
 * Where an operating system owns the standard ports, it touches nothing and reports a problem.
 * False only if the machine was lost.
 */
bool cmos_read_disks(struct host *host, struct cmos_disks *disks, struct error *err);

#endif
