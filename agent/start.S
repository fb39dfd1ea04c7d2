/*
 * The agent's entry, at offset 100h of its segment, from DOS or from the boot sector. The C code
 * is 32-bit code behind prefixes: it needs DS = ES = SS, a zero upper half of ESP, and the
 * direction flag clear.
 */
	.code16

#define PSP_MARK 0x20CD /* INT 20h, with which DOS opens a program's segment */
#define FLAGS_386 0x7000 /* an 8086 sets the bit above these; a 286 in real mode clears them */
#define STACK_TOP 0xFFF0

	.section .start, "ax"
	.globl start
start:
	push %cs
	pop %ds
	mov $FLAGS_386, %ax
	push %ax
	popf
	pushf
	pop %ax
	xor %cx, %cx			/* left set, NT would make an IRET in a BIOS's protected-mode */
	push %cx			/* code switch tasks */
	popf
	sti
	and $0xF000, %ax
	cmp $FLAGS_386, %ax
	jne unfit
	cmpw $PSP_MARK, 0
	sete %bl
	jne 1f
	cmp $STACK_TOP, %sp		/* lower, if DOS had less than a whole segment to give */
	jb unfit

1:	mov %cs, %ax
	mov %ax, %es
	mov %ax, %ss
	mov $STACK_TOP, %esp
	mov $bss_start, %di
	mov $bss_size, %cx
	xor %al, %al
	rep stosb
	movzbl %bl, %eax
	movzbl %dl, %edx
	calll agent_main
	cmpw $PSP_MARK, 0
	je to_dos
	ljmp $0xFFFF, $0

unfit:
	mov $message, %si
1:	lodsb
	test %al, %al
	jz 2f
	mov $0x0E, %ah
	mov $7, %bx
	int $0x10
	jmp 1b
2:	cmpw $PSP_MARK, 0
	je to_dos
3:	hlt
	jmp 3b

to_dos:
	int $0x20

message:
	.asciz "The eisautils agent needs a 386 and 64 KB of free memory.\r\n"

	.section .note.GNU-stack, "", @progbits
