#include "aha/firmware.h"

#include <stdlib.h>
#include <string.h>

#include "aha/ecb.h"
#include "aha/port.h"
#include "base/bytes.h"
#include "base/text.h"

#define FIELD_SIZE 8
#define ENHANCED_REVISION_SIZE 4

static void take_text(char *to, const uint8_t *field, size_t size)
{
	char *text = text_from_field(field, strnlen((const char *)field, size));

	text_copy(to, FIRMWARE_TEXT_SIZE, text);
	free(text);
}

static bool ask_enhanced(struct aha *aha, struct firmware_info *info, struct error *err)
{
	static const uint8_t nothing[INQUIRY_SIZE];
	uint8_t reply[INQUIRY_SIZE];
	struct ecb_request request = { .command = ECB_INQUIRY, .in = reply, .size = sizeof(reply) };

	*info = (struct firmware_info){ 0 };
	if (!ecb_run(aha, &request, err) || !ecb_check(aha, &request, "its inquiry", err))
		return false;
	info->given = memcmp(reply, nothing, sizeof(reply)) != 0;
	take_text(info->revision, &reply[INQUIRY_REVISION], ENHANCED_REVISION_SIZE);
	take_text(info->vendor, &reply[INQUIRY_VENDOR], FIELD_SIZE);
	take_text(info->product, &reply[INQUIRY_PRODUCT], FIELD_SIZE);
	take_text(info->kind, &reply[INQUIRY_KIND], FIELD_SIZE);
	take_text(info->date, &reply[INQUIRY_DATE], FIELD_SIZE);
	take_text(info->time, &reply[INQUIRY_TIME], FIELD_SIZE);
	info->has_checksum = info->given;
	info->checksum = get_le16(&reply[INQUIRY_CHECKSUM]);
	return true;
}

static bool ask_standard(struct host *host, const struct aha_board *board,
			 struct firmware_info *info, struct error *err)
{
	uint8_t inquiry[AHA_INQUIRY_SIZE];
	uint8_t sum[2] = { 0 };
	uint8_t status;

	*info = (struct firmware_info){ .given = true,
					.has_checksum = aha_has(board, AHA_HAS_174X_COMMANDS) };
	memcpy(inquiry, board->inquiry, sizeof(inquiry));
	if (info->has_checksum &&
	    (!port_settle(host, board, &status, err) || !port_check_status(board, status, err) ||
	     !port_ask(host, board, OP_INQUIRY, inquiry, sizeof(inquiry), err) ||
	     !port_ask(host, board, OP_CHECKSUM, sum, sizeof(sum), err)))
		return false;
	take_text(info->revision, &inquiry[AHA_INQUIRY_REVISION],
		  AHA_INQUIRY_SIZE - AHA_INQUIRY_REVISION);

	/* The order is unconfirmed; every other number in this mode has its high byte first. */
	info->checksum = get_be16(sum);
	return true;
}

enum aha_mode firmware_named_mode(const struct firmware_info *info)
{
	if (text_contains(info->kind, aha_mode_name(AHA_ENHANCED)))
		return AHA_ENHANCED;
	return text_contains(info->kind, aha_mode_name(AHA_STANDARD)) ? AHA_STANDARD
								      : AHA_UNCONFIGURED;
}

bool firmware_ask(struct aha *aha, struct firmware_info *info, struct error *err)
{
	return aha->board.mode == AHA_ENHANCED ? ask_enhanced(aha, info, err)
					       : ask_standard(aha->host, &aha->board, info, err);
}

bool firmware_read(struct host *host, const struct aha_board *board, struct firmware_info *info,
		   struct error *err)
{
	if (board->mode != AHA_ENHANCED)
		return driver_claim(host, board, err) && ask_standard(host, board, info, err);

	struct aha *aha = aha_open(host, board, err);
	const bool ok = aha && ask_enhanced(aha, info, err);

	aha_close(aha);
	return ok;
}
