/* What a machine holds, and what is in its slots. Looking changes nothing. */
#ifndef ECU_WORKSPACE_CENSUS_H
#define ECU_WORKSPACE_CENSUS_H

#include "nvram/bios.h"

/* It ends with census_free, also after a failure. */
struct census {
	struct nvram_store store; /* empty if the machine has no BIOS that we can call */
	enum nvram_state state;
	char present[NVRAM_SLOTS][EISA_ID_TEXT_SIZE]; /* "" if nothing is known to be there */
	bool answers[NVRAM_SLOTS]; /* the ID was read, and not just named by the user */
};

bool census_take(struct census *census, struct host *host, struct error *err);
void census_free(struct census *census);

#endif
