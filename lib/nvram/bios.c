#include "nvram/bios.h"

#include "base/bytes.h"
#include "nvram/block.h"

enum {
	CALL_READ_SLOT = 0xD800,
	CALL_READ_FUNCTION = 0xD801,
	CALL_ERASE = 0xD802,
	CALL_WRITE_SLOT = 0xD803,
};

enum {
	STATUS_OK = 0x00,
	STATUS_BAD_SLOT = 0x80,
	STATUS_BAD_FUNCTION = 0x81,
	STATUS_CORRUPT = 0x82,
	STATUS_EMPTY_SLOT = 0x83,
	STATUS_WRITE_FAILED = 0x84,
	STATUS_FULL = 0x85,
	STATUS_UNSUPPORTED = 0x86,
	STATUS_INVALID = 0x87,
	STATUS_VERSION_REFUSED = 0x88,
};

static const struct {
	uint8_t status;
	const char *meaning;
} meanings[] = {
	{ STATUS_BAD_SLOT, "the BIOS has no such slot" },
	{ STATUS_CORRUPT, "the NVRAM is corrupt; check its battery" },
	{ STATUS_WRITE_FAILED, "the NVRAM could not be written; check its battery, and any jumper "
			       "that locks the configuration" },
	{ STATUS_FULL, "the NVRAM is full; `ecu remove` a board that needs no record, such as an "
		       "ISA card, and save again" },
	{ STATUS_UNSUPPORTED, "the BIOS has no EISA services; check that this is an EISA machine" },
	{ STATUS_INVALID, "the BIOS calls the configuration invalid" },
	{ STATUS_VERSION_REFUSED, "the BIOS refuses the utility's version; give that of the "
				  "vendor's own utility, as in `ecu save --utility-version 2.50`" },
};

enum reading {
	READ_RECORD,
	READ_NOTHING,
	READ_DAMAGE,
};

static uint8_t high(uint16_t word)
{
	return (uint8_t)(word >> 8);
}

static uint16_t pair(unsigned high_byte, unsigned low_byte)
{
	return (uint16_t)(high_byte << 8 | low_byte);
}

/* A BIOS with no such call may set the carry and leave AH as anything, zero included. */
static uint8_t status_of(const struct host_registers *registers)
{
	if (!registers->carry)
		return high(registers->ax);
	return high(registers->ax) != STATUS_OK ? high(registers->ax) : STATUS_UNSUPPORTED;
}

static bool refusal(uint16_t call, uint8_t status, struct error *err)
{
	const char *meaning = "the BIOS gave an answer that is not documented";

	for (size_t i = 0; i < ARRAY_SIZE(meanings); i++)
		if (meanings[i].status == status)
			meaning = meanings[i].meaning;
	return error_set(err, ERROR_FAILED, "%s (INT 15h %04Xh, error %02Xh)", meaning, call,
			 status);
}

static bool read_functions(struct host *host, struct nvram_record *record, unsigned count,
			   enum reading *reading, struct error *err)
{
	for (unsigned i = 0; i < count && *reading == READ_RECORD; i++) {
		struct host_registers registers = { .ax = CALL_READ_FUNCTION,
						    .cx = pair(i, record->slot) };
		uint8_t block[NVRAM_BLOCK_SIZE] = { 0 };

		if (!host_bios(host, &registers, block, sizeof(block), err))
			return false;
		if (status_of(&registers) != STATUS_OK || !nvram_block_decode(record, block, NULL))
			*reading = READ_DAMAGE;
	}
	return true;
}

static bool read_slot(struct host *host, unsigned slot, struct nvram_record *record,
		      uint16_t *version, enum reading *reading, struct error *err)
{
	struct host_registers registers = { .ax = CALL_READ_SLOT, .cx = (uint16_t)slot };
	bool ok;

	*record = (struct nvram_record){ 0 };
	*reading = READ_NOTHING;
	if (!host_bios(host, &registers, NULL, 0, err))
		return false;
	switch (status_of(&registers)) {
	case STATUS_OK:
		break;
	case STATUS_BAD_SLOT:
	case STATUS_EMPTY_SLOT:
		return true;
	case STATUS_CORRUPT:
	case STATUS_INVALID:
		*reading = READ_DAMAGE;
		return true;
	default:
		return refusal(CALL_READ_SLOT, status_of(&registers), err);
	}

	*reading = READ_RECORD;
	*version = registers.bx;
	record->slot = slot;
	record->flags = registers.ax & UINT8_MAX;
	record->checksum = registers.cx;
	put_le(record->id, 2, registers.di);
	put_le(record->id + 2, 2, registers.si);
	ok = read_functions(host, record, high(registers.dx), reading, err);
	if (!ok || *reading != READ_RECORD)
		nvram_record_free(record);
	return ok;
}

bool nvram_read_slot(struct host *host, unsigned slot, struct nvram_record *record, bool *present,
		     struct error *err)
{
	enum reading reading;
	uint16_t version;

	if (!read_slot(host, slot, record, &version, &reading, err))
		return false;
	*present = reading == READ_RECORD;
	return true;
}

bool nvram_read(struct host *host, struct nvram_store *store, enum nvram_state *state,
		struct error *err)
{
	uint16_t version = 0;
	bool damaged = false;

