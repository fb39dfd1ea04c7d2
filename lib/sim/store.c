/*
 * The state file system.nvram is a version word, then for each record its slot, a length word and
 * its bytes, then a CRC-32. A file that does not check out is a corrupt store, as on a real board.
 */
#include "sim/store.h"

#include <string.h>
#include <zlib.h>

#include "base/bytes.h"

#define OWNER "system"
#define PART "nvram"
#define DEVICE "the system BIOS"
#define VERSION_SIZE 2
#define ENTRY_HEAD_SIZE 3
#define CRC_SIZE 4
#define SPOILT_BYTE 3 /* the last of the ID: any value leaves the record well formed */

size_t sim_store_used(const struct sim_store *store)
{
	size_t used = 0;

	for (size_t slot = 0; slot < SIM_RECORDS; slot++)
		used += store->records[slot].packed.size;
	return used;
}

void sim_store_clear(struct sim_store *store)
{
	for (size_t slot = 0; slot < SIM_RECORDS; slot++)
		sim_record_clear(&store->records[slot]);
}

static uint32_t image_crc(const uint8_t *image, size_t size)
{
	return (uint32_t)crc32(0, image, (uInt)size);
}

static bool load_image(struct sim_store *store, const uint8_t *image, size_t size)
{
	size_t at = VERSION_SIZE;

	if (size < VERSION_SIZE + CRC_SIZE)
		return false;
	size -= CRC_SIZE;
	if (get_le(image + size, CRC_SIZE) != image_crc(image, size))
		return false;
	store->version = get_le16(image);
	while (size - at >= ENTRY_HEAD_SIZE) {
		unsigned slot = image[at];
		size_t length = get_le16(image + at + 1);

		at += ENTRY_HEAD_SIZE;
		if (slot >= SIM_RECORDS || length > size - at ||
		    sim_record_set(&store->records[slot], image + at, length))
			return false;
		at += length;
	}
	return at == size;
}

static void save_image(struct sim_store *store)
{
	struct buffer image = { 0 };
	uint32_t crc;

	if (sim_fault_listed(&store->faults, SIM_NVRAM_VOLATILE))
		return;
	put_le(buffer_extend(&image, VERSION_SIZE), VERSION_SIZE, store->version);
	for (unsigned slot = 0; slot < SIM_RECORDS; slot++) {
		const struct buffer *packed = &store->records[slot].packed;

		if (packed->size == 0)
			continue;
		buffer_add_byte(&image, (uint8_t)slot);
		put_le(buffer_extend(&image, 2), 2, (uint32_t)packed->size);
		buffer_add(&image, packed->data, packed->size);
	}
	crc = image_crc(image.data, image.size);
	put_le(buffer_extend(&image, CRC_SIZE), CRC_SIZE, store->corrupt ? ~crc : crc);
	sim_state_save(store->chassis, OWNER, PART, image.data, image.size);
	buffer_free(&image);
}

/* Records that are still the machine file's are not kept, so that it can go on being edited. */
static void repack(struct sim_store *store)
{
	for (size_t slot = 0; slot < SIM_RECORDS; slot++)
		sim_record_repack(&store->records[slot]);
	if (store->remembered)
		save_image(store);
}

static unsigned slot_count(const struct sim_store *store)
{
	return sim_fault_listed(&store->faults, SIM_SIXTEEN_SLOTS) ? SIM_SLOTS : SIM_RECORDS;
}

void sim_store_power_on(struct sim_store *store)
{
	struct buffer image = { 0 };

	store->remembered = sim_state_load(store->chassis, OWNER, PART, &image);
	if (store->remembered) {
		sim_store_clear(store);
		store->corrupt = !load_image(store, image.data, image.size);
	}
	buffer_free(&image);
	if (sim_fault_unspent(store->chassis, OWNER, &store->faults, SIM_NVRAM_CORRUPT))
		store->corrupt = true;
	if (!store->corrupt && sim_fault_listed(&store->faults, SIM_REPACKS))
		repack(store);
	store->may_lose_power =
		sim_fault_unspent(store->chassis, OWNER, &store->faults, SIM_NVRAM_POWER_LOSS);
}

static enum sim_bios_status check_slot(const struct sim_store *store, unsigned slot)
{
	if (slot >= slot_count(store))
		return SIM_BIOS_BAD_SLOT;
	if (store->corrupt)
		return SIM_BIOS_CORRUPT;
	return store->records[slot].packed.size ? SIM_BIOS_OK : SIM_BIOS_EMPTY_SLOT;
}

enum sim_bios_status sim_store_read_slot(const struct sim_store *store,
					 struct sim_registers *registers)
{
	unsigned slot = registers->cx & 0xFF;
	enum sim_bios_status status = check_slot(store, slot);
	const struct sim_record *record;
	const uint8_t *packed;
	unsigned flags = 0;

