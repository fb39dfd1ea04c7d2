#include "disk/quirk.h"

#include "base/text.h"

/* Names match by their beginning, in any case. Each row gives its source. */
static const struct {
	const char *vendor;
	const char *product;
	unsigned flags;
} quirks[] = {
	/* These lock up when a LUN above 0 is addressed (Linux, scsi_devinfo.c). */
	{ "MAXTOR", "XT-3280", QUIRK_LUN_0_ONLY },
	{ "MAXTOR", "XT-4170S", QUIRK_LUN_0_ONLY },
	{ "MAXTOR", "XT-4380S", QUIRK_LUN_0_ONLY },
	{ "MAXTOR", "XT-8760S", QUIRK_LUN_0_ONLY },
	{ "QUANTUM", "LPS525S", QUIRK_LUN_0_ONLY },
	{ "QUANTUM", "PD1225S", QUIRK_LUN_0_ONLY },
	{ "RODIME", "RO3000S", QUIRK_LUN_0_ONLY },
	/* These answer on every LUN (the same table). */
	{ "HITACHI", "DK312C", QUIRK_LUN_0_ONLY },
	{ "HITACHI", "DK314C", QUIRK_LUN_0_ONLY },
	{ "SEAGATE", "ST1581", QUIRK_LUN_0_ONLY },
	{ "SEAGATE", "ST296", QUIRK_LUN_0_ONLY },
	/* It hangs when asked for its serial number (FreeBSD, scsi_xpt.c). */
	{ "TANDBERG", "TDC 3600", QUIRK_NO_SERIAL },
	/* It has no usable MODE SENSE (NetBSD, scsiconf.c). */
	{ "SEAGATE", "ST19171", QUIRK_NO_MODE_SENSE },
	/* After READ(6) it goes back to the command phase and holds the bus (ZuluSCSI's users). */
	{ "IBM", "H3171-S2", QUIRK_NO_CDB_6 },
};

/* Linux sends a USB disk none of these requests, since bridges hang on them (scsiglue.c). */
#define USB_QUIRKS (QUIRK_NO_SERIAL | QUIRK_SHORT_MODE_SENSE | QUIRK_NO_CACHING_REQUEST)

/*
 * Adaptec's ACB-4000 has no usable MODE SENSE either, but it has no name to match: NetBSD makes one
 * up for a device that rejects INQUIRY (scsipi_inquire). It does so with four-byte sense data.
 */
static bool is_early_bridge(const struct disk *disk)
{
	return !disk->id.has_inquiry && disk->verdict.outcome == OUTCOME_REJECTED &&
	       !disk->verdict.sense.extended;
}

unsigned quirk_find(const struct disk *disk)
{
	const struct disk_identity *id = &disk->id;
	unsigned flags = disk->info->path->usb_bridge ? USB_QUIRKS : 0;

	if (is_early_bridge(disk))
		flags |= QUIRK_NO_MODE_SENSE;
	for (size_t i = 0; i < ARRAY_SIZE(quirks); i++)
		if (text_starts_with(id->vendor, quirks[i].vendor) &&
		    text_starts_with(id->product, quirks[i].product))
			flags |= quirks[i].flags;
	return flags;
}
