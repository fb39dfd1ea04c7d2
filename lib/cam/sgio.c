#include "cam/sgio.h"

#include <string.h>

#include "base/mem.h"
#include "base/text.h"
#include "cam/opcodes.h"

#define KIB 1024U
#define ALWAYS_COPIED (64 * KIB) /* so any single block is */

/* The kernel's DID_ and DRIVER_ codes, which its headers do not export. */
enum {
	HOST_OK = 0x00,
	HOST_NO_CONNECT = 0x01,
	HOST_BUS_BUSY = 0x02,
	HOST_TIME_OUT = 0x03,
	HOST_BAD_TARGET = 0x04,
	HOST_ABORT = 0x05,
	HOST_PARITY = 0x06,
	HOST_RESET = 0x08,
	HOST_SOFT_ERROR = 0x0B,
	HOST_RETRY = 0x0C,
	HOST_REQUEUE = 0x0D,
	/* From here to the next, older kernels sum up a status that the drive did give. */
	HOST_TARGET_FAILURE = 0x10,
	HOST_MEDIUM_ERROR = 0x13,

	DRIVER_MASK = 0x0F,
	DRIVER_OK = 0x00,
	DRIVER_TIMEOUT = 0x06,
	DRIVER_SENSE = 0x08,

	STATUS_MASK = 0x7E,
};

/* The first two are from the drivers' source; neither has been tried. */
static const struct sgio_driver drivers[] = {
	{ "aha1740", 64 * KIB, 12, 12, false, false, true,
	  "the kernel's aha1740 driver drops the sense code, so errors are known by their sense "
	  "key alone, and it cannot abort or reset" },
	{ "aha1542", 8 * KIB, 16, 12, false, false, true,
	  "the kernel's aha1542 driver cuts sense data short, so a format shows no progress" },
	{ NULL, 1024 * KIB, CCB_SENSE_SIZE, CCB_CDB_SIZE, true, true, false, NULL },
};

const struct sgio_driver *sgio_find_driver(const char *name)
{
	const struct sgio_driver *driver = drivers;

	while (driver->name && !text_equal(driver->name, name))
		driver++;
	return driver;
}

bool sgio_is_usb_bridge(const char *name)
{
	return text_equal(name, "usb-storage") || text_starts_with(name, "ums-");
}

static int direction_of(struct ccb *ccb)
{
	if (ccb->length == 0)
		return SG_DXFER_NONE;
	if (ccb->direction == CCB_OUT)
		return SG_DXFER_TO_DEV;
	/* The kernel then starts from our buffer, and not from what its own last held. */
	if (ccb->marked)
		return SG_DXFER_TO_FROM_DEV;
	if (ccb->cdb[0] == CAM_READ_6 || ccb->cdb[0] == CAM_READ_10)
		return SG_DXFER_FROM_DEV;
	/*
	 * A short reply is usual here, and many drivers do not say how short. This way the bytes
	 * that the drive leaves alone are our zeros, and not those of an earlier command.
	 */
	memset(ccb->data, 0, ccb->length);
	return SG_DXFER_TO_FROM_DEV;
}

void sgio_encode(struct ccb *ccb, struct sg_io_hdr *header)
{
	*header = (struct sg_io_hdr){
		.interface_id = 'S',
		.dxfer_direction = direction_of(ccb),
		.cmd_len = ccb->cdb_length,
		.cmdp = ccb->cdb,
		.dxfer_len = ccb->length,
		.dxferp = ccb->data,
		.mx_sb_len = sizeof(ccb->sense),
		.sbp = ccb->sense,
		.timeout = ccb->timeout_ms,
	};
}

static enum ccb_status host_verdict(const struct sgio_driver *driver, unsigned code)
{
	if (code >= HOST_TARGET_FAILURE && code <= HOST_MEDIUM_ERROR)
		return CCB_ERROR;
	switch (code) {
	case HOST_OK:
		return CCB_OK;
	case HOST_NO_CONNECT:
	case HOST_BAD_TARGET:
		return CCB_SELECTION_TIMEOUT;
	case HOST_TIME_OUT:
		return driver->absent_is_timeout ? CCB_SELECTION_TIMEOUT : CCB_TIMEOUT;
	case HOST_BUS_BUSY:
	case HOST_SOFT_ERROR:
	case HOST_RETRY:
	case HOST_REQUEUE:
		return CCB_BUSY;
	case HOST_ABORT:
		return CCB_ABORTED;
	case HOST_PARITY:
		return CCB_PARITY_ERROR;
	case HOST_RESET:
		return CCB_BUS_RESET;
	default:
		return CCB_PHASE_ERROR;
	}
}

static enum ccb_status verdict(const struct sgio_driver *driver, const struct sg_io_hdr *header,
			       const struct ccb *ccb)
{
	const unsigned driver_code = header->driver_status & DRIVER_MASK;
	const enum ccb_status host = host_verdict(driver, header->host_status);

	/* The status byte of a command that the kernel gave up on is whatever it was at the start.
	 */
	if (driver_code == DRIVER_TIMEOUT || header->duration >= header->timeout)
		return CCB_TIMEOUT;
	if (host != CCB_OK && host != CCB_ERROR)
		return host;
	if (ccb->scsi_status == SCSI_CHECK_CONDITION && ccb->sense_length == 0)
		return CCB_AUTOSENSE_FAILED;
	if (ccb->scsi_status != SCSI_GOOD)
		return CCB_ERROR;
	return host == CCB_OK && driver_code == DRIVER_OK ? CCB_OK : CCB_PHASE_ERROR;
}

void sgio_decode(const struct sgio_driver *driver, const struct sg_io_hdr *header, struct ccb *ccb)
{
	ccb->scsi_status = header->status & STATUS_MASK;
	ccb->sense_length = MIN(header->sb_len_wr, driver->sense_limit);
	/* Some drivers clear the status byte once they have fetched the sense data. */
	if (ccb->scsi_status == SCSI_GOOD && ccb->sense_length &&
	    (header->driver_status & DRIVER_MASK) == DRIVER_SENSE)
		ccb->scsi_status = SCSI_CHECK_CONDITION;
	ccb->residual = driver->residuals && header->resid > 0 ? (uint32_t)header->resid : 0;
	ccb->status = verdict(driver, header, ccb);
}

void sgio_spare_copy(const struct sgio_experience *experience, struct sg_io_hdr *header)
{
	if (header->dxfer_direction == SG_DXFER_TO_FROM_DEV && header->dxfer_len > ALWAYS_COPIED &&
	    experience->gives_residuals && !experience->needs_marks)
		header->dxfer_direction = SG_DXFER_FROM_DEV;
}

void sgio_learn(struct sgio_experience *experience, const struct sg_io_hdr *header, struct ccb *ccb)
{
	if (ccb->status == CCB_OK && ccb->residual > 0)
		experience->gives_residuals = true;
	/* A driver may lose the residual when it fetches sense data, as after a recovered error. */
	if (ccb->status == CCB_ERROR && ccb->marked &&
	    header->dxfer_direction == SG_DXFER_FROM_DEV && ccb->residual == 0) {
		ccb->residual = ccb->marked;
		experience->needs_marks = true;
	}
}
