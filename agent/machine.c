#include "agent/machine.h"
#include "agent/pc.h"
#include "agent/timer.h"
#include "host/int15.h"

#define SEGMENT_SIZE 0x10000U
#define PSP_MEMORY_TOP 2

#define BIOS_MEMORY 0x12
#define SYSTEM_EXTENDED_SIZE 0x8800
#define SYSTEM_LARGE_SIZE 0xE801
#define KIB_BELOW_16_MIB 0x3C00

#define CMOS_INDEX 0x70
#define CMOS_DATA 0x71
#define CMOS_COUNTED_KIB 0x30 /* two bytes: the extended memory that POST found */

struct machine machine;

/* The clock's interrupt handler sets the index too. */
static uint32_t cmos_byte(unsigned index)
{
	uint32_t value;

	interrupts_off();
	port_out(CMOS_INDEX, 1, index);
	value = port_in(CMOS_DATA, 1);
	interrupts_on();
	return value;
}

static uint32_t extended_kib(void)
{
	struct registers registers = { .ax = SYSTEM_LARGE_SIZE };

	bios_call(BIOS_SYSTEM, &registers);
	if (!(registers.flags & FLAG_CARRY)) {
		/* Some BIOSes answer in AX and BX only, others in CX and DX only. */
		uint32_t low = registers.cx ? registers.cx : registers.ax;
		uint32_t high = registers.cx ? registers.dx : registers.bx;

		if (low > 0 && low <= KIB_BELOW_16_MIB)
			return low + high * 64;
	}
	registers.ax = SYSTEM_EXTENDED_SIZE;
	bios_call(BIOS_SYSTEM, &registers);
	if (!(registers.flags & FLAG_CARRY) && registers.ax > 0)
		return registers.ax;
	/* HIMEM has claimed it all, and answers in the BIOS's place. */
	return cmos_byte(CMOS_COUNTED_KIB) | cmos_byte(CMOS_COUNTED_KIB + 1) << 8;
}

static void share_memory(uint32_t top)
{
	uint32_t next = far_address(NULL) + SEGMENT_SIZE;
	uint32_t aligned = (next + SEGMENT_SIZE - 1) & ~(SEGMENT_SIZE - 1);

	if (aligned + MACHINE_WORK_SIZE <= top) {
		machine.work = aligned;
		next = aligned + MACHINE_WORK_SIZE;
	}
	if (next < top && !cpu_is_virtual()) {
		machine.buffer = next;
		machine.buffer_size = top - next;
	}
}

void machine_survey(bool under_dos)
{
	struct registers registers = { 0 };
	uint32_t top;

	machine.eisa = far_equal(EISA_SIGNATURE_ADDRESS, far_address(EISA_SIGNATURE),
				 sizeof(EISA_SIGNATURE) - 1);
	machine.extended_kib = extended_kib();

	bios_call(BIOS_MEMORY, &registers);
	/* The BIOS leaves out what it keeps for itself at the top. */
	machine.base_kib = (uint16_t)((registers.ax + 63) & ~63);
	top = registers.ax * 1024U;
	if (under_dos) {
		uint32_t ours = far_get(far_address(NULL) + PSP_MEMORY_TOP, 2) << 4;

		top = ours < top ? ours : top;
	}
	share_memory(top);
}

uint32_t machine_slot_id(unsigned slot)
{
	uint16_t port = SLOT_ID_PORT(slot);
	uint32_t id;

	if (!machine.eisa)
		return UINT32_MAX;
	timer_start();
	do {
		port_out(port, 1, 0xFF); /* charges the bus, so that an empty slot reads as ones */
		id = port_in(port, 1);
	} while ((id & SLOT_NOT_READY_MASK) == SLOT_NOT_READY && timer_elapsed() < SLOT_READY_US);
	if (!SLOT_GIVES_ID(id))
		return UINT32_MAX;

	for (unsigned i = 1; i < 4; i++)
		id |= port_in((uint16_t)(port + i), 1) << 8 * i;
	return id;
}
