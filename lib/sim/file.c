/* The machine file. docs/machine-files.md describes it. */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/text.h"
#include "sim/parts.h"

#define GENERIC_BOARD "GEN0001"
#define BASE_KIB 640
#define USUAL_MIB 16
#define MAX_MIB 1024
#define USUAL_NVRAM 8192
#define LAST_ISA_PORT 0x3FF

static bool required_number(const xmlNode *node, const char *name, uint64_t max, uint64_t *value,
			    struct error *err)
{
	if (!xml_attribute(node, name))
		return xml_error(node, err, "a <%s> needs a %s, as in %s=\"3\"",
				 (const char *)node->name, name, name);
	return xml_number(node, name, max, value, err);
}

static bool is_childless(xmlNode *node, const char *reason, struct error *err)
{
	const xmlNode *child = xmlFirstElementChild(node);

	return !child || xml_error(child, err, "<%s> cannot stand here: %s",
				   (const char *)child->name, reason);
}

static struct sim_cable *find_cable(struct sim_parts *parts, const char *name, const char *owner)
{
	struct sim_cable *cable;

	for (size_t i = 0; name && i < parts->cable_count; i++)
		if (parts->cables[i].name && text_equal(parts->cables[i].name, name))
			return &parts->cables[i];
	cable = &parts->cables[parts->cable_count++];
	*cable = (struct sim_cable){ .chassis = &parts->chassis, .name = name, .owner = owner };
	return cable;
}

/* The drive has been added, so its ID is sound. */
static void list_drive(struct sim_bus *bus, const xmlNode *node)
{
	const char *quirks = xml_attribute(node, "quirks");
	uint64_t id = 0;

	if (xml_attribute(node, "id"))
		xml_number(node, "id", UINT8_MAX, &id, NULL);
	bus->drives |= (uint8_t)(1U << id);
	if (xml_is(node, "disk") || xml_is(node, "optical"))
		bus->disks |= (uint8_t)(1U << id);
	if (!xml_is(node, "disk"))
		bus->removable |= (uint8_t)(1U << id);
	if (quirks && text_contains(quirks, "needs-start"))
		bus->stopped |= (uint8_t)(1U << id);
}

static bool read_drives(struct sim_machine *machine, struct sim_adapter *adapter, xmlNode *node,
			struct sim_bus *bus, struct error *err)
{
	struct sim_cable *cable =
		find_cable(machine->parts, xml_attribute(node, "cable"), adapter->owner);
	const struct drive_folders folders = { machine->folder, adapter->chassis->state,
					       cable->owner };

	sim_adapter_plug(adapter, cable);
	bus->cable = (unsigned)(cable - machine->parts->cables) + 1;
	XML_FOR_EACH(child, node)
	{
		if (!drive_is_element(child))
			return xml_error(child, err,
					 "an adapter cannot hold <%s>; it takes <disk>, <optical>, "
					 "<cdrom> and <tape>",
					 (const char *)child->name);
		if (!drive_add(cable->drives, child, &folders, err))
			return false;
		list_drive(bus, child);
	}
	return true;
}

static bool is_taken(const struct sim_info *info, uint16_t port)
{
	for (size_t i = 0; i < info->isa_port_count; i++)
		if (info->isa_ports[i] == port)
			return true;
	return false;
}

static bool is_named(xmlNode *root, uint16_t port)
{
	XML_FOR_EACH(child, root)
	{
		uint64_t named = 0;

		if (xml_number(child, "port", UINT16_MAX, &named, NULL) && named == port)
			return true;
	}
	return false;
}

/* One that names no port gets the first that no other has. */
static bool claim_isa_port(struct sim_info *info, uint16_t *port, const xmlNode *node,
			   struct error *err)
{
	bool chosen = xml_attribute(node, "port");

	for (size_t i = 0; i < SIM_ISA_PORTS && !chosen; i++) {
		*port = sim_isa_ports[i];
		chosen = !is_taken(info, *port) && !is_named(node->parent, *port);
	}
	if (!chosen)
		return xml_error(node, err, "this is past the limit of %d ISA adapters, one a port",
				 SIM_ISA_PORTS);
	if (is_taken(info, *port))
		return xml_error(node, err,
				 "another adapter is at port 0x%X; give this one its own", *port);
	info->isa_ports[info->isa_port_count++] = *port;
	return true;
}

static void note_bare_port(struct sim_info *info, const xmlNode *node)
{
	const char *port = xml_attribute(node, "port");
	const struct address_hint hint = address_hex_hint(port ? port : "", LAST_ISA_PORT);

	if (*hint.text && info->port_hint_count < ARRAY_SIZE(info->port_hints))
		text_format(info->port_hints[info->port_hint_count++].text, sizeof(hint.text),
			    "line %ld of the machine file: %s", xmlGetLineNo(node), hint.text);
}

