#include "aha/ecb.h"

#include "aha/eisa.h"
#include "aha/scsidevs.h"
#include "base/bytes.h"
#include "base/mem.h"

#define RESET_PULSE_US MILLISECOND
#define RESET_START_US (10 * MILLISECOND)
#define SELF_TEST_US (5 * SECOND)
#define STALE_INTERRUPT_US (10 * MILLISECOND)
#define MAX_STALE_INTERRUPTS 128
#define TICK_US (SECOND / 4)

static void build(const struct aha *aha, const struct ecb_request *request, uint8_t *ecb,
		  uint32_t in_address)
{
	const uint32_t out_address = driver_pages_address(aha);

	put_le(&ecb[ECB_COMMAND], 2, request->command);
	if (request->size > 0) {
		put_le(&ecb[ECB_DATA], 4, request->in ? in_address : out_address);
		put_le(&ecb[ECB_LENGTH], 4, request->size);
	}
	if (request->command == ECB_INQUIRY)
		put_le(&ecb[ECB_FLAGS_1], 2, FLAG1_ALLOW_UNDERRUN);
	if (request->command == ECB_TEST_FIFO)
		put_le(&ecb[ECB_FIFO_SOURCE], 4, out_address);
	if (request->command == ECB_DOWNLOAD) {
		put_le(&ecb[ECB_FLAGS_2], 2, FLAG2_CHECKSUM);
		put_le(&ecb[ECB_CHECKSUM], 2, byte_sum(request->out, request->size));
	}
}

static bool await_spare(struct aha *aha, const struct ecb_request *request, struct error *err)
{
	uint32_t left = request->time_us ? request->time_us : SECOND;

	while (left > 0 && !aha->spare.done && !aha->wedged) {
		const uint32_t part = request->tick ? MIN(left, TICK_US) : left;

		if (!recover_await(aha, &aha->spare.done, part, err))
			return false;
		if (request->tick)
			request->tick(request->context);
		left -= part;
	}
	return true;
}

static bool run_once(struct aha *aha, struct ecb_request *request, struct error *err)
{
	const uint32_t in_address = driver_pages_address(aha) + (request->out ? request->size : 0);
	struct job *job = job_place_spare(aha);
	struct batch fetch = { 0 };

	build(aha, request, job->block, in_address);
	if (request->out)
		batch_write(&aha->batch, driver_pages_address(aha), request->out, request->size);
	if (request->in)
		batch_write(&aha->batch, in_address, NULL, request->size);
	ecb_post(aha, job, aha->board.scsi_id);
	if (!await_spare(aha, request, err))
		return false;

	request->answered = job->done;
	request->ok = job->done && get_le16(&job->reply[STATUS_WORD]) & WORD_DONE;
	request->adapter_status = job->reply[STATUS_ADAPTER];
	if (!job->done)
		aha->wedged = true;
	if (request->ok && request->in)
		batch_read(&fetch, in_address, request->in, request->size);
	return batch_run(&fetch, aha->host, err);
}

bool ecb_run(struct aha *aha, struct ecb_request *request, struct error *err)
{
	for (unsigned refusals = 0; refusals < ECB_MAX_REFUSALS; refusals++) {
		if (!run_once(aha, request, err))
			return false;
		if (!request->answered ||
		    !(get_le16(&aha->spare.reply[STATUS_WORD]) & WORD_QUEUE_FULL))
			break;
		host_sleep(aha->host, ECB_REFUSAL_PAUSE_US);
	}
	return true;
}

bool ecb_check(const struct aha *aha, const struct ecb_request *request, const char *what,
	       struct error *err)
{
	const char *address = aha->board.address;

	if (request->ok)
		return true;
	if (!request->answered)
		return error_set(err, ERROR_FAILED,
				 "adapter %s does not answer %s; run `adl diagnose %s`", address,
				 what, address);
	if (request->adapter_status == ADAPTER_NO_FIRMWARE)
		return error_set(err, ERROR_FAILED, "adapter %s has no working microcode; %s",
				 address,
				 aha_has(&aha->board, AHA_HAS_MICROCODE_EEPROM)
					 ? "load it with `adl firmware download --program`"
					 : "reseat or replace its microcode chip");
	return error_set(err, ERROR_FAILED,
			 "adapter %s failed %s (adapter status %02Xh); run `adl diagnose %s`",
			 address, what, request->adapter_status, address);
}

