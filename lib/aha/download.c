#include "aha/download.h"

#include <string.h>

#include "aha/ecb.h"
#include "aha/eisa.h"
#include "aha/mailbox.h"
#include "aha/port.h"
#include "base/bytes.h"

#define RAM_US (10 * SECOND)
#define EEPROM_US (120 * SECOND) /* the manual says 45 s */
#define TICK_US SECOND

#define ROM_SIGNATURE 0xAA55
#define ROM_LENGTH 2
#define ROM_BLOCK_SIZE 512U

struct run {
	struct download *download;
	struct aha *aha; /* its board follows PORTADDR as we change it */
	uint8_t portaddr;
	struct progress_state state;
	uint64_t started_us;
	bool stop_wanted;
};

/* A PC's BIOS knows one by its signature, and by a zero sum over the length that it states. */
static bool is_option_rom(const struct microcode *code)
{
	if (code->size <= ROM_LENGTH || get_le16(code->data) != ROM_SIGNATURE)
		return false;

	const uint32_t length = code->data[ROM_LENGTH] * ROM_BLOCK_SIZE;

	return length > 0 && length <= code->size && (uint8_t)byte_sum(code->data, length) == 0;
}

bool download_check_code(const struct microcode *code, enum aha_mode mode, const char *name,
			 struct error *err)
{
	bool exact;
	const struct microcode_rom *rom = microcode_identify(code->checksum, code->crc32, &exact);

	if (code->size > MICROCODE_RAM_SIZE)
		return error_set(err, ERROR_INPUT,
				 "%s spans %u bytes, and the adapter's program memory holds %u; is "
				 "this the right file?",
				 name, code->size, MICROCODE_RAM_SIZE);
	if (rom && exact && rom->mode != mode)
		return error_set(
			err, ERROR_REFUSED,
			"%s is a known ROM (%s), not a download image for %s mode; nothing "
			"was changed",
			name, rom->name, aha_mode_name(mode));
	return !is_option_rom(code) ||
	       error_set(err, ERROR_REFUSED,
			 "%s is a BIOS, not microcode; give standard.hex or enhanced.hex from "
			 "Adaptec's diskette. Nothing was changed",
			 name);
}

static bool is_blank(const struct microcode *code)
{
	return (code->data[0] == 0 || code->data[0] == MICROCODE_FILL) &&
	       memcmp(code->data, code->data + 1, code->size - 1) == 0;
}

bool download_check_layout(const struct microcode *code, const char *name, struct error *err)
{
	if (code->hex && code->first != MICROCODE_ORIGIN)
		error_format(err, ERROR_REFUSED, "it has %u bytes from %04Xh", code->size,
			     code->first);
	else if (code->size != MICROCODE_RAM_SIZE)
		error_format(err, ERROR_REFUSED, "it has %u bytes", code->size);
	else if (code->gap_size > code->size / 2)
		error_format(err, ERROR_REFUSED, "its records give only %u bytes",
			     code->size - code->gap_size);
	else if (is_blank(code))
		error_format(err, ERROR_REFUSED, "all its bytes are %02Xh", code->data[0]);
	else
		return true;
	return error_prefix(err, "%s is not 32 KiB of code from 8000h", name);
}

bool download_check_board(const struct aha_board *board, struct error *err)
{
	if (!aha_has(board, AHA_HAS_MICROCODE_EEPROM) && board->model != AHA_SILENT)
		return error_set(
			err, ERROR_REFUSED,
			"adapter %s (%s) keeps its microcode in an EPROM, so an upgrade "
			"means a new chip; only the AHA-1740 and 1744 take a download, and "
			"nothing was changed",
			board->address, aha_model_name(board->model));
	return aha_check_usable(board, err);
}

static void tick(void *context)
{
	struct run *run = context;

	run->state.elapsed_us = host_now(run->aha->host) - run->started_us;
	if (!progress_report(run->download->progress, &run->state))
		run->stop_wanted = true;
}

static void begin_step(struct run *run, const char *step)
{
	run->state = (struct progress_state){ .step = step, .must_finish = true };
	run->started_us = host_now(run->aha->host);
	tick(run);
}

static bool write_portaddr(struct run *run, unsigned value, struct error *err)
{
	return host_out(run->aha->host, eisa_port(&run->aha->board, EISA_CONFIG + PORTADDR),
			(uint8_t)value, err);
}

static unsigned portaddr_for_code(const struct run *run)
{
	return run->download->mode == AHA_ENHANCED ? run->portaddr | PORTADDR_ENHANCED
						   : run->portaddr & ~(unsigned)PORTADDR_ENHANCED;
}

