/*
 * All kinds but the rotary switch are a row of places. A place has one to three lanes across it:
 * the two ends of a lever's travel, or the pins of a jumper. A row of pins has a place for each pin
 * and each gap.
 */
#include "cfg/draw.h"

#include <string.h>

#include "cfg/setting.h"

#define MAX_LANES 3
#define MAX_PLACES (2 * CFG_MAX_POSITIONS + 1)
#define LEVER_MARGIN "    " /* as wide as "off " */
#define DIAL_WIDTH 13

enum mark {
	MARK_BLANK,
	MARK_PIN,
	MARK_SOLID, /* a lever, a knob, or a link on a pin */
	MARK_UNKNOWN,
};

struct place {
	struct phrase label;
	enum mark lanes[MAX_LANES]; /* from the top, or from the right */
	bool changed;
};

struct glyphs {
	const char *top[2];
	const char *bottom[2];
	const char *level;
	const char *upright;
	const char *tall; /* MARK_SOLID where it joins up and down */
	const char *wide; /* and where it joins sideways */
	const char *arrows[2];
};

static const struct glyphs plain = { { "+", "+" }, { "+", "+" }, "-", "|", "#", "#", { "<", ">" } };
static const struct glyphs drawn = { { "┌", "┐" }, { "└", "┘" }, "─", "│", "█", "■", { "◄", "►" } };

struct picture {
	const struct cfg_block *block;
	const struct glyphs *glyphs;
	const char *solid;
	struct place places[MAX_PLACES]; /* from the left, or from the top */
	size_t place_count;
	size_t lane_count;
	struct buffer *out;
};

/* By kind and state: one letter for each lane. */
static const char *const lane_marks[][POSITION_UNLINKED + 1] = {
	[CFG_SWITCH_DIP] = { "??", "# ", " #", " #" },
	[CFG_SWITCH_ROTARY] = { "?", "#", " ", " " },
	[CFG_SWITCH_SLIDE] = { "?", "#", " ", " " },
	[CFG_JUMPER_INLINE] = { "?", "#", " ", " " },
	[CFG_JUMPER_PAIRED] = { "??", "##", "oo", "oo" },
	[CFG_JUMPER_TRIPOLE] = { "???", "##o", "o##", "ooo" },
};

static void add_place(struct picture *picture, struct phrase label, const char *marks, bool changed)
{
	static const char letters[] = " o#?";
	struct place *place = &picture->places[picture->place_count++];

	*place = (struct place){ .label = label, .changed = changed };
	picture->lane_count = strlen(marks);
	for (size_t i = 0; marks[i]; i++)
		place->lanes[i] = (enum mark)(strchr(letters, marks[i]) - letters);
}

static void add_pin(struct picture *picture, struct cfg_bits setting, unsigned pin)
{
	const bool linked = setting_state(setting, pin) == POSITION_ON ||
			    (pin > 0 && setting_state(setting, pin - 1) == POSITION_ON);
	struct phrase label = setting_label(picture->block, pin);

	if (!picture->block->labels_pins)
		text_format(label.text, sizeof(label.text), "%u", pin + 1);
	add_place(picture, label, linked ? "#" : "o", false);
}

static void lay_out(struct picture *picture, struct cfg_bits given)
{
	const struct cfg_block *block = picture->block;
	const struct cfg_bits setting = setting_complete(block, given);
	const uint32_t changed = cfg_block_changed(block, given);
	const bool is_row = block->kind == CFG_JUMPER_INLINE;

	for (unsigned i = 0; i < block->positions; i++) {
		const bool unlabelled = is_row && (block->labels_pins || !block->labels[i]);

		if (is_row)
			add_pin(picture, setting, i);
		add_place(picture, unlabelled ? (struct phrase){ "" } : setting_label(block, i),
			  lane_marks[block->kind][setting_state(setting, i)], changed >> i & 1);
	}
	if (is_row)
		add_pin(picture, setting, block->positions);
	for (size_t i = 0; !block->reverse && i < picture->place_count / 2; i++) {
		struct place *far = &picture->places[picture->place_count - 1 - i];
		const struct place near = picture->places[i];

		picture->places[i] = *far;
		*far = near;
	}
}

static void repeat(struct picture *picture, const char *glyph, size_t count)
{
	for (size_t i = 0; i < count; i++)
		buffer_add_text(picture->out, glyph);
}

static void end_line(struct picture *picture)
{
	struct buffer *out = picture->out;

	while (out->size > 0 && out->data[out->size - 1] == ' ')
		buffer_truncate(out, out->size - 1);
	buffer_add_byte(out, '\n');
}

