/*
 * As much of the Linux kernel's interface as aha1740.c and aha1542.c use. It is forced ahead of
 * their own includes, which find empty files. kernel.c connects it to a simulated machine.
 */
#ifndef TESTS_PEERS_LINUX_KERNEL_H
#define TESTS_PEERS_LINUX_KERNEL_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/mem.h"

/* NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses): the names are Linux's. */

typedef uint8_t u8, unchar;
typedef uint16_t u16;
typedef unsigned short ushort;
typedef uint32_t u32, dma_addr_t;
typedef uint64_t sector_t;
typedef int irqreturn_t;

#define __init
#define __exit
#define __packed __attribute__((packed))
#define THIS_MODULE NULL
#define MODULE_LICENSE(...)
#define MODULE_DEVICE_TABLE(...)
#define MODULE_PARM_DESC(...)
#define module_param(...)
#define module_param_array(...)
#define module_param_hw_array(...)
#define module_init(function) int (*const module_load)(void) = function
#define module_exit(function) void (*const module_unload)(void) = function
extern int (*const module_load)(void);
extern void (*const module_unload)(void);

#define KERN_ALERT ""
#define KERN_ERR ""
#define KERN_WARNING ""
#define KERN_INFO ""
#define printk(...) fprintf(stderr, __VA_ARGS__)
#define shost_printk(level, host, ...) printk(__VA_ARGS__)
#define scmd_printk(level, command, ...) printk(__VA_ARGS__)
#define seq_printf(file, ...) printk(__VA_ARGS__)
#define BUG_ON(condition) ((condition) ? panic(#condition) : (void)0)
_Noreturn void panic(const char *message);

#define BIT(number) (1U << (number))
#define clamp(value, low, high) MIN(MAX(value, low), high)
#define sector_div(value, by) ((value) % (by))
#define memcpy_and_pad(to, size, from, count, pad) memcpy(memset(to, pad, size), from, count)
#define spin_lock_irqsave(lock, flags) ((flags) = 0)
#define spin_unlock_irqrestore(lock, flags) ((void)(flags))
#define request_region(...) true
#define release_region(...) ((void)0)

u8 inb(unsigned long port);
u32 inl(unsigned long port);
void outb(u8 value, unsigned long port);
void outl(u32 value, unsigned long port);
void mdelay(unsigned milliseconds);

#define IRQ_HANDLED 1
#define IRQ_RETVAL(handled) (handled)
#define IRQF_SHARED 1
int request_irq(unsigned irq, irqreturn_t (*handler)(int irq, void *context), int flags,
		const char *name, void *context);
#define free_irq(...) ((void)0)

#define DMA_MODE_CASCADE 0xC0
#define request_dma(...) 0
#define free_dma(...) ((void)0)
void set_dma_mode(unsigned channel, u8 mode);
void enable_dma(unsigned channel);

struct device {
	void *data;
};

#define dev_set_drvdata(device, value) ((device)->data = (value))
#define dev_get_drvdata(device) ((device)->data)

struct device_driver {
	const char *name;
	int (*probe)(struct device *device);
	int (*remove)(struct device *device);
};

struct eisa_device {
	struct device dev;
	int slot;
	unsigned long base_addr;
};

struct eisa_device_id {
	char sig[8];
};

struct eisa_driver {
	const struct eisa_device_id *id_table;
	struct device_driver driver;
};

#define EISA_VENDOR_ID_OFFSET 0xC80
#define to_eisa_device(device) ((struct eisa_device *)(device))
#define eisa_set_drvdata(device, value) dev_set_drvdata(&(device)->dev, value)
int eisa_driver_register(struct eisa_driver *driver);
void eisa_driver_unregister(struct eisa_driver *driver);

struct isa_driver {
	int (*match)(struct device *device, unsigned index);
	void (*remove)(struct device *device, unsigned index);
	struct device_driver driver;
};

int isa_register_driver(struct isa_driver *driver, unsigned count);
void isa_unregister_driver(struct isa_driver *driver);

/* All memory that a board may reach is the simulated machine's own, and is never given back. */
enum dma_data_direction {
	DMA_BIDIRECTIONAL,
	DMA_TO_DEVICE,
	DMA_FROM_DEVICE,
};

void *bus_alloc(size_t size, dma_addr_t *address);
dma_addr_t bus_address(const void *memory);
#define dma_alloc_coherent(device, size, address, flags) bus_alloc(size, address)
#define dma_map_single(device, memory, ...) bus_address(memory)
#define dma_free_coherent(...) ((void)0)
#define dma_unmap_single(...) ((void)0)
#define dma_set_mask_and_coherent(...) 0

