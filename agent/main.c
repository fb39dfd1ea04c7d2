/* The agent's start and its menu. It serves the cable whenever it waits for a key. */
#include "agent/cable.h"
#include "agent/console.h"
#include "agent/crc.h"
#include "agent/job.h"
#include "agent/machine.h"
#include "agent/pc.h"
#include "agent/work.h"

#define DRIVE_A 0
#define FIRST_HARD_DISK 0x80

/* Called by start.S. When it returns, the machine restarts, or DOS goes on. */
void agent_main(bool under_dos, uint8_t boot_drive);

static char wait_for_key(void)
{
	char key;

	while (!(key = console_key()))
		cable_serve();
	return key;
}

/* Returns a key that was no answer, for the menu to act on; otherwise 0. */
static char offer(bool (*job)(bool confirmed))
{
	char key;

	if (!job(false))
		return 0;
	while (console_key()) /* what was typed ahead is no answer */
		;
	console_say("Press Y to go ahead, or N to leave the machine as it is.");
	key = wait_for_key();
	if (key == 'Y') {
		job(true);
		return 0;
	}
	console_say("Nothing was changed.");
	return key == 'R' || key == 'Q' ? key : 0;
}

static char ask_menu(bool under_dos)
{
	static const char jobs[] =
		"A: apply the new records   R: restore the backup   C: copy again   ";
	char key;

	console_say("\n%sQ: %s", machine.eisa ? jobs : "", under_dos ? "quit" : "restart");
	do
		key = wait_for_key();
	while (key != 'A' && key != 'R' && key != 'C' && key != 'Q');
	return key;
}

static void greet(void)
{
	console_say("\neisautils agent. Memory: %u KB base, %u KB extended.",
		    (unsigned)machine.base_kib, (unsigned)machine.extended_kib);
	if (!machine.eisa)
		console_say("This machine is not EISA: its slots will not be probed, and its NVRAM "
			    "will not be written.");
	if (!machine.buffer_size)
		console_say("There is no memory for a SCSI adapter to use: boot the floppy itself, "
			    "or DOS with no memory manager.");
}

void agent_main(bool under_dos, uint8_t boot_drive)
{
	char key = 'C';

	crc_init();
	machine_survey(under_dos);
	greet();
	cable_open();
	work_init(under_dos || boot_drive >= FIRST_HARD_DISK ? DRIVE_A : boot_drive);

	while (key != 'Q') {
		if (key == 'C')
			key = job_copy_machine() ? 'A' : 0;
		else if (key == 'A')
			key = offer(job_apply);
		else if (key == 'R')
			key = offer(job_restore);
		else
			key = ask_menu(under_dos);
	}
}
