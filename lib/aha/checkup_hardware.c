/*
 * The steps of a checkup that exercise the board itself. The SCSI bus is reset only if a rejected
 * command leaves an ISA board deaf.
 */
#include "aha/checkup.h"
#include "aha/ecb.h"
#include "aha/eisa.h"
#include "aha/firmware.h"
#include "aha/mailbox.h"
#include "aha/port.h"
#include "base/bytes.h"

#define SELF_TEST_US (5 * SECOND)
#define ECHO_COUNT 16
#define ENHANCED_FIFO_SIZE 1024
#define STANDARD_FIFO_SIZE 54
#define BUFFER_SIZE 64
#define SELF_TEST_ROM 0x01
#define SELF_TEST_FUSE 0x03
#define TERMINATION_SHIFT 6
#define NONE (-1)

static const char hardware_advice[] =
	"Switch off, unplug the SCSI cables, leave the board's terminators in, and switch on. If "
	"the board then passes, suspect a reversed cable or missing terminator power. If not, "
	"reseat it and its socketed chips, and look for damage; after that it needs repair. An "
	"AHA-1740 or 1744 whose LED flashes nonstop needs only `adl firmware download --program`.";
static const char failing_advice[] =
	"A program that was killed can leave a board so. If it happens again after a restart, the "
	"board is failing.";
static const char rom_advice[] =
	"Reseat the microcode chip. Dump it, and compare `adl firmware checksum` of the dump with "
	"its label. An AHA-1740 or 1744 may only need `adl firmware download --program`.";
static const char fuse_advice[] =
	"A reversed or shorted cable blows this fuse. Check pin 1 at every plug, then replace the "
	"fuse, or let a drive supply terminator power.";
static const char port_advice[] =
	"Another board may share these ports, or the contacts are dirty. Reseat the board, or "
	"give it another port.";
static const char dma_advice[] =
	"Data is damaged between the board and memory, so do not write to a disk through it. Use "
	"a bus-master slot; on an ISA board, try another DMA channel or a lower DMA speed. If it "
	"fails in a second machine too, the board needs repair.";

struct bench {
	struct checkup *checkup;
	struct aha *aha;
	bool hollow;  /* it reports success for everything, as the board in 86Box does */
	int rejected; /* the last command, if the board rejected it; else NONE */
	struct error problem;
};

static void fail(struct bench *bench, const char *name, const char *advice)
{
	checkup_add(bench->checkup, name, CHECKUP_FAIL, advice, "%s",
		    checkup_cause(&bench->problem));
	bench->checkup->stopped = true;
	bench->checkup->board_fault = true;
}

/* A board that rejects a command has answered properly. It only lacks that test. */
static void give_up(struct bench *bench, const char *name, const char *advice)
{
	const bool enhanced = bench->aha->board.mode == AHA_ENHANCED;
	const int command = bench->rejected;
	bool reset_bus = false;

	bench->rejected = NONE;
	if (command == NONE)
		fail(bench, name, advice);
	else if (!enhanced && !mailbox_recover(bench->aha, &reset_bus, &bench->problem))
		fail(bench, name, hardware_advice);
	else
		checkup_add(bench->checkup, name, CHECKUP_SKIP, NULL,
			    "not supported: the board rejects command %0*Xh%s", enhanced ? 4 : 2,
			    (unsigned)command,
			    reset_bus ? ", and then needed a reset, which reset its SCSI bus too"
				      : "");
}

static bool skips(struct bench *bench, const char *name)
{
	if (checkup_skips(bench->checkup, name))
		return true;
	if (bench->hollow)
		checkup_add(bench->checkup, name, CHECKUP_SKIP, NULL,
			    "this board only pretends to run it");
	return bench->hollow;
}

static bool run(struct bench *bench, struct ecb_request *request, const char *what)
{
	if (!ecb_run(bench->aha, request, &bench->problem))
		return false;
	bench->rejected = ecb_was_rejected(bench->aha) ? (int)request->command : NONE;
	return ecb_check(bench->aha, request, what, &bench->problem);
}