#define SECTOR_SIZE 512
#define SG_ALL 128
#define SCSI_SENSE_BUFFERSIZE 96
#define SUCCESS 0x2002
#define FAILED 0x2003

enum {
	REQUEST_SENSE = 0x03,
	READ_6 = 0x08,
	WRITE_6 = 0x0A,
	READ_10 = 0x28,
	WRITE_10 = 0x2A,
};

enum {
	DID_OK = 0,
	DID_TIME_OUT = 3,
	DID_BAD_TARGET = 4,
	DID_ABORT = 5,
	DID_ERROR = 7,
	DID_RESET = 8,
};

/* One structure is both kinds of segment. */
struct bio_vec {
	u8 *memory;
	u32 bv_len;
};

#define scatterlist bio_vec
#define sg_dma_len(segment) ((segment)->bv_len)
#define sg_dma_address(segment) bus_address((segment)->memory)
#define memcpy_to_bvec(segment, from) memcpy((segment)->memory, from, (segment)->bv_len)
#define memcpy_from_bvec(to, segment) memcpy(to, (segment)->memory, (segment)->bv_len)

struct request {
	struct bio_vec segments[SG_ALL];
	int count;
	int size;
};

struct req_iterator {
	int at;
};

#define rq_for_each_segment(segment, request, iterator)                                            \
	for ((iterator).at = 0; (iterator).at < (request)->count &&                                \
				((segment) = (request)->segments[(iterator).at], true);            \
	     (iterator).at++)
#define scsi_for_each_sg(command, segment, count, i)                                               \
	for ((i) = 0, (segment) = (command)->request.segments; (i) < (count); (i)++, (segment)++)

struct Scsi_Host {
	const struct scsi_host_template *hostt;
	struct device *dma_dev;
	unsigned long base, io_port;
	unsigned n_io_port, irq, dma_channel, unique_id, host_no;
	int this_id;
	_Alignas(16) u8 hostdata[];
};

struct scsi_device {
	struct Scsi_Host *host;
	u8 id, lun;
	bool soft_reset;
};

struct scsi_cmnd {
	struct scsi_device *device;
	u8 cmnd[16];
	u8 cmd_len;
	enum dma_data_direction sc_data_direction;
	struct request request;
	u8 sense_buffer[SCSI_SENSE_BUFFERSIZE];
	int result;
	bool done;
	void *host_scribble;
	void *private;
};

struct seq_file;
struct block_device;

struct scsi_host_template {
	void *module;
	const char *proc_name, *name;
	size_t cmd_size;
	int can_queue, this_id, sg_tablesize, max_sectors;
	int (*show_info)(struct seq_file *file, struct Scsi_Host *host);
	int (*queuecommand)(struct Scsi_Host *host, struct scsi_cmnd *command);
	int (*init_cmd_priv)(struct Scsi_Host *host, struct scsi_cmnd *command);
	int (*exit_cmd_priv)(struct Scsi_Host *host, struct scsi_cmnd *command);
	int (*bios_param)(struct scsi_device *device, struct block_device *disk, sector_t capacity,
			  int *geometry);
	int (*eh_abort_handler)(struct scsi_cmnd *command);
	int (*eh_device_reset_handler)(struct scsi_cmnd *command);
	int (*eh_bus_reset_handler)(struct scsi_cmnd *command);
	int (*eh_host_reset_handler)(struct scsi_cmnd *command);
};

#define DEF_SCSI_QCMD(name)                                                                        \
	int name(struct Scsi_Host *host, struct scsi_cmnd *command)                                \
	{                                                                                          \
		return name##_lck(command);                                                        \
	}
#define shost_priv(host) ((void *)(host)->hostdata)
#define scsi_cmd_priv(command) ((command)->private)
#define scsi_cmd_to_rq(command) (&(command)->request)
#define scsi_bufflen(command) ((command)->request.size)
#define scmd_id(command) ((command)->device->id)
#define scsi_dma_map(command) ((command)->request.count)
#define scsi_dma_unmap(command) ((void)0)
#define scsi_scan_host(host) ((void)0)
#define scsi_remove_host(host) ((void)0)
#define scsi_host_put(host) ((void)0)
struct Scsi_Host *scsi_host_alloc(const struct scsi_host_template *template, size_t size);
int scsi_add_host(struct Scsi_Host *host, struct device *device);
void scsi_done(struct scsi_cmnd *command);

/* NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses) */

/* For main.c. `kernel_host` is the adapter that the driver took, if it took one. */
extern struct sim_machine *kernel_machine;
extern struct Scsi_Host *kernel_host;

/* Takes interrupts until the command is done or its time is up. */
void kernel_wait(const struct scsi_cmnd *command, unsigned seconds);

#endif
