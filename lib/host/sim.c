/* A simulated machine: a machine file, or the demo that is built in. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/builtin.h"
#include "base/bytes.h"
#include "base/file.h"
#include "base/text.h"
#include "host/methods.h"
#include "sim/machine.h"

#define DEMO "demo"
#define DEMO_MACHINE "demo/demo.xml"
#define WINDOW_START (UINT32_C(1) << 20)
#define WINDOW_MAX_KIB (UINT32_C(15) * 1024)

struct sim_host {
	struct sim_machine *machine;
	struct host_board boards[SIM_SLOTS];
	struct host_board isa_boards[SIM_MAX_ISA_ADAPTERS];
};

static bool matches(const char *spec)
{
	return strcmp(spec, DEMO) == 0 || text_ends_with(spec, ".xml");
}

/* A disk's image is the user's from the first time on. */
static bool is_current(const char *path, const struct builtin *file)
{
	struct buffer content = { 0 };
	bool same;

	if (text_ends_with(path, ".img"))
		return file_exists(path);
	same = file_read(path, file->size, &content, NULL) && content.size == file->size &&
	       memcmp(content.data, file->data, file->size) == 0;

	buffer_free(&content);
	return same;
}

/* The demo's files are put where the user can get at them, and its state goes beside them. */
static bool unpack_demo(struct error *err)
{
	char *folder = file_user_data(DEMO);
	bool ok = file_make_directory(folder, err);

	for (const struct builtin *file = NULL; ok && (file = builtin_next(DEMO "/", file));) {
		char *path = file_user_data(file->name);

		ok = is_current(path, file) || file_write(path, file->data, file->size, err);
		free(path);
	}
	free(folder);
	return ok || error_prefix(err, "the demo machine needs a folder of its own, which "
				       "XDG_DATA_HOME can move");
}

static struct sim_machine *open_demo(struct error *err)
{
	char *path = file_user_data(DEMO_MACHINE);
	struct sim_machine *machine = unpack_demo(err) ? sim_open(path, err) : NULL;

	free(path);
	return machine;
}

static void copy_bus(struct host_board *board, const struct sim_bus *bus)
{
	board->cable = bus->cable;
	board->drives = bus->drives;
	board->disks = bus->disks;
	board->removable = bus->removable;
	board->stopped = bus->stopped;
}

static bool open_machine(struct host *host, const char *spec, struct error *err)
{
	struct sim_machine *machine =
		strcmp(spec, DEMO) == 0 ? open_demo(err) : sim_open(spec, err);
	const struct sim_info *info;
	struct sim_host *sim;

	if (!machine)
		return false;
	info = sim_info(machine);
	host->state = sim = mem_alloc(1, sizeof(*sim));
	sim->machine = machine;
	host->memory_address = WINDOW_START;
	host->memory_size = MIN(info->extended_kib, WINDOW_MAX_KIB) * 1024;
	host->info = (struct host_info){
		.name = info->name,
		.key = strcmp(spec, DEMO) == 0 ? DEMO : info->path,
		.simulated = true,
		.nvram_in_state = info->nvram_in_state,
		.eisa = info->eisa,
		.has_ports = true,
		.has_bios = true,
		.ata_ports = true,
		.base_kib = info->base_kib,
		.extended_kib = info->extended_kib,
		.boards = sim->boards,
		.isa_boards = sim->isa_boards,
		.isa_ports = info->isa_ports,
		.isa_port_count = info->isa_port_count,
		.isa_irqs = info->isa_irqs,
		.isa_dmas = info->isa_dmas,
	};
	for (unsigned slot = 0; slot < SIM_SLOTS; slot++) {
		struct host_board *board = &sim->boards[host->info.board_count];

		board->slot = slot;
		board->file_prefix = info->file_prefixes[slot];
		copy_bus(board, &info->buses[slot]);
		text_copy(board->id, sizeof(board->id), info->boards[slot]);
		host->info.board_count += *board->id != '\0';
	}
	for (size_t i = 0; i < info->isa_port_count; i++) {
		struct host_board *board = &sim->isa_boards[host->info.isa_board_count];

		board->port = info->isa_ports[i];
		copy_bus(board, &info->isa_buses[i]);
		host->info.isa_board_count += board->cable != 0;
	}
	for (size_t i = 0; i < info->port_hint_count; i++)
		host_note_hint(host, info->port_hints[i]);
	return true;
}