/* Makes the board run what its EEPROM holds. The SCSI bus is not reset. */
static bool restart(struct run *run, unsigned portaddr, struct error *err)
{
	struct aha *aha = run->aha;

	aha->board.config[PORTADDR] = (uint8_t)portaddr;
	eisa_decode(&aha->board);
	if (!write_portaddr(run, portaddr, err))
		return false;
	if (aha->board.mode == AHA_STANDARD)
		return mailbox_reset_board(aha, err);
	return ecb_reset(aha, true, err) && ecb_load_settings(aha, err);
}

/* A run that was killed may have left the board writing its EEPROM, which must not be disturbed. */
static bool await_earlier_run(struct run *run, struct error *err)
{
	struct batch batch = { 0 };

	begin_step(run, "waiting for an earlier download to end");
	batch_until(&batch, eisa_port(&run->aha->board, EISA_G2_STATUS), G2_PENDING, G2_PENDING,
		    TICK_US);
	for (uint32_t waited = 0; waited < EEPROM_US && !batch_finished(&batch);
	     waited += TICK_US) {
		if (!batch_run(&batch, run->aha->host, err))
			return false;
		tick(run);
	}
	return write_portaddr(run, run->portaddr, err);
}

static bool make_ready(struct run *run, struct error *err)
{
	if (run->download->board->config[PORTADDR] & PORTADDR_CONFIGURE &&
	    !await_earlier_run(run, err))
		return false;
	if (!ecb_prepare(run->aha, err))
		return false;
	return !run->aha->wedged || restart(run, run->portaddr, err);
}

static bool send_code(struct run *run, uint32_t time_us, struct error *err)
{
	struct ecb_request request = { .command = ECB_DOWNLOAD,
				       .out = run->download->code->data,
				       .size = run->download->code->size,
				       .time_us = time_us,
				       .tick = tick,
				       .context = run };

	if (!ecb_run(run->aha, &request, err))
		return false;
	if (request.adapter_status == ADAPTER_BAD_CHECKSUM)
		return error_set(err, ERROR_FAILED,
				 "adapter %s found a wrong checksum in its copy of the code",
				 run->aha->board.address);
	return ecb_check(run->aha, &request, "the download", err);
}

static bool read_back(struct run *run, struct error *err)
{
	struct firmware_info *info = &run->download->read_back;

	if (!firmware_ask(run->aha, info, err)) {
		info->given = false;
		return false;
	}
	return info->given ||
	       error_set(err, ERROR_FAILED,
			 "adapter %s reports success, but gives no firmware information to confirm "
			 "it (the board in 86Box does this, and ignores downloads)",
			 run->aha->board.address);
}

static bool check_name(const struct run *run, const struct firmware_info *info, enum aha_mode mode,
		       struct error *err)
{
	const enum aha_mode named = firmware_named_mode(info);

	return named == AHA_UNCONFIGURED || named == mode ||
	       error_set(err, ERROR_FAILED,
			 "the code in adapter %s says that it is for %s mode, not %s mode",
			 run->aha->board.address, aha_mode_name(named), aha_mode_name(mode));
}

static bool try_in_ram(struct run *run, struct error *err)
{
	const struct download *download = run->download;
	const char *mode = aha_mode_name(download->mode);

	begin_step(run, "loading the adapter's RAM");
	if (send_code(run, RAM_US, err)) {
		if (read_back(run, err) &&
		    check_name(run, &download->read_back, download->mode, err))
			return true;
		error_format_prefix(err, "the code failed its trial");
		if (download->mode != download->board->mode)
			error_format(
				err, ERROR_FAILED,
				"%s. Check the file and --mode; if it is %s-mode code, put the "
				"board in %s mode with `ecu set`, save, restart, and download it "
				"then",
				err->message, mode, mode);
	}
	return error_set(err, ERROR_FAILED, "%s. The EEPROM was not touched, and %s", err->message,
			 restart(run, run->portaddr, NULL)
				 ? "the board was reset to its old microcode"
				 : "the board's old microcode returns at the next power-on");
}

/* Standard mode answers only at an ISA port, so a board that has none borrows a vacant one. */
static bool find_port(struct run *run, unsigned *portaddr, struct error *err)
{
	for (unsigned code = PORTADDR_PORT; eisa_isa_port(code); code--) {
		uint8_t status;

		if (*portaddr & PORTADDR_ENHANCED || eisa_isa_port(*portaddr))
			return true;
		if (!host_claim(run->aha->host, eisa_isa_port(code), PORT_COUNT, NULL))
			continue;
		if (!host_in(run->aha->host, eisa_isa_port(code), &status, err))
			return false;
		if (status == STATUS_ABSENT)
			*portaddr = (*portaddr & ~(unsigned)PORTADDR_PORT) | code;
	}
	return eisa_isa_port(*portaddr) ||
	       error_set(err, ERROR_FAILED,
			 "no ISA port is vacant at which to read standard-mode code back; put the "
			 "board in standard mode first. The EEPROM was not touched");
}

