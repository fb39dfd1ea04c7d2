#include "aha/eeprom.h"

#include <string.h>

#include "aha/driver.h"
#include "aha/port.h"

#define CURRENT_DATA 0x01 /* and not the defaults */
#define COMMAND_HEADER_SIZE 4

bool eeprom_same_settings(const struct eeprom *a, const struct eeprom *b)
{
	return memcmp(a->bytes, b->bytes, EEPROM_SETTINGS_SIZE) == 0;
}

bool eeprom_read(struct host *host, const struct aha_board *board, struct eeprom *eeprom,
		 struct error *err)
{
	const uint8_t command[] = { OP_READ_EEPROM, CURRENT_DATA, EEPROM_SIZE, 0 };

	if (board->slot)
		return error_set(err, ERROR_INPUT,
				 "adapter %s (%s) keeps its settings in the machine's NVRAM; see "
				 "`ecu show %s` and `ecu scsi %s`",
				 board->address, aha_model_name(board->model), board->address,
				 board->address);
	if (!driver_claim(host, board, err))
		return false;
	if (!aha_has(board, AHA_HAS_SETTINGS_EEPROM))
		return error_set(
			err, ERROR_INPUT,
			"adapter %s (%s) is set up by its jumpers or its own utility; only "
			"the AHA-1542C, CF and CP have this EEPROM",
			board->address, aha_model_name(board->model));
	eeprom->model = board->model;
	return port_command(host, board, command, sizeof(command), eeprom->bytes, EEPROM_SIZE, err);
}

/* All 32 bytes are sent, the last two as they were read, as SCSISelect does. */
static bool write_and_compare(struct host *host, const struct aha_board *board,
			      const struct eeprom *wanted, struct eeprom *found, struct error *err)
{
	uint8_t command[COMMAND_HEADER_SIZE + EEPROM_SIZE] = { OP_WRITE_EEPROM, 0, EEPROM_SIZE, 0 };

	memcpy(&command[COMMAND_HEADER_SIZE], wanted->bytes, EEPROM_SIZE);
	if (!port_command(host, board, command, sizeof(command), NULL, 0, err) ||
	    !eeprom_read(host, board, found, err))
		return false;
	return eeprom_same_settings(found, wanted) ||
	       error_set(err, ERROR_FAILED,
			 "the EEPROM of adapter %s did not keep what was written", board->address);
}

bool eeprom_write(struct host *host, const struct aha_board *board, struct eeprom *eeprom,
		  const struct eeprom *old, struct error *err)
{
	const struct eeprom wanted = *eeprom;

	if (write_and_compare(host, board, &wanted, eeprom, err))
		return true;
	return error_set(err, ERROR_FAILED, "%s. %s", err->message,
			 write_and_compare(host, board, old, eeprom, NULL)
				 ? "The old settings were put back"
				 : "The old settings could not be put back: restore the backup, or "
				   "press Ctrl-A at power-on and set the board up again");
}
