/*
 * The boot sector: loads AGENT.COM, which starts at the first data sector and lies in one piece,
 * to 1000:0100 and runs it. Nothing crosses a 64 KiB boundary there, which floppy DMA cannot do.
 * Only 8086 instructions are used, so that any PC gets as far as the agent's own message.
 */
	.code16
	.arch i8086

#define AGENT_SEGMENT 0x1000
#define AGENT_OFFSET 0x100
#define DISKETTE_VECTOR (0x1E * 4)
#define DISKETTE_TABLE 0x522 /* where DOS keeps its copy too */
#define DISKETTE_TABLE_SIZE 11
#define DISKETTE_LAST_SECTOR 4
#define TRIES 5

#define RESERVED_SECTORS (start + 14)
#define ROOT_ENTRIES (start + 17)
#define FAT_SECTORS (start + 22)
#define TRACK_SECTORS (start + 24)
#define DRIVE (start + 36)

	.text
	.globl start
start:
	jmp 1f
	nop
	.org 62				/* the parameter block is filled in by fat12_create */
1:	cli
	cld
	xor %ax, %ax
	mov %ax, %ss
	mov $start, %sp
	mov %ax, %es
	ljmp $0, $2f

	/* A BIOS stops a transfer at its table's last sector, which may be that of a smaller disk. */
2:	lds %es:DISKETTE_VECTOR, %si
	mov $DISKETTE_TABLE, %di
	mov $DISKETTE_TABLE_SIZE, %cx
	rep movsb
	mov %ax, %ds
	movw $DISKETTE_TABLE, DISKETTE_VECTOR
	mov %ax, DISKETTE_VECTOR + 2
	mov TRACK_SECTORS, %al
	mov %al, DISKETTE_TABLE + DISKETTE_LAST_SECTOR
	mov %dl, DRIVE
	sti

	mov ROOT_ENTRIES, %si		/* SI: the next sector */
	mov $4, %cl
	shr %cl, %si
	add RESERVED_SECTORS, %si
	add FAT_SECTORS, %si
	add FAT_SECTORS, %si
	mov agent_sectors, %di		/* DI: sectors to go */
	mov $AGENT_SEGMENT, %ax
	mov %ax, %es
	mov $AGENT_OFFSET, %bx

read_track:
	mov %si, %ax
	divb TRACK_SECTORS
	mov %ah, %cl
	mov %al, %ch
	mov %al, %dh
	shr %ch				/* cylinder */
	and $1, %dh			/* head */
	mov TRACK_SECTORS, %ax
	sub %cl, %al
	inc %cl				/* sector */
	cmp %di, %ax
	jbe 1f
	mov %di, %ax
1:	mov DRIVE, %dl
	mov $TRIES, %bp
2:	push %ax
	mov $2, %ah
	call disk
	jnc 3f
	xor %ax, %ax
	call disk
	pop %ax
	dec %bp
	jnz 2b
	jmp fail
3:	pop %ax
	add %ax, %si
	add %al, %bh
	add %al, %bh
	sub %ax, %di
	jnz read_track

	xor %dx, %dx
1:	dec %bx
	mov %es:(%bx), %al
	add %ax, %dx
	cmp $AGENT_OFFSET, %bx
	jne 1b
	cmp agent_sum, %dx
	jne fail

	mov %di, %es:0			/* no INT 20h there, so the agent knows that there is no DOS */
	mov DRIVE, %dl
	ljmp $AGENT_SEGMENT, $AGENT_OFFSET

/* Some BIOSes change DX, and some leave interrupts off. */
disk:
	push %dx
	int $0x13
	sti
	pop %dx
	ret

fail:
	mov $message, %si
1:	cld
	lodsb
	test %al, %al
	jz 2f
	mov $0x0E, %ah
	mov $7, %bx
	int $0x10
	jmp 1b
2:	xor %ax, %ax
	int $0x16
	ljmp $0xFFFF, $0

message:
	.ascii "AGENT.COM cannot be read from this floppy. Nothing was changed.\r\n"
	.asciz "Make another with `ecu floppy`. Press a key to restart.\r\n"

	.org 506			/* filled in by floppy_build */
agent_sectors:
	.word 0
agent_sum:
	.word 0
	.word 0xAA55

	.section .note.GNU-stack, "", @progbits