/* `model` is NULL for an <adapter>, which is in no slot. */
static bool read_adapter(struct sim_machine *machine, const struct sim_model *model, unsigned slot,
			 xmlNode *node, struct error *err)
{
	struct sim_parts *parts = machine->parts;
	struct sim_adapter *adapter = &parts->adapters[parts->adapter_count];

	adapter->chassis = &parts->chassis;
	if (!sim_adapter_describe(adapter, model, node, err))
		return false;
	note_bare_port(&machine->info, node);
	if (sim_adapter_has(adapter, SIM_MODEL_174X)) {
		parts->slots[slot].adapter = adapter;
		parts->slots[slot].faults = adapter->faults;
	} else if (!claim_isa_port(&machine->info, &adapter->isa.port, node, err)) {
		return false;
	} else if (model && !xml_attribute(node, "port")) {
		parts->slots[slot].jumpered = adapter;
	}
	if (!model && xml_attribute(node, "irq"))
		machine->info.isa_irqs |= (uint16_t)(1U << adapter->isa.irq);
	if (!model && xml_attribute(node, "dma"))
		machine->info.isa_dmas |= (uint16_t)(1U << adapter->isa.dma);
	text_format(adapter->owner, sizeof(adapter->owner), model ? "slot%u" : "port%X",
		    model ? slot : adapter->isa.port);
	text_format(adapter->device, sizeof(adapter->device),
		    model ? "the adapter in slot %u" : "the adapter at port %Xh",
		    model ? slot : adapter->isa.port);
	parts->adapter_count++;
	return read_drives(machine, adapter, node,
			   model ? &machine->info.buses[slot]
				 : &machine->info.isa_buses[machine->info.isa_port_count - 1],
			   err);
}

static bool read_board(struct sim_machine *machine, xmlNode *node, struct error *err)
{
	const char *id = xml_attribute(node, "id");
	const struct sim_model *model;
	struct sim_slot *slot;
	uint64_t number;
	char *name;

	if (!required_number(node, "slot", SIM_SLOTS - 1, &number, err))
		return false;
	slot = &machine->parts->slots[number];
	name = machine->info.boards[number];
	if (*name)
		return xml_error(node, err, "slot %u already holds %s; give this board another",
				 (unsigned)number, name);
	if (id && strlen(id) == EISA_ID_TEXT_SIZE && strchr("!0123456789ABCDEFabcdef", *id))
		machine->info.file_prefixes[number] = *id++;
	if (!id || !eisa_id_parse(id, slot->id))
		return xml_error(
			node, err,
			"a <board> needs an id of three letters and four hex digits, as in "
			"id=\"ADP0001\"");
	eisa_id_format(slot->id, name);
	model = sim_model_of_board(name);
	if (model && number == 0)
		return xml_error(node, err, "slot 0 is the system board; put %s in one of 1 to %d",
				 name, SIM_SLOTS - 1);
	/* The maker's code ISA is kept for cards that have no ID of their own. */
	slot->readable = model ? model->features & SIM_MODEL_174X : !text_starts_with(name, "ISA");
	if (!xml_flag(node, "readable", &slot->readable, err))
		return false;
	if (model)
		return read_adapter(machine, model, (unsigned)number, node, err);
	return xml_only_attributes(node, "slot id readable faults", err) &&
	       sim_faults_read(&slot->faults, node, SIM_SCOPE_SLOT, &machine->parts->chassis.dice,
			       err) &&
	       is_childless(node,
			    "of the boards, only ADP0000, ADP0001, ADP0002, ADP0400 and ADP0100 "
			    "can hold drives",
			    err);
}

static bool set_record(struct sim_record *record, const xmlNode *node, struct error *err)
{
	char *text = xml_content(node);
	struct buffer packed = { 0 };
	const char *problem = "it must be pairs of hex digits";

	if (text_parse_hex(text, &packed))
		problem = sim_record_set(record, packed.data, packed.size);
	buffer_free(&packed);
	free(text);
	return !problem || xml_error(node, err, "this is no slot record: %s", problem);
}

static bool read_record(struct sim_store *store, xmlNode *node, struct error *err)
{
	uint64_t slot;

	if (!xml_only_attributes(node, "slot", err) ||
	    !required_number(node, "slot", SIM_RECORDS - 1, &slot, err) ||
	    !is_childless(node, "a record holds only hex digits", err))
		return false;
	if (store->records[slot].packed.size > 0)
		return xml_error(node, err, "slot %u already has a record", (unsigned)slot);
	if (!set_record(&store->records[slot], node, err))
		return false;
	return sim_store_used(store) <= store->capacity ||
	       xml_error(node, err,
			 "the records are past the limit of %zu bytes of NVRAM; raise it with "
			 "nvram=\"...\" on <machine>",
			 store->capacity);
}

