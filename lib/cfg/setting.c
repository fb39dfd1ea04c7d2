/* A block's setting, and that setting in words. */
#include "cfg/setting.h"

#include "cfg/draw.h"
#include "cfg/parser/bits.h"

#define LABEL_COLUMNS 14

static const struct {
	const char *name;
	const char *on;
	const char *off;
} kinds[] = {
	[CFG_SWITCH_DIP] = { "DIP switch", "on", "off" },
	[CFG_SWITCH_ROTARY] = { "rotary switch", "turned to", NULL },
	[CFG_SWITCH_SLIDE] = { "slide switch", "slid to", NULL },
	[CFG_JUMPER_INLINE] = { "row of jumper pins", "linked", "open" },
	[CFG_JUMPER_PAIRED] = { "jumper block", "linked", "open" },
	[CFG_JUMPER_TRIPOLE] = { "three-pin jumpers", "upper", "lower" },
};

static uint32_t known(struct cfg_bits bits)
{
	return bits.ones | bits.zeros | bits.unlinked;
}

/* A knob is in one place at a time, and a pin takes one link. */
static uint32_t excluded(const struct cfg_block *block, uint32_t ones)
{
	if (block->kind == CFG_JUMPER_INLINE)
		return (ones << 1 | ones >> 1) & bits_mask(block->positions);
	return ones && !kinds[block->kind].off ? bits_mask(block->positions) : 0;
}

struct cfg_bits setting_complete(const struct cfg_block *block, struct cfg_bits setting)
{
	setting.zeros |= excluded(block, setting.ones) & ~known(setting);

	const uint32_t open = ~known(setting);

	setting.ones |= block->factory.ones & open;
	setting.zeros |= block->factory.zeros & open;
	setting.unlinked |= block->factory.unlinked & open;
	setting.zeros |= excluded(block, setting.ones) & ~known(setting);
	setting.ones &= ~setting.unknown;
	setting.zeros &= ~setting.unknown;
	setting.unlinked &= ~setting.unknown;
	return setting;
}

enum position_state setting_state(struct cfg_bits setting, unsigned position)
{
	if (position >= CFG_MAX_POSITIONS || !(known(setting) >> position & 1))
		return POSITION_UNKNOWN;
	if (setting.unlinked >> position & 1)
		return POSITION_UNLINKED;
	return setting.ones >> position & 1 ? POSITION_ON : POSITION_OFF;
}

struct phrase setting_label(const struct cfg_block *block, unsigned position)
{
	const char *label = block->labels[position];
	struct phrase phrase;

	if (!label) {
		text_format(phrase.text, sizeof(phrase.text), "%u", position + 1);
		return phrase;
	}

	size_t length = text_fit(label, LABEL_COLUMNS);

	for (size_t columns = LABEL_COLUMNS; length >= sizeof(phrase.text);)
		length = columns > 0 ? text_fit(label, --columns) : 0;
	text_format(phrase.text, sizeof(phrase.text), "%.*s", (int)length, label);
	for (char *at = phrase.text; *at; at++)
		if ((unsigned char)*at < ' ')
			*at = ' ';
	return phrase;
}

uint32_t cfg_block_changed(const struct cfg_block *block, struct cfg_bits setting)
{
	const struct cfg_bits now = setting_complete(block, setting);
	const struct cfg_bits shipped = setting_complete(block, (struct cfg_bits){ 0 });

	return known(shipped) & ~now.unknown &
	       ((now.ones ^ shipped.ones) | (now.unlinked ^ shipped.unlinked));
}

uint32_t cfg_block_differences(const struct cfg_block *block, struct cfg_bits a, struct cfg_bits b)
{
	a = setting_complete(block, a);
	b = setting_complete(block, b);
	return (a.ones ^ b.ones) | (a.zeros ^ b.zeros) | (a.unlinked ^ b.unlinked);
}

void cfg_block_title(const struct cfg_block *block, struct buffer *out)
{
	if (*block->name)
		buffer_add_text(out, block->name);
	else
		buffer_printf(out, "%s %u", cfg_block_is_jumper(block) ? "Jumper" : "Switch",
			      block->index);
	buffer_printf(out, " (%s)", kinds[block->kind].name);
}

static void add_position(const struct cfg_block *block, unsigned position, struct buffer *out)
{
	if (block->kind != CFG_JUMPER_INLINE)
		buffer_add_text(out, setting_label(block, position).text);
	else if (block->labels_pins)
		buffer_printf(out, "%s-%s", setting_label(block, position).text,
			      setting_label(block, position + 1).text);
	else if (block->labels[position])
		buffer_printf(out, "%u-%u (%s)", position + 1, position + 2,
			      setting_label(block, position).text);
	else
		buffer_printf(out, "%u-%u", position + 1, position + 2);
}

void cfg_block_describe(const struct cfg_block *block, struct cfg_bits setting, struct buffer *out)
{
	const struct cfg_bits now = setting_complete(block, setting);
	const bool sideways = block->kind == CFG_JUMPER_TRIPOLE && block->vertical;
	const struct {
		const char *word;
		uint32_t positions;
	} lists[] = {
		{ sideways ? "right" : kinds[block->kind].on, now.ones },
		{ sideways ? "left" : kinds[block->kind].off, now.zeros },
		{ "no link", now.unlinked },
		{ "unknown", now.unknown },
		{ "not specified", ~known(now) & ~now.unknown & bits_mask(block->positions) },
	};
	const size_t start = out->size;

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		const char *gap = "";

		if (!lists[i].word || !lists[i].positions)
			continue;
		buffer_printf(out, "%s%s: ", out->size > start ? "; " : "", lists[i].word);
		for (unsigned position = 0; position < block->positions; position++) {
			if (lists[i].positions >> position & 1) {
				buffer_add_text(out, gap);
				add_position(block, position, out);
				gap = ", ";
			}
		}
	}
	if (out->size == start)
		buffer_add_text(out, "no position selected");
}
