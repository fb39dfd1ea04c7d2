/*
 * pc [OPTIONS] MACHINE.xml FLOPPY.img
 * Boots the floppy, and prints the screen. It ends when the agent waits for a key that is not to
 * come; with a cable, when standard input ends. Each line read there prints the counts, as JSON,
 * and zeroes them.
 *
 *   -k KEYS   typed one by one, whenever the agent waits; one after a '+' is typed ahead
 *   -d FILE   runs this .COM file as DOS would, instead of booting
 *   -m        INT 15h reports no extended memory, as when HIMEM is loaded
 *   -w        the floppy is write-protected
 *   -f        the floppy forgets what is written
 *   -o FILE   another floppy, which is put in when the keys come to a '!'
 *   -e        or when the NVRAM is erased
 *   -c STEP   cuts the power during this step that writes, from 1
 *   -l FD     the cable: a listening socket, or the master of a pty
 *   -2        it is on COM2
 *   -r        it drops repeated requests, which on a clean line only mean that we were slow
 *   -b COUNT  it is pulled out for a moment, after so many requests
 *   -x        it carries no break, as a pty does not
 *   -n PPM    it drops, doubles or corrupts this many bytes in a million
 *   -s SEED   for that
 */
#include "tests/tools/emulator/pc.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/file.h"

#define INSTRUCTIONS_PER_US 4 /* a 386DX at 20 MHz */
#define TICK_US 54925
#define TICK_HANDLER_US 300 /* the time of three bytes and more */
#define TICK_COUNT 0x46C    /* in the BIOS's data area */
#define BOOT_ADDRESS 0x7C00
#define SECTOR 512
#define DOS_SEGMENT 0x1234
#define DOS_TOP_SEGMENT 0x9F00
#define COM_OFFSET 0x100
#define RESET_SEGMENT 0xFFFF
#define OPCODE_PUSHF 0x9C
#define FLAGS_386 0x7000
#define COM1 0x3F8
#define COM2 0x2F8
#define FILE_LIMIT ((size_t)2 << 20)
#define LEFT_OVER 0xA5 /* memory does not start as zeros */
#define CONVENTIONAL_SIZE 0xA0000

void pc_end(struct pc *pc, const char *why)
{
	uart_flush();
	printf("[%s]\n", why);
	sim_close(pc->machine);
	x86emu_done(pc->cpu);
	exit(0);
}

uint64_t pc_now(struct pc *pc)
{
	static uint64_t next_tick;

	sim_advance(pc->machine, pc->instructions / INSTRUCTIONS_PER_US);
	pc->instructions %= INSTRUCTIONS_PER_US;
	if (sim_now(pc->machine) >= next_tick && pc->cpu->x86.R_FLG & F_IF) {
		next_tick = sim_now(pc->machine) + TICK_US;
		sim_advance(pc->machine, TICK_HANDLER_US);
		put_le(pc->memory + TICK_COUNT, 4, (uint32_t)(sim_now(pc->machine) / TICK_US));
	}
	return sim_now(pc->machine);
}

static int before_instruction(x86emu_t *cpu)
{
	struct pc *pc = cpu->_private;

	pc->instructions++;
	if (cpu->x86.R_CS == RESET_SEGMENT)
		pc_end(pc, "restart");
	return 0;
}

/* libx86emu's PUSHF leaves out the flags by which a program tells a 386 from a 286. */
static uint32_t lost_flags(const x86emu_t *cpu)
{
	return cpu->x86.instr_buf[0] == OPCODE_PUSHF ? cpu->x86.R_FLG & FLAGS_386 : 0;
}

static unsigned access_bus(x86emu_t *cpu, uint32_t address, uint32_t *value, unsigned type)
{
	struct pc *pc = cpu->_private;
	const unsigned size = type & UINT8_MAX;
	const unsigned width = size == X86EMU_MEMIO_8_NOPERM ? 1 : 1U << size;

	if (type - size == X86EMU_MEMIO_I)
		*value = ports_in(pc, (uint16_t)address, width);
	else if (type - size == X86EMU_MEMIO_O)
		ports_out(pc, (uint16_t)address, width, *value);
	else if (address > PC_MEMORY_SIZE - width)
		pc_end(pc, "FAULT: memory above 1 MiB");
	else if (type - size == X86EMU_MEMIO_W)
		put_le(pc->memory + address, width, *value | lost_flags(cpu));
	else
		*value = get_le(pc->memory + address, width);
	return 0;
}