static const char *glyph(const struct picture *picture, enum mark mark)
{
	const char *const glyphs[] = { " ", "o", picture->solid, "?" };

	return glyphs[mark];
}

static void add_edge(struct picture *picture, size_t indent, const char *const corners[2],
		     size_t width)
{
	repeat(picture, " ", indent);
	buffer_add_text(picture->out, corners[0]);
	repeat(picture, picture->glyphs->level, width);
	buffer_add_text(picture->out, corners[1]);
	end_line(picture);
}

static void add_centred(struct picture *picture, const char *left, const char *text,
			const char *right, size_t width)
{
	const size_t spare = width - text_width(text);

	repeat(picture, left, spare / 2);
	buffer_add_text(picture->out, text);
	repeat(picture, right, spare - spare / 2);
}

static size_t place_width(const struct picture *picture, size_t index)
{
	const size_t label = text_width(picture->places[index].label.text);

	if (picture->block->kind == CFG_JUMPER_INLINE && !label)
		return 1;
	return MAX(label, 1) + 2;
}

/* A link along a row of pins covers a gap, and the near half of each pin's place. */
static const char *filler(const struct picture *picture, size_t index, size_t neighbour)
{
	const size_t gap = index % 2 ? index : neighbour;
	const bool linked = picture->block->kind == CFG_JUMPER_INLINE &&
			    gap < picture->place_count &&
			    picture->places[gap].lanes[0] == MARK_SOLID;

	return linked ? picture->solid : " ";
}

static void draw_band(struct picture *picture, size_t first, size_t end, size_t width)
{
	const bool is_dip = picture->block->kind == CFG_SWITCH_DIP;
	const size_t margin = is_dip ? strlen(LEVER_MARGIN) : 0;
	bool changed = false;

	repeat(picture, " ", margin + 1);
	for (size_t i = first; i < end; i++) {
		add_centred(picture, " ", picture->places[i].label.text, " ",
			    place_width(picture, i));
		changed |= picture->places[i].changed;
	}
	end_line(picture);
	add_edge(picture, margin, picture->glyphs->top, width);
	for (size_t lane = 0; lane < picture->lane_count; lane++) {
		buffer_printf(picture->out, "%-*s%s", (int)margin,
			      !is_dip ? ""
			      : lane  ? "off"
				      : "on",
			      picture->glyphs->upright);
		for (size_t i = first; i < end; i++)
			add_centred(picture, filler(picture, i, i - 1),
				    glyph(picture, picture->places[i].lanes[lane]),
				    filler(picture, i, i + 1), place_width(picture, i));
		buffer_add_text(picture->out, picture->glyphs->upright);
		end_line(picture);
	}
	add_edge(picture, margin, picture->glyphs->bottom, width);
	if (!changed)
		return;
	repeat(picture, " ", margin + 1);
	for (size_t i = first; i < end; i++)
		add_centred(picture, " ",
			    (char[]){ picture->places[i].changed ? CFG_DRAW_CHANGED : ' ', 0 }, " ",
			    place_width(picture, i));
	end_line(picture);
}

/* A block that is too long for the page goes on in another band below. */
static void draw_level(struct picture *picture, size_t columns)
{
	const size_t frame =
		2 + (picture->block->kind == CFG_SWITCH_DIP ? strlen(LEVER_MARGIN) : 0);

	for (size_t first = 0, end; first < picture->place_count; first = end) {
		size_t width = place_width(picture, first);

		for (end = first + 1; end < picture->place_count &&
				      frame + width + place_width(picture, end) <= columns;
		     end++)
			width += place_width(picture, end);
		draw_band(picture, first, end, width);
	}
}

static size_t widest_label(const struct picture *picture)
{
	size_t widest = 0;

	for (size_t i = 0; i < picture->place_count; i++)
		widest = MAX(widest, text_width(picture->places[i].label.text));
	return widest;
}

static void add_right_aligned(struct picture *picture, const char *text, size_t width)
{
	repeat(picture, " ", width - text_width(text));
	buffer_add_text(picture->out, text);
}