bool ecb_was_rejected(const struct aha *aha)
{
	const struct job *job = &aha->spare;
	const uint8_t status = job->reply[STATUS_ADAPTER];

	return job->done && !(get_le16(&job->reply[STATUS_WORD]) & WORD_DONE) &&
	       (status == ADAPTER_BAD_OPCODE || status == ADAPTER_BAD_PARAMETER);
}

bool ecb_prepare(struct aha *aha, struct error *err)
{
	const unsigned status = eisa_port(&aha->board, EISA_G2_STATUS);

	for (unsigned i = 0; i < MAX_STALE_INTERRUPTS; i++) {
		struct batch batch = { 0 };

		batch_until(&batch, status, G2_BUSY | G2_MAILBOX_EMPTY, G2_MAILBOX_EMPTY,
			    DRIVER_ACCEPT_US);
		batch_until(&batch, status, G2_PENDING, G2_PENDING, 0);
		batch_out(&batch, eisa_port(&aha->board, EISA_G2_CONTROL), G2_CLEAR_INTERRUPT);
		batch_delay(&batch, STALE_INTERRUPT_US);
		if (!batch_run(&batch, aha->host, err))
			return false;
		if (batch.done == 0)
			break;
		if (!batch_finished(&batch))
			return true;
	}
	aha->wedged = true;
	return true;
}

static bool pulse_reset(struct aha *aha, bool spare_the_bus, bool *ended, uint8_t *code,
			struct error *err)
{
	const struct aha_board *board = &aha->board;
	const uint16_t scsidef = eisa_port(board, EISA_CONFIG + SCSIDEF);
	const unsigned spared = spare_the_bus ? SCSIDEF_RESET_BUS : 0;
	struct batch batch = { 0 };

	if (board->control & EBCTRL_ERROR) {
		batch_out(&batch, eisa_port(board, EISA_CONTROL), EBCTRL_CLEAR_ERROR);
		batch_out(&batch, eisa_port(board, EISA_CONTROL), EBCTRL_ENABLED);
	}
	batch_out(&batch, scsidef, board->config[SCSIDEF] & ~spared);
	batch_out(&batch, eisa_port(board, EISA_G2_CONTROL), G2_HARD_RESET);
	batch_delay(&batch, RESET_PULSE_US);
	batch_out(&batch, eisa_port(board, EISA_G2_CONTROL), 0);
	batch_delay(&batch, RESET_START_US);
	batch_until(&batch, eisa_port(board, EISA_G2_STATUS), G2_BUSY, 0, SELF_TEST_US);

	const size_t result = batch_in(&batch, eisa_port(board, EISA_MAILBOX_IN));

	if (!batch_run(&batch, aha->host, err))
		return false;
	*ended = batch_finished(&batch);
	*code = batch_byte(&batch, result);
	return host_out(aha->host, scsidef, board->config[SCSIDEF], err);
}

bool ecb_reset(struct aha *aha, bool spare_the_bus, struct error *err)
{
	const char *address = aha->board.address;
	uint8_t code;
	bool ended;

	aha->batch.count = 0;
	aha->wedged = false;
	if (!pulse_reset(aha, spare_the_bus, &ended, &code, err))
		return false;
	if (!ended)
		return error_set(err, ERROR_FAILED,
				 "adapter %s does not answer, and stays busy after a hard reset; "
				 "run `adl diagnose %s`",
				 address, address);
	job_end_all(aha, DRIVER_ALL_TARGETS, CCB_BUS_RESET);
	aha->self_test = code;
	if (code != 0)
		return error_set(err, ERROR_FAILED,
				 "adapter %s failed its self-test with code %02Xh (%s); run `adl "
				 "diagnose %s`",
				 address, code, eisa_self_test_text(code), address);
	if (!ecb_prepare(aha, err))
		return false;
	return !aha->wedged ||
	       error_set(
		       err, ERROR_FAILED,
		       "adapter %s does not answer, even after a hard reset; run `adl diagnose %s`",
		       address, address);
}

