#include "aha/resident.h"

#include "aha/eisa.h"

#define NO_ANSWER 0xFF

bool resident_read(struct host *host, unsigned slot, struct resident_bios *bios, struct error *err)
{
	struct aha_board board = { .slot = slot, .control = EBCTRL_ENABLED };

	*bios = (struct resident_bios){ .port = eisa_port(&board, EISA_CONFIG + BIOSADDR) };
	if (!host_in(host, bios->port, &bios->value, err))
		return false;
	/* The RAM is off at power-on, and only the BIOS switches it on. */
	if (bios->value == NO_ANSWER || !(bios->value & (BIOSADDR_RAM | BIOSADDR_PROTECTED)))
		return true;
	board.config[BIOSADDR] = bios->value;
	eisa_decode(&board);
	bios->address = board.bios_address;
	bios->own_bits = BIOSADDR_RAM | BIOSADDR_PROTECTED;
	bios->place_bits = bios->address ? BIOSADDR_ENABLED | BIOSADDR_WINDOW : 0;
	return true;
}
