#include "aha/registers.h"

#include "aha/batch.h"
#include "aha/eisa.h"
#include "aha/port.h"
#include "base/buffer.h"

/* Words for a register that has `value` in the bits of `mask`. A list ends at a zero mask. */
struct meaning {
	uint8_t mask;
	uint8_t value;
	const char *text;
};

struct description {
	const char *name;
	unsigned offset;
	const struct meaning *meanings;
	/* Words for a field that is a number. */
	void (*describe)(struct buffer *out, const struct aha_board *board);
};

static const struct meaning control[] = {
	{ EBCTRL_ENABLED, EBCTRL_ENABLED, "enabled" },
	{ EBCTRL_ENABLED, 0, "disabled" },
	{ EBCTRL_ERROR, EBCTRL_ERROR, "has met a serious error" },
	{ 0 },
};

static const struct meaning portaddr[] = {
	{ PORTADDR_ENHANCED, PORTADDR_ENHANCED, "enhanced mode" },
	{ PORTADDR_ENHANCED, 0, "standard mode" },
	{ PORTADDR_CONFIGURE, PORTADDR_CONFIGURE, "EEPROM write armed" },
	{ 0 },
};

static const struct meaning biosaddr[] = {
	{ BIOSADDR_ENABLED, 0, "BIOS off" },
	{ BIOSADDR_RAM, BIOSADDR_RAM, "RAM on" },
	{ BIOSADDR_PROTECTED, BIOSADDR_PROTECTED, "write-protected" },
	{ 0 },
};

static const struct meaning intdef[] = {
	{ INTDEF_EDGE, INTDEF_EDGE, "edge" },
	{ INTDEF_EDGE, 0, "level (shareable)" },
	{ INTDEF_ENABLED, INTDEF_ENABLED, "enabled" },
	{ INTDEF_ENABLED, 0, "disabled" },
	{ 0 },
};

static const struct meaning scsidef[] = {
	{ SCSIDEF_RESET_BUS, SCSIDEF_RESET_BUS, "resets the bus at power-on" },
	{ SCSIDEF_RESET_BUS, 0, "no bus reset at power-on" },
	{ 0 },
};

static const struct meaning busdef[] = {
	{ BUSDEF_HOLD, 0, "gives up the bus at once" },
	{ BUSDEF_HOLD, 1, "holds the bus for 4 us" },
	{ BUSDEF_HOLD, 2, "holds the bus for 8 us" },
	{ BUSDEF_HOLD, 3, "invalid bus hold time" },
	{ 0 },
};

static const struct meaning resv1[] = {
	{ RESV1_EXTENDED, RESV1_EXTENDED, "extended translation on" },
	{ RESV1_EXTENDED, 0, "extended translation off" },
	{ 0 },
};

static const struct meaning g2_interrupt[] = {
	{ 0xF0, 0x10, "last: a command ended" },
	{ 0xF0, 0x50, "last: a command ended after a retry" },
	{ 0xF0, 0x70, "last: hardware failure" },
	{ 0xF0, 0xA0, "last: an immediate command ended" },
	{ 0xF0, 0xC0, "last: a command ended with an error" },
	{ 0xF0, 0xD0, "last: a bus reset or a selection" },
	{ 0xF0, 0xE0, "last: an immediate command failed" },
	{ 0 },
};

static const struct meaning g2_status[] = {
	{ G2_BUSY | G2_MAILBOX_EMPTY, G2_MAILBOX_EMPTY, "ready" },
	{ G2_BUSY, G2_BUSY, "busy" },
	{ G2_MAILBOX_EMPTY, 0, "mailbox full" },
	{ G2_PENDING, G2_PENDING, "interrupt pending" },
	{ 0 },
};

static const struct meaning status[] = {
	{ STATUS_TESTING, STATUS_TESTING, "testing itself" },
	{ STATUS_TEST_FAILED, STATUS_TEST_FAILED, "self-test failed" },
	{ STATUS_IDLE, STATUS_IDLE, "idle" },
	{ STATUS_NEEDS_MAILBOXES, STATUS_NEEDS_MAILBOXES, "no mailboxes yet" },
	{ STATUS_COMMAND_FULL, STATUS_COMMAND_FULL, "command port full" },
	{ STATUS_DATA_FULL, STATUS_DATA_FULL, "reply waiting" },
	{ STATUS_INVALID, STATUS_INVALID, "invalid command" },
	{ 0 },
};

static const struct meaning flags[] = {
	{ FLAG_ANY, 0, "no interrupt pending" },
	{ FLAG_BUS_RESET, FLAG_BUS_RESET, "SCSI bus was reset" },
	{ FLAG_COMMAND_DONE, FLAG_COMMAND_DONE, "adapter command ended" },
	{ FLAG_OUT_FREE, FLAG_OUT_FREE, "outbound mailbox free" },
	{ FLAG_IN_FULL, FLAG_IN_FULL, "inbound mailbox full" },
	{ 0 },
};

