/* One request as Linux's SG_IO takes it, and what the kernel's drivers make of it. */
#ifndef CAM_SGIO_H
#define CAM_SGIO_H

#include <scsi/sg.h>

#include "cam/cam.h"

struct sgio_driver {
	const char *name; /* as in sysfs; NULL in the row for all the others */
	uint32_t max_transfer;
	uint8_t sense_limit;
	uint8_t cdb_limit;
	bool residuals;
	bool request_sense;
	bool absent_is_timeout;
	const char *note;
};

const struct sgio_driver *sgio_find_driver(const char *name);

/* Is that driver usb-storage, or one built on it? Linux asks a uas disk as it does any other. */
bool sgio_is_usb_bridge(const char *name);

void sgio_encode(struct ccb *ccb, struct sg_io_hdr *header);

/* Fills in the reply from a header that has come back. */
void sgio_decode(const struct sgio_driver *driver, const struct sg_io_hdr *header, struct ccb *ccb);

#endif
