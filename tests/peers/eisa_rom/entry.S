/*
 * An option ROM that makes QEMU's PC pass for an EISA machine. It moves itself just above 1 MiB,
 * where its store, which is its zeroed data, outlives a reset as NVRAM would.
 */
	.code16

#define HOME 0xFFFF
#define SYSTEM_VECTOR (0x15 * 4)
#define BUFFER_SIZE 2048 /* as in services.c */

	.section .start, "ax"
rom:
	.byte 0x55, 0xAA, 8
	pusha
	push %ds
	push %es
	push %cs
	pop %ds
	push $HOME
	pop %es
	xor %si, %si
	mov $rom, %di
	mov $8 * 512, %cx
	cld
	rep movsb
	push $0xF000
	pop %ds
	movl $0x41534945, 0xFFD9	/* "EISA": the BIOS is still writable */
	push $0
	pop %ds
	pushl SYSTEM_VECTOR
	popl %es:previous
	movl $(HOME << 16), SYSTEM_VECTOR
	movw $handler, SYSTEM_VECTOR
	pop %es
	pop %ds
	popa
	lret

handler:
	cmp $0xD8, %ah
	je 1f
	ljmp *%cs:previous
1:	mov %esp, %cs:caller_sp
	mov %ss, %cs:caller_ss
	lss %cs:own_stack, %esp
	push %es
	push %ds
	pushal				/* struct frame */
	push %cs
	pop %es
	mov $buffer, %di
	mov $BUFFER_SIZE, %cx
	cld
	rep movsb
	push %cs
	pop %ds
	pushl %esp
	calll serve
	pop %ecx
	mov %ax, %cx			/* bytes for the caller */
	mov 32(%esp), %es
	mov 4(%esp), %di
	mov $buffer, %si
	rep movsb
	popal
	pop %ds
	pop %es
	lss %cs:caller_sp, %esp
	cmp $1, %ah
	cmc
	sti
	lret $2

previous:
	.long 0
caller_sp:
	.long 0
caller_ss:
	.word 0
own_stack:
	.long 0xFFF0
	.word HOME

	.section .note.GNU-stack, "", @progbits