static void draw_upright(struct picture *picture)
{
	const size_t margin = widest_label(picture) + 1;
	const size_t width = 2 * picture->lane_count + 1;

	if (picture->block->kind == CFG_SWITCH_DIP)
		buffer_printf(picture->out, "%*soff on\n", (int)margin, "");
	add_edge(picture, margin, picture->glyphs->top, width);
	for (size_t i = 0; i < picture->place_count; i++) {
		const struct place *place = &picture->places[i];

		add_right_aligned(picture, place->label.text, margin - 1);
		buffer_printf(picture->out, " %s ", picture->glyphs->upright);
		for (size_t lane = picture->lane_count; lane-- > 0;) {
			const bool joined = lane > 0 && place->lanes[lane] == MARK_SOLID &&
					    place->lanes[lane - 1] == MARK_SOLID;

			buffer_printf(picture->out, "%s%s", glyph(picture, place->lanes[lane]),
				      joined ? picture->solid : " ");
		}
		buffer_printf(picture->out, "%s %c", picture->glyphs->upright,
			      place->changed ? CFG_DRAW_CHANGED : ' ');
		end_line(picture);
	}
	add_edge(picture, margin, picture->glyphs->bottom, width);
}

/* `side` is 0 for the left and 1 for the right. */
static const char *dial_mark(const struct picture *picture, const struct place *place, size_t side)
{
	return place->lanes[0] == MARK_SOLID ? picture->glyphs->arrows[side]
					     : glyph(picture, place->lanes[0]);
}

/* The positions go down the left of the dial, and up its right. */
static void draw_dial(struct picture *picture)
{
	static const struct place nothing;
	const size_t used = (picture->place_count + 1) / 2;
	const size_t rows = MAX(used, 3);
	const size_t margin = widest_label(picture) + 3;

	buffer_printf(picture->out, "%*s  .-------.\n", (int)margin, "");
	for (size_t row = 0; row < rows; row++) {
		const size_t across = picture->place_count - 1 - row;
		const struct place *left = row < used ? &picture->places[row] : &nothing;
		const struct place *right =
			row < used && across != row ? &picture->places[across] : &nothing;
		const char *rim = row == 0 ? "/\\" : row == rows - 1 ? "\\/" : "||";
		const size_t inset = *rim != '|';

		buffer_printf(picture->out, "%c ", left->changed ? CFG_DRAW_CHANGED : ' ');
		add_right_aligned(picture, left->label.text, margin - 3);
		buffer_printf(picture->out, " %*s%c%s", (int)inset, "", rim[0],
			      dial_mark(picture, left, 0));
		add_centred(picture, " ", row == (rows - 1) / 2 ? "+" : " ", " ",
			    DIAL_WIDTH - 4 - 2 * inset);
		buffer_printf(picture->out, "%s%c%*s %s %c", dial_mark(picture, right, 1), rim[1],
			      (int)inset, "", right->label.text,
			      right->changed ? CFG_DRAW_CHANGED : ' ');
		end_line(picture);
	}
	buffer_printf(picture->out, "%*s  '-------'\n", (int)margin, "");
}

static void add_legend(struct picture *picture, bool unknown, size_t columns)
{
	const struct cfg_block *block = picture->block;
	struct buffer legend = { 0 };
	bool shown[MARK_UNKNOWN + 1] = { false };
	bool changed = false;

	for (size_t i = 0; i < picture->place_count; i++) {
		changed |= picture->places[i].changed;
		for (size_t lane = 0; lane < picture->lane_count; lane++)
			shown[picture->places[i].lanes[lane]] = true;
	}
	if (shown[MARK_SOLID] && block->kind != CFG_SWITCH_ROTARY)
		buffer_printf(&legend, ", %s %s", picture->solid,
			      cfg_block_is_jumper(block) ? "link" : "lever");
	if (shown[MARK_PIN])
		buffer_add_text(&legend, ", o bare pin");
	if (shown[MARK_UNKNOWN])
		buffer_add_text(&legend, unknown ? ", ? unknown" : ", ? not specified");
	if (changed)
		buffer_printf(&legend, ", %c not as shipped", CFG_DRAW_CHANGED);
	if (legend.size) {
		text_wrap(picture->out, buffer_text(&legend) + strlen(", "), 0, columns);
		end_line(picture);
	}
	buffer_free(&legend);
}

void cfg_draw_block(const struct cfg_block *block, struct cfg_bits setting, bool unicode,
		    size_t columns, struct buffer *out)
{
	struct picture picture = { .block = block,
				   .glyphs = unicode ? &drawn : &plain,
				   .out = out };
	const bool joins_upright = block->vertical == (block->kind == CFG_JUMPER_INLINE);

	picture.solid = joins_upright ? picture.glyphs->tall : picture.glyphs->wide;
	lay_out(&picture, setting);
	if (block->kind == CFG_SWITCH_ROTARY)
		draw_dial(&picture);
	else if (block->vertical)
		draw_upright(&picture);
	else
		draw_level(&picture, columns);
	add_legend(&picture, setting.unknown != 0, columns);
}
