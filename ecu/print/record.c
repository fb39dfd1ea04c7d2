#include "ecu/print/record.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "nvram/describe.h"
#include "ui/json.h"

#define INDENT 7
#define DATA_BYTES_PER_LINE 16

static uint64_t memory_last(const struct nvram_memory *memory)
{
	return (uint64_t)memory->address + memory->size - 1;
}

static unsigned ports_last(const struct nvram_ports *ports)
{
	return ports->first + ports->count - 1U;
}

static char *type_text(const struct nvram_function *function)
{
	return text_from_field((const uint8_t *)function->type, strlen(function->type));
}

void print_writes_json(json_t *array, const struct nvram_write *writes, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		const struct nvram_write *write = &writes[i];
		json_t *object = json_add_object(array);

		json_put_number(object, "port", write->port);
		json_put_number(object, "width", write->width);
		json_put_number(object, "value", write->value);
		json_put_number(object, "mask", write->mask);
	}
}

static void put_resources(json_t *object, const struct nvram_function *function)
{
	json_t *irqs = json_put_array(object, "irqs");
	json_t *dmas = json_put_array(object, "dmas");
	json_t *ports = json_put_array(object, "ports");
	json_t *memory = json_put_array(object, "memory");

	for (size_t i = 0; i < function->irq_count; i++)
		json_add_number(irqs, function->irqs[i].line);
	for (size_t i = 0; i < function->dma_count; i++)
		json_add_number(dmas, function->dmas[i].channel);
	for (size_t i = 0; i < function->port_count; i++)
		json_add_range(ports, function->ports[i].first, ports_last(&function->ports[i]));
	for (size_t i = 0; i < function->memory_count; i++)
		json_add_range(memory, function->memory[i].address,
			       memory_last(&function->memory[i]));
}

static void put_attributes(json_t *object, const struct nvram_function *function)
{
	static const char *const keys[] = { [NVRAM_ENTRY_IRQ] = "irqs",
					    [NVRAM_ENTRY_DMA] = "dmas",
					    [NVRAM_ENTRY_PORTS] = "ports",
					    [NVRAM_ENTRY_MEMORY] = "memory" };

	for (enum nvram_entry_kind kind = 0; kind < ARRAY_SIZE(keys); kind++) {
		json_t *array = json_put_array(object, keys[kind]);

		for (size_t i = 0; i < nvram_entry_count(function, kind); i++) {
			struct buffer value = { 0 };
			struct buffer attributes = { 0 };

			nvram_describe_entry(function, kind, i, &value, &attributes);
			json_add_text(array, buffer_text(&attributes));
			buffer_free(&value);
			buffer_free(&attributes);
		}
	}
}

static void put_function(json_t *object, const struct nvram_function *function)
{
	json_t *selections = json_put_array(object, "selections");
	char *type = type_text(function);
	struct buffer data = { 0 };

	for (size_t i = 0; i < function->selection_count; i++)
		json_add_number(selections, function->selections[i]);
	json_put_text(object, "type", type);
	json_put_number(object, "flags", nvram_function_flags(function));
	json_put_flag(object, "disabled", function->disabled);
	json_put_flag(object, "free_form", function->free_form);
	put_resources(object, function);
	put_attributes(json_put_object(object, "attributes"), function);
	print_writes_json(json_put_array(object, "writes"), function->writes,
			  function->write_count);
	text_add_hex(&data, function->data, function->data_size);
	if (function->free_form)
		json_put_text(object, "data", buffer_text(&data));
	buffer_free(&data);
	free(type);
}

void print_record_json(json_t *slot, const struct nvram_record *record)
{
	json_t *functions = json_put_array(slot, "functions");
	json_t *writes = json_put_array(slot, "writes");

	json_put_number(slot, "flags", record->flags);
	json_put_number(slot, "checksum", record->checksum);
	for (size_t i = 0; i < record->function_count; i++) {
		const struct nvram_function *function = &record->functions[i];

		put_function(json_add_object(functions), function);
		print_writes_json(writes, function->writes, function->write_count);
	}
}

/* Starts the next item of a list that is introduced by `heading`. */
static void next_item(struct buffer *out, size_t index, const char *heading)
{
	if (index > 0)
		buffer_add_text(out, ", ");
	else
		buffer_printf(out, "%s%s ", out->size > 0 ? "; " : "", heading);
}

