/*
 * What a running Linux says of its machine, in /sys and /proc. These only read text. `root` is put
 * before each path, and is "" for the kernel that we run under.
 */
#ifndef HOST_KERNEL_H
#define HOST_KERNEL_H

#include "host/host.h"

/* Linux looks at no slot above this. */
#define KERNEL_LAST_SLOT 8

/* False if sysfs does not list the slot, as with any kernel built without EISA. */
bool kernel_slot_id(const char *root, unsigned slot, uint8_t id[EISA_ID_BYTES]);

bool kernel_has_scsi_device(const char *root);

/* An ERROR_REFUSED if a driver holds any of these ports or their slot, or if we cannot tell. */
bool kernel_check_ports(const char *root, uint16_t first, uint16_t count, struct error *err);
bool kernel_check_dma(const char *root, unsigned channel, struct error *err);

/* Finds RAM below 16 MiB that the user has told the kernel to leave alone, and that it has. */
bool kernel_find_window(const char *root, uint32_t *address, uint32_t *size, struct error *err);

#endif