static bool note_cmos(struct sim_cmos *cmos, xmlNode *node, struct error *err)
{
	if (cmos->node)
		return xml_error(node, err, "a machine has only one <cmos>");
	cmos->node = node;
	return is_childless(node, "<cmos> takes only attributes", err);
}

static bool read_child(struct sim_machine *machine, xmlNode *node, struct error *err)
{
	bool board = xml_is(node, "board");

	if (xml_is(node, "adapter"))
		return read_adapter(machine, NULL, 0, node, err);
	if (xml_is(node, "ata"))
		return sim_ata_add(&machine->parts->ata, node, err) &&
		       is_childless(node, "an ATA drive holds nothing", err);
	if (xml_is(node, "cmos"))
		return note_cmos(&machine->parts->cmos, node, err);
	if (drive_is_element(node))
		return xml_error(node, err,
				 "a <%s> belongs inside the <board> or <adapter> that "
				 "it is cabled to",
				 (const char *)node->name);
	if (!board && !xml_is(node, "record"))
		return xml_error(
			node, err,
			"a machine cannot hold <%s>; it takes <board>, <adapter>, <ata>, <cmos> "
			"and <record>",
			(const char *)node->name);
	if (!machine->info.eisa)
		return xml_error(node, err, "a machine with eisa=\"no\" can have no <%s>",
				 (const char *)node->name);
	return board ? read_board(machine, node, err)
		     : read_record(&machine->parts->store, node, err);
}

static bool read_attributes(struct sim_machine *machine, const xmlNode *root, struct error *err)
{
	struct sim_parts *parts = machine->parts;
	uint64_t mib = USUAL_MIB, nvram = USUAL_NVRAM, utility = 0;

	machine->info.eisa = true;
	if (!xml_only_attributes(root, "name eisa memory nvram utility seed faults variant", err) ||
	    !xml_flag(root, "eisa", &machine->info.eisa, err) ||
	    !xml_number(root, "memory", MAX_MIB, &mib, err) ||
	    !xml_number(root, "nvram", UINT16_MAX, &nvram, err) ||
	    !xml_number(root, "utility", UINT16_MAX, &utility, err) ||
	    !xml_number(root, "seed", UINT64_MAX, &parts->chassis.dice.random, err))
		return false;
	if (mib < 2)
		return xml_error(root, err, "memory is in MiB, and must be at least 2");
	machine->info.base_kib = BASE_KIB;
	machine->info.extended_kib = (uint32_t)(mib - 1) * 1024;
	parts->chassis.memory_size = (uint32_t)mib * SIM_MIB;
	parts->store.capacity = (size_t)nvram;
	parts->store.version = (uint16_t)utility;
	return sim_faults_read(&parts->store.faults, root, SIM_SCOPE_MACHINE, &parts->chassis.dice,
			       err);
}

/* The first of the six ports that a function of the record lists; 0 if none does. */
static uint16_t stored_port(const struct sim_record *record)
{
	for (size_t function = 0; function < sim_record_functions(record); function++) {
		const uint8_t *block = sim_record_block(record, function);

		for (size_t i = 0; (block[SIM_BLOCK_FLAGS] & SIM_HAS_PORTS) && i < SIM_ISA_PORTS;
		     i++)
			if (get_le16(block + SIM_BLOCK_PORTS + 1) == sim_isa_ports[i])
				return sim_isa_ports[i];
	}
	return 0;
}

void sim_set_jumpers(struct sim_machine *machine)
{
	struct sim_info *info = &machine->info;

	for (unsigned slot = 0; slot < SIM_SLOTS; slot++) {
		struct sim_adapter *card = machine->parts->slots[slot].jumpered;
		uint16_t port = stored_port(&machine->parts->store.records[slot]);

		if (!card || !port || is_taken(info, port))
			continue;
		for (size_t i = 0; i < info->isa_port_count; i++)
			if (info->isa_ports[i] == card->isa.port)
				info->isa_ports[i] = port;
		card->isa.port = port;
	}
}

bool sim_file_read(struct sim_machine *machine, struct error *err)
{
	xmlNode *root = xmlDocGetRootElement(machine->doc);
	struct sim_parts *parts = machine->parts;

	machine->info = (struct sim_info){ .name = machine->name, .path = machine->path };
	parts->store.chassis = parts->ata.chassis = &parts->chassis;
	if (!read_attributes(machine, root, err))
		return false;
	XML_FOR_EACH(child, root)
	{
		if (!read_child(machine, child, err))
			return false;
	}
	if (machine->info.eisa && !*machine->info.boards[0])
		parts->slots[0].readable = eisa_id_parse(GENERIC_BOARD, parts->slots[0].id);
	return sim_cmos_fill(&parts->cmos, &parts->ata, machine->info.base_kib,
			     machine->info.extended_kib, err);
}