static void add_resources(struct buffer *out, const struct nvram_function *function)
{
	for (size_t i = 0; i < function->irq_count; i++) {
		const struct nvram_irq *irq = &function->irqs[i];

		next_item(out, i, "IRQ");
		buffer_printf(out, "%u%s%s", irq->line, irq->level ? " level" : "",
			      irq->shared ? " shared" : "");
	}
	for (size_t i = 0; i < function->dma_count; i++) {
		next_item(out, i, "DMA");
		buffer_printf(out, "%u", function->dmas[i].channel);
	}
	for (size_t i = 0; i < function->port_count; i++) {
		next_item(out, i, "ports");
		buffer_printf(out, "%Xh", function->ports[i].first);
		if (function->ports[i].count > 1)
			buffer_printf(out, "-%Xh", ports_last(&function->ports[i]));
		if (function->ports[i].shared)
			buffer_add_text(out, " shared");
	}
	for (size_t i = 0; i < function->memory_count; i++) {
		next_item(out, i, "memory");
		buffer_printf(out, "%" PRIX32 "h-%" PRIX64 "h", function->memory[i].address,
			      memory_last(&function->memory[i]));
	}
}

static void print_attributes(struct cli *cli, const struct nvram_function *function,
			     enum nvram_entry_kind kind, const char *heading)
{
	for (size_t i = 0; i < nvram_entry_count(function, kind); i++) {
		struct buffer line = { 0 };
		struct buffer attributes = { 0 };
		struct buffer wrapped = { 0 };

		buffer_printf(&line, "%s ", heading);
		nvram_describe_entry(function, kind, i, &line, &attributes);
		buffer_printf(&line, ": %s", buffer_text(&attributes));
		text_wrap(&wrapped, buffer_text(&line), INDENT, 79);
		cli_print_styled(cli, CLI_DIM, "%s\n", buffer_text(&wrapped));
		buffer_free(&wrapped);
		buffer_free(&attributes);
		buffer_free(&line);
	}
}

static void print_bytes(struct cli *cli, const struct nvram_function *function)
{
	struct buffer line = { 0 };

	for (size_t i = 0; i < function->write_count; i++) {
		nvram_describe_write(&line, &function->writes[i]);
		cli_print_styled(cli, CLI_DIM, "%*swrite %s\n", INDENT, "", buffer_text(&line));
		buffer_truncate(&line, 0);
	}
	for (size_t i = 0; i < function->data_size; i++) {
		buffer_printf(&line, " %02X", function->data[i]);
		if ((i + 1) % DATA_BYTES_PER_LINE != 0 && i + 1 < function->data_size)
			continue;
		cli_print_styled(cli, CLI_DIM, "%*s%s\n", INDENT - 1, "", buffer_text(&line));
		buffer_truncate(&line, 0);
	}
	buffer_free(&line);
}

static void print_function(struct cli *cli, size_t number, const struct nvram_function *function)
{
	struct buffer words = { 0 };
	struct buffer wrapped = { 0 };
	char *type = type_text(function);

	buffer_add_text(&words, type);
	if (function->disabled)
		buffer_printf(&words, "%s(disabled)", *type ? " " : "");
	if (function->free_form) {
		next_item(&words, 0, "free-form data,");
		buffer_printf(&words, "%zu bytes", function->data_size);
	}
	add_resources(&words, function);
	text_wrap(&wrapped, words.size > 0 ? buffer_text(&words) : "no resources", INDENT, 79);
	cli_print(cli, "%*zu  %s\n", INDENT - 2, number, buffer_text(&wrapped) + INDENT);
	buffer_free(&wrapped);
	buffer_free(&words);
	free(type);
}

void print_record(struct cli *cli, const struct nvram_record *record)
{
	for (size_t i = 0; i < record->function_count; i++) {
		print_function(cli, i, &record->functions[i]);
		print_attributes(cli, &record->functions[i], NVRAM_ENTRY_DMA, "DMA");
		print_attributes(cli, &record->functions[i], NVRAM_ENTRY_MEMORY, "memory");
		print_bytes(cli, &record->functions[i]);
	}
}
