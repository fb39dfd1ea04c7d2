/* The BIOS calls that the agent makes, with every bad habit that a real one is known to have. */
#include <stdio.h>
#include <string.h>

#include "base/bytes.h"
#include "base/fat12_format.h"
#include "base/file.h"
#include "tests/tools/emulator/pc.h"

#define SECTOR 512
#define HEADS 2
#define BASE_KIB 639
#define STACK_USED 1300
#define UPPER_HALF 0xDEAD0000U
#define FLAG_NESTED_TASK 0x4000
#define KEYBOARD_US 150
#define PEEKS_BEFORE_A_KEY 3
#define DISKETTE_VECTOR (0x1E * 4)
#define DISKETTE_TABLE 0x600
#define FEWEST_TRACK_SECTORS 9
#define DISKETTE_LAST_SECTOR 4

enum {
	DISK_RESET = 0,
	DISK_WRITE = 3,
	DISK_WRITE_PROTECTED = 0x03,
	DISK_NO_SECTOR = 0x04,
	DISK_CHANGED = 0x06,
	DISK_CROSSES_64K = 0x09,
};

void bios_power_on(struct pc *pc)
{
	put_le(pc->memory + DISKETTE_VECTOR, 4, DISKETTE_TABLE);
	pc->memory[DISKETTE_TABLE + DISKETTE_LAST_SECTOR] = FEWEST_TRACK_SECTORS;
}

static void set_flag(x86emu_t *cpu, uint32_t flag, bool on)
{
	cpu->x86.R_FLG = on ? cpu->x86.R_FLG | flag : cpu->x86.R_FLG & ~flag;
}

static bool power_fails(struct pc *pc)
{
	return pc->steps_to_cut && --pc->steps_to_cut == 0;
}

/* Power that fails leaves half of the sector new and the rest noise. */
static void write_sector(struct pc *pc, size_t offset, const uint8_t *data)
{
	const bool torn = power_fails(pc);

	if (pc->forgetful)
		return;
	memcpy(pc->floppy.data + offset, data, SECTOR);
	if (torn)
		memset(pc->floppy.data + offset + SECTOR / 16, 0xF6, SECTOR - SECTOR / 16);
	if (!file_write_at(pc->floppy_fd, pc->floppy.data + offset, SECTOR, offset))
		pc_end(pc, "FAULT: the image cannot be written");
	if (torn)
		pc_end(pc, "power cut");
}

static uint8_t disk(struct pc *pc, x86emu_regs_t *x86)
{
	static unsigned calls;
	const uint8_t *vector = pc->memory + DISKETTE_VECTOR;
	const uint8_t *table = pc->memory + get_le16(vector + 2) * 16 + get_le16(vector);
	const unsigned track_sectors = get_le16(pc->floppy.data + BPB_TRACK_SECTORS);
	const unsigned last = x86->R_CL + x86->R_AL - 1U;
	const uint32_t address = x86->R_ES_BASE + x86->R_BX;
	const size_t size = x86->R_AL * SECTOR;
	const size_t offset =
		(((size_t)x86->R_CH * HEADS + x86->R_DH) * track_sectors + x86->R_CL - 1) * SECTOR;

	if (x86->R_AH == DISK_RESET)
		return 0;
	if (calls++ == 0)
		return DISK_CHANGED;
	if (x86->R_DL || !x86->R_CL || x86->R_DH >= HEADS || last > track_sectors ||
	    last > table[DISKETTE_LAST_SECTOR] || offset + size > pc->floppy.size)
		return DISK_NO_SECTOR;
	if ((address & UINT16_MAX) + size > UINT16_MAX + 1U)
		return DISK_CROSSES_64K;
	if (x86->R_AH != DISK_WRITE)
		memcpy(pc->memory + address, pc->floppy.data + offset, size);
	else if (pc->write_protected)
		return DISK_WRITE_PROTECTED;
	else
		for (size_t at = 0; at < size; at += SECTOR)
			write_sector(pc, offset + at, pc->memory + address + at);
	return 0;
}

