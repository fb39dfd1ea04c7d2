#include "sim/adapter/models.h"

#include "base/address.h"
#include "base/text.h"
#include "sim/adapter/adapter.h"

#define COMMON "cable faults variant self-test port irq dma scsi-id"
#define TERMINATION_SHIFT 6

enum {
	C_FEATURES = SIM_MODEL_SETTINGS | SIM_MODEL_LOCK,
};

const uint16_t sim_isa_ports[SIM_ISA_PORTS] = { 0x330, 0x334, 0x230, 0x234, 0x130, 0x134 };

static const struct sim_model boards[] = {
	{ "ADP0000", SIM_MODEL_174X | SIM_MODEL_DOWNLOAD, 'C', NULL, 0 },
	{ "ADP0001", SIM_MODEL_174X, 'C', NULL, 0 },
	{ "ADP0002", SIM_MODEL_174X, 'C', NULL, 0 },
	{ "ADP0400", SIM_MODEL_174X | SIM_MODEL_DOWNLOAD | SIM_MODEL_DIFFERENTIAL, 'C', NULL, 0 },
	{ "ADP0100", 0, 'A', "05", 0 },
};

/* The CP's checksum is that of microcode 908301-00 F. The other two are made up. */
static const struct sim_model cards[] = {
	{ "1540B", 0, 'A', "05", 0 },
	{ "1542B", 0, 'A', "05", 0 },
	{ "1542C", C_FEATURES, 'D', "01", 0x0C01 },
	{ "1542CF", C_FEATURES | SIM_MODEL_FAST, 'E', "E0", 0x0CF1 },
	{ "1542CP", C_FEATURES | SIM_MODEL_FAST | SIM_MODEL_TERMINATION, 'F', "00", 0x17C9 },
	{ "BT-542B", SIM_MODEL_BUSLOGIC, 'A', "22", 0 },
	{ "BT-545S", SIM_MODEL_BUSLOGIC | SIM_MODEL_SHORT_INQUIRY, 'A', "33", 0 },
};

/* What a 1540B or 1542B is with BIOS 3.20, the first to lock the mailboxes. */
static const struct sim_model late_b = { "1542B", SIM_MODEL_LOCK, 'A', "14", 0 };

const struct sim_model *sim_model_of_board(const char *eisa_id)
{
	for (size_t i = 0; i < ARRAY_SIZE(boards); i++)
		if (text_equal(boards[i].name, eisa_id))
			return &boards[i];
	return NULL;
}

static const struct sim_model *read_model(const xmlNode *node, struct error *err)
{
	const char *name = xml_attribute(node, "model");
	struct buffer names = { 0 };

	if (name && text_starts_with(name, "AHA-"))
		name += sizeof("AHA-") - 1;
	for (size_t i = 0; name && i < ARRAY_SIZE(cards); i++)
		if (text_equal(cards[i].name, name))
			return &cards[i];
	for (size_t i = 0; i < ARRAY_SIZE(cards); i++)
		buffer_printf(&names, " %s", cards[i].name);
	xml_format_error(
		node, err,
		"an <adapter> needs a model, one of:%s; an AHA-174x is a <board> in a slot",
		buffer_text(&names));
	buffer_free(&names);
	return NULL;
}

/* A number that must be one of a few. */
static bool read_among(const xmlNode *node, const char *name, const uint16_t *allowed, size_t count,
		       uint64_t *value, struct error *err)
{
	struct buffer list = { 0 };
	bool found = false;

	if (!xml_number(node, name, UINT16_MAX, value, err))
		return false;
	for (size_t i = 0; i < count; i++) {
		found = found || allowed[i] == *value;
		buffer_printf(&list, allowed[i] > UINT8_MAX ? " 0x%X" : " %u", allowed[i]);
	}
	if (!found)
		xml_format_error(node, err, "%s must be one of:%s", name, buffer_text(&list));
	buffer_free(&list);
	return found;
}

static bool read_resources(struct sim_isa *isa, const xmlNode *node, struct error *err)
{
	static const uint16_t irqs[] = { 9, 10, 11, 12, 14, 15 };
	static const uint16_t dmas[] = { 0, 5, 6, 7 };
	uint64_t port = sim_isa_ports[0], irq = 11, dma = 5;

	if (!read_among(node, "port", sim_isa_ports, SIM_ISA_PORTS, &port, err)) {
		address_add_hint(err, xml_attribute(node, "port"), UINT16_MAX);
		return false;
	}
	if (!read_among(node, "irq", irqs, ARRAY_SIZE(irqs), &irq, err) ||
	    !read_among(node, "dma", dmas, ARRAY_SIZE(dmas), &dma, err))
		return false;
	*isa = (struct sim_isa){ .port = (uint16_t)port,
				 .irq = (unsigned)irq,
				 .dma = (unsigned)dma };
	return true;
}