/* In standard mode. The reply is one byte, or none if `reply` is NULL. */
static bool send_command(struct bench *bench, const uint8_t *command, size_t size, uint8_t *reply)
{
	const struct aha *aha = bench->aha;
	enum port_outcome outcome;

	if (!port_try(aha->host, &aha->board, command, size, reply, reply ? 1 : 0, &outcome,
		      &bench->problem))
		return false;
	bench->rejected = outcome == PORT_REJECTED ? command[0] : NONE;
	return port_check_outcome(&aha->board, command[0], outcome, &bench->problem);
}

/* The power-on code is overwritten by the first command, so only a reset can show it again. */
static void self_test_enhanced(struct bench *bench)
{
	struct aha *aha = bench->aha;
	struct ecb_request test = { .command = ECB_SELF_TEST, .time_us = SELF_TEST_US };
	struct firmware_info info;
	const bool passed =
		ecb_prepare(aha, &bench->problem) && !aha->wedged && run(bench, &test, "its test");

	if (bench->rejected != NONE) {
		give_up(bench, "self-test", NULL);
		return;
	}
	if (!passed && !ecb_reset(aha, true, &bench->problem)) {
		fail(bench, "self-test",
		     aha->self_test == SELF_TEST_ROM	? rom_advice
		     : aha->self_test == SELF_TEST_FUSE ? fuse_advice
							: hardware_advice);
		return;
	}
	if (!passed)
		ecb_load_settings(aha, NULL);
	bench->hollow = passed && firmware_ask(aha, &info, NULL) && !info.given;
	if (!passed)
		checkup_add(bench->checkup, "self-test", CHECKUP_WARN, failing_advice,
			    "code 00h, but only after a reset");
	else if (!skips(bench, "self-test"))
		checkup_add(bench->checkup, "self-test", CHECKUP_PASS, NULL, "code 00h");
}

static void self_test_standard(struct bench *bench)
{
	struct aha *aha = bench->aha;
	uint8_t status;

	if (port_settle(aha->host, &aha->board, &status, &bench->problem) &&
	    (!(status & (STATUS_TESTING | STATUS_TEST_FAILED)) ||
	     port_check_status(&aha->board, status, &bench->problem)))
		checkup_add(bench->checkup, "self-test", CHECKUP_PASS, NULL,
			    "passed at power-on (status %02Xh)", status);
	else
		fail(bench, "self-test", hardware_advice);
}

static void echo_enhanced(struct bench *bench)
{
	struct ecb_request request = { .command = ECB_NO_OPERATION };

	if (run(bench, &request, "an empty command"))
		checkup_add(bench->checkup, "echo", CHECKUP_PASS, NULL,
			    "an empty command came back through the mailbox");
	else
		give_up(bench, "echo", rom_advice);
}

/* The board's own tests need no mailboxes, so they go on as long as it still answers. */
static bool start_standard(struct bench *bench)
{
	struct aha *aha = bench->aha;
	const uint8_t echo[] = { OP_ECHO, 0 };
	uint8_t reply;

	if (mailbox_start(aha, &bench->problem))
		return true;
	if (!aha->rejected) {
		fail(bench, "echo", rom_advice);
		return false;
	}
	checkup_add(bench->checkup, "mailboxes", CHECKUP_FAIL, checkup_needed_advice,
		    "the board rejects command %02Xh, so no drive can be reached", aha->rejected);
	bench->checkup->stopped = !send_command(bench, echo, sizeof(echo), &reply);
	return !checkup_skips(bench->checkup, "echo");
}

