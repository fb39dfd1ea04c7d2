/* The steps of a checkup that need more than the adapter's driver. See aha/checkup.h. */
#ifndef ADL_DIAGNOSIS_H
#define ADL_DIAGNOSIS_H

#include "aha/checkup.h"
#include "ui/cli.h"

/* The board's registers against the port writes in its slot's stored record. */
bool diagnosis_registers(struct checkup *checkup, struct host *host, const struct aha_board *board,
			 struct error *err);

/* Patterns to and from each disk's buffer. The medium is not touched. */
bool diagnosis_drives(struct checkup *checkup, struct cli *cli, const struct aha_board *board,
		      struct error *err);

#endif
