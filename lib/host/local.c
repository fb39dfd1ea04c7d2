/*
 * The machine that we run on, under Linux (docs/local.md): `local[:ROOT][,PORT...]`. Ports go
 * through /dev/port, a byte at a time, which every board that we drive accepts.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/lock.h"
#include "base/text.h"
#include "host/int15.h"
#include "host/kernel.h"
#include "host/methods.h"

#define PREFIX "local"
#define POLL_BUSY_US 1000 /* after which a poll sleeps between reads */
#define POLL_SLEEP_US 200

enum {
	DMA1_MASK = 0x0A,
	DMA1_MODE = 0x0B,
	DMA2_MASK = 0xD4,
	DMA2_MODE = 0xD6,
	DMA_CHANNELS = 4, /* of each controller */
};

struct port_range {
	uint16_t first, count;
};

struct local {
	char *root;
	char *key;
	bool in_sysfs;
	int ports; /* /dev/port */
	uint8_t *memory;
	struct lock *lock;
	struct port_range *claimed;
	size_t claimed_count;
};

static bool local_matches(const char *spec)
{
	return text_starts_with(spec, PREFIX) && strchr(":,", spec[strlen(PREFIX)]);
}

static int open_device(const struct local *local, const char *name, int flags)
{
	char path[PATH_MAX];

	text_format(path, sizeof(path), "%s/dev/%s", local->root, name);
	return open(path, flags | O_CLOEXEC);
}

/* Only a PC has a ROM at that address. */
static bool rom_says_eisa(const struct local *local)
{
#if !defined(__i386__) && !defined(__x86_64__)
	if (!*local->root)
		return false;
#endif
	const int fd = open_device(local, "mem", O_RDONLY);
	char signature[sizeof(EISA_SIGNATURE)] = "";

	if (fd < 0)
		return false;

	const bool ok = file_read_at(fd, signature, sizeof(signature) - 1, EISA_SIGNATURE_ADDRESS);

	close(fd);
	return ok && strcmp(signature, EISA_SIGNATURE) == 0;
}

static void local_close(struct host *host)
{
	struct local *local = host->state;

	if (local->memory)
		munmap(local->memory, host->memory_size);
	if (local->ports >= 0)
		close(local->ports);
	lock_release(local->lock);
	free(local->claimed);
	free(local->root);
	free(local->key);
	free(local);
}

static bool read_spec(struct host *host, const char *spec, struct error *err)
{
	struct local *local = host->state;
	const char *rest = spec + strlen(PREFIX) + (spec[strlen(PREFIX)] == ':');
	const size_t length = strcspn(rest, ",");

	local->root = mem_strndup(rest, length);
	return host_name_ports(host, rest + length, err);
}

static bool survey(struct host *host, struct error *err)
{
	struct local *local = host->state;
	char name[HOST_NAME_MAX + 1] = "";
	uint8_t id[EISA_ID_BYTES];

	for (unsigned slot = 0; slot < HOST_SLOTS; slot++)
		local->in_sysfs |= kernel_slot_id(local->root, slot, id);
	gethostname(name, sizeof(name) - 1);
	local->key = mem_printf(PREFIX ":%s%s", name, local->root);
	host->info.name = PREFIX;
	host->info.key = local->key;
	host->info.eisa = local->in_sysfs || rom_says_eisa(local);
	host->info.has_ports = true;
	host->info.kernel_scsi = !*local->root;
	host->info.isa_ports = host->named_ports;
	host->info.isa_port_count = host->named_port_count;
	if (host->info.eisa || host->info.isa_port_count || kernel_has_scsi_device(local->root))
		return true;
	return error_set(err, ERROR_FAILED,
			 "this computer has no EISA bus and no SCSI device%s; try `-M demo` for a "
			 "simulated machine, or `ecu floppy` to reach a real one (a drive "
			 "that fails the kernel's probe gets no /dev/sg node)",
			 geteuid() == 0 ? "" : " that can be seen without root");
}

static bool local_open(struct host *host, const char *spec, struct error *err)
{
	struct local *local = mem_alloc(1, sizeof(*local));

	host->state = local;
	local->ports = -1;
	if (read_spec(host, spec, err) && survey(host, err))
		return true;
	local_close(host);
	return false;
}