	*store = (struct nvram_store){ 0 };
	for (unsigned slot = 0; slot < NVRAM_SLOTS; slot++) {
		struct nvram_record record;
		enum reading reading;

		if (!read_slot(host, slot, &record, &version, &reading, err)) {
			nvram_store_free(store);
			return error_prefix(err, "reading the record of slot %u", slot);
		}
		if (reading == READ_RECORD)
			*nvram_store_add(store) = record;
		damaged |= reading == READ_DAMAGE;
	}
	store->major = high(version);
	store->minor = (uint8_t)version;
	if (damaged)
		*state = NVRAM_CORRUPT;
	else
		*state = store->record_count > 0 ? NVRAM_VALID : NVRAM_BLANK;
	return true;
}

static bool call(struct host *host, struct host_registers registers, struct buffer *data,
		 struct error *err)
{
	uint16_t number = registers.ax;

	registers.cx = (uint16_t)data->size;
	if (!host_bios(host, &registers, data->data, data->size, err))
		return false;
	return status_of(&registers) == STATUS_OK || refusal(number, status_of(&registers), err);
}

static bool erase(struct host *host, const struct nvram_store *store, struct error *err)
{
	struct host_registers registers = { .ax = CALL_ERASE,
					    .bx = pair(store->major, store->minor) };

	return call(host, registers, &(struct buffer){ 0 }, err) || error_prefix(err, "erasing");
}

/* The slots that the BIOS has: up to the first that it calls bad. */
static bool count_slots(struct host *host, unsigned *count, struct error *err)
{
	for (*count = 0; *count < NVRAM_SLOTS; ++*count) {
		struct host_registers registers = { .ax = CALL_READ_SLOT, .cx = (uint16_t)*count };

		if (!host_bios(host, &registers, NULL, 0, err))
			return error_prefix(err, "counting the slots");
		if (status_of(&registers) == STATUS_BAD_SLOT)
			break;
	}
	return true;
}

/*
 * AMI's own code goes on to the last slot, so a BIOS may wait for that. A corrupt store may not
 * have told its slots, so a refusal only ends this, and reading back decides.
 */
static bool write_trailing_slots(struct host *host, unsigned slot, unsigned slot_count,
				 struct error *err)
{
	for (; slot < slot_count; slot++) {
		struct host_registers registers = { .ax = CALL_WRITE_SLOT };

		if (!host_bios(host, &registers, NULL, 0, err))
			return error_prefix(err, "writing slot %u", slot);
		if (status_of(&registers) != STATUS_OK)
			break;
	}
	return true;
}

/* D803h takes no slot number: the BIOS counts the calls, so a gap needs one too. */
static bool write_slots(struct host *host, const struct nvram_store *store, unsigned slot_count,
			const struct progress *progress, struct error *err)
{
	struct progress_state state = { .step = "writing the NVRAM",
					.total = store->record_count,
					.must_finish = true };
	unsigned slot = 0;

	for (; state.done < state.total; slot++) {
		const struct nvram_record *record = nvram_store_find(store, slot);
		struct buffer packed = { 0 };
		bool ok;

		progress_report(progress, &state);
		if (record) {
			nvram_record_pack(record, &packed);
			state.done++;
		}
		ok = call(host, (struct host_registers){ .ax = CALL_WRITE_SLOT }, &packed, err);
		buffer_free(&packed);
		if (!ok)
			return error_prefix(err, "writing slot %u", slot);
	}
	return write_trailing_slots(host, slot, slot_count, err);
}

/* An unreadable store is taken to hold no records: it is all that can be asked of a backup. */
static bool holds(struct host *host, const struct nvram_store *expected, struct error *err)
{
	struct nvram_store found;
	enum nvram_state state;
	int slot;

	if (!nvram_read(host, &found, &state, err))
		return false;
	slot = nvram_store_difference(expected, &found);
	nvram_store_free(&found);
	if (state == NVRAM_CORRUPT && expected->record_count > 0)
		return error_set(err, ERROR_FAILED,
				 "the NVRAM reads back as corrupt; check its battery");
	if (slot >= 0)
		return error_set(err, ERROR_FAILED,
				 "slot %d reads back differently from what was written; check the "
				 "NVRAM's battery",
				 slot);
	return true;
}

static bool replace(struct host *host, const struct nvram_store *store,
		    const struct progress *progress, struct error *err)
{
	unsigned slot_count;

	return count_slots(host, &slot_count, err) && erase(host, store, err) &&
	       write_slots(host, store, slot_count, progress, err) && holds(host, store, err);
}

static bool put_back(struct host *host, struct nvram_store old, const struct nvram_store *wanted,
		     const struct progress *progress, struct error *err)
{
	/* A store with no records tells no version, and the BIOS has just taken ours. */
	if (old.record_count == 0) {
		old.major = wanted->major;
		old.minor = wanted->minor;
	}
	return replace(host, &old, progress, err);
}

bool nvram_write(struct host *host, const struct nvram_store *wanted, const struct nvram_store *old,
		 const struct progress *progress, enum nvram_outcome *outcome, struct error *err)
{
	struct error cause;
	struct error second;

	*outcome = NVRAM_UNCHANGED;
	if (!nvram_store_check(wanted, err))
		return false;
	if (replace(host, wanted, progress, &cause)) {
		*outcome = NVRAM_WRITTEN;
		return true;
	}
	if (holds(host, old, NULL))
		return error_set(err, ERROR_FAILED, "%s. The NVRAM holds what it held before",
				 cause.message);
	if (put_back(host, *old, wanted, progress, &second))
		return error_set(err, ERROR_FAILED,
				 "%s. The old content was put back, and reads back right",
				 cause.message);
	*outcome = NVRAM_UNKNOWN;
	return error_set(err, ERROR_FAILED, "%s. The old content could not be put back either: %s",
			 cause.message, second.message);
}