static struct sim_machine *machine_of(const struct host *host)
{
	return ((const struct sim_host *)host->state)->machine;
}

static void close_machine(struct host *host)
{
	sim_close(machine_of(host));
	free(host->state);
}

/* Nothing can change between two of the machine's events, so the clock leaps over the rest. */
static bool poll_port(struct sim_machine *machine, struct host_op *op)
{
	uint64_t deadline = sim_now(machine) + op->time_us;

	for (;;) {
		op->result = sim_in(machine, op->port, op->width);
		if (((op->result & op->mask) == op->value) == (op->kind == HOST_POLL_UNTIL))
			return true;
		if (sim_now(machine) >= deadline)
			return false;
		sim_advance_to_event(machine, deadline);
	}
}

static bool move_memory(struct host *host, const struct host_op *op, struct error *err)
{
	uint32_t offset = op->address - host->memory_address;
	uint8_t *memory = sim_memory(machine_of(host), op->address, op->size);

	if (offset > host->memory_size || op->size > host->memory_size - offset)
		return error_set(err, ERROR_FAILED,
				 "%" PRIu32 " bytes at %" PRIX32 "h are not in bus-master memory",
				 op->size, op->address);
	if (op->size > 0 && op->kind == HOST_READ)
		memcpy(op->to, memory, op->size);
	else if (op->from)
		memcpy(memory, op->from, op->size);
	else
		memset(memory, 0, op->size);
	return true;
}

static bool run(struct host *host, struct host_op *ops, size_t count, size_t *done,
		struct error *err)
{
	struct sim_machine *machine = machine_of(host);

	for (*done = 0; *done < count && sim_check(machine, err); ++*done) {
		struct host_op *op = &ops[*done];

		switch (op->kind) {
		case HOST_IN:
			op->result = sim_in(machine, op->port, op->width);
			break;
		case HOST_OUT:
			sim_out(machine, op->port, op->width, op->value);
			break;
		case HOST_POLL_UNTIL:
		case HOST_POLL_WHILE:
			if (!poll_port(machine, op))
				return sim_check(machine, err);
			break;
		case HOST_DELAY:
			sim_advance(machine, op->time_us);
			break;
		case HOST_IN_BLOCK:
			for (uint32_t at = 0; at + op->width <= op->size; at += op->width)
				put_le((uint8_t *)op->to + at, op->width,
				       sim_in(machine, op->port, op->width));
			break;
		case HOST_READ:
		case HOST_WRITE:
			if (!move_memory(host, op, err))
				return false;
			break;
		}
	}
	return sim_check(machine, err);
}

static bool bios(struct host *host, struct host_registers *registers, uint8_t *data, size_t size,
		 struct error *err)
{
	struct sim_registers cpu = { registers->ax, registers->bx, registers->cx,   registers->dx,
				     registers->si, registers->di, registers->carry };

	if (!sim_check(machine_of(host), err))
		return false;
	sim_int15(machine_of(host), &cpu, data, size);
	*registers = (struct host_registers){ cpu.ax, cpu.bx, cpu.cx,	cpu.dx,
					      cpu.si, cpu.di, cpu.carry };
	return sim_check(machine_of(host), err);
}

static uint64_t now(struct host *host)
{
	return sim_now(machine_of(host));
}

static void pass_time(struct host *host, uint64_t microseconds)
{
	sim_advance(machine_of(host), microseconds);
}

const struct host_methods host_sim_methods = {
	.matches = matches,
	.open = open_machine,
	.close = close_machine,
	.run = run,
	.bios = bios,
	.now = now,
	.sleep = pass_time,
};