static void echo_standard(struct bench *bench)
{
	uint8_t sent[ECHO_COUNT];
	uint8_t got[ECHO_COUNT];
	bool ok = true;

	if (!start_standard(bench))
		return;
	checkup_fill(sent, sizeof(sent), 0);
	for (size_t i = 0; ok && i < sizeof(sent); i++) {
		const uint8_t command[] = { OP_ECHO, sent[i] };

		ok = send_command(bench, command, sizeof(command), &got[i]);
	}
	if (!ok)
		give_up(bench, "echo", rom_advice);
	else if (checkup_compare(bench->checkup, "echo", port_advice, sent, got, sizeof(sent)))
		checkup_add(bench->checkup, "echo", CHECKUP_PASS, NULL,
			    "%zu bytes came back through the command port", sizeof(sent));
	else
		bench->checkup->stopped = true; /* an address sent there could land anywhere */
}

struct loop {
	const char *name;
	uint32_t size;
	enum port_opcode write, read; /* in standard mode */
};

static bool transfer(struct bench *bench, enum port_opcode opcode, uint32_t address)
{
	uint8_t command[] = { (uint8_t)opcode, 0, 0, 0 };

	put_be(&command[1], 3, address);
	return send_command(bench, command, sizeof(command), NULL);
}

static bool loop_standard(struct bench *bench, const struct loop *loop, const uint8_t *sent,
			  uint8_t *got)
{
	const uint32_t source = driver_pages_address(bench->aha);
	const uint32_t destination = source + DRIVER_PAGE_SIZE;
	struct batch before = { 0 };
	struct batch after = { 0 };

	batch_write(&before, source, sent, loop->size);
	batch_write(&before, destination, NULL, loop->size);
	batch_read(&after, destination, got, loop->size);

	/* Holding a slot keeps the memory from being released if the board never finishes. */
	struct job *hold = job_place_spare(bench->aha);

	if (!batch_run(&before, bench->aha->host, &bench->problem) ||
	    !transfer(bench, loop->write, source) || !transfer(bench, loop->read, destination))
		return false;
	job_end(bench->aha, hold, CCB_OK);
	return batch_run(&after, bench->aha->host, &bench->problem);
}

static void loop_back(struct bench *bench, const struct loop *loop)
{
	uint8_t sent[ENHANCED_FIFO_SIZE];
	uint8_t got[ENHANCED_FIFO_SIZE];

	if (skips(bench, loop->name))
		return;
	if (loop->size == 0 || !aha_has(&bench->aha->board, AHA_HAS_LOOP_BACKS)) {
		checkup_add(bench->checkup, loop->name, CHECKUP_SKIP, NULL, "%s",
			    loop->size ? "this board is not known to have the test"
				       : "enhanced mode has no such test");
		return;
	}
	for (unsigned pattern = 0; pattern < CHECKUP_PATTERNS; pattern++) {
		struct ecb_request request = {
			.command = ECB_TEST_FIFO, .out = sent, .in = got, .size = loop->size
		};

		checkup_fill(sent, loop->size, pattern);
		if (!(bench->aha->board.mode == AHA_ENHANCED
			      ? run(bench, &request, "its FIFO test")
			      : loop_standard(bench, loop, sent, got))) {
			give_up(bench, loop->name, dma_advice);
			return;
		}
		if (!checkup_compare(bench->checkup, loop->name, dma_advice, sent, got,
				     loop->size)) {
			bench->checkup->board_fault = true;
			return;
		}
	}
	checkup_add(bench->checkup, loop->name, CHECKUP_PASS, NULL,
		    "%d patterns of %u bytes came back by DMA", CHECKUP_PATTERNS, loop->size);
}

static bool ask_firmware(struct bench *bench, struct firmware_info *info)
{
	if (firmware_ask(bench->aha, info, &bench->problem))
		return true;
	if (bench->aha->board.mode == AHA_ENHANCED)
		bench->rejected = ecb_was_rejected(bench->aha) ? ECB_INQUIRY : NONE;
	else
		bench->rejected = info->rejected ? info->rejected : NONE;
	return false;
}

