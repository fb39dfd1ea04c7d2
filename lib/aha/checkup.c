#include "aha/checkup.h"

#include <stdlib.h>
#include <string.h>

#include "aha/eisa.h"
#include "base/random.h"

const char checkup_cable_advice[] =
	"The cable is the likeliest cause, then the drive, then the adapter. Check that both ends "
	"of the bus, and nothing else, are terminated and have terminator power; that every plug "
	"is seated, with pin 1 on the marked side; that parity is set alike on every device; and "
	"that the cable is no longer than 6 m, or 3 m at 10 MB/s. Active terminators, a lower "
	"rate or sync=no may get it through.";

const char checkup_needed_advice[] =
	"The board answers properly, but adl cannot work without that command. Switch the machine "
	"off and on, and try again. If nothing changes, it is a kind of board that adl cannot "
	"drive; Linux may have a driver for it.";

const struct checkup_led checkup_leds[] = {
	{ "stays on", "not enabled, no terminators, a reversed cable, or a dead processor" },
	{ "1 flash", "the RAM test failed" },
	{ "2 flashes", "the SCSI chip failed" },
	{ "3 flashes", "the FIFO data path failed" },
	{ "nonstop", "the EEPROM is not programmed" },
	{ NULL, NULL },
};

void checkup_add(struct checkup *checkup, const char *name, enum checkup_result result,
		 const char *advice, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *detail = mem_vprintf(format, args);
	va_end(args);

	const struct checkup_step step = { arena_strdup(&checkup->arena, name), result,
					   arena_strdup(&checkup->arena, detail), advice };

	*ARENA_APPEND(&checkup->arena, checkup->steps, checkup->count) = step;
	free(detail);
}

bool checkup_skips(struct checkup *checkup, const char *name)
{
	if (checkup->stopped)
		checkup_add(checkup, name, CHECKUP_SKIP, NULL,
			    "not tried, after the failure above");
	return checkup->stopped;
}

size_t checkup_count(const struct checkup *checkup, enum checkup_result result)
{
	size_t count = 0;

	for (size_t i = 0; i < checkup->count; i++)
		count += checkup->steps[i].result == result;
	return count;
}

void checkup_free(struct checkup *checkup)
{
	arena_free(&checkup->arena);
}

const char *checkup_cause(struct error *problem)
{
	char *advice = strstr(problem->message, "; run `adl diagnose");

	if (advice)
		*advice = '\0';
	return problem->message;
}

void checkup_add_loss(struct checkup *checkup, const char *name, struct error *problem)
{
	checkup_add(checkup, name, CHECKUP_FAIL,
		    strstr(problem->message, " rejected command ") ? checkup_needed_advice : NULL,
		    "%s", checkup_cause(problem));
}

void checkup_fill(uint8_t *data, size_t size, unsigned pattern)
{
	uint64_t seed = size;

	for (size_t i = 0; i < size; i++) {
		const uint8_t bytes[CHECKUP_PATTERNS] = {
			(uint8_t)(1U << i % 8 ^ (i / 8 % 2 ? 0xFF : 0)),
			i % 2 ? 0x00 : 0xFF,
			i % 2 ? 0xAA : 0x55,
			(uint8_t)random_next(&seed),
		};

		data[i] = bytes[pattern];
	}
}

bool checkup_compare(struct checkup *checkup, const char *name, const char *advice,
		     const uint8_t *sent, const uint8_t *got, size_t size)
{
	unsigned bits = 0;
	size_t wrong = 0;

	for (size_t i = 0; i < size; i++) {
		bits |= (unsigned)(sent[i] ^ got[i]);
		wrong += sent[i] != got[i];
	}
	if (wrong)
		checkup_add(checkup, name, CHECKUP_FAIL, advice,
			    "%zu of %zu bytes came back wrong, in the bits of %02Xh", wrong, size,
			    bits);
	return wrong == 0;
}

static void check_enable(struct checkup *checkup, const struct aha_board *board)
{
	if (checkup_skips(checkup, "enable"))
		return;
	if (!board->slot) {
		checkup_add(checkup, "enable", CHECKUP_SKIP, NULL, "an ISA board is always on");
	} else if (board->mode == AHA_UNCONFIGURED) {
		checkup_add(
			checkup, "enable", CHECKUP_FAIL,
			"The board is present but not configured, so POST left it off. Run `ecu "
			"save`, and restart the machine. If it is still off, the NVRAM's "
			"battery is probably dead.",
			"the board is not enabled");
		checkup->stopped = true;
	} else if (board->control & EBCTRL_ERROR) {
		checkup_add(checkup, "enable", CHECKUP_WARN,
			    "Restart the machine. If this comes back, the board is failing.",
			    "enabled, but the board has flagged a serious error");
	} else {
		checkup_add(checkup, "enable", CHECKUP_PASS, NULL, "the board is enabled");
	}
}

static void check_mode(struct checkup *checkup, const struct aha_board *board)
{
	struct error problem;

	if (checkup_skips(checkup, "mode"))
		return;
	checkup->stopped = true;
	if (board->slot && !aha_check_usable(board, &problem)) {
		checkup_add(checkup, "mode", CHECKUP_FAIL, NULL, "%s", problem.message);
	} else if (board->config[PORTADDR] & PORTADDR_CONFIGURE) {
		checkup_add(checkup, "mode", CHECKUP_FAIL,
			    "Keep the power on, and repeat `adl firmware download` with --program.",
			    "left in the middle of programming its EEPROM");
	} else {
		checkup->stopped = false;
		if (aha_write_warning(board))
			checkup_add(checkup, "mode", CHECKUP_WARN, NULL, "standard; %s",
				    aha_write_warning(board));
		else
			checkup_add(checkup, "mode", CHECKUP_PASS, NULL, "%s",
				    aha_mode_name(board->mode));
	}
}

void checkup_identity(struct checkup *checkup, const struct aha_board *board)
{
	checkup->stopped = checkup->board_fault = board->slot && board->model == AHA_SILENT;
	if (checkup->stopped)
		checkup_add(checkup, "id", CHECKUP_FAIL,
			    "On an AHA-174x, this means that its processor has not started. Switch "
			    "off, unplug the SCSI cables, and reseat the board and its microcode "
			    "chip. Dump that chip, and compare `adl firmware checksum` of the dump "
			    "with its label.",
			    "a board is in the slot, but never gets ready to give its ID");
	else if (board->slot)
		checkup_add(checkup, "id", CHECKUP_PASS, NULL, "%s, an %s", board->id,
			    aha_model_name(board->model));
	else if (board->rejected)
		checkup_add(
			checkup, "id", CHECKUP_FAIL, checkup_needed_advice,
			"the board rejects command %02Xh, so its model and settings are unknown",
			board->rejected);
	else if (board->model == AHA_SILENT)
		checkup_add(checkup, "id", CHECKUP_FAIL,
			    "Check the board's port jumpers or switches, and that no other board "
			    "uses this port: MIDI interfaces and sound cards often take 330h.",
			    "something is at the port, but does not say what it is");
	else
		checkup_add(checkup, "id", CHECKUP_PASS, NULL, "board ID %02Xh: %s",
			    board->inquiry[0], aha_model_name(board->model));
	checkup->stopped |= board->rejected != 0;
	check_enable(checkup, board);
	check_mode(checkup, board);
}