/* Not taken at the start, so that two programs can work on two drives through the kernel. */
static bool take_lock(struct local *local, struct error *err)
{
	if (!local->lock)
		local->lock = lock_take_named(local->key, "this computer's bus", err);
	return local->lock != NULL;
}

static bool is_ata(uint16_t first, uint16_t count)
{
	static const struct port_range ata[] = {
		{ 0x1F0, 8 }, { 0x170, 8 }, { 0x3F6, 1 }, { 0x376, 1 }
	};

	for (size_t i = 0; i < ARRAY_SIZE(ata); i++)
		if (first < ata[i].first + ata[i].count && first + count > ata[i].first)
			return true;
	return false;
}

static bool check_reach(const struct host *host, uint16_t first, uint16_t count, struct error *err)
{
	if (is_ata(first, count))
		return error_set(err, ERROR_REFUSED,
				 "port %Xh is an ATA port, which is never used under Linux", first);
	if (first + count > ISA_PORTS && !host->info.eisa)
		return error_set(err, ERROR_REFUSED,
				 "this computer is not known to be EISA, so port %Xh is left alone",
				 first);
	return true;
}

static bool local_claim(struct host *host, uint16_t first, uint16_t count, struct error *err)
{
	struct local *local = host->state;

	for (size_t i = 0; i < local->claimed_count; i++)
		if (first >= local->claimed[i].first &&
		    first + count <= local->claimed[i].first + local->claimed[i].count)
			return true;
	if (!check_reach(host, first, count, err) ||
	    !kernel_check_ports(local->root, first, count, err) || !take_lock(local, err))
		return false;
	*ARRAY_APPEND(local->claimed, local->claimed_count) = (struct port_range){ first, count };
	return true;
}

/* A slot's registers can be read behind a driver's back; an ISA board's give up data when read. */
static bool check_op(struct host *host, const struct host_op *op, struct error *err)
{
	const struct local *local = host->state;

	if (op->kind == HOST_DELAY)
		return true;
	if (op->kind == HOST_READ || op->kind == HOST_WRITE) {
		const uint32_t offset = op->address - host->memory_address;

		return (local->memory && offset <= host->memory_size &&
			op->size <= host->memory_size - offset) ||
		       error_set(err, ERROR_FAILED, "memory at %Xh is outside the reserved window",
				 op->address);
	}
	if (op->kind != HOST_OUT && op->port >= ISA_PORTS)
		return check_reach(host, op->port, op->width, err);
	if (op->kind == HOST_OUT && (op->port == DMA1_MASK || op->port == DMA1_MODE))
		return kernel_check_dma(local->root, op->value % DMA_CHANNELS, err);
	if (op->kind == HOST_OUT && (op->port == DMA2_MASK || op->port == DMA2_MODE))
		return kernel_check_dma(local->root, DMA_CHANNELS + op->value % DMA_CHANNELS, err);
	return local_claim(host, op->port, op->width, err);
}

static bool read_port(const struct local *local, struct host_op *op)
{
	uint8_t bytes[sizeof(op->result)] = { 0 };
	const bool ok = file_read_at(local->ports, bytes, op->width, op->port);

	op->result = get_le(bytes, op->width);
	return ok;
}

static bool poll_port(struct host *host, struct host_op *op, bool *ran_out)
{
	const uint64_t start = clock_now_us();

	for (;;) {
		const uint64_t elapsed = clock_now_us() - start;

		if (!read_port(host->state, op))
			return false;
		*ran_out = ((op->result & op->mask) == op->value) != (op->kind == HOST_POLL_UNTIL);
		if (!*ran_out || elapsed >= op->time_us)
			return true;
		if (elapsed > POLL_BUSY_US)
			host_sleep(host, POLL_SLEEP_US);
	}
}

static void move_memory(const struct host *host, const struct host_op *op)
{
	const struct local *local = host->state;
	uint8_t *window = local->memory + (op->address - host->memory_address);

	if (op->kind == HOST_READ)
		memcpy(op->to, window, op->size);
	else if (op->from)
		memcpy(window, op->from, op->size);
	else
		memset(window, 0, op->size);
}

