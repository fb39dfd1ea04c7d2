/*
 * Disk controllers other than the AHA-174x, known by their board ID or by the types in their stored
 * record. Their disks cannot be seen, and may take drive numbers. Finding them changes nothing.
 */
#ifndef NVRAM_CONTROLLERS_H
#define NVRAM_CONTROLLERS_H

#include "host/host.h"
#include "nvram/record.h"

/* A plain value. */
struct controller {
	unsigned slot;
	char id[EISA_ID_TEXT_SIZE];
	const char *name;      /* "Adaptec AHA-274x"; "disk controller" if only its record tells */
	bool is_154x;	       /* its ID is that of the ISA boards' CFG file */
	bool has_isa_mode;     /* it may answer at an ISA port, as those do */
	uint16_t port;	       /* in its record, if an AHA-154x could be there; else 0 */
	uint32_t bios_address; /* in its record; else 0 */
};

/* False if the board is none. `record` may be NULL. */
bool controller_describe(struct controller *controller, unsigned slot, const char *id,
			 const struct nvram_record *record);

/*
 * All of a machine's, in order of slot; the caller frees *controllers. A BIOS that gives no records
 * is no failure.
 */
bool controllers_find(struct host *host, struct controller **controllers, size_t *count,
		      struct error *err);

/* Whether it is one of the ISA adapters that the user named, so that we do drive it. */
bool controller_is_named(const struct controller *controller, const struct host_info *info);

#endif
