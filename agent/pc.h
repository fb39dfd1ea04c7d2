/*
 * The bare PC: ports, memory outside our segment, and the BIOS. A `far` address is a physical one,
 * below 1 MiB. pc.S holds what needs assembly; far.c the rest.
 */
#ifndef AGENT_PC_H
#define AGENT_PC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `width` is 1, 2 or 4 bytes. */
uint32_t port_in(uint16_t port, unsigned width);
void port_out(uint16_t port, unsigned width, uint32_t value);

void interrupts_off(void);
void interrupts_on(void);

/* True under a memory manager such as EMM386, where our addresses need not be physical ones. */
bool cpu_is_virtual(void);

#define BIOS_SYSTEM 0x15
#define FLAG_CARRY 0x01
#define FLAG_ZERO 0x40

struct registers {
	uint16_t ax, bx, cx, dx, si, di, ds, es, flags;
};

void bios_call(uint8_t vector, struct registers *registers);

#define FAR_SEGMENT(far) ((uint16_t)((far) >> 4))
#define FAR_OFFSET(far) ((uint16_t)((far)&15))

uint32_t far_address(const void *near);
/* At most 32 KiB. */
void far_copy(uint32_t to, uint32_t from, size_t size);

void far_read(uint32_t from, void *to, size_t size);
void far_write(uint32_t to, const void *from, size_t size);
void far_zero(uint32_t to, uint32_t size);
uint32_t far_get(uint32_t from, size_t width);
void far_put(uint32_t to, size_t width, uint32_t value);
bool far_equal(uint32_t a, uint32_t b, uint32_t size);

/* A file's content, being built in far memory. What does not fit is dropped, and noted. */
struct area {
	uint32_t base;
	uint32_t capacity;
	uint32_t size;
	bool overflowed;
};

void area_add(struct area *area, const void *data, size_t size);
void area_put(struct area *area, size_t width, uint32_t value);

#endif
