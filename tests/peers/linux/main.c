/*
 * Loads the Linux driver that it is linked with on a simulated machine, and obeys standard input:
 *
 *	in ID LUN CDB LENGTH	queues a command; the CDB is in hex
 *	out ID LUN CDB DATA	the same, with data for the drive, in hex
 *	wait			prints a line of JSON for each queued command, once it ends
 *	reset bus|host		calls that error handler, and prints whether it succeeded
 */
#include <stdlib.h>

#include "base/text.h"
#include "kernel.h"
#include "sim/machine.h"

#define MAX_QUEUED 32
#define TIMEOUT_SECONDS 30
#define SEGMENT_SIZE 1024
#define SENSE_SHOWN 14

static struct scsi_cmnd *queued[MAX_QUEUED];
static size_t queued_count;

static void *allocate(size_t size)
{
	dma_addr_t address;

	return bus_alloc(size, &address);
}

static const char *word(void)
{
	const char *next = strtok(NULL, " \n");

	return next ? next : "";
}

static uint64_t number(uint64_t max)
{
	uint64_t value;

	if (!text_parse_number(word(), max, &value))
		panic("a number is missing or too large");
	return value;
}

/* The segments have gaps between them, so that a board that ignored the list would be found out. */
static void add_data(struct request *request, const uint8_t *data, size_t size)
{
	request->size = (int)size;
	for (size_t at = 0; at < size; at += SEGMENT_SIZE) {
		struct bio_vec *segment = &request->segments[request->count++];

		segment->bv_len = (u32)MIN(size - at, (size_t)SEGMENT_SIZE);
		segment->memory = allocate(2 * SEGMENT_SIZE);
		if (data)
			memcpy(segment->memory, data + at, segment->bv_len);
	}
}

static struct scsi_cmnd *new_command(void)
{
	struct scsi_cmnd *command = allocate(sizeof(*command));
	const struct scsi_host_template *driver = kernel_host->hostt;

	command->device = allocate(sizeof(*command->device));
	command->device->host = kernel_host;
	command->private = allocate(driver->cmd_size);
	if (driver->init_cmd_priv)
		driver->init_cmd_priv(kernel_host, command);
	return command;
}

static void queue(enum dma_data_direction direction)
{
	const size_t limit = (size_t)kernel_host->hostt->sg_tablesize * SEGMENT_SIZE;
	struct scsi_cmnd *command = new_command();
	struct buffer cdb = { 0 }, data = { 0 };

	command->device->id = (u8)number(7);
	command->device->lun = (u8)number(7);
	command->sc_data_direction = direction;
	if (queued_count == MAX_QUEUED || !text_parse_hex(word(), &cdb) || cdb.size == 0 ||
	    cdb.size > sizeof(command->cmnd) ||
	    (direction == DMA_TO_DEVICE && (!text_parse_hex(word(), &data) || data.size > limit)))
		panic("a command cannot be queued");
	command->cmd_len = (u8)cdb.size;
	memcpy(command->cmnd, cdb.data, cdb.size);
	add_data(&command->request, data.data, data.size ? data.size : (size_t)number(limit));
	buffer_free(&cdb);
	buffer_free(&data);
	queued[queued_count++] = command;
	kernel_host->hostt->queuecommand(kernel_host, command);
}

static void print_outcome(const struct scsi_cmnd *command)
{
	struct buffer sense = { 0 }, data = { 0 };

	text_add_hex(&sense, command->sense_buffer, SENSE_SHOWN);
	for (int i = 0; i < command->request.count; i++)
		text_add_hex(&data, command->request.segments[i].memory,
			     command->request.segments[i].bv_len);
	printf("{\"done\": %d, \"host\": %d, \"status\": %d, \"sense\": \"%s\", \"data\": "
	       "\"%s\"}\n",
	       command->done, command->result >> 16, command->result & 0xFF, buffer_text(&sense),
	       buffer_text(&data));
	buffer_free(&sense);
	buffer_free(&data);
}

static void obey(char *line)
{
	const struct scsi_host_template *driver = kernel_host->hostt;
	const char *verb = strtok(line, " \n");

	if (text_equal(verb, "wait")) {
		for (size_t i = 0; i < queued_count; i++) {
			kernel_wait(queued[i], TIMEOUT_SECONDS);
			print_outcome(queued[i]);
		}
		queued_count = 0;
	} else if (text_equal(verb, "reset")) {
		int (*handler)(struct scsi_cmnd *) = text_equal(word(), "bus")
							     ? driver->eh_bus_reset_handler
							     : driver->eh_host_reset_handler;

		printf("{\"reset\": %d}\n", handler(new_command()) == SUCCESS);
	} else {
		queue(text_equal(verb, "out") ? DMA_TO_DEVICE : DMA_FROM_DEVICE);
	}
}

int main(int argc, char **argv)
{
	struct error err;
	char *line = NULL;
	size_t room = 0;

	if (argc != 2)
		panic("name one machine file");
	kernel_machine = sim_open(argv[1], &err);
	if (!kernel_machine)
		panic(err.message);
	module_load();
	if (kernel_host)
		printf("{\"port\": %lu, \"irq\": %u, \"dma\": %u, \"id\": %d}\n",
		       kernel_host->io_port, kernel_host->irq, kernel_host->dma_channel,
		       kernel_host->this_id);
	while (kernel_host && getline(&line, &room, stdin) > 1)
		obey(line);
	free(line);
	module_unload();
	if (!sim_check(kernel_machine, &err))
		panic(err.message);
	sim_close(kernel_machine);
	return 0;
}
