#include "aha/board.h"

#include <stdlib.h>
#include <string.h>

#include "aha/batch.h"
#include "aha/eisa.h"
#include "aha/port.h"
#include "base/address.h"
#include "base/mem.h"
#include "base/text.h"
#include "host/int15.h"

#define FIRST_ISA_PORT 0x100
#define LAST_ISA_PORT 0x3FC
#define LEAST_PORT_DIGITS 100 /* no smaller number is a port when it is read as hex */
#define SIGNATURE_DELAY_US (10 * MILLISECOND)
#define FIRST_IRQ 9

/* The reply to OP_CONFIGURATION. */
enum {
	CONFIGURATION_DMA,
	CONFIGURATION_IRQ,
	CONFIGURATION_ID,
	CONFIGURATION_SIZE,
};

/* ADP0100 is left out: it is the ID of the ISA boards' CFG file. */
bool aha_model_of_id(const char *id, enum aha_model *model)
{
	static const struct {
		const char *id;
		enum aha_model model;
	} ids[] = {
		{ "ADP0000", AHA_1740 },
		{ "ADP0001", AHA_1740A },
		{ "ADP0002", AHA_1742A },
		{ "ADP0400", AHA_1744 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ids); i++) {
		*model = ids[i].model;
		if (strcmp(id, ids[i].id) == 0)
			return true;
	}
	return false;
}

bool aha_is_isa_port(unsigned port)
{
	for (unsigned code = PORTADDR_PORT; eisa_isa_port(code); code--)
		if (eisa_isa_port(code) == port)
			return true;
	return false;
}

/* board->id is "" for a slot with no readable ID. */
static bool read_slot(struct host *host, unsigned slot, struct aha_board *board, bool *found,
		      struct error *err)
{
	struct batch batch = { 0 };
	uint8_t id[EISA_ID_BYTES];

	*board = (struct aha_board){ .slot = slot };
	text_format(board->address, sizeof(board->address), "%u", slot);
	if (!host_slot_id(host, slot, id, found, err))
		return false;
	if (*found)
		eisa_id_format(id, board->id);
	*found = *found && aha_model_of_id(board->id, &board->model);
	if (!*found)
		return true;

	for (unsigned i = 0; i < AHA_CONFIG_SIZE; i++)
		batch_in(&batch, eisa_port(board, EISA_CONFIG + i));
	batch_in(&batch, eisa_port(board, EISA_CONTROL));
	if (!batch_run(&batch, host, err))
		return false;
	for (unsigned i = 0; i < AHA_CONFIG_SIZE; i++)
		board->config[i] = batch_byte(&batch, i);
	board->control = batch_byte(&batch, AHA_CONFIG_SIZE);
	eisa_decode(board);
	return true;
}

/* BusLogic boards borrow the IDs 41h and 42h, but have a register where those have none. */
static enum aha_model model_of_inquiry(uint8_t id, uint8_t signature)
{
	const bool has_register = signature != 0xFF && signature != 0x00 && signature != 0x7F;

	switch (id) {
	case 0x00:
	case '0':
	case '1':
		return AHA_1540;
	case ' ':
		return AHA_BUSLOGIC;
	case 'A':
		return has_register ? AHA_BUSLOGIC : AHA_1542B;
	case 'B':
		return has_register ? AHA_BUSLOGIC : AHA_1640;
	case 'C':
		return AHA_174X;
	case 'D':
		return AHA_1542C;
	case 'E':
		return AHA_1542CF;
	case 'F':
		return AHA_1542CP;
	default:
		return AHA_UNKNOWN;
	}
}

static int lowest_bit(uint8_t bits)
{
	return __builtin_ffs(bits) - 1;
}

static bool ask_identity(struct host *host, struct aha_board *board, struct error *err)
{
	const uint8_t inquiry = OP_INQUIRY;
	const uint8_t configuration = OP_CONFIGURATION;
	uint8_t reply[CONFIGURATION_SIZE];
	enum port_outcome outcome;
	uint8_t signature;

	if (!port_try(host, board, &inquiry, 1, board->inquiry, AHA_INQUIRY_SIZE, &outcome, err))
		return false;
	if (outcome == PORT_REJECTED)
		board->rejected = inquiry;
	if (outcome != PORT_DONE && outcome != PORT_SHORT)
		return true;

	/* Only clones, the BT-545S among them, cut this reply short. */
	const bool is_clone = outcome == PORT_SHORT;

	host_sleep(host, SIGNATURE_DELAY_US);
	if (!host_in(host, board->port + PORT_SIGNATURE, &signature, err) ||
	    !port_try(host, board, &configuration, 1, reply, sizeof(reply), &outcome, err))
		return false;
	if (outcome != PORT_SILENT)
		board->rejected = outcome == PORT_REJECTED ? configuration : 0;

	/* A garbled reply would have us cascade somebody else's DMA channel. */
	if (outcome != PORT_DONE || __builtin_popcount(reply[CONFIGURATION_DMA]) > 1 ||
	    reply[CONFIGURATION_ID] >= AHA_TARGETS)
		return true;
	board->model = is_clone ? AHA_BUSLOGIC : model_of_inquiry(board->inquiry[0], signature);
	board->dma = lowest_bit(reply[CONFIGURATION_DMA]);
	if (reply[CONFIGURATION_IRQ])
		board->irq = (unsigned)(FIRST_IRQ + lowest_bit(reply[CONFIGURATION_IRQ]));
	board->scsi_id = reply[CONFIGURATION_ID];
	return true;
}

