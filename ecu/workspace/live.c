#include "ecu/workspace/live.h"

#include <stdlib.h>
#include <string.h>

#include "host/int15.h"

#define CONTROL_OFFSET 4 /* from the ID */
#define CONTROL_ENABLE 0x01
#define NOT_SLOT_SPECIFIC 0x300 /* with either address bit set, a port is an ISA card's alias */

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

bool live_prepare(const struct workspace *workspace, struct host *host, unsigned slot,
		  struct live *live, struct error *err)
{
	const struct plan_board *board = workspace_board(workspace, slot, true, err);
	struct nvram_record record;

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
	nvram_record_free(&record);
	for (size_t i = 0; i < live->write_count; i++)
		if (!host_claim(host, live->writes[i].port, live->writes[i].width, err))
			return false;
	return true;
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
