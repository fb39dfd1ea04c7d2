#include "agent/request.h"
#include "agent/machine.h"
#include "agent/pc.h"
#include "base/bytes.h"
#include "host/int15.h"

static enum wire_status hello(struct request *request)
{
	uint8_t *reply = request->reply;

	reply[WIRE_HELLO_VERSION] = WIRE_VERSION;
	reply[WIRE_HELLO_EISA] = machine.eisa;
	put_le(reply + WIRE_HELLO_BASE_KIB, 2, machine.base_kib);
	put_le(reply + WIRE_HELLO_EXTENDED_KIB, 4, machine.extended_kib);
	put_le(reply + WIRE_HELLO_BUFFER_ADDRESS, 4, machine.buffer);
	put_le(reply + WIRE_HELLO_BUFFER_SIZE, 4, machine.buffer_size);
	put_le(reply + WIRE_HELLO_BOARD_ID, 4, machine_slot_id(0));
	request->reply_size = WIRE_HELLO_SIZE;
	return WIRE_OK;
}

/* The call is made on the reply, which starts as a copy of the request. */
static void call_bios(uint8_t *call, bool with_data)
{
	uint32_t data = far_address(call + WIRE_BIOS_DATA);
	struct registers registers = {
		.ax = get_le16(call + WIRE_BIOS_AX),
		.bx = get_le16(call + WIRE_BIOS_BX),
		.cx = get_le16(call + WIRE_BIOS_CX),
		.dx = get_le16(call + WIRE_BIOS_DX),
		.si = with_data ? FAR_OFFSET(data) : get_le16(call + WIRE_BIOS_SI),
		.di = get_le16(call + WIRE_BIOS_DI),
		.ds = FAR_SEGMENT(data),
		.es = FAR_SEGMENT(data),
	};

	bios_call(BIOS_SYSTEM, &registers);
	put_le(call + WIRE_BIOS_AX, 2, registers.ax);
	put_le(call + WIRE_BIOS_BX, 2, registers.bx);
	put_le(call + WIRE_BIOS_CX, 2, registers.cx);
	put_le(call + WIRE_BIOS_DX, 2, registers.dx);
	put_le(call + WIRE_BIOS_SI, 2, registers.si);
	put_le(call + WIRE_BIOS_DI, 2, registers.di);
	put_le(call + WIRE_BIOS_CARRY, 2, registers.flags & FLAG_CARRY);
}

static enum wire_status bios(struct request *request)
{
	uint8_t *call = request->reply;
	size_t size;

	if (request->body_size < WIRE_BIOS_DATA)
		return WIRE_MALFORMED;
	size = WIRE_BIOS_DATA + get_le16(request->body + WIRE_BIOS_DATA_SIZE);
	if (size > WIRE_MAX_BODY || size < request->body_size)
		return WIRE_MALFORMED;
	if (request->body[WIRE_BIOS_AX + 1] == INT15_EISA && !machine.eisa)
		return WIRE_NOT_EISA;

	for (size_t i = 0; i < size; i++)
		call[i] = i < request->body_size ? request->body[i] : 0;
	call_bios(call, size > WIRE_BIOS_DATA);
	while (size > WIRE_BIOS_DATA && call[size - 1] == 0)
		size--;
	request->reply_size = size;
	return WIRE_OK;
}

enum wire_status request_perform(struct request *request)
{
	switch (request->type) {
	case WIRE_HELLO:
		return hello(request);
	case WIRE_BATCH:
		return batch_perform(request);
	case WIRE_BIOS:
		return bios(request);
	default:
		return WIRE_MALFORMED;
	}
}