static void describe_id(struct buffer *out, const struct aha_board *board)
{
	buffer_printf(out, "ID %s", board->id[0] ? board->id : "not ready");
}

static void describe_port(struct buffer *out, const struct aha_board *board)
{
	if (board->port)
		buffer_printf(out, "ISA port %Xh", board->port);
	else
		buffer_add_text(out, "no ISA port");
}

static void describe_bios(struct buffer *out, const struct aha_board *board)
{
	if (board->bios_address)
		buffer_printf(out, "BIOS at %Xh", board->bios_address);
}

static void describe_irq(struct buffer *out, const struct aha_board *board)
{
	if (board->irq)
		buffer_printf(out, "IRQ %u", board->irq);
	else
		buffer_add_text(out, "invalid IRQ");
}

static void describe_scsi_id(struct buffer *out, const struct aha_board *board)
{
	buffer_printf(out, "SCSI ID %u", board->scsi_id);
}

static void describe_dma(struct buffer *out, const struct aha_board *board)
{
	if (board->dma >= 0)
		buffer_printf(out, "DMA %d", board->dma);
}

static const struct description slot_registers[] = {
	{ "HID0", EISA_ID, NULL, describe_id },
	{ "HID1", EISA_ID + 1, NULL, NULL },
	{ "HID2", EISA_ID + 2, NULL, NULL },
	{ "HID3", EISA_ID + 3, NULL, NULL },
	{ "EBCTRL", EISA_CONTROL, control, NULL },
	{ "PORTADDR", EISA_CONFIG + PORTADDR, portaddr, describe_port },
	{ "BIOSADDR", EISA_CONFIG + BIOSADDR, biosaddr, describe_bios },
	{ "INTDEF", EISA_CONFIG + INTDEF, intdef, describe_irq },
	{ "SCSIDEF", EISA_CONFIG + SCSIDEF, scsidef, describe_scsi_id },
	{ "BUSDEF", EISA_CONFIG + BUSDEF, busdef, describe_dma },
	{ "RESV0", EISA_CONFIG + RESV0, NULL, NULL },
	{ "RESV1", EISA_CONFIG + RESV1, resv1, NULL },
	{ "RESV2", EISA_CONFIG + RESV2, NULL, NULL },
	{ 0 },
};

static const struct description enhanced_registers[] = {
	{ "G2INTST", EISA_G2_INTERRUPT, g2_interrupt, NULL },
	{ "G2STAT", EISA_G2_STATUS, g2_status, NULL },
	{ "MBOXIN0", EISA_MAILBOX_IN, NULL, NULL },
	{ 0 },
};

static const struct description standard_registers[] = {
	{ "STATUS", PORT_STATUS, status, NULL },
	{ "INTRPT", PORT_FLAGS, flags, NULL },
	{ 0 },
};

static const char *explain(struct arena *arena, const struct description *description,
			   const struct aha_board *board, uint8_t value)
{
	struct buffer words = { 0 };

	if (description->describe)
		description->describe(&words, board);
	for (const struct meaning *m = description->meanings; m && m->mask; m++)
		if ((value & m->mask) == m->value)
			buffer_printf(&words, "%s%s", words.size ? ", " : "", m->text);

	const char *text = arena_strdup(arena, buffer_text(&words));

	buffer_free(&words);
	return text;
}

static bool read_group(struct host *host, const struct aha_board *board, unsigned base,
		       const struct description *group, struct registers *registers,
		       struct error *err)
{
	struct batch batch = { 0 };

	for (size_t i = 0; group[i].name; i++)
		batch_in(&batch, base + group[i].offset);
	if (!batch_run(&batch, host, err))
		return false;
	for (size_t i = 0; group[i].name; i++) {
		const struct register_value entry = {
			group[i].name,
			(uint16_t)(base + group[i].offset),
			batch_byte(&batch, i),
			explain(&registers->arena, &group[i], board, batch_byte(&batch, i)),
		};

		*ARENA_APPEND(&registers->arena, registers->values, registers->count) = entry;
	}
	return true;
}

bool registers_read(struct host *host, const struct aha_board *board, struct registers *registers,
		    struct error *err)
{
	struct aha_board as_if_enabled = *board;

	*registers = (struct registers){ 0 };
	if (board->slot) {
		as_if_enabled.control |= EBCTRL_ENABLED;
		eisa_decode(&as_if_enabled);
		if (!read_group(host, &as_if_enabled, eisa_port(board, 0), slot_registers,
				registers, err))
			return false;
	}
	if (board->mode == AHA_ENHANCED)
		return read_group(host, board, eisa_port(board, 0), enhanced_registers, registers,
				  err);
	return !board->port ||
	       read_group(host, board, board->port, standard_registers, registers, err);
}
