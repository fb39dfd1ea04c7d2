/* A machine whose agent is at the end of a cable. The agent is not trusted. */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/clock.h"
#include "base/text.h"
#include "host/batch.h"
#include "host/int15.h"
#include "host/line.h"
#include "host/link.h"
#include "host/methods.h"

/* Writing an EEPROM is slow, and a BIOS gives no sign of life meanwhile. */
#define STORE_WRITE_US 55000000
#define LOWEST_BUFFER 0x600 /* below it lie the interrupt vectors and the BIOS's data */
#define BUFFER_ALIGNMENT 16
#define MAX_BASE_KIB 736
#define MAX_EXTENDED_KIB ((4U << 20) - 1024)

struct agent {
	struct link *link;
	char *name;
	char *key;
	uint64_t ahead_us; /* of the machine's clock over ours: an emulator's may be faster */
};

static bool unsound(const struct agent *agent, const char *what, struct error *err)
{
	return error_set(err, ERROR_FAILED,
			 "the agent on %s gave an impossible answer to %s; restart the machine "
			 "from a floppy newly made by `ecu floppy`",
			 agent->name, what);
}

static void agent_close(struct host *host)
{
	struct agent *agent = host->state;

	link_close(agent->link);
	free(agent->name);
	free(agent->key);
	free(agent);
}

static bool is_plausible(const struct host *host)
{
	if (host->info.base_kib > MAX_BASE_KIB || host->info.extended_kib > MAX_EXTENDED_KIB)
		return false;
	return host->memory_size == 0 ||
	       (host->memory_address >= LOWEST_BUFFER && host->memory_address < WIRE_BUFFER_LIMIT &&
		host->memory_address % BUFFER_ALIGNMENT == 0 &&
		host->memory_size <= WIRE_BUFFER_LIMIT - host->memory_address);
}

static bool take_hello(struct host *host, const struct frame *hello, struct error *err)
{
	struct agent *agent = host->state;
	const uint8_t *body = hello->body;
	char board[EISA_ID_TEXT_SIZE];

	if (hello->size > WIRE_HELLO_VERSION && body[WIRE_HELLO_VERSION] != WIRE_VERSION)
		return error_set(err, ERROR_FAILED,
				 "the agent on %s speaks protocol version %u, and this program "
				 "version %u; make its floppy again with `ecu floppy`",
				 agent->name, body[WIRE_HELLO_VERSION], WIRE_VERSION);
	if (hello->size != WIRE_HELLO_SIZE || body[WIRE_HELLO_EISA] > 1)
		return unsound(agent, "our greeting", err);

	/* One cable may serve several machines in turn, which their system boards tell apart. */
	eisa_id_format(body + WIRE_HELLO_BOARD_ID, board);
	agent->key = mem_printf("%s:%s", link_key(agent->link), board);
	host->info = (struct host_info){
		.name = agent->name,
		.key = agent->key,
		.eisa = body[WIRE_HELLO_EISA],
		.has_ports = true,
		.has_bios = true,
		.ata_ports = true,
		.by_cable = true,
		.base_kib = get_le16(body + WIRE_HELLO_BASE_KIB),
		.extended_kib = get_le(body + WIRE_HELLO_EXTENDED_KIB, 4),
		.isa_ports = host->named_ports,
		.isa_port_count = host->named_port_count,
	};
	host->memory_address = get_le(body + WIRE_HELLO_BUFFER_ADDRESS, 4);
	host->memory_size = get_le(body + WIRE_HELLO_BUFFER_SIZE, 4);
	return is_plausible(host) || unsound(agent, "our greeting", err);
}

/* Ports are written in hex, which tells them from a rate and from the rest of a path. */
static const char *find_ports(const char *spec)
{
	for (spec += strcspn(spec, ","); *spec; spec += 1 + strcspn(spec + 1, ",")) {
		const size_t digits = strspn(spec + 1, "0123456789");

		if (text_starts_with(spec, ",0x") ||
		    (digits && text_starts_with(spec + 1 + digits, "h")))
			break;
	}
	return spec;
}

/* A bare number of three digits was taken for a rate or for part of a name, and failed as that. */
static void explain_bare_port(const char *name, struct error *err)
{
	const char *comma = strrchr(name, ',');

	if (comma && strlen(comma + 1) == 3 && strspn(comma + 1, "0123456789") == 3)
		error_format(err, err->kind,
			     "%s (a bare number there is not read as a port; for hex, write %sh)",
			     err->message, comma + 1);
}

static bool agent_open(struct host *host, const char *spec, struct error *err)
{
	struct agent *agent = mem_alloc(1, sizeof(*agent));
	const char *ports = find_ports(spec);
	struct frame hello;

	host->state = agent;
	agent->name = mem_strndup(spec, (size_t)(ports - spec));
	agent->link =
		host_name_ports(host, ports, err) ? link_open(agent->name, &hello, err) : NULL;
	if (agent->link && take_hello(host, &hello, err))
		return true;
	if (!agent->link && err)
		explain_bare_port(agent->name, err);
	agent_close(host);
	return false;
}

