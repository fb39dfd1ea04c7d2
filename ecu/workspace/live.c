#include "ecu/workspace/live.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "aha/resident.h"
#include "host/int15.h"

#define CONTROL_OFFSET 4 /* from the ID */
#define CONTROL_ENABLE 0x01
#define NOT_SLOT_SPECIFIC 0x300 /* with either address bit set, a port is an ISA card's alias */
#define OPTION_ROMS_FIRST 0xC0000U
#define OPTION_ROMS_END 0xF0000U

static void add_writes(struct live *live, const struct nvram_record *record)
{
	for (size_t i = 0; i < record->function_count; i++) {
		const struct nvram_function *function = &record->functions[i];

		for (size_t j = 0; j < function->write_count && !function->disabled; j++) {
			const struct nvram_write *write = &function->writes[j];

			if (write->port >> SLOT_SHIFT != record->slot ||
			    write->port & NOT_SLOT_SPECIFIC)
				live->skipped++;
			else
				*ARRAY_APPEND(live->writes, live->write_count) = *write;
		}
	}
	if (record->flags & NVRAM_SLOT_CAN_DISABLE)
		*ARRAY_APPEND(live->writes, live->write_count) =
			(struct nvram_write){ .port = SLOT_ID_PORT(record->slot) + CONTROL_OFFSET,
					      .width = 1,
					      .value = CONTROL_ENABLE };
}

static bool refuse_move(unsigned slot, uint32_t address, struct error *err)
{
	return error_set(err, ERROR_REFUSED,
			 "the board in slot %u has a resident BIOS at %05" PRIX32
			 "h, and the draft "
			 "would move it or switch it off, which could crash the machine; keep that "
			 "address in the draft, or use `ecu save` and restart. Nothing was changed",
			 slot, address);
}

/* A CFG file gives the register as it is before the BIOS runs, and may write it in a wider port. */
static bool keep_adapter_bios(struct host *host, unsigned slot, struct live *live,
			      struct error *err)
{
	struct resident_bios bios;

	if (!resident_read(host, slot, &bios, err))
		return false;
	live->bios_address = bios.address;
	for (size_t i = 0; i < live->write_count && bios.own_bits; i++) {
		struct nvram_write *write = &live->writes[i];

		if (bios.port < write->port || bios.port >= write->port + write->width)
			continue;

		const unsigned shift = (unsigned)(bios.port - write->port) * CHAR_BIT;
		const uint32_t value = (bios.value & write->mask >> shift) | write->value >> shift;

		if ((value ^ bios.value) & bios.place_bits)
			return refuse_move(slot, bios.address, err);
		write->masked = true;
		write->mask |= (uint32_t)bios.own_bits << shift;
		write->value &= ~((uint32_t)bios.own_bits << shift);
	}
	return true;
}

static bool has_memory_at(const struct nvram_record *record, uint32_t address)
{
	for (size_t i = 0; i < record->function_count; i++) {
		const struct nvram_function *function = &record->functions[i];

		for (size_t j = 0; j < function->memory_count && !function->disabled; j++)
			if (function->memory[j].address == address)
				return true;
	}
	return false;
}

/* The address of an option ROM that `stored` has and `draft` has not; 0 if there is none. */
static uint32_t find_moved_rom(const struct nvram_record *stored, const struct nvram_record *draft)
{
	for (size_t i = 0; i < stored->function_count; i++) {
		const struct nvram_function *function = &stored->functions[i];

		for (size_t j = 0; j < function->memory_count && !function->disabled; j++) {
			const struct nvram_memory *memory = &function->memory[j];

			if (!memory->writable && memory->address >= OPTION_ROMS_FIRST &&
			    memory->address < OPTION_ROMS_END &&
			    !has_memory_at(draft, memory->address))
				return memory->address;
		}
	}
	return 0;
}

/* Another board's registers mean nothing to us, but its stored record says what POST mapped. */
static bool keep_other_bios(const struct workspace *workspace, struct host *host,
			    const struct nvram_record *draft, struct error *err)
{
	struct nvram_record stored;
	uint32_t moved;
	bool present;

	if (workspace_slot(workspace, draft->slot).state != SLOT_CHANGED)
		return true;
	if (!nvram_read_slot(host, draft->slot, &stored, &present, err))
		return false;
	moved = find_moved_rom(&stored, draft);
	nvram_record_free(&stored);
	return !moved || refuse_move(draft->slot, moved, err);
}

static bool claim_ports(struct host *host, const struct live *live, struct error *err)
{
	for (size_t i = 0; i < live->write_count; i++)
		if (!host_claim(host, live->writes[i].port, live->writes[i].width, err))
			return false;
	return true;
}

bool live_prepare(const struct workspace *workspace, struct host *host, unsigned slot,
		  struct live *live, struct error *err)
{
	const struct plan_board *board = workspace_board(workspace, slot, true, err);
	struct nvram_record record;
	enum aha_model model;
	bool ok;

	*live = (struct live){ 0 };
	if (!board || !workspace_solved(workspace, err))
		return false;
	if (!host_info(host)->has_ports)
		return error_set(err, ERROR_REFUSED,
				 "a floppy reaches no registers; use `ecu save`, or a cable");
	if (slot == 0 || strcmp(workspace_slot(workspace, slot).present_id, board->id) != 0)
		return error_set(
			err, ERROR_REFUSED,
			"slot %u is not an expansion board that answers as %s, so only POST "
			"may set it; use `ecu save`",
			slot, board->id);
	if (!plan_record(workspace_plan(workspace), slot, &record, err))
		return false;
	add_writes(live, &record);
	ok = claim_ports(host, live, err) &&
	     (aha_model_of_id(board->id, &model) ? keep_adapter_bios(host, slot, live, err)
						 : keep_other_bios(workspace, host, &record, err));
	nvram_record_free(&record);
	return ok;
}

static bool access_port(struct host *host, enum host_op_kind kind, const struct nvram_write *write,
			uint32_t *value, struct error *err)
{
	struct host_op op = { kind, write->width, write->port, .value = *value };
	size_t done;
	const bool ok = host_run(host, &op, 1, &done, err);

	if (kind == HOST_IN)
		*value = op.result;
	return ok;
}

bool live_commit(struct host *host, struct live *live, struct error *err)
{
	for (size_t i = 0; i < live->write_count; i++) {
		const struct nvram_write *write = &live->writes[i];
		uint32_t value = 0;
		uint32_t found = 0;

		if (write->masked && !access_port(host, HOST_IN, write, &value, err))
			return false;
		value = (value & write->mask) | write->value;
		if (!access_port(host, HOST_OUT, write, &value, err) ||
		    !access_port(host, HOST_IN, write, &found, err))
			return false;
		live->unverified += found != value;
	}
	return true;
}

void live_free(struct live *live)
{
	free(live->writes);
}
