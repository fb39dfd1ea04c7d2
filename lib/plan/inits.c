#include "plan/inits.h"

#include <stdlib.h>
#include <string.h>

#include "plan/selection.h"

/* A write with its place in the order: by function, declared ports by index, then PORTADRs. */
struct pending {
	struct cfg_bits bits;
	uint16_t port;
	unsigned width;
	size_t function;
	uint64_t order;
	bool mentioned;
	bool by_enabled;
	bool dropped;
};

struct evaluation {
	const struct cfg_board *cfg;
	const struct plan_selection *selections;
	unsigned slot;
	struct arena *arena;
	struct inits *inits;
	struct pending *pending; /* the declared ports come first */
	size_t pending_count;
	struct buffer *software;
	size_t function;
	bool enabled;
};

static bool choice_supplies(const struct cfg_choice *choice, unsigned variable, unsigned slot,
			    uint16_t *address)
{
	for (size_t i = 0; choice && i < choice->portvar_count; i++) {
		if (choice->portvars[i].variable == variable) {
			*address = cfg_address_resolve(choice->portvars[i].address, slot);
			return true;
		}
	}
	return false;
}

bool inits_port_address(const struct cfg_board *cfg, const struct plan_selection *selections,
			const struct cfg_ioport *port, unsigned slot, uint16_t *address)
{
	*address = cfg_address_resolve(port->address, slot);
	for (size_t i = 0; port->is_variable && i < cfg->setting_count; i++) {
		const struct variant variant = variant_of(cfg->settings[i], &selections[i]);

		if (selections[i].known &&
		    (choice_supplies(variant.subchoice, port->variable, slot, address) ||
		     choice_supplies(variant.choice, port->variable, slot, address)))
			return true;
	}
	return !port->is_variable;
}

static void warn(struct evaluation *evaluation, const char *text)
{
	struct inits *inits = evaluation->inits;

	*ARENA_APPEND(evaluation->arena, inits->warnings, inits->warning_count) = text;
}

static void apply(struct evaluation *evaluation, struct cfg_bits *bits, const struct cfg_init *init,
		  uint32_t candidate)
{
	const struct cfg_bits later = cfg_init_bits(init, candidate);

	if ((bits->ones & later.zeros) || (bits->zeros & later.ones))
		warn(evaluation,
		     arena_printf(evaluation->arena,
				  "the INIT on line %u of its CFG file reverses bits that were "
				  "already set; the later value is used",
				  init->place.line));
	*bits = cfg_bits_apply(*bits, later);
}

static void set_declared_port(struct evaluation *evaluation, const struct cfg_init *init,
			      uint32_t candidate)
{
	struct pending *port = &evaluation->pending[init->target];

	apply(evaluation, &port->bits, init, candidate);
	if (!port->mentioned || (evaluation->enabled && !port->by_enabled)) {
		port->function = evaluation->function;
		port->by_enabled = evaluation->enabled;
	}
	port->mentioned = true;
}

/* One word goes on with the line, as a driver's options must; a phrase gets a line of its own. */
static void add_note(struct buffer *note, const char *text)
{
	if (text[0] != '\0' && note->size > 0 && !strchr(" \t\n", note->data[note->size - 1]))
		buffer_add_byte(note, strchr(text, ' ') ? '\n' : ' ');
	buffer_add_text(note, text);
}

static void perform(struct evaluation *evaluation, const struct cfg_init *init, uint32_t candidate)
{
	const struct pending direct = {
		.port = cfg_address_resolve(init->address, evaluation->slot),
		.width = init->width,
		.function = evaluation->function,
		.order = (uint64_t)UINT32_MAX + evaluation->pending_count + 1,
	};
	struct pending *added;

	switch (init->kind) {
	case CFG_INIT_IOPORT:
		set_declared_port(evaluation, init, candidate);
		break;
	case CFG_INIT_PORTADR:
		added = ARRAY_APPEND(evaluation->pending, evaluation->pending_count);
		*added = direct;
		added->bits = cfg_init_bits(init, candidate);
		break;
	case CFG_INIT_BLOCK:
		apply(evaluation, &evaluation->inits->blocks[init->target], init, candidate);
		break;
	case CFG_INIT_SOFTWARE:
		add_note(&evaluation->software[init->target], cfg_init_text(init, candidate));
		break;
	}
}