static bool run_frame(struct agent *agent, struct batch *batch, struct buffer *body,
		      struct error *err)
{
	const uint64_t start = clock_now_us();
	struct frame reply;

	batch_encode(batch, link_body_size(agent->link), body);

	const struct link_request request = { WIRE_BATCH, body, batch->reply_size, batch->work_us };

	if (!link_ask(agent->link, &request, &reply, err))
		return false;
	if (!batch_decode(batch, reply.body, reply.size))
		return unsound(agent, "a batch of accesses", err);
	agent->ahead_us += batch->waited_us - MIN(batch->waited_us, clock_now_us() - start);
	return true;
}

static bool agent_run(struct host *host, struct host_op *ops, size_t count, size_t *done,
		      struct error *err)
{
	struct batch batch = { .ops = ops, .count = count };
	struct buffer body = { 0 };
	bool ok = true;

	while (ok && !batch_finished(&batch))
		ok = run_frame(host->state, &batch, &body, err);
	*done = batch.done;
	buffer_free(&body);
	return ok;
}

static void encode_call(struct buffer *body, const struct host_registers *registers,
			const uint8_t *data, size_t size)
{
	uint8_t *call = buffer_extend(body, WIRE_BIOS_DATA);

	put_le(call + WIRE_BIOS_AX, 2, registers->ax);
	put_le(call + WIRE_BIOS_BX, 2, registers->bx);
	put_le(call + WIRE_BIOS_CX, 2, registers->cx);
	put_le(call + WIRE_BIOS_DX, 2, registers->dx);
	put_le(call + WIRE_BIOS_SI, 2, registers->si);
	put_le(call + WIRE_BIOS_DI, 2, registers->di);
	put_le(call + WIRE_BIOS_DATA_SIZE, 2, (uint32_t)size);
	while (size && data[size - 1] == 0)
		size--;
	if (size)
		buffer_add(body, data, size);
}

static bool decode_call(const struct frame *reply, struct host_registers *registers, uint8_t *data,
			size_t size)
{
	const uint8_t *call = reply->body;

	if (reply->size < WIRE_BIOS_DATA || reply->size - WIRE_BIOS_DATA > size ||
	    get_le16(call + WIRE_BIOS_DATA_SIZE) != size || get_le16(call + WIRE_BIOS_CARRY) > 1)
		return false;
	*registers = (struct host_registers){ .ax = get_le16(call + WIRE_BIOS_AX),
					      .bx = get_le16(call + WIRE_BIOS_BX),
					      .cx = get_le16(call + WIRE_BIOS_CX),
					      .dx = get_le16(call + WIRE_BIOS_DX),
					      .si = get_le16(call + WIRE_BIOS_SI),
					      .di = get_le16(call + WIRE_BIOS_DI),
					      .carry = get_le16(call + WIRE_BIOS_CARRY) };
	if (size) {
		memset(data, 0, size);
		memcpy(data, call + WIRE_BIOS_DATA, reply->size - WIRE_BIOS_DATA);
	}
	return true;
}

static bool agent_bios(struct host *host, struct host_registers *registers, uint8_t *data,
		       size_t size, struct error *err)
{
	const struct agent *agent = host->state;
	const bool writes = registers->ax == INT15_ERASE || registers->ax == INT15_WRITE_SLOT;
	struct buffer body = { 0 };
	const struct link_request request = { WIRE_BIOS, &body, WIRE_BIOS_DATA + size,
					      writes ? STORE_WRITE_US : 0 };
	struct frame reply;

	if (size > WIRE_MAX_DATA)
		return error_set(err, ERROR_FAILED,
				 "a record of %zu bytes is larger than the cable's limit of %u; "
				 "use the floppy",
				 size, WIRE_MAX_DATA);
	encode_call(&body, registers, data, size);

	const bool ok = link_ask(agent->link, &request, &reply, err);

	buffer_free(&body);
	return ok &&
	       (decode_call(&reply, registers, data, size) || unsound(agent, "a BIOS call", err));
}

static bool agent_map_memory(struct host *host, struct error *err)
{
	return error_set(err, ERROR_FAILED,
			 "the agent on %s has no memory for an adapter to use; boot the floppy "
			 "itself, or DOS with no memory manager",
			 host->info.name);
}

static uint64_t agent_now(struct host *host)
{
	const struct agent *agent = host->state;

	return clock_now_us() + agent->ahead_us;
}

const struct host_methods host_agent_methods = {
	.matches = line_matches,
	.open = agent_open,
	.close = agent_close,
	.run = agent_run,
	.bios = agent_bios,
	.map_memory = agent_map_memory,
	.now = agent_now,
};
