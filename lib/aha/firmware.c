#include "aha/firmware.h"

#include <stdlib.h>
#include <string.h>

#include "aha/ecb.h"
#include "aha/port.h"
#include "base/bytes.h"
#include "base/text.h"

#define FIELD_SIZE 8
#define ENHANCED_REVISION_SIZE 4

/* The reply to OP_SETUP_DATA. Asked for just the bytes up to the checksum, a CP sends 256 more. */
#define SETUP_DATA_CHECKSUM 0x27
#define SETUP_DATA_SIZE 0x2C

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

static bool ask(struct host *host, const struct aha_board *board, const uint8_t *command,
		size_t command_size, uint8_t *reply, size_t reply_size, struct firmware_info *info,
		struct error *err)
{
	enum port_outcome outcome;

	if (!port_try(host, board, command, command_size, reply, reply_size, &outcome, err))
		return false;
	info->rejected = outcome == PORT_REJECTED ? command[0] : 0;
	return port_check_outcome(board, command[0], outcome, err);
}

/* The sum is at `offset` in the reply, high byte first. On a 174x, that order is unconfirmed. */
static bool ask_checksum(struct host *host, const struct aha_board *board, const uint8_t *command,
			 size_t command_size, size_t reply_size, size_t offset,
			 struct firmware_info *info, struct error *err)
{
	uint8_t reply[SETUP_DATA_SIZE];

	if (!ask(host, board, command, command_size, reply, reply_size, info, err))
		return false;
	info->has_checksum = true;
	info->checksum = get_be16(&reply[offset]);
	return true;
}

static bool ask_standard(struct host *host, const struct aha_board *board,
			 struct firmware_info *info, struct error *err)
{
	static const uint8_t identify[] = { OP_INQUIRY };
	static const uint8_t own_command[] = { OP_CHECKSUM };
	static const uint8_t setup_data[] = { OP_SETUP_DATA, SETUP_DATA_SIZE };
	const bool is_174x = aha_has(board, AHA_HAS_174X_COMMANDS);
	uint8_t inquiry[AHA_INQUIRY_SIZE];
	uint8_t status;

	*info = (struct firmware_info){ .given = true };
	memcpy(inquiry, board->inquiry, sizeof(inquiry));
	if (is_174x &&
	    (!port_settle(host, board, &status, err) || !port_check_status(board, status, err) ||
	     !ask(host, board, identify, sizeof(identify), inquiry, sizeof(inquiry), info, err)))
		return false;
	take_text(info->revision, &inquiry[AHA_INQUIRY_REVISION],
		  AHA_INQUIRY_SIZE - AHA_INQUIRY_REVISION);
	if (is_174x)
		return ask_checksum(host, board, own_command, sizeof(own_command),
				    sizeof(info->checksum), 0, info, err);

	/* The microcode of a 1542A or B has zeros in that place. So may that of a C or CF. */
	if (aha_has(board, AHA_HAS_SETTINGS_EEPROM) &&
	    !ask_checksum(host, board, setup_data, sizeof(setup_data), SETUP_DATA_SIZE,
			  SETUP_DATA_CHECKSUM, info, err))
		return false;
	info->has_checksum = info->has_checksum && info->checksum != 0;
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

/* The revision is worth having without the checksum. */
static bool read_standard(struct host *host, const struct aha_board *board,
			  struct firmware_info *info, struct error *err)
{
	struct error problem;

	return ask_standard(host, board, info, &problem) ||
	       (info->rejected && info->rejected != OP_INQUIRY) ||
	       error_set(err, problem.kind, "%s", problem.message);
}

bool firmware_read(struct host *host, const struct aha_board *board, struct firmware_info *info,
		   struct error *err)
{
	if (board->mode != AHA_ENHANCED)
		return driver_claim(host, board, err) && read_standard(host, board, info, err);

	struct aha *aha = aha_open(host, board, err);
	const bool ok = aha && ask_enhanced(aha, info, err);

	aha_close(aha);
	return ok;
}