static bool check_eeprom(struct run *run, unsigned portaddr, struct error *err)
{
	struct download *download = run->download;
	const struct firmware_info in_ram = download->read_back;
	const bool own_mode = download->mode == download->board->mode;

	begin_step(run, "reading the microcode back");
	download->read_back.given = false;
	if (!restart(run, portaddr, err) || !read_back(run, err) ||
	    !check_name(run, &download->read_back, download->mode, err))
		return false;

	/* However a board sums its code, the same code must give the same sum. */
	if ((own_mode || in_ram.checksum == download->code->checksum) &&
	    download->read_back.checksum != in_ram.checksum)
		return error_set(err, ERROR_FAILED,
				 "after a reset, adapter %s gives the checksum %04X, and not the "
				 "%04X that the new code gave from RAM",
				 download->board->address, download->read_back.checksum,
				 in_ram.checksum);
	return true;
}

/* Programming one mode's code may replace the other's, on which the board is set to run. */
static bool answers_as_configured(struct run *run)
{
	struct firmware_info info;

	begin_step(run, "restarting the board in its own mode");
	return restart(run, run->portaddr, NULL) && firmware_ask(run->aha, &info, NULL) &&
	       info.given && check_name(run, &info, run->download->board->mode, NULL);
}

/* Ends the message with the command that mends the board. */
static bool ask_for_download(struct run *run, enum aha_mode mode, const char *step,
			     struct error *err)
{
	const char *name = aha_mode_name(mode);

	run->download->needed = mode;
	return error_set(err, ERROR_FAILED,
			 "%s. %s, before the machine is switched off if you can: `adl firmware "
			 "download %s %s.hex --mode %s --checksum XXXX --program`",
			 err->message, step, run->download->board->address, name, name);
}

static bool check_board(struct run *run, unsigned check_at, struct error *err)
{
	const struct download *download = run->download;
	const enum aha_mode configured = download->board->mode;
	const bool written = check_eeprom(run, check_at, err);

	if (download->mode == configured || answers_as_configured(run))
		return written ||
		       ask_for_download(
			       run, download->mode,
			       "The EEPROM was written, but is not right: repeat the download",
			       err);
	error_format(err, ERROR_FAILED,
		     "the %s-mode code %s, but adapter %s is configured for %s mode, and no longer "
		     "answers in it",
		     aha_mode_name(download->mode),
		     written ? "is in the EEPROM" : "was sent to the EEPROM",
		     download->board->address, aha_mode_name(configured));
	return ask_for_download(run, configured, "That mode's code is lost: download it next", err);
}

static bool program(struct run *run, struct error *err)
{
	unsigned check_at = portaddr_for_code(run);

	if (run->stop_wanted)
		return error_set(err, ERROR_CANCELLED,
				 "stopped before the EEPROM was touched; the new code is in RAM "
				 "until the adapter is reset");
	if (!find_port(run, &check_at, err))
		return false;
	begin_step(run, "programming the EEPROM");
	if (!write_portaddr(run, portaddr_for_code(run) | PORTADDR_CONFIGURE, err) ||
	    !send_code(run, EEPROM_US, err)) {
		write_portaddr(run, run->portaddr, NULL);
		return ask_for_download(run, run->download->mode,
					"The EEPROM may be half written: repeat the download", err);
	}
	run->download->programmed = true;
	return check_board(run, check_at, err);
}

bool download_run(struct download *download, struct error *err)
{
	const struct aha_board *board = download->board;
	struct run run = {
		.download = download,
		.aha = driver_attach(download->host, board, &enhanced_mode, download->code->size,
				     err),
		.portaddr = board->config[PORTADDR] & (uint8_t)~PORTADDR_CONFIGURE,
	};

	download->needed = AHA_UNCONFIGURED;
	if (!run.aha)
		return false;

	const bool ok = make_ready(&run, err) && try_in_ram(&run, err) &&
			(!download->program || program(&run, err));

	download->verified = ok && download->read_back.given &&
			     download->read_back.checksum == download->code->checksum;

	/* Closing would otherwise reset a silent board, which may still be writing its EEPROM. */
	driver_check(run.aha, ok, err);
	aha_close(run.aha);
	return ok;
}
