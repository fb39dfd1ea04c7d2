#include "host/host.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/mem.h"
#include "base/text.h"
#include "host/int15.h"
#include "host/methods.h"

#define MEMORY_ALIGNMENT 16U
#define LOWEST_ADAPTER_PORT 0x100

static const struct host_methods *const all_methods[] = {
	&host_faulty_methods, &host_agent_methods, &host_local_methods,
	&host_floppy_methods, &host_sim_methods,
};

struct host *host_open(const char *spec, struct error *err)
{
	for (size_t i = 0; i < ARRAY_SIZE(all_methods); i++) {
		if (!all_methods[i]->matches(spec))
			continue;

		struct host *host = mem_alloc(1, sizeof(*host));

		host->methods = all_methods[i];
		if (host->methods->open(host, spec, err))
			return host;
		free(host);
		return NULL;
	}
	error_format(
		err, ERROR_INPUT,
		"\"%s\" names no machine; give demo, FILE.xml, FILE.img, serial:DEVICE[,BAUD], "
		"unix:PATH, tcp:HOST:PORT or local",
		spec);
	return NULL;
}

bool host_name_ports(struct host *host, const char *list, struct error *err)
{
	for (size_t length; *list++ == ','; list += length) {
		char word[16];
		uint32_t port = 0;

		length = strcspn(list, ",");
		text_format(word, sizeof(word), "%.*s", (int)length, list);
		if (!address_parse(word, ISA_PORTS - 1, &port) || port < LOWEST_ADAPTER_PORT ||
		    host->named_port_count == HOST_MAX_NAMED_PORTS) {
			error_format(err, ERROR_INPUT,
				     "a machine may be followed by the ports of up to %u ISA "
				     "adapters, as in local,0x330 or serial:/dev/ttyS0,0x330",
				     HOST_MAX_NAMED_PORTS);
			address_add_hint(err, word, ISA_PORTS - 1);
			return false;
		}
		host_note_port_text(host, word, ISA_PORTS - 1);
		host->named_ports[host->named_port_count++] = (uint16_t)port;
	}
	return true;
}

void host_note_hint(struct host *host, struct address_hint hint)
{
	for (size_t i = 0; i < host->warning_count; i++)
		if (strcmp(host->warnings[i].text, hint.text) == 0)
			return;
	if (*hint.text && host->warning_count < ARRAY_SIZE(host->warnings))
		host->warnings[host->warning_count++] = hint;
}

void host_note_port_text(struct host *host, const char *text, uint16_t max)
{
	host_note_hint(host, address_hex_hint(text, max));
}

const char *host_take_warning(struct host *host)
{
	if (host->warnings_taken < host->warning_count)
		return host->warnings[host->warnings_taken++].text;
	host->warnings_taken = host->warning_count = 0;
	return NULL;
}

void host_note_isa_port(struct host *host, uint16_t port)
{
	struct host_info *info = &host->info;

	if (info->isa_port_count >= HOST_MAX_NAMED_PORTS)
		return;
	for (size_t i = 0; i < info->isa_port_count; i++) {
		if (info->isa_ports[i] == port)
			return;
		host->named_ports[i] = info->isa_ports[i];
	}
	host->named_ports[info->isa_port_count++] = port;
	info->isa_ports = host->named_ports;
}

void host_close(struct host *host)
{
	if (host)
		host->methods->close(host);
	free(host);
}

const struct host_info *host_info(const struct host *host)
{
	return &host->info;
}

bool host_run(struct host *host, struct host_op *ops, size_t count, size_t *done, struct error *err)
{
	*done = 0;
	if (!host->info.has_ports || !host->methods->run)
		return error_set(err, ERROR_FAILED, "the ports of %s cannot be reached this way",
				 host->info.name);
	return host->methods->run(host, ops, count, done, &host->failure) ||
	       error_set(err, host->failure.kind, "%s", host->failure.message);
}

bool host_take_failure(struct host *host, struct error *err)
{
	const enum error_kind kind = host->failure.kind;

	host->failure.kind = ERROR_NONE;
	return kind == ERROR_NONE || error_set(err, kind, "%s", host->failure.message);
}

bool host_in(struct host *host, uint16_t port, uint8_t *value, struct error *err)
{
	struct host_op op = { .kind = HOST_IN, .width = 1, .port = port };
	size_t done;
	const bool ok = host_run(host, &op, 1, &done, err);

	*value = (uint8_t)op.result;
	return ok;
}

