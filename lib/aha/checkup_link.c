/* The cable between two adapters, tested in processor target mode (manual, chapter 9). */
#include <string.h>

#include "aha/aha.h"
#include "aha/batch.h"
#include "aha/checkup.h"
#include "base/bytes.h"
#include "base/ccb.h"
#include "base/text.h"

#define TRANSFER_SIZE 4096
#define TIMEOUT_MS 5000
#define TURN_US (10 * MILLISECOND)
#define ATTENTION_TRIES 4
#define DIRECTIONS 2
#define VENDOR "ADAPTEC"

enum {
	TEST_UNIT_READY = 0x00,
	RECEIVE = 0x08,
	SEND = 0x0A,
	INQUIRY = 0x12,

	CDB_SIZE = 6,
	CDB_LENGTH = 2,

	IDENTITY_SIZE = 36,
	IDENTITY_VENDOR = 8,
	TYPE_PROCESSOR = 0x03,
};

struct link {
	struct checkup *checkup;
	struct aha *initiator;
	struct aha *target;
	char name[sizeof("link 0x330>0x334")];
};

static struct ccb make_ccb(const struct aha *peer, uint8_t opcode, enum ccb_direction direction,
			   uint8_t *data, uint32_t size)
{
	struct ccb ccb = { .target = (uint8_t)aha_board(peer)->scsi_id,
			   .cdb = { opcode },
			   .cdb_length = CDB_SIZE,
			   .direction = direction,
			   .length = size,
			   .timeout_ms = TIMEOUT_MS };

	ccb.data = data;
	put_be(&ccb.cdb[CDB_LENGTH], 3, size);
	return ccb;
}

/* Both boards are served in turn until each has returned its request. `served` may be NULL. */
static bool carry_out(struct link *link, struct ccb *sent, struct ccb *served, struct error *err)
{
	if (served && !aha_serve(link->target, served, err))
		return false;
	if (!aha_submit(link->initiator, sent, err))
		return false;
	while (sent || served) {
		struct ccb *done;

		if (!aha_wait(link->target, sent ? 0 : TURN_US, &done, err))
			return false;
		served = done ? NULL : served;
		if (sent && !aha_wait(link->initiator, TURN_US, &done, err))
			return false;
		if (sent && done == sent && served && sent->status != CCB_OK &&
		    !aha_abort(link->target, served, err))
			return false;
		sent = done == sent ? NULL : sent;
	}
	return true;
}

static bool succeeded(struct link *link, const char *command, const struct ccb *ccb)
{
	if (ccb->status == CCB_SELECTION_TIMEOUT)
		checkup_add(link->checkup, link->name, CHECKUP_FAIL,
			    "The two are not on one cable, or it is broken or unterminated.",
			    "nothing answers at ID %u", ccb->target);
	else if (ccb->status != CCB_OK || ccb->residual > 0)
		checkup_add(link->checkup, link->name, CHECKUP_FAIL, checkup_cable_advice, "%s: %s",
			    command,
			    ccb->status == CCB_OK ? "the data was cut short"
						  : ccb_status_text(ccb->status));
	return ccb->status == CCB_OK && ccb->residual == 0;
}

/* SEND has the opcode of WRITE, so it must never reach a disk that happens to have this ID. */
static bool greet(struct link *link, bool *found, struct error *err)
{
	uint8_t identity[IDENTITY_SIZE] = { 0 };
	struct ccb ccb = make_ccb(link->target, INQUIRY, CCB_IN, identity, sizeof(identity));

	if (!carry_out(link, &ccb, NULL, err))
		return false;
	ccb.residual = 0;
	*found = succeeded(link, "INQUIRY", &ccb);
	identity[IDENTITY_VENDOR + strlen(VENDOR)] = '\0';
	if (*found && (identity[0] != TYPE_PROCESSOR ||
		       !text_equal((const char *)&identity[IDENTITY_VENDOR], VENDOR))) {
		checkup_add(link->checkup, link->name, CHECKUP_FAIL,
			    "Give every device on the cable an ID of its own.",
			    "another device answers at ID %u, so nothing was sent", ccb.target);
		*found = false;
	}
	for (unsigned i = 0; *found && i < ATTENTION_TRIES; i++) {
		ccb = make_ccb(link->target, TEST_UNIT_READY, CCB_NO_DATA, NULL, 0);
		if (!carry_out(link, &ccb, NULL, err))
			return false;
		if (ccb.status == CCB_OK)
			break;
	}
	return true;
}