static bool describe_174x(struct sim_adapter *adapter, const xmlNode *node, unsigned scsi_id,
			  struct error *err)
{
	const char *mode = xml_attribute(node, "configured");
	const struct sim_isa *isa = &adapter->isa;
	bool enhanced = mode && text_equal(mode, "enhanced");

	if (!mode && (xml_attribute(node, "port") || xml_attribute(node, "irq") ||
		      xml_attribute(node, "dma") || xml_attribute(node, "scsi-id")))
		return xml_error(
			node, err,
			"an AHA-174x has no jumpers for port, irq, dma or scsi-id; set them with "
			"ecu, or add configured=\"enhanced\" or \"standard\"");
	if (mode && !enhanced && !text_equal(mode, "standard"))
		return xml_error(node, err, "configured must be enhanced or standard");
	if (mode)
		sim_eisa_set_by_hand(&adapter->eisa, enhanced,
				     enhanced && !xml_attribute(node, "port") ? 0 : isa->port,
				     isa->irq, isa->dma, scsi_id);
	return xml_only_attributes(node, "slot id readable configured " COMMON, err);
}

static bool read_termination(struct sim_isa *isa, const xmlNode *node, struct error *err)
{
	static const char *const results[] = { "few", "ok", "unknown", "many" };
	const char *given = xml_attribute(node, "termination");

	for (size_t code = 0; code < ARRAY_SIZE(results); code++) {
		if (text_equal(given ? given : "ok", results[code])) {
			isa->termination = (uint8_t)(code << TERMINATION_SHIFT);
			return true;
		}
	}
	return xml_error(node, err, "termination must be ok, few, many or unknown");
}

static bool describe_isa(struct sim_adapter *adapter, const xmlNode *node, unsigned scsi_id,
			 struct error *err)
{
	bool locked = sim_adapter_has(adapter, SIM_MODEL_TERMINATION); /* as a CP is sold */
	const bool is_clone = sim_adapter_has(adapter, SIM_MODEL_BUSLOGIC);
	bool translation = true;

	if (!xml_only_attributes(node,
				 xml_is(node, "board")
					 ? "slot id readable locked " COMMON
					 : "model locked translation termination " COMMON,
				 err) ||
	    !xml_flag(node, "locked", &locked, err) ||
	    !xml_flag(node, "translation", &translation, err) ||
	    !read_termination(&adapter->isa, node, err))
		return false;
	if (xml_attribute(node, "translation") && !is_clone)
		return xml_error(node, err,
				 "only a BusLogic board takes translation; on a %s, locked=\"yes\" "
				 "turns it on",
				 adapter->model->name);
	if (locked && is_clone)
		return xml_error(node, err, "a %s has no mailbox lock", adapter->model->name);
	if (locked && !sim_adapter_has(adapter, SIM_MODEL_LOCK))
		adapter->model = &late_b;
	sim_isa_set_factory(adapter, scsi_id, is_clone ? translation : locked);
	return true;
}

bool sim_adapter_describe(struct sim_adapter *adapter, const struct sim_model *model,
			  const xmlNode *node, struct error *err)
{
	unsigned scopes = model ? SIM_SCOPE_SLOT | SIM_SCOPE_ADAPTER : SIM_SCOPE_ADAPTER;
	uint64_t self_test = 0, scsi_id = DRIVE_IDS - 1;

	adapter->model = model ? model : read_model(node, err);
	if (!adapter->model || !read_resources(&adapter->isa, node, err) ||
	    !xml_number(node, "self-test", UINT8_MAX, &self_test, err) ||
	    !xml_number(node, "scsi-id", DRIVE_IDS - 1, &scsi_id, err) ||
	    !sim_faults_read(&adapter->faults, node, scopes, &adapter->chassis->dice, err))
		return false;
	adapter->self_test = (uint8_t)self_test;
	if (sim_adapter_has(adapter, SIM_MODEL_174X))
		return describe_174x(adapter, node, (unsigned)scsi_id, err);
	return describe_isa(adapter, node, (unsigned)scsi_id, err);
}
