/*
 * Setting one board's registers from the draft at once, as POST would from the NVRAM. It lasts
 * until the next boot, and is all that can be done under Linux, where the NVRAM is out of reach.
 */
#ifndef ECU_WORKSPACE_LIVE_H
#define ECU_WORKSPACE_LIVE_H

#include "ecu/workspace/workspace.h"

/* End it with live_free, after a failure too. */
struct live {
	struct nvram_write *writes;
	size_t write_count;
	size_t skipped; /* writes to ports that are not the slot's, which only POST may make */
	uint32_t bios_address; /* of an AHA-174x's resident BIOS, which stays; else 0 */
	size_t unverified;     /* after live_commit: registers that read otherwise than written */
};

/* Works out the writes, and claims the board. It changes nothing, and will not move a BIOS. */
bool live_prepare(const struct workspace *workspace, struct host *host, unsigned slot,
		  struct live *live, struct error *err);
bool live_commit(struct host *host, struct live *live, struct error *err);
void live_free(struct live *live);

#endif
