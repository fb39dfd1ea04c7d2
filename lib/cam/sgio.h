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

/*
 * A marked read (ccb.h) has its whole buffer copied to the kernel first. A long one is spared that
 * once the driver has shown that it gives residuals, and until the drive has failed such a read.
 */
struct sgio_experience {
	bool gives_residuals;
	bool needs_marks;
};

/* After sgio_encode, and after sgio_decode. */
void sgio_spare_copy(const struct sgio_experience *experience, struct sg_io_hdr *header);
void sgio_learn(struct sgio_experience *experience, const struct sg_io_hdr *header,
		struct ccb *ccb);

#endif
