#include "sim/machine.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/file.h"
#include "base/lock.h"
#include "base/text.h"
#include "sim/parts.h"

#define FILE_LIMIT SIM_MIB
#define SUFFIX ".xml"

static void take_apart(struct sim_machine *machine)
{
	struct sim_parts *parts = machine->parts;

	if (!parts)
		return;
	/* The drives go first: losing power is not the same to them as an abort. */
	for (size_t i = 0; i < parts->cable_count; i++) {
		for (size_t id = 0; id < DRIVE_IDS; id++) {
			drive_free(parts->cables[i].drives[id], parts->chassis.clock.now);
			parts->cables[i].drives[id] = NULL;
		}
	}
	for (size_t i = 0; i < parts->adapter_count; i++)
		sim_adapter_stop(&parts->adapters[i]);
	sim_store_clear(&parts->store);
	machine->earlier_us += parts->chassis.clock.now;
	free(parts);
	machine->parts = NULL;
}

static bool assemble(struct sim_machine *machine, const char *state, struct error *err)
{
	take_apart(machine);
	machine->parts = mem_alloc(1, sizeof(*machine->parts));
	machine->parts->chassis.state = state;
	return sim_file_read(machine, err);
}

/* Fresh zeros at the same address, which cost nothing until they are touched. */
static bool clear_memory(struct sim_machine *machine, struct error *err)
{
	void *memory = mmap(machine->memory, machine->memory_size, PROT_READ | PROT_WRITE,
			    MAP_PRIVATE | MAP_ANONYMOUS | (machine->memory ? MAP_FIXED : 0), -1, 0);

	if (memory == MAP_FAILED)
		return error_errno(err, ERROR_FAILED, "there is no room for the memory of %s",
				   machine->name);
	machine->memory = memory;
	return true;
}

void sim_power_cycle(struct sim_machine *machine)
{
	struct error err;
	bool ok = assemble(machine, machine->state, &err) && clear_memory(machine, &err);
	struct sim_parts *parts = machine->parts;

	parts->chassis.memory = machine->memory;
	if (!ok) {
		parts->chassis.trouble = err;
		return;
	}
	parts->chassis.powered = true;
	sim_store_power_on(&parts->store);
	machine->info.nvram_in_state = parts->store.remembered;
	sim_set_jumpers(machine);
	for (size_t i = 0; i < parts->adapter_count; i++)
		sim_adapter_power_on(&parts->adapters[i]);
	sim_post(machine);
	parts->chassis.dice.rolling = true;
}

static char *choose_name(const xmlDoc *doc, const char *path)
{
	const char *given = xml_attribute(xmlDocGetRootElement(doc), "name");
	char *name = text_printable(given && *given ? given : file_name(path));

	if (!given && text_ends_with(name, SUFFIX) && strlen(name) > strlen(SUFFIX))
		name[strlen(name) - strlen(SUFFIX)] = '\0';
	return name;
}

/* The whole file is checked first, so that a bad one leaves nothing behind. */
static bool switch_on(struct sim_machine *machine, struct error *err)
{
	if (!assemble(machine, NULL, err))
		return false;
	machine->memory_size = machine->parts->chassis.memory_size;
	machine->lock = sim_state_open(machine->state, machine->name, err);
	if (!machine->lock)
		return false;
	sim_power_cycle(machine);
	return sim_check(machine, err);
}

struct sim_machine *sim_open_data(const char *path, const uint8_t *data, size_t size,
				  struct error *err)
{
	xmlDoc *doc = xml_parse(data, size, path, "machine", err);
	struct sim_machine *machine;

	if (!doc)
		return NULL;
	machine = mem_alloc(1, sizeof(*machine));
	machine->doc = doc;
	machine->name = choose_name(doc, path);
	machine->path = file_absolute(path);
	machine->folder = file_parent(machine->path);
	machine->state = mem_printf("%s.state", machine->path);
	if (switch_on(machine, err))
		return machine;
	sim_close(machine);
	return NULL;
}

struct sim_machine *sim_open(const char *path, struct error *err)
{
	struct buffer data = { 0 };
	struct sim_machine *machine = NULL;

	if (file_read(path, FILE_LIMIT, &data, err))
		machine = sim_open_data(path, data.data, data.size, err);
	buffer_free(&data);
	return machine;
}

void sim_close(struct sim_machine *machine)
{
	if (!machine)
		return;
	take_apart(machine);
	if (machine->memory)
		munmap(machine->memory, machine->memory_size);
	lock_release(machine->lock);
	xmlFreeDoc(machine->doc);
	free(machine->name);
	free(machine->path);
	free(machine->folder);
	free(machine->state);
	free(machine);
}

const struct sim_info *sim_info(const struct sim_machine *machine)
{
	return &machine->info;
}

uint8_t *sim_memory(struct sim_machine *machine, uint32_t address, uint32_t size)
{
	return sim_chassis_memory(&machine->parts->chassis, address, size);
}

bool sim_irq_pending(const struct sim_machine *machine, unsigned irq)
{
	for (size_t i = 0; i < machine->parts->adapter_count; i++)
		if (irq != 0 && sim_adapter_irq(&machine->parts->adapters[i]) == irq)
			return sim_powered(machine);
	return false;
}

uint64_t sim_now(const struct sim_machine *machine)
{
	return machine->earlier_us + machine->parts->chassis.clock.now;
}

void sim_advance(struct sim_machine *machine, uint64_t microseconds)
{
	if (sim_powered(machine))
		sim_clock_run(&machine->parts->chassis.clock, microseconds);
	else
		machine->earlier_us += microseconds;
}

void sim_advance_to_event(struct sim_machine *machine, uint64_t deadline)
{
	const struct sim_timer *next = machine->parts->chassis.clock.timers;

	if (next && sim_powered(machine))
		deadline = MIN(deadline, machine->earlier_us + next->due);
	if (deadline >= sim_now(machine))
		sim_advance(machine, deadline - sim_now(machine));
}

bool sim_check(const struct sim_machine *machine, struct error *err)
{
	const struct error *trouble = &machine->parts->chassis.trouble;

	return trouble->kind == ERROR_NONE || error_set(err, trouble->kind, "%s", trouble->message);
}

bool sim_powered(const struct sim_machine *machine)
{
	return machine->parts->chassis.powered;
}