static void perform_setting(struct evaluation *evaluation, const struct cfg_function *setting)
{
	const struct plan_selection *selection = &evaluation->selections[setting->setting];

	for (size_t i = 0; i < selection->candidate_count; i++) {
		const struct cfg_group *group = variant_group(variant_of(setting, selection), i);

		for (size_t j = 0; j < group->init_count; j++)
			perform(evaluation, &group->inits[j], selection->candidates[i]);
	}
}

static void declare(struct evaluation *evaluation)
{
	const struct cfg_board *cfg = evaluation->cfg;

	for (size_t i = 0; i < cfg->ioport_count; i++) {
		const struct cfg_ioport *port = &cfg->ioports[i];
		struct pending *pending =
			ARRAY_APPEND(evaluation->pending, evaluation->pending_count);

		pending->bits = port->initial;
		pending->width = port->width;
		pending->order = port->index;
		pending->dropped = !inits_port_address(cfg, evaluation->selections, port,
						       evaluation->slot, &pending->port);
	}
	for (size_t i = 0; i < cfg->block_count; i++)
		evaluation->inits->blocks[i] = cfg->blocks[i].initial;
	for (size_t i = 0; i < cfg->software_count; i++)
		buffer_add_text(&evaluation->software[i], cfg->software[i].text);
}

static int compare_pending(const void *left, const void *right)
{
	const struct pending *a = left;
	const struct pending *b = right;

	if (a->function != b->function)
		return a->function < b->function ? -1 : 1;
	return (a->order > b->order) - (a->order < b->order);
}

/*
 * Unconfirmed: an `x` that no INIT sets is written as 0, and a bit that nobody mentions is kept.
 * False if that leaves nothing to write.
 */
static bool make_write(const struct pending *pending, struct nvram_write *write)
{
	const uint32_t all = UINT32_MAX >> (32 - 8 * pending->width);
	const uint32_t written = pending->bits.ones | pending->bits.zeros | pending->bits.open;

	*write = (struct nvram_write){
		.port = pending->port,
		.width = (uint8_t)pending->width,
		.value = pending->bits.ones & all,
		.mask = all & ~written,
		.masked = (all & ~written) != 0,
	};
	return write->mask != all;
}

static void list_writes(struct evaluation *evaluation)
{
	struct inits *inits = evaluation->inits;

	qsort(evaluation->pending, evaluation->pending_count, sizeof(struct pending),
	      compare_pending);
	for (size_t i = 0; i < evaluation->pending_count; i++) {
		const struct pending *pending = &evaluation->pending[i];
		struct init_write made = { .function = pending->function };

		if (pending->dropped && pending->mentioned)
			warn(evaluation,
			     arena_printf(evaluation->arena,
					  "IOPORT(%u) is not written, because no choice taken "
					  "gives its PORTVAR an address",
					  (unsigned)pending->order));
		if (!pending->dropped && make_write(pending, &made.write))
			*ARENA_APPEND(evaluation->arena, inits->writes, inits->write_count) = made;
	}
}

void inits_evaluate(const struct cfg_board *cfg, const struct plan_selection *selections,
		    unsigned slot, struct arena *arena, struct inits *inits)
{
	struct evaluation evaluation = {
		.cfg = cfg,
		.selections = selections,
		.slot = slot,
		.arena = arena,
		.inits = inits,
		.pending = mem_grow(NULL, 0, sizeof(struct pending)),
		.software = mem_alloc(cfg->software_count, sizeof(struct buffer)),
	};

	*inits = (struct inits){
		.blocks = arena_alloc(arena, cfg->block_count, sizeof(struct cfg_bits)),
		.software = arena_alloc(arena, cfg->software_count, sizeof(const char *)),
	};
	declare(&evaluation);
	for (; evaluation.function < cfg->function_count; evaluation.function++) {
		const struct cfg_function *function = &cfg->functions[evaluation.function];

		evaluation.enabled = !function_disabled(function, selections);
		for (size_t i = 0; i < function_part_count(function); i++)
			if (function_part(function, i)->choice_count > 0)
				perform_setting(&evaluation, function_part(function, i));
	}
	list_writes(&evaluation);
	for (size_t i = 0; i < cfg->software_count; i++) {
		inits->software[i] = arena_strdup(arena, buffer_text(&evaluation.software[i]));
		buffer_free(&evaluation.software[i]);
	}
	free(evaluation.software);
	free(evaluation.pending);
}
