/* Asking a device what it is, in the ways that the oldest ones survive. It fills disk->id. */
#ifndef DISK_PROBE_H
#define DISK_PROBE_H

#include "disk/disk.h"

/* False if nothing is there, or the path is lost; disk->verdict then says which. */
bool probe_identify(struct disk *disk);

/* Asks again for what a format changes: readiness, capacity and write protection. */
void probe_medium(struct disk *disk);

/* Starts the spindle, and waits. Returns the outcome of the last TEST UNIT READY. */
enum outcome probe_start(struct disk *disk);

#endif
