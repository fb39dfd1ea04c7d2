/* What a board says of the microcode that it is running. */
#ifndef AHA_FIRMWARE_H
#define AHA_FIRMWARE_H

#include "aha/aha.h"

#define FIRMWARE_TEXT_SIZE (8 * 4 + 1)

/* Text is printable ASCII, with other bytes as \xNN; "" where the board has no such field. */
struct firmware_info {
	bool given; /* false if the board reported success and sent nothing, as 86Box's does */
	char revision[FIRMWARE_TEXT_SIZE];
	char vendor[FIRMWARE_TEXT_SIZE];
	char product[FIRMWARE_TEXT_SIZE];
	char kind[FIRMWARE_TEXT_SIZE];
	char date[FIRMWARE_TEXT_SIZE];
	char time[FIRMWARE_TEXT_SIZE];
	bool has_checksum; /* ISA boards before the 1542C, and clones, cannot tell theirs */
	uint16_t checksum;
	uint8_t rejected; /* in standard mode, the command that the board rejected; else 0 */
};

/* The mode that the code says it is for; AHA_UNCONFIGURED if it names neither. */
enum aha_mode firmware_named_mode(const struct firmware_info *info);

/* The board must not be open. In standard mode this needs no bus-master memory. */
bool firmware_read(struct host *host, const struct aha_board *board, struct firmware_info *info,
		   struct error *err);

/* The same for one that is open and has nothing queued, but a rejected command is a failure. */
bool firmware_ask(struct aha *aha, struct firmware_info *info, struct error *err);

#endif