static void check_firmware(struct bench *bench)
{
	struct checkup *checkup = bench->checkup;
	struct firmware_info info;

	if (checkup_skips(checkup, "firmware"))
		return;
	if (!ask_firmware(bench, &info))
		give_up(bench, "firmware", rom_advice);
	else if (!info.given)
		checkup_add(checkup, "firmware", CHECKUP_WARN,
			    "The board in 86Box does this, and works. On a real board, suspect the "
			    "microcode.",
			    "it reports success, but gives no information");
	else if (info.has_checksum)
		checkup_add(checkup, "firmware", CHECKUP_PASS, NULL, "revision %s, checksum %04X",
			    info.revision, info.checksum);
	else
		checkup_add(checkup, "firmware", CHECKUP_PASS, NULL, "revision %s",
			    info.revision[0] ? info.revision : "not given");
}

static void check_termination(struct bench *bench)
{
	static const struct checkup_step findings[] = {
		{ NULL, CHECKUP_FAIL, "fewer than two terminators",
		  "Terminate the last device at each end of the cable. If the board is at one end, "
		  "turn its own on with `adl eeprom ADAPTER termination=yes`." },
		{ NULL, CHECKUP_PASS, "two terminators", NULL },
		{ NULL, CHECKUP_WARN, "the board could not tell",
		  "Check by eye that both ends of the cable, and nothing else, are terminated." },
		{ NULL, CHECKUP_FAIL, "more than two terminators",
		  "Take the terminators off every device that is not at an end of the cable. With "
		  "both internal and external drives, turn the board's own off too." },
	};
	const uint8_t command = OP_TERMINATION;
	uint8_t reply;

	if (checkup_skips(bench->checkup, "termination"))
		return;

	const struct aha_board *board = &bench->aha->board;

	if (!aha_has(board, AHA_HAS_TERMINATION_SENSE)) {
		checkup_add(bench->checkup, "termination", CHECKUP_SKIP, NULL,
			    "this board cannot sense it");
	} else if (!send_command(bench, &command, 1, &reply)) {
		give_up(bench, "termination", rom_advice);
	} else {
		const struct checkup_step *finding = &findings[reply >> TERMINATION_SHIFT];

		checkup_add(bench->checkup, "termination", finding->result, finding->advice, "%s",
			    finding->detail);
	}
}

static void run_steps(struct bench *bench, bool enhanced)
{
	const struct loop fifo = { "fifo", enhanced ? ENHANCED_FIFO_SIZE : STANDARD_FIFO_SIZE,
				   OP_WRITE_FIFO, OP_READ_FIFO };
	const struct loop buffer = { "buffer", enhanced ? 0 : BUFFER_SIZE, OP_WRITE_BUFFER,
				     OP_READ_BUFFER };

	(enhanced ? self_test_enhanced : self_test_standard)(bench);
	if (!checkup_skips(bench->checkup, "echo"))
		(enhanced ? echo_enhanced : echo_standard)(bench);
	loop_back(bench, &fifo);
	loop_back(bench, &buffer);
	check_firmware(bench);
	check_termination(bench);
}

static void skip_steps(struct bench *bench)
{
	static const char *const names[] = { "echo", "fifo", "buffer", "firmware", "termination" };

	if (!checkup_skips(bench->checkup, "self-test"))
		fail(bench, "self-test", hardware_advice);
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		checkup_skips(bench->checkup, names[i]);
}

bool checkup_hardware(struct checkup *checkup, struct host *host, const struct aha_board *board,
		      struct error *err)
{
	const bool enhanced = board->mode == AHA_ENHANCED;
	struct bench bench = { .checkup = checkup, .rejected = NONE };

	if (checkup->stopped || !aha_check_usable(board, &bench.problem)) {
		skip_steps(&bench);
		return true;
	}
	bench.aha = driver_attach(host, board, enhanced ? &enhanced_mode : &standard_mode,
				  2 * ENHANCED_FIFO_SIZE, err);
	if (!bench.aha)
		return false;
	run_steps(&bench, enhanced);
	checkup->stopped |= bench.aha->rejected != 0;

	/* Closing would otherwise reset a board that has stopped answering, and its bus. */
	driver_check(bench.aha, !checkup->stopped, &bench.problem);
	aha_close(bench.aha);
	return host_take_failure(host, err);
}
