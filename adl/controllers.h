/* Telling of the disk controllers that adl cannot drive, wherever it lists adapters or disks. */
#ifndef ADL_CONTROLLERS_H
#define ADL_CONTROLLERS_H

#include "nvram/controllers.h"
#include "ui/cli.h"

/* Prints each that is not a named ISA adapter, and fills `other_controllers[]`. */
void controllers_show(struct cli *cli, const struct host *host,
		      const struct controller *controllers, size_t count);

/* Finds them first. */
bool controllers_report(struct cli *cli, struct host *host, struct error *err);

/* Fails with an ERROR_INPUT, which names it, if `adapter` is the slot of one. */
bool controllers_check_adapter(struct host *host, const char *adapter, struct error *err);

#endif