	if (status != SIM_BIOS_OK)
		return status;
	record = &store->records[slot];
	packed = record->packed.data;
	for (size_t function = 0; function < sim_record_functions(record); function++)
		flags |= sim_record_block(record, function)[SIM_BLOCK_FLAGS];
	registers->ax = packed[SIM_BLOCK_SLOT_FLAGS];
	registers->bx = store->version;
	registers->cx = get_le16(packed + record->packed.size - 2);
	registers->dx = (uint16_t)(sim_record_functions(record) << 8 |
				   (flags & ~(unsigned)SIM_IS_DISABLED));
	registers->di = get_le16(packed + SIM_BLOCK_ID);
	registers->si = get_le16(packed + SIM_BLOCK_ID + 2);
	return SIM_BIOS_OK;
}

enum sim_bios_status sim_store_read_function(const struct sim_store *store, unsigned slot,
					     unsigned function, uint8_t block[SIM_BLOCK_SIZE])
{
	enum sim_bios_status status = check_slot(store, slot);

	if (status != SIM_BIOS_OK)
		return status;
	if (function >= sim_record_functions(&store->records[slot]))
		return SIM_BIOS_BAD_FUNCTION;
	memcpy(block, sim_record_block(&store->records[slot], function), SIM_BLOCK_SIZE);
	return SIM_BIOS_OK;
}

/* The call is left half done, with the store's checksum not yet brought up to date. */
static bool loses_power(struct sim_store *store)
{
	if (!store->may_lose_power || !sim_fault_strikes(&store->faults, SIM_NVRAM_POWER_LOSS))
		return false;
	sim_fault_spend(store->chassis, OWNER, SIM_NVRAM_POWER_LOSS);
	store->corrupt = true;
	save_image(store);
	sim_lose_power(store->chassis, "its NVRAM was being written");
	return true;
}

enum sim_bios_status sim_store_erase(struct sim_store *store, uint16_t version)
{
	if (sim_fault_strikes(&store->faults, SIM_NVRAM_VERSION))
		return SIM_BIOS_BAD_VERSION;
	if (loses_power(store) || sim_fault_strikes(&store->faults, SIM_NVRAM_ERASE_FAILS))
		return SIM_BIOS_WRITE_FAILED;
	if (sim_fault_listed(&store->faults, SIM_NVRAM_CORRUPT))
		sim_fault_spend(store->chassis, OWNER, SIM_NVRAM_CORRUPT);
	sim_store_clear(store);
	store->version = version;
	store->corrupt = sim_fault_listed(&store->faults, SIM_WANTS_ALL_SLOTS);
	store->erased = true;
	store->next_slot = 0;
	save_image(store);
	return SIM_BIOS_OK;
}

static enum sim_bios_status add_record(struct sim_store *store, const uint8_t *packed, size_t size)
{
	struct sim_record *record = &store->records[store->next_slot];
	struct buffer stored = { 0 };
	const char *problem;

	if (sim_store_used(store) + size > store->capacity)
		return SIM_BIOS_FULL;
	if (loses_power(store) || sim_fault_strikes(&store->faults, SIM_NVRAM_WRITE_FAILS))
		return SIM_BIOS_WRITE_FAILED;
	buffer_add(&stored, packed, size);
	if (size > SPOILT_BYTE && sim_fault_strikes(&store->faults, SIM_NVRAM_BAD_WRITE))
		stored.data[SPOILT_BYTE] ^= 0x10;
	problem = sim_record_set(record, stored.data, size);
	buffer_free(&stored);
	if (problem) {
		sim_violation(store->chassis, DEVICE, "D803h got a bad record for slot %u: %s",
			      store->next_slot, problem);
		return SIM_BIOS_WRITE_FAILED;
	}
	save_image(store);
	return SIM_BIOS_OK;
}

enum sim_bios_status sim_store_write(struct sim_store *store, const uint8_t *packed, size_t size)
{
	enum sim_bios_status status = SIM_BIOS_OK;

	if (!store->erased) {
		sim_violation(store->chassis, DEVICE, "D803h was called with no D802h before it");
		return SIM_BIOS_WRITE_FAILED;
	}
	if (store->next_slot == slot_count(store)) {
		if (size == 0)
			sim_violation(store->chassis, DEVICE,
				      "D803h was called past the last slot");
		return SIM_BIOS_FULL;
	}
	if (size > 0)
		status = add_record(store, packed, size);
	if (status != SIM_BIOS_OK)
		return status;
	if (++store->next_slot == slot_count(store) &&
	    sim_fault_listed(&store->faults, SIM_WANTS_ALL_SLOTS)) {
		store->corrupt = false;
		save_image(store);
	}
	return SIM_BIOS_OK;
}