bool host_out(struct host *host, uint16_t port, uint8_t value, struct error *err)
{
	struct host_op op = { .kind = HOST_OUT, .width = 1, .port = port, .value = value };
	size_t done;

	return host_run(host, &op, 1, &done, err);
}

bool host_memory_left(struct host *host, uint32_t *size, struct error *err)
{
	if (!host->memory_size && host->methods->map_memory &&
	    !host->methods->map_memory(host, err))
		return false;
	*size = (host->memory_size - host->memory_reserved) & ~(MEMORY_ALIGNMENT - 1);
	return true;
}

bool host_reserve(struct host *host, uint32_t least, uint32_t want, uint32_t *address,
		  uint32_t *size, struct error *err)
{
	uint32_t left;

	if (!host_memory_left(host, &left, err))
		return false;
	if (left < least)
		return error_set(err, ERROR_FAILED,
				 "%s has %u bytes of bus-master memory left, and %u are needed",
				 host->info.name, left, least);
	*address = host->memory_address + host->memory_reserved;
	*size = MIN(want, left);
	host->memory_reserved += (*size + MEMORY_ALIGNMENT - 1) & ~(MEMORY_ALIGNMENT - 1);
	host->memory_users++;
	return true;
}

void host_release(struct host *host, uint32_t address, uint32_t size)
{
	const uint32_t offset = address - host->memory_address;

	if (host->memory_reserved - (offset + size) < MEMORY_ALIGNMENT)
		host->memory_reserved = offset;
	if (--host->memory_users == 0)
		host->memory_reserved = 0;
}

bool host_claim(struct host *host, uint16_t first, uint16_t count, struct error *err)
{
	return !host->methods->claim || host->methods->claim(host, first, count, err);
}

bool host_slot_id(struct host *host, unsigned slot, uint8_t id[EISA_ID_BYTES], bool *present,
		  struct error *err)
{
	*present = false;
	if (!host->info.eisa)
		return error_set(err, ERROR_REFUSED,
				 "%s is not an EISA machine, so its slots are not probed",
				 host->info.name);
	if (host->methods->slot_id)
		return host->methods->slot_id(host, slot, id, present, err);
	return host_probe_slot(host, slot, id, present, err);
}

bool host_probe_slot(struct host *host, unsigned slot, uint8_t id[EISA_ID_BYTES], bool *present,
		     struct error *err)
{
	/* Writing FFh first charges the bus, so that an empty slot reads back as absent. */
	const uint16_t port = SLOT_ID_PORT(slot);
	struct host_op ops[2 + EISA_ID_BYTES] = {
		{ .kind = HOST_OUT, .width = 1, .port = port, .value = 0xFF },
		{ .kind = HOST_POLL_WHILE,
		  .width = 1,
		  .port = port,
		  .mask = SLOT_NOT_READY_MASK,
		  .value = SLOT_NOT_READY,
		  .time_us = SLOT_READY_US },
	};
	size_t done;

	for (unsigned i = 0; i < EISA_ID_BYTES; i++)
		ops[2 + i] = (struct host_op){ .kind = HOST_IN,
					       .width = 1,
					       .port = (uint16_t)(port + i) };
	if (!host_run(host, ops, ARRAY_SIZE(ops), &done, err))
		return false;
	for (unsigned i = 0; i < EISA_ID_BYTES; i++)
		id[i] = (uint8_t)ops[2 + i].result;
	*present = done == ARRAY_SIZE(ops) && SLOT_GIVES_ID(id[0]);
	return true;
}

bool host_bios(struct host *host, struct host_registers *registers, uint8_t *data, size_t size,
	       struct error *err)
{
	if (!host->info.has_bios || !host->methods->bios)
		return error_set(err, ERROR_FAILED, "the BIOS of %s cannot be reached this way",
				 host->info.name);
	return host->methods->bios(host, registers, data, size, err);
}

uint64_t host_now(struct host *host)
{
	return host->methods->now ? host->methods->now(host) : clock_now_us();
}

void host_sleep(struct host *host, uint64_t microseconds)
{
	if (host->methods->sleep)
		host->methods->sleep(host, microseconds);
	else
		clock_sleep_us(microseconds);
}