static void system_call(struct pc *pc, x86emu_regs_t *x86)
{
	struct sim_registers registers = { x86->R_AX, x86->R_BX, x86->R_CX, x86->R_DX,
					   x86->R_SI, x86->R_DI, false };
	const uint32_t address = x86->R_DS_BASE + x86->R_SI;

	if (registers.ax == 0xD802 || registers.ax == 0xD803) {
		pc->counts.store_calls++;
		if (power_fails(pc))
			pc_end(pc, "power cut");
	}
	if (registers.ax == 0xD802 && pc->swaps_at_erase)
		pc_swap_floppy(pc);
	sim_int15(pc->machine, &registers, pc->memory + address, UINT16_MAX + 1U - x86->R_SI);
	if (pc->hides_memory && (x86->R_AH == 0x88 || x86->R_AX == 0xE801))
		registers.ax = registers.bx = registers.cx = registers.dx = 0;
	if (!sim_powered(pc->machine))
		pc_end(pc, "power cut");
	memset(pc->memory + x86->R_SS_BASE + x86->R_SP - STACK_USED, 0xCC, STACK_USED);
	x86->R_EAX = UPPER_HALF | registers.ax;
	x86->R_EBX = UPPER_HALF | registers.bx;
	x86->R_ECX = UPPER_HALF | registers.cx;
	x86->R_EDX = UPPER_HALF | registers.dx;
	x86->R_ESI = UPPER_HALF | registers.si;
	x86->R_EDI = UPPER_HALF | registers.di;
	x86->R_EBP = UPPER_HALF;
	set_flag(pc->cpu, F_CF, registers.carry);
	set_flag(pc->cpu, F_DF, true);
}

static void keyboard(struct pc *pc, x86emu_regs_t *x86)
{
	static unsigned peeks;
	const bool reads = x86->R_AH == 0;
	const bool early = *pc->keys == '+';
	const bool waiting = reads || early || ++peeks >= PEEKS_BEFORE_A_KEY;

	pc->keys += early;
	if (waiting && *pc->keys == '!') {
		pc_swap_floppy(pc);
		pc->keys++;
	}
	if (waiting && !*pc->keys && (reads || pc->line_fd < 0))
		pc_end(pc, "waiting");
	if (waiting && !*pc->keys)
		uart_idle(pc);
	sim_advance(pc->machine, KEYBOARD_US);
	set_flag(pc->cpu, F_ZF, !waiting || !*pc->keys);
	x86->R_AX = (uint8_t)*pc->keys;
	if (reads) {
		pc->keys++;
		peeks = 0;
	}
}

int bios_interrupt(x86emu_t *cpu, uint8_t vector, unsigned type)
{
	struct pc *pc = cpu->_private;
	x86emu_regs_t *x86 = &cpu->x86;

	if ((type & UINT8_MAX) != INTR_TYPE_SOFT)
		pc_end(pc, "FAULT: the processor raised an exception");
	if (x86->R_FLG & FLAG_NESTED_TASK)
		pc_end(pc, "FAULT: a BIOS that enters protected mode would switch tasks");
	switch (vector) {
	case 0x10:
		if (x86->R_AL != '\r')
			putchar(x86->R_AL);
		break;
	case 0x12:
		x86->R_AX = BASE_KIB;
		break;
	case 0x13:
		x86->R_AH = disk(pc, x86);
		x86->R_DX = UINT16_MAX;
		set_flag(cpu, F_CF, x86->R_AH != 0);
		break;
	case 0x15:
		system_call(pc, x86);
		break;
	case 0x16:
		keyboard(pc, x86);
		break;
	case 0x20:
		pc_end(pc, "back in DOS");
	default:
		pc_end(pc, "FAULT: an interrupt that no BIOS has");
	}
	return 1;
}
