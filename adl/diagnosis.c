#include "adl/diagnosis.h"

#include <string.h>

#include "adl/bus.h"
#include "aha/eisa.h"
#include "base/bytes.h"
#include "base/text.h"
#include "disk/probe.h"
#include "nvram/bios.h"

#define PATTERN_SIZE 2048U

/* READ BUFFER and WRITE BUFFER in mode 0, which CCS drives have too (SCSI-2, 8.2.12). */
enum {
	BUFFER_CDB_SIZE = 10,
	BUFFER_CDB_LENGTH = 6,
	BUFFER_HEADER_SIZE = 4,
	BUFFER_HEADER_CAPACITY = 1,
};

static const char resave_advice[] =
	"Restart the machine, so that POST loads the stored settings. If that does not help, run "
	"`ecu save`; and if the record will not stay, change the NVRAM's battery.";

/* A board's BIOS and drivers own these bits once POST is over. */
static unsigned changing_bits(unsigned index)
{
	if (index == BIOSADDR)
		return BIOSADDR_RAM | BIOSADDR_PROTECTED;
	return index == INTDEF ? INTDEF_ENABLED : 0;
}

/* What POST leaves in the configuration registers, and which bits of them it sets. */
struct expectation {
	uint8_t values[AHA_CONFIG_SIZE];
	uint8_t known[AHA_CONFIG_SIZE];
};

static void expect_write(struct expectation *expected, const struct aha_board *board,
			 const struct nvram_write *write)
{
	for (unsigned i = 0; i < write->width; i++) {
		const unsigned index = write->port + i - eisa_port(board, EISA_CONFIG);
		const uint8_t kept = (uint8_t)(write->mask >> 8 * i);

		if (index >= AHA_CONFIG_SIZE)
			continue;
		expected->values[index] =
			(uint8_t)((expected->values[index] & kept) | write->value >> 8 * i);
		expected->known[index] |= (uint8_t)~kept;
	}
}

static void compare_record(struct checkup *checkup, const struct aha_board *board,
			   const struct nvram_record *record)
{
	struct expectation expected = { 0 };
	struct buffer differences = { 0 };

	for (size_t f = 0; f < record->function_count; f++)
		for (size_t w = 0; w < record->functions[f].write_count; w++)
			if (!record->functions[f].disabled)
				expect_write(&expected, board, &record->functions[f].writes[w]);
	for (unsigned i = 0; i < AHA_CONFIG_SIZE; i++)
		if ((board->config[i] ^ expected.values[i]) & expected.known[i] & ~changing_bits(i))
			buffer_printf(&differences, "%s%Xh is %02Xh, but %02Xh is stored",
				      differences.size ? "; " : "",
				      eisa_port(board, EISA_CONFIG + i), board->config[i],
				      expected.values[i]);
	if (differences.size)
		checkup_add(checkup, "registers", CHECKUP_FAIL, resave_advice, "%s",
			    buffer_text(&differences));
	else
		checkup_add(checkup, "registers", CHECKUP_PASS, NULL,
			    "they match the stored configuration");
	buffer_free(&differences);
}

bool diagnosis_registers(struct checkup *checkup, struct host *host, const struct aha_board *board,
			 struct error *err)
{
	struct nvram_record record = { 0 };
	char id[EISA_ID_TEXT_SIZE];
	bool present;

	if (!board->slot || !host_info(host)->has_bios) {
		checkup_add(checkup, "registers", CHECKUP_SKIP, NULL, "%s",
			    board->slot ? "the stored configuration cannot be read this way"
					: "POST does not program an ISA board");
		return true;
	}
	if (board->model == AHA_SILENT && checkup_skips(checkup, "registers"))
		return true;
	if (!nvram_read_slot(host, board->slot, &record, &present, err))
		return false;
	eisa_id_format(record.id, id);
	if (!present)
		checkup_add(checkup, "registers", CHECKUP_WARN,
			    board->mode == AHA_UNCONFIGURED
				    ? NULL
				    : "Run `ecu save`, or the board may be off after a restart.",
			    "nothing is stored for this slot");
	else if (strcmp(id, board->id) != 0)
		checkup_add(
			checkup, "registers", CHECKUP_FAIL,
			"POST skips a slot whose ID has changed. Run `ecu show`, then `ecu save`.",
			"the stored record is for %s, and the board is %s", id, board->id);
	else
		compare_record(checkup, board, &record);
	nvram_record_free(&record);
	return true;
}

static enum outcome move_buffer(struct disk *disk, uint8_t opcode, uint8_t *data, uint32_t size)
{
	struct disk_request request = {
		.ccb = { .cdb = { opcode },
			 .cdb_length = BUFFER_CDB_SIZE,
			 .direction = opcode == SCSI_WRITE_BUFFER ? CCB_OUT : CCB_IN,
			 .length = BUFFER_HEADER_SIZE + size,
			 .timeout_ms = DISK_QUICK_MS },
		.whole = true,
	};