/* Sets errno if it fails. */
static bool perform(struct host *host, struct host_op *op, bool *ran_out)
{
	const struct local *local = host->state;
	uint8_t bytes[sizeof(op->value)];
	bool ok = true;

	switch (op->kind) {
	case HOST_IN:
		return read_port(local, op);
	case HOST_OUT:
		put_le(bytes, op->width, op->value);
		return file_write_at(local->ports, bytes, op->width, op->port);
	case HOST_POLL_UNTIL:
	case HOST_POLL_WHILE:
		return poll_port(host, op, ran_out);
	case HOST_IN_BLOCK:
		for (uint32_t at = 0; ok && at + op->width <= op->size; at += op->width)
			ok = file_read_at(local->ports, (uint8_t *)op->to + at, op->width,
					  op->port);
		return ok;
	case HOST_DELAY:
		host_sleep(host, op->time_us);
		return true;
	default:
		move_memory(host, op);
		return true;
	}
}

static bool cannot_open(const char *name, struct error *err)
{
	return error_set(
		err, ERROR_FAILED,
		"cannot use /dev/%s: %s; it takes root, and a kernel that is not locked down", name,
		strerror(errno));
}

static bool local_run(struct host *host, struct host_op *ops, size_t count, size_t *done,
		      struct error *err)
{
	struct local *local = host->state;
	bool ran_out = false;

	for (size_t i = 0; i < count; i++)
		if (!check_op(host, &ops[i], err))
			return false;
	if (local->ports < 0)
		local->ports = open_device(local, "port", O_RDWR);
	if (local->ports < 0)
		return cannot_open("port", err);
	for (; *done < count && !ran_out; *done += !ran_out)
		if (!perform(host, &ops[*done], &ran_out))
			return cannot_open("port", err);
	return true;
}

static bool local_slot_id(struct host *host, unsigned slot, uint8_t id[EISA_ID_BYTES],
			  bool *present, struct error *err)
{
	const struct local *local = host->state;
	struct host_op read = { .kind = HOST_IN, .width = 4, .port = SLOT_ID_PORT(slot) };
	size_t done = 0;

	*present = kernel_slot_id(local->root, slot, id);
	if (*present || (local->in_sysfs && slot <= KERNEL_LAST_SLOT))
		return true;
	if (kernel_check_ports(local->root, read.port, EISA_ID_BYTES, NULL))
		return host_probe_slot(host, slot, id, present, err);
	/* The slot may be a driver's, so the write that starts a probe is left out. */
	if (!local_run(host, &read, 1, &done, err))
		return local->in_sysfs;
	put_le(id, EISA_ID_BYTES, read.result);
	*present = SLOT_GIVES_ID(id[0]);
	return true;
}

/* A reserved range need not have RAM behind it. */
static bool holds_patterns(volatile uint8_t *memory, uint32_t size)
{
	for (uint32_t flip = 0; flip <= UINT8_MAX; flip += UINT8_MAX) {
		for (uint32_t i = 0; i < size; i++)
			memory[i] = (uint8_t)(i ^ i >> 8 ^ i >> 16 ^ flip);
		for (uint32_t i = 0; i < size; i++)
			if (memory[i] != (uint8_t)(i ^ i >> 8 ^ i >> 16 ^ flip))
				return false;
	}
	return true;
}

static bool local_map_memory(struct host *host, struct error *err)
{
	struct local *local = host->state;
	uint32_t address;
	uint32_t size;

	if (!kernel_find_window(local->root, &address, &size, err) || !take_lock(local, err))
		return false;

	const int fd = open_device(local, "mem", O_RDWR | O_SYNC);
	void *memory = fd < 0 ? MAP_FAILED
			      : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, address);
	const bool mapped = memory != MAP_FAILED || cannot_open("mem", err);

	if (fd >= 0)
		close(fd);
	if (!mapped)
		return false;
	if (!holds_patterns(memory, size)) {
		munmap(memory, size);
		return error_set(err, ERROR_FAILED,
				 "the reserved window at %Xh is not sound RAM; reserve another "
				 "address with memmap=",
				 address);
	}
	local->memory = memory;
	host->memory_address = address;
	host->memory_size = size;
	return true;
}

const struct host_methods host_local_methods = {
	.matches = local_matches,
	.open = local_open,
	.close = local_close,
	.run = local_run,
	.map_memory = local_map_memory,
	.claim = local_claim,
	.slot_id = local_slot_id,
};
