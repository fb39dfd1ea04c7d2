#include "sim/cmos.h"

#include "base/bytes.h"
#include "base/text.h"

#define INDEX_PORT 0x70
#define DATA_PORT 0x71

enum {
	AT_BATTERY = 0x0D,
	AT_DIAGNOSIS = 0x0E,
	AT_SUMMED = 0x10, /* up to the checksum */
	AT_DISKS = 0x12,
	AT_BASE_KIB = 0x15,
	AT_EXTENDED_KIB = 0x17,
	AT_LONG_TYPES = 0x19,
	AT_CHECKSUM = 0x2E,
	AT_COUNTED_KIB = 0x30,

	BATTERY_GOOD = 0x80,
	POWER_LOST_AND_BAD_SUM = 0xC0,
	SEE_LONG_TYPE = 15,
	USER_TYPE = 47,
};

static bool set_disk(struct sim_cmos *cmos, const char *name, unsigned unit, bool present,
		     struct error *err)
{
	const char *given = cmos->node ? xml_attribute(cmos->node, name) : NULL;
	uint64_t type = present && !given ? USER_TYPE : 0;

	if (given && !text_equal(given, "none") &&
	    (!text_parse_number(given, UINT8_MAX, &type) || type == SEE_LONG_TYPE))
		return xml_error(cmos->node, err,
				 "%s must be none, or a type from 1 to 255 other than 15", name);
	cmos->bytes[AT_DISKS] |= (uint8_t)(MIN(type, SEE_LONG_TYPE) << (unit == 0 ? 4 : 0));
	if (type > SEE_LONG_TYPE)
		cmos->bytes[AT_LONG_TYPES + unit] = (uint8_t)type;
	return true;
}

bool sim_cmos_fill(struct sim_cmos *cmos, const struct sim_ata *ata, uint32_t base_kib,
		   uint32_t extended_kib, struct error *err)
{
	const struct sim_ata_channel *first = &ata->channels[0];
	uint8_t *bytes = cmos->bytes;
	bool valid = true;
	uint32_t sum = 0;

	if (cmos->node && (!xml_only_attributes(cmos->node, "disk-c disk-d valid", err) ||
			   !xml_flag(cmos->node, "valid", &valid, err)))
		return false;
	if (!set_disk(cmos, "disk-c", 0, first->drives[0].present, err) ||
	    !set_disk(cmos, "disk-d", 1, first->drives[1].present, err))
		return false;
	bytes[AT_BATTERY] = valid ? BATTERY_GOOD : 0;
	bytes[AT_DIAGNOSIS] = valid ? 0 : POWER_LOST_AND_BAD_SUM;
	put_le(&bytes[AT_BASE_KIB], 2, base_kib);
	put_le(&bytes[AT_EXTENDED_KIB], 2, MIN(extended_kib, UINT16_MAX));
	put_le(&bytes[AT_COUNTED_KIB], 2, MIN(extended_kib, UINT16_MAX));
	for (size_t at = AT_SUMMED; at < AT_CHECKSUM; at++)
		sum += bytes[at];
	put_be(&bytes[AT_CHECKSUM], 2, valid ? sum : sum + 1);
	return true;
}

bool sim_cmos_in(const struct sim_cmos *cmos, uint16_t port, uint8_t *value)
{
	if (port == DATA_PORT)
		*value = cmos->bytes[cmos->index];
	return port == DATA_PORT;
}

bool sim_cmos_out(struct sim_cmos *cmos, uint16_t port, uint8_t value)
{
	/* The index's top bit masks the NMI, and is no part of the address. */
	if (port == INDEX_PORT)
		cmos->index = value % SIM_CMOS_SIZE;
	else if (port == DATA_PORT)
		cmos->bytes[cmos->index] = value;
	return port == INDEX_PORT || port == DATA_PORT;
}
