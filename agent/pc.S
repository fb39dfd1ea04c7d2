/* What C cannot say; see pc.h. Arguments come in EAX, EDX and ECX (-mregparm=3). */
	.code16
	.text

.macro function name
	.globl \name
\name:
.endm

function port_in
	xchg %eax, %edx
	cmp $2, %al
	ja 2f
	mov $0, %eax
	je 1f
	in %dx, %al
	retl
1:	in %dx, %ax
	retl
2:	in %dx, %eax
	retl

function port_out
	xchg %eax, %edx
	cmp $2, %al
	mov %ecx, %eax
	ja 2f
	je 1f
	out %al, %dx
	retl
1:	out %ax, %dx
	retl
2:	out %eax, %dx
	retl

function interrupts_off
	cli
	retl

function interrupts_on
	sti
	retl

function cpu_is_virtual
	smsw %ax
	and $1, %eax
	retl

function far_address
	mov %cs, %dx
	movzwl %dx, %edx
	shl $4, %edx
	add %edx, %eax
	retl

function far_copy
	pushal
	push %ds
	push %es
	mov %ax, %di
	mov %dx, %si
	and $15, %di
	and $15, %si
	shr $4, %eax
	shr $4, %edx
	mov %ax, %es
	mov %dx, %ds
	shr %cx
	rep movsw
	adc %cx, %cx
	rep movsb
	pop %es
	pop %ds
	popal
	retl

/*
 * A BIOS may change any register, upper halves and the direction flag included, and may return
 * with interrupts off. The offsets are those of struct registers.
 */
function bios_call
	pushal
	push %ds
	push %es
	mov %al, vector
	jmp 1f				/* empties the prefetch queue of the old number */
1:	push %dx
	mov %dx, %bx
	mov 0(%bx), %ax
	mov 4(%bx), %cx
	mov 6(%bx), %dx
	mov 8(%bx), %si
	mov 10(%bx), %di
	mov 14(%bx), %es
	push 12(%bx)
	mov 2(%bx), %bx
	pop %ds
	clc
	.byte 0xCD			/* INT */
vector:	.byte 0
	pushf
	push %bx
	mov %sp, %bp
	mov 4(%bp), %bx
	push %cs
	pop %ds
	mov %ax, 0(%bx)
	pop 2(%bx)
	mov %cx, 4(%bx)
	mov %dx, 6(%bx)
	mov %si, 8(%bx)
	mov %di, 10(%bx)
	pop 16(%bx)
	pop %dx
	pop %es
	pop %ds
	movzwl %sp, %esp
	popal
	cld
	sti
	retl

	.section .note.GNU-stack, "", @progbits