	request.ccb.data = data;
	put_be(&request.ccb.cdb[BUFFER_CDB_LENGTH], 3, request.ccb.length);
	return disk_run(disk, &request);
}

static void add_verdict(struct checkup *checkup, const char *name, const struct disk *disk)
{
	const enum outcome outcome = disk->verdict.outcome;
	const bool on_the_bus = outcome == OUTCOME_BUS_FAULT || outcome == OUTCOME_TIMEOUT;
	struct buffer words = { 0 };
	struct error problem;

	if (outcome == OUTCOME_PATH_LOST) {
		disk_fail(disk, &problem);
		checkup_add_loss(checkup, name, &problem);
		return;
	}
	verdict_describe(&disk->verdict, &words);
	if (outcome == OUTCOME_REJECTED || outcome_is_done(outcome))
		checkup_add(checkup, name, CHECKUP_SKIP, NULL,
			    "not supported: it answers, but has no buffer test");
	else
		checkup_add(checkup, name, on_the_bus ? CHECKUP_FAIL : CHECKUP_WARN,
			    on_the_bus ? checkup_cable_advice : NULL, "%s", buffer_text(&words));
	buffer_free(&words);
}

static void test_buffer(struct checkup *checkup, const char *name, struct disk *disk)
{
	uint8_t sent[BUFFER_HEADER_SIZE + PATTERN_SIZE] = { 0 };
	uint8_t got[BUFFER_HEADER_SIZE + PATTERN_SIZE] = { 0 };
	bool ok = outcome_is_done(move_buffer(disk, SCSI_READ_BUFFER, got, 0));
	const uint32_t size = MIN(PATTERN_SIZE, get_be(&got[BUFFER_HEADER_CAPACITY], 3));

	ok = ok && size > 0;
	for (unsigned pattern = 0; ok && pattern < CHECKUP_PATTERNS; pattern++) {
		checkup_fill(&sent[BUFFER_HEADER_SIZE], size, pattern);
		ok = outcome_is_done(move_buffer(disk, SCSI_WRITE_BUFFER, sent, size)) &&
		     outcome_is_done(move_buffer(disk, SCSI_READ_BUFFER, got, size));
		if (ok &&
		    !checkup_compare(checkup, name, checkup_cable_advice, &sent[BUFFER_HEADER_SIZE],
				     &got[BUFFER_HEADER_SIZE], size))
			return;
	}
	if (!ok)
		add_verdict(checkup, name, disk);
	else if (disk->bus_faults > 0)
		checkup_add(checkup, name, CHECKUP_FAIL, checkup_cable_advice,
			    "the patterns came back, but only after %u faults on the bus",
			    (unsigned)disk->bus_faults);
	else
		checkup_add(checkup, name, CHECKUP_PASS, NULL,
			    "%d patterns of %u bytes came back from its buffer", CHECKUP_PATTERNS,
			    size);
}

static bool test_drive(struct checkup *checkup, struct bus *bus, const char *spec,
		       struct error *err)
{
	struct disk *disk = disk_attach(bus->cam, spec, CAM_WRITE, bus->progress, err);
	char name[sizeof("drive 0x330:7:0")];

	if (!disk)
		return false;
	text_format(name, sizeof(name), "drive %s", disk->info->address);
	if (!probe_identify(disk) ||
	    (disk->id.type == SCSI_TYPE_UNKNOWN && !disk->id.has_inquiry)) {
		if (disk->verdict.outcome != OUTCOME_ABSENT)
			add_verdict(checkup, name, disk);
	} else if (disk_type_has_blocks(disk->id.type)) {
		test_buffer(checkup, name, disk);
	} else {
		/* A tape's buffer may hold data that is not on the tape yet. */
		checkup_add(checkup, name, CHECKUP_SKIP, NULL, "it answers, but is no disk (%s)",
			    disk_type_name(disk->id.type));
	}
	checkup->stopped = disk->verdict.outcome == OUTCOME_PATH_LOST;

	const bool ok = disk_advance(disk, 0, err);

	disk_close(disk);
	return ok;
}

bool diagnosis_drives(struct checkup *checkup, struct cli *cli, const struct aha_board *board,
		      struct error *err)
{
	const size_t before = checkup->count;
	struct bus bus;

	if (checkup_skips(checkup, "drives"))
		return true;

	bool ok = bus_open(&bus, cli, cli_progress(cli), err);

	for (unsigned id = 0; ok && id < AHA_TARGETS && !checkup->stopped; id++) {
		char spec[sizeof("0x330:7")];

		text_format(spec, sizeof(spec), "%s:%u", board->address, id);
		ok = id == board->scsi_id || test_drive(checkup, &bus, spec, err);
	}
	if (ok && checkup->count == before)
		checkup_add(
			checkup, "drives", CHECKUP_WARN,
			"If one is connected, check its power, that its ID is not the adapter's, "
			"and the cable and terminators.",
			"no drive answers");
	return bus_close(&bus, ok, err);
}