bool ecb_load_settings(struct aha *aha, struct error *err)
{
	uint8_t table[SCSIDEVS_SIZE];
	struct ecb_request request = { .command = ECB_INIT_SUBSYSTEM,
				       .out = table,
				       .size = sizeof(table) };
	bool stored;

	if (!scsidevs_read(aha->host, &aha->board, table, &stored, err))
		return false;
	return !stored ||
	       (ecb_run(aha, &request, err) && ecb_check(aha, &request, "a command", err));
}

bool ecb_reset_hard(struct aha *aha, struct error *err)
{
	return ecb_reset(aha, false, err) && ecb_load_settings(aha, err);
}

/*
 * A board outlives a program that is killed or loses its cable, and cannot be asked what it holds.
 * But that program left the interrupt off, and its commands in this memory with no status yet. The
 * end of one would pass for the end of ours at the same address.
 */
bool ecb_check_vacant(struct aha *aha, struct error *err)
{
	uint8_t blocks[DRIVER_SPARE_SLOT][ECB_STATUS_BLOCK + STATUS_RESIDUAL];
	struct batch batch = { 0 };

	if (aha->board.config[INTDEF] & INTDEF_ENABLED)
		return true;
	for (unsigned slot = 0; slot < DRIVER_SPARE_SLOT; slot++)
		batch_read(&batch, aha->memory + slot * SLOT_SIZE, blocks[slot], sizeof(blocks[0]));
	if (!batch_run(&batch, aha->host, err))
		return false;
	for (unsigned slot = 0; slot < DRIVER_SPARE_SLOT; slot++) {
		const uint8_t *ecb = blocks[slot];
		const uint32_t status_address = aha->memory + slot * SLOT_SIZE + ECB_STATUS_BLOCK;

		if (get_le16(&ecb[ECB_COMMAND]) == ECB_INITIATOR &&
		    get_le(&ecb[ECB_STATUS_POINTER], 4) == status_address &&
		    get_le(&ecb[ECB_STATUS_BLOCK], STATUS_RESIDUAL) == 0)
			return error_set(
				err, ERROR_FAILED,
				"adapter %s is still carrying out SCSI command %02Xh for a "
				"run that was cut short; let the drive finish, which for a "
				"format may take hours, or restart the machine",
				aha->board.address, ecb[ECB_CDB]);
	}
	return true;
}

/* A command that a reset ended has no status either, and must not pass for one that still runs. */
void ecb_stop(struct aha *aha)
{
	struct batch batch = { 0 };

	if (!(aha->board.config[INTDEF] & INTDEF_ENABLED))
		batch_write(&batch, aha->memory, NULL, MEMORY_MAILBOXES);
	batch_run(&batch, aha->host, NULL);
}

bool ecb_start(struct aha *aha, struct error *err)
{
	struct ecb_request greeting = { .command = ECB_NO_OPERATION };

	/* A reset now could cut into the writing of the EEPROM. */
	if (aha->board.config[PORTADDR] & PORTADDR_CONFIGURE)
		return error_set(
			err, ERROR_FAILED,
			"adapter %s was left in the middle of programming its EEPROM; keep "
			"the power on, wait two minutes, and repeat the download",
			aha->board.address);
	aha->wedged = aha->board.control & EBCTRL_ERROR;
	if (!aha->wedged && !ecb_prepare(aha, err))
		return false;
	if (!aha->wedged && !ecb_run(aha, &greeting, err))
		return false;
	if (aha->wedged) {
		aha->events |= AHA_EVENT_ADAPTER_RESET;
		if (!ecb_reset(aha, true, err) || !ecb_load_settings(aha, err) ||
		    !ecb_run(aha, &greeting, err))
			return false;
	}
	return ecb_was_rejected(aha) || ecb_check(aha, &greeting, "a command", err);
}

/* Enhanced mode has no switch for it: the firmware says whether it is on. */
bool ecb_enable_target(struct aha *aha, bool *enabled, struct error *err)
{
	uint8_t reply[INQUIRY_SIZE];
	struct ecb_request request = { .command = ECB_INQUIRY, .in = reply, .size = sizeof(reply) };

	if (!ecb_run(aha, &request, err))
		return false;
	if (ecb_was_rejected(aha))
		return true;
	if (!ecb_check(aha, &request, "its inquiry", err))
		return false;
	*enabled = reply[INQUIRY_TYPE] != 0 && !(reply[INQUIRY_TYPE] & INQUIRY_TARGET_MODE_OFF);
	return true;
}