/*
 * A bus that nothing drives reads alike at every port. The reserved bits tell other devices from
 * adapters, as in NetBSD and FreeBSD. The data port is left alone, since reading it takes a byte.
 */
bool aha_check_port(struct host *host, uint16_t port, struct error *err)
{
	struct batch batch = { 0 };
	const size_t at_status = batch_in(&batch, port + PORT_STATUS);
	const size_t at_flags = batch_in(&batch, port + PORT_FLAGS);
	const size_t at_signature = batch_in(&batch, port + PORT_SIGNATURE);

	if (!host_claim(host, port, PORT_COUNT, err) || !batch_run(&batch, host, err))
		return false;

	const uint8_t status = batch_byte(&batch, at_status);
	const uint8_t flags = batch_byte(&batch, at_flags);

	if (flags == status && batch_byte(&batch, at_signature) == status)
		return error_set(
			err, ERROR_INPUT,
			"there is no adapter at port 0x%03X: nothing answers there (it reads "
			"%02Xh); an ISA board is at 0x130, 0x134, 0x230, 0x234, 0x330 or "
			"0x334, as its jumpers or switches say",
			port, status);
	if (status & STATUS_RESERVED || flags & FLAG_RESERVED)
		return error_set(
			err, ERROR_INPUT,
			"there is no adapter at port 0x%03X: another kind of device answers "
			"there, or shares the port (status %02Xh, flags %02Xh); MIDI "
			"interfaces and sound cards often take 0x330",
			port, status, flags);
	return true;
}

/* For a port that has passed aha_check_port. */
static bool read_port(struct host *host, uint16_t port, struct aha_board *board, struct error *err)
{
	*board = (struct aha_board){
		.port = port, .model = AHA_SILENT, .mode = AHA_STANDARD, .dma = -1
	};
	text_format(board->address, sizeof(board->address), "0x%03X", port);
	if (!port_settle(host, board, &board->status, err))
		return false;
	if (port_is_ready(board->status) && !ask_identity(host, board, err))
		return false;
	if (board->model != AHA_SILENT ||
	    board->status & (STATUS_TESTING | STATUS_TEST_FAILED | STATUS_RESERVED))
		return true;

	/* A program that died may have left it in mid-command. This does not reach the SCSI bus. */
	return port_reset(host, board, CONTROL_SOFT_RESET, &board->status, err) &&
	       (!port_is_ready(board->status) || ask_identity(host, board, err));
}

static const struct aha_board *decoder_of(const struct aha_board *boards, size_t count,
					  uint16_t port)
{
	for (size_t i = 0; i < count; i++)
		if (boards[i].port == port)
			return &boards[i];
	return NULL;
}

static bool add_slots(struct host *host, struct aha_board **boards, size_t *count,
		      struct error *err)
{
	if (!host_info(host)->eisa || !host_info(host)->has_ports)
		return true;
	for (unsigned slot = 1; slot < HOST_SLOTS; slot++) {
		struct aha_board board;
		bool found;

		if (!read_slot(host, slot, &board, &found, err))
			return false;
		if (found)
			*ARRAY_APPEND(*boards, *count) = board;
	}
	return true;
}

static bool add_port(struct host *host, uint16_t port, struct aha_board **boards, size_t *count,
		     struct error *err)
{
	struct error problem;

	if (aha_check_port(host, port, &problem))
		return read_port(host, port, ARRAY_APPEND(*boards, *count), err);
	return problem.kind == ERROR_INPUT || error_set(err, problem.kind, "%s", problem.message);
}