static void start_at(x86emu_t *cpu, uint16_t segment, uint16_t offset)
{
	for (unsigned i = R_ES_INDEX; i <= R_DS_INDEX; i++)
		x86emu_set_seg_register(cpu, cpu->x86.seg + i, segment);
	cpu->x86.R_EIP = offset;
	cpu->x86.R_ESP = 0xFFFE;
	cpu->x86.R_EDX = 0;
}

static bool load_program(struct pc *pc, const char *path, struct error *err)
{
	uint8_t *segment = pc->memory + DOS_SEGMENT * 16;
	struct buffer program = { 0 };

	if (!file_read(path, UINT16_MAX - COM_OFFSET, &program, err))
		return false;
	put_be(segment, 2, 0xCD20); /* INT 20h */
	put_le(segment + 2, 2, DOS_TOP_SEGMENT);
	memcpy(segment + COM_OFFSET, program.data, program.size);
	buffer_free(&program);
	start_at(pc->cpu, DOS_SEGMENT, COM_OFFSET);
	return true;
}

static bool insert_floppy(struct pc *pc, const char *path, struct error *err)
{
	buffer_free(&pc->floppy);
	pc->floppy_fd = open(path, O_WRONLY);
	return file_read(path, FILE_LIMIT, &pc->floppy, err) &&
	       (pc->floppy.size >= SECTOR ||
		error_set(err, ERROR_INPUT, "%s has no boot sector", path));
}

void pc_swap_floppy(struct pc *pc)
{
	close(pc->floppy_fd);
	if (!pc->other_floppy || !insert_floppy(pc, pc->other_floppy, NULL))
		pc_end(pc, "FAULT: there is no other floppy");
}

static bool power_on(struct pc *pc, char **paths, const char *program, struct error *err)
{
	pc->machine = sim_open(paths[0], err);
	if (!pc->machine || !insert_floppy(pc, paths[1], err))
		return false;
	pc->memory = sim_memory(pc->machine, 0, PC_MEMORY_SIZE);
	if (!pc->memory)
		return error_set(err, ERROR_INPUT, "%s has less than 1 MiB", paths[0]);
	memset(pc->memory, LEFT_OVER, CONVENTIONAL_SIZE);
	bios_power_on(pc);
	pc->cpu = x86emu_new(X86EMU_PERM_RWX, X86EMU_PERM_RW);
	pc->cpu->_private = pc;
	x86emu_set_memio_handler(pc->cpu, access_bus);
	x86emu_set_intr_handler(pc->cpu, bios_interrupt);
	x86emu_set_code_handler(pc->cpu, before_instruction);
	if (program)
		return load_program(pc, program, err);
	memcpy(pc->memory + BOOT_ADDRESS, pc->floppy.data, SECTOR);
	start_at(pc->cpu, 0, BOOT_ADDRESS);
	return true;
}

int main(int argc, char **argv)
{
	struct pc pc = { .keys = "", .uart_base = COM1, .line_fd = -1 };
	const char *program = NULL;
	struct error err = { .message = "usage: pc [OPTIONS] MACHINE.xml FLOPPY.img" };

	for (int option; (option = getopt(argc, argv, "k:d:mwfo:ec:l:2rb:xn:s:")) != -1;) {
		const unsigned number = optarg ? (unsigned)strtoul(optarg, NULL, 0) : 0;

		if (option == 'k')
			pc.keys = optarg;
		else if (option == 'd')
			program = optarg;
		else if (option == 'm')
			pc.hides_memory = true;
		else if (option == 'w')
			pc.write_protected = true;
		else if (option == 'f')
			pc.forgetful = true;
		else if (option == 'o')
			pc.other_floppy = optarg;
		else if (option == 'e')
			pc.swaps_at_erase = true;
		else if (option == 'c')
			pc.steps_to_cut = number;
		else if (option == 'l')
			pc.line_fd = (int)number;
		else if (option == '2')
			pc.uart_base = COM2;
		else if (option == 'r')
			pc.drops_repeats = true;
		else if (option == 'b')
			pc.requests_to_break = number;
		else if (option == 'x')
			pc.loses_breaks = true;
		else if (option == 'n')
			pc.noise_ppm = number;
		else if (option == 's')
			pc.random = number;
		else
			return 2;
	}
	if (argc - optind != 2 || !power_on(&pc, argv + optind, program, &err)) {
		fprintf(stderr, "pc: %s\n", err.message);
		return 2;
	}
	setvbuf(stdout, NULL, _IOLBF, 0);
	x86emu_run(pc.cpu, 0);
	pc_end(&pc, "halted");
}
