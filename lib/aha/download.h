/*
 * Loads microcode into an AHA-1740 or 1744: into RAM first, and into the EEPROM only once the board
 * has run it from there. No driver that we know of does this, so all of it is unconfirmed.
 */
#ifndef AHA_DOWNLOAD_H
#define AHA_DOWNLOAD_H

#include "aha/firmware.h"
#include "aha/microcode.h"
#include "base/progress.h"

struct download {
	struct host *host;
	const struct aha_board *board; /* which must not be open */
	const struct microcode *code;
	enum aha_mode mode; /* that the code is for */
	bool program;
	const struct progress *progress; /* may be NULL */

	/* Results */
	bool programmed;
	enum aha_mode needed; /* whose code must be programmed next; AHA_UNCONFIGURED for none */
	struct firmware_info read_back; /* `given` is false if the code could not be asked */
	bool verified;			/* the board's sum is the file's */
};

/* The refusals that need only the file. */
bool download_check_code(const struct microcode *code, enum aha_mode mode, const char *name,
			 struct error *err);

/* Refuses, for the EEPROM, code that does not fill the program memory as known images do. */
bool download_check_layout(const struct microcode *code, const char *name, struct error *err);

/* Those that need only what aha_locate found. */
bool download_check_board(const struct aha_board *board, struct error *err);

/* True if the board ran the code, verified or not. An error says what state the board is in. */
bool download_run(struct download *download, struct error *err);

#endif
