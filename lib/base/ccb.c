#include "base/ccb.h"

#include "base/mem.h"
#include "base/text.h"

static const struct status_words {
	enum ccb_status status;
	const char *name;
	const char *text;
} statuses[] = {
	{ CCB_INVALID, "invalid", "the request is not one that this path can carry" },
	{ CCB_IN_PROGRESS, "in-progress", "the command has not finished" },
	{ CCB_OK, "ok", "the command succeeded" },
	{ CCB_ABORTED, "aborted", "the command was aborted" },
	{ CCB_ABORT_FAILED, "abort-failed", "the command could not be aborted" },
	{ CCB_ERROR, "error", "the drive reported an error" },
	{ CCB_BUSY, "busy", "the adapter is too busy to take the command" },
	{ CCB_INVALID_PATH, "invalid-path", "there is no such adapter" },
	{ CCB_NOT_INSTALLED, "not-installed", "no device is known at that address" },
	{ CCB_SELECTION_TIMEOUT, "selection-timeout", "the drive did not answer selection" },
	{ CCB_TIMEOUT, "timeout", "the command timed out" },
	{ CCB_MESSAGE_REJECTED, "message-rejected", "the drive rejected a SCSI message" },
	{ CCB_BUS_RESET, "bus-reset", "the SCSI bus was reset" },
	{ CCB_PARITY_ERROR, "parity-error", "there was a parity error on the SCSI bus" },
	{ CCB_AUTOSENSE_FAILED, "autosense-failed", "the drive failed and would not say why" },
	{ CCB_NO_ADAPTER, "no-adapter", "the adapter cannot be used" },
	{ CCB_OVERRUN, "overrun", "the drive tried to move more data than was asked for" },
	{ CCB_BUS_FREE, "bus-free", "the drive let go of the bus in the middle of the command" },
	{ CCB_PHASE_ERROR, "phase-error", "the drive broke the order of the SCSI bus phases" },
	{ CCB_UNSUPPORTED, "unsupported", "this path cannot do that" },
	{ CCB_DEVICE_RESET, "device-reset", "the drive was reset" },
};

static const struct status_words *find(enum ccb_status status)
{
	for (size_t i = 0; i < ARRAY_SIZE(statuses); i++)
		if (statuses[i].status == status)
			return &statuses[i];
	return &statuses[0];
}

const char *ccb_status_text(enum ccb_status status)
{
	return find(status)->text;
}

const char *ccb_status_name(enum ccb_status status)
{
	return find(status)->name;
}

bool ccb_status_parse(const char *name, enum ccb_status *status)
{
	for (size_t i = 0; i < ARRAY_SIZE(statuses); i++) {
		if (text_equal(statuses[i].name, name)) {
			*status = statuses[i].status;
			return true;
		}
	}
	return false;
}