static void add_unsupported(const struct link *link)
{
	checkup_add(link->checkup, link->name, CHECKUP_SKIP, NULL,
		    "not supported: adapter %s has no target mode",
		    aha_board(link->target)->address);
}

static bool move_pattern(struct link *link, unsigned pattern, bool outwards, bool *intact,
			 struct error *err)
{
	const char *command = outwards ? "SEND" : "RECEIVE";
	uint8_t sent[TRANSFER_SIZE];
	uint8_t got[TRANSFER_SIZE] = { 0 };
	struct ccb near = outwards ? make_ccb(link->target, SEND, CCB_OUT, sent, sizeof(sent))
				   : make_ccb(link->target, RECEIVE, CCB_IN, got, sizeof(got));
	struct ccb far = outwards ? make_ccb(link->initiator, SEND, CCB_IN, got, sizeof(got))
				  : make_ccb(link->initiator, RECEIVE, CCB_OUT, sent, sizeof(sent));

	checkup_fill(sent, sizeof(sent), pattern);
	if (!carry_out(link, &near, &far, err)) {
		/* The board that is still alive must not keep a request that ends with this call.
		 */
		aha_abort(link->initiator, &near, NULL);
		aha_abort(link->target, &far, NULL);
		return false;
	}
	if (far.status == CCB_INVALID) {
		add_unsupported(link);
		*intact = false;
		return true;
	}
	*intact = succeeded(link, command, &near) && succeeded(link, command, &far) &&
		  checkup_compare(link->checkup, link->name, checkup_cable_advice, sent, got,
				  sizeof(sent));
	return true;
}

static bool test_one_way(struct checkup *checkup, struct aha *initiator, struct aha *target,
			 struct error *err)
{
	struct link link = { checkup, initiator, target, "" };
	bool good;

	text_format(link.name, sizeof(link.name), "link %s>%s", aha_board(initiator)->address,
		    aha_board(target)->address);
	if (!aha_enable_target(target, &good, err))
		return false;
	if (!good) {
		add_unsupported(&link);
		return true;
	}
	if (!greet(&link, &good, err))
		return false;
	for (unsigned i = 0; good && i < 2 * CHECKUP_PATTERNS; i++)
		if (!move_pattern(&link, i / 2, i % 2 == 0, &good, err))
			return false;
	if (good)
		checkup_add(checkup, link.name, CHECKUP_PASS, NULL,
			    "%d patterns of %d bytes, by SEND and by RECEIVE", CHECKUP_PATTERNS,
			    TRANSFER_SIZE);
	return true;
}

bool checkup_link(struct checkup *checkup, struct host *host, const struct aha_board *a,
		  const struct aha_board *b, struct error *err)
{
	struct error problem;
	const size_t skipped = checkup_count(checkup, CHECKUP_SKIP);

	if (checkup_skips(checkup, "link"))
		return true;
	if (aha_check_usable(b, NULL) && a->scsi_id == b->scsi_id) {
		checkup_add(checkup, "link", CHECKUP_FAIL,
			    "Give one of them another ID, with `ecu set` or `adl eeprom`.",
			    "both adapters have SCSI ID %u", a->scsi_id);
		return true;
	}

	struct aha *first = aha_open(host, a, &problem);
	struct aha *second = first ? aha_open(host, b, &problem) : NULL;

	if (!second || !test_one_way(checkup, first, second, &problem) ||
	    !test_one_way(checkup, second, first, &problem))
		checkup_add(checkup, "link", CHECKUP_FAIL, NULL, "%s", problem.message);
	else if (checkup_count(checkup, CHECKUP_SKIP) == skipped + DIRECTIONS)
		checkup_add(checkup, "link", CHECKUP_FAIL,
			    "Use `adl diagnose` with a drive instead.",
			    "neither adapter can be a target, so the cable was not tested");
	aha_close(second);
	aha_close(first);
	return host_take_failure(host, err);
}