bool aha_find(struct host *host, struct aha_board **boards, size_t *count, struct error *err)
{
	const struct host_info *info = host_info(host);

	*boards = NULL;
	*count = 0;

	bool ok = add_slots(host, boards, count, err);

	for (size_t i = 0; ok && i < info->isa_port_count; i++)
		if (!decoder_of(*boards, *count, info->isa_ports[i]))
			ok = add_port(host, info->isa_ports[i], boards, count, err);
	for (size_t i = 0; i < *count; i++)
		(*boards)[i].neighbours = (unsigned)*count - 1;
	if (!ok) {
		free(*boards);
		*boards = NULL;
		*count = 0;
	}
	return ok;
}

/* An AHA-174x's ID reads 7xh from power-on until its processor has started (manual, HID0). */
static bool stays_unready(struct host *host, const struct aha_board *board)
{
	uint8_t first;

	return host_in(host, eisa_port(board, EISA_ID), &first, NULL) &&
	       (first & SLOT_NOT_READY_MASK) == SLOT_NOT_READY;
}

static bool locate_slot(struct host *host, unsigned slot, struct aha_board *board,
			struct error *err)
{
	bool found;

	if (!read_slot(host, slot, board, &found, err))
		return false;
	if (!found && board->id[0])
		return error_set(err, ERROR_INPUT,
				 "slot %u holds %s, which is not an AHA-174x; `adl list` shows the "
				 "adapters",
				 slot, board->id);
	if (found)
		return true;
	board->model = AHA_SILENT;
	board->dma = -1;
	return stays_unready(host, board) ||
	       error_set(err, ERROR_INPUT,
			 "there is no adapter in slot %u; `adl list` shows the adapters", slot);
}

static bool locate_port(struct host *host, uint16_t port, struct aha_board *board,
			struct error *err)
{
	struct aha_board *boards = NULL;
	size_t count = 0;
	const bool ok = add_slots(host, &boards, &count, err);
	const struct aha_board *decoder = decoder_of(boards, count, port);
	const bool in_slot = decoder != NULL;

	if (in_slot)
		*board = *decoder;
	free(boards);
	if (!ok || in_slot)
		return ok;
	if (!aha_check_port(host, port, err) || !read_port(host, port, board, err))
		return false;
	if (board->model != AHA_SILENT)
		host_note_isa_port(host, port);
	return true;
}

bool aha_check_reachable(const struct host *host, struct error *err)
{
	if (!host_info(host)->has_ports)
		return error_set(err, ERROR_FAILED,
				 "the adapters of %s cannot be reached this way; boot that machine "
				 "from the floppy, and use -M serial:DEVICE",
				 host_info(host)->name);
	return true;
}

bool aha_locate(struct host *host, const char *address, struct aha_board *board, struct error *err)
{
	uint32_t number = 0;
	const bool parsed = address_parse(address, LAST_ISA_PORT, &number);
	const bool is_slot = parsed && number > 0 && number < HOST_SLOTS;

	if (!is_slot && (!parsed || number < FIRST_ISA_PORT || number % PORT_COUNT != 0)) {
		error_format(err, ERROR_INPUT,
			     "\"%s\" names no adapter; give a slot from 1 to 15, or an ISA port "
			     "such as 0x330",
			     address);
		if (!parsed || number >= LEAST_PORT_DIGITS)
			address_add_hint(err, address, LAST_ISA_PORT);
		return false;
	}
	if (!aha_check_reachable(host, err))
		return false;
	if (!is_slot)
		host_note_port_text(host, address, LAST_ISA_PORT);
	return is_slot ? locate_slot(host, number, board, err)
		       : locate_port(host, (uint16_t)number, board, err);
}

bool aha_check_usable(const struct aha_board *board, struct error *err)
{
	if (board->slot && board->model == AHA_SILENT)
		return error_set(err, ERROR_FAILED,
				 "the board in slot %u never gets ready to give its ID; run `adl "
				 "diagnose %u`",
				 board->slot, board->slot);
	if (board->mode == AHA_UNCONFIGURED)
		return error_set(err, ERROR_FAILED,
				 "the %s in slot %u is present but not configured; run `ecu save`, "
				 "and restart the machine",
				 aha_model_name(board->model), board->slot);
	if (board->mode == AHA_STANDARD && !board->port)
		return error_set(
			err, ERROR_FAILED,
			"the %s in slot %u is in standard mode but has no ISA port; give it "
			"one with `ecu pin %u port=0x330` and `ecu save`",
			aha_model_name(board->model), board->slot, board->slot);
	if (board->model != AHA_SILENT)
		return true;
	if (board->rejected)
		return port_check_outcome(board, board->rejected, PORT_REJECTED, err);
	return port_check_status(board, board->status, err) &&
	       error_set(err, ERROR_FAILED, "adapter %s does not answer; run `adl diagnose %s`",
			 board->address, board->address);
}
