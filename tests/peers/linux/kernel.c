#include "kernel.h"

#include <stdlib.h>

#include "sim/machine.h"

#define ARENA_START 0x100000
#define ALIGNMENT 16U
#define SLOT_SHIFT 12
#define MAX_ISA_DEVICES 4

struct sim_machine *kernel_machine;
struct Scsi_Host *kernel_host;

static struct {
	unsigned line;
	irqreturn_t (*handler)(int irq, void *context);
	void *context;
} interrupt;

static struct eisa_device slots[SIM_SLOTS];
static struct device cards[MAX_ISA_DEVICES];

void panic(const char *message)
{
	fprintf(stderr, "panic: %s\n", message);
	exit(EXIT_FAILURE);
}

u8 inb(unsigned long port)
{
	return (u8)sim_in(kernel_machine, (uint16_t)port, 1);
}

u32 inl(unsigned long port)
{
	return sim_in(kernel_machine, (uint16_t)port, 4);
}

void outb(u8 value, unsigned long port)
{
	sim_out(kernel_machine, (uint16_t)port, 1, value);
}

void outl(u32 value, unsigned long port)
{
	sim_out(kernel_machine, (uint16_t)port, 4, value);
}

void mdelay(unsigned milliseconds)
{
	sim_advance(kernel_machine, milliseconds * UINT64_C(1000));
}

int request_irq(unsigned irq, irqreturn_t (*handler)(int irq, void *context), int flags,
		const char *name, void *context)
{
	(void)flags;
	(void)name;
	interrupt.line = irq;
	interrupt.handler = handler;
	interrupt.context = context;
	return 0;
}

void kernel_wait(const struct scsi_cmnd *command, unsigned seconds)
{
	uint64_t deadline = sim_now(kernel_machine) + seconds * UINT64_C(1000000);

	while (!command->done && sim_now(kernel_machine) < deadline) {
		if (sim_irq_pending(kernel_machine, interrupt.line))
			interrupt.handler((int)interrupt.line, interrupt.context);
		else
			sim_advance_to_event(kernel_machine, deadline);
	}
}

/* The second 8237 has channels 4 to 7. */
void set_dma_mode(unsigned channel, u8 mode)
{
	outb(mode | (channel & 3), channel < 4 ? 0x0B : 0xD6);
}

void enable_dma(unsigned channel)
{
	outb(channel & 3, channel < 4 ? 0x0A : 0xD4);
}

void *bus_alloc(size_t size, dma_addr_t *address)
{
	static dma_addr_t next = ARENA_START;
	void *memory = sim_memory(kernel_machine, next, (uint32_t)size);

	if (!memory)
		panic("out of memory");
	*address = next;
	next += ((dma_addr_t)size + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
	return memory;
}

dma_addr_t bus_address(const void *memory)
{
	return (dma_addr_t)((const u8 *)memory - sim_memory(kernel_machine, 0, 0));
}

static bool is_listed(const struct eisa_device_id *table, unsigned long base)
{
	uint8_t id[EISA_ID_BYTES];
	char text[EISA_ID_TEXT_SIZE];

	for (unsigned i = 0; i < EISA_ID_BYTES; i++)
		id[i] = inb(base + EISA_VENDOR_ID_OFFSET + i);
	eisa_id_format(id, text);
	while (*table->sig && strcmp(table->sig, text) != 0)
		table++;
	return *table->sig;
}

int eisa_driver_register(struct eisa_driver *driver)
{
	for (int slot = 1; slot < SIM_SLOTS; slot++) {
		slots[slot].slot = slot;
		slots[slot].base_addr = (unsigned long)slot << SLOT_SHIFT;
		if (is_listed(driver->id_table, slots[slot].base_addr))
			driver->driver.probe(&slots[slot].dev);
	}
	return 0;
}

void eisa_driver_unregister(struct eisa_driver *driver)
{
	for (int slot = 1; slot < SIM_SLOTS; slot++)
		if (slots[slot].dev.data)
			driver->driver.remove(&slots[slot].dev);
}

int isa_register_driver(struct isa_driver *driver, unsigned count)
{
	for (unsigned i = 0; i < count && i < MAX_ISA_DEVICES; i++)
		driver->match(&cards[i], i);
	return 0;
}

void isa_unregister_driver(struct isa_driver *driver)
{
	for (unsigned i = 0; i < MAX_ISA_DEVICES; i++)
		if (cards[i].data)
			driver->remove(&cards[i], i);
}

struct Scsi_Host *scsi_host_alloc(const struct scsi_host_template *template, size_t size)
{
	dma_addr_t address;
	struct Scsi_Host *host = bus_alloc(sizeof(*host) + size, &address);

	host->hostt = template;
	host->this_id = template->this_id;
	return host;
}

int scsi_add_host(struct Scsi_Host *host, struct device *device)
{
	(void)device;
	kernel_host = host;
	return 0;
}

void scsi_done(struct scsi_cmnd *command)
{
	command->done = true;
}
