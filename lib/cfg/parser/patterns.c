/* Reading LOC lists and bit strings, and fitting them to a port or a block. */
#include <string.h>

#include "base/text.h"
#include "cfg/parser/parser.h"

#define POSITION_MAX UINT8_MAX

static bool add_item(struct parser *p, struct loc *loc, uint32_t item)
{
	if (loc->count == ARRAY_SIZE(loc->items))
		return parser_error(p, loc->place, "this LOC is past the limit of %d positions",
				    BITS_MAX);
	if (memchr(loc->items, (int)item, loc->count))
		return parser_error(p, loc->place, "this LOC names position %u twice",
				    (unsigned)item);
	loc->items[loc->count++] = (uint8_t)item;
	return true;
}

static bool read_item(struct parser *p, struct loc *loc)
{
	const struct cfg_place place = here(p);
	uint32_t first;
	uint32_t last;

	if (!read_number(p, "a position", POSITION_MAX, &first))
		return false;

	const bool is_pair = accept_mark(p, '^');

	if (!is_pair && !accept_mark(p, '-'))
		return add_item(p, loc, first);
	if (!read_number(p, "a position", POSITION_MAX, &last))
		return false;
	if (is_pair) {
		loc->has_pairs = true;
		if (first + 1 != last && last + 1 != first)
			return parser_error(p, place, "a link joins neighbouring pins, as in 1^2");
		return add_item(p, loc, MIN(first, last));
	}
	for (; first != last; first = first < last ? first + 1 : first - 1)
		if (!add_item(p, loc, first))
			return false;
	return add_item(p, loc, last);
}

bool accept_loc(struct parser *p, struct loc *loc)
{
	*loc = (struct loc){ .place = here(p) };
	if (!accept_keyword(p, KEY_LOC))
		return true;
	if (!expect_mark(p, '('))
		return false;
	do {
		if (!read_item(p, loc))
			return false;
	} while (accept_mark(p, ',') || at_number(p));
	return expect_mark(p, ')');
}

/* Adds a word's characters to the pattern, unless it is no bit string. */
static bool add_characters(const struct token *token, struct pattern *pattern)
{
	struct cfg_bits bits = pattern->bits;
	size_t length = token->length;

	if (token->kind != TOKEN_WORD)
		return false;
	length -= length > 1 && (token->text[length - 1] | LOWER_CASE_BIT) == 'b';
	for (size_t i = 0; i < length; i++) {
		const int c = token->text[i] | LOWER_CASE_BIT;

		if (c != '0' && c != '1' && c != 'r' && c != 'x' && c != 'n')
			return false;
		bits.ones = bits.ones << 1 | (c == '1');
		bits.zeros = bits.zeros << 1 | (c == '0');
		bits.kept = bits.kept << 1 | (c == 'r');
		bits.open = bits.open << 1 | (c == 'x');
		bits.unlinked = bits.unlinked << 1 | (c == 'n');
	}
	pattern->bits = bits;
	pattern->length += (unsigned)length;
	return true;
}

bool read_pattern(struct parser *p, struct pattern *pattern)
{
	const struct token *token = &p->lexer.token;

	*pattern = (struct pattern){ .place = here(p) };
	/* Long strings may be written in parts: 0000 xxxx. */
	while (*p->lexer.next != '=' && add_characters(token, pattern))
		lexer_advance(&p->lexer);
	if (pattern->length > 0)
		return true;
	if (at_number(p) && strchr("hHdD", token->text[token->length - 1]))
		return read_number(p, "a value", UINT32_MAX, &pattern->bits.ones);
	return parser_expected(p, "bits (0, 1, x, r or n)");
}

static void fill_loc(struct loc *loc, unsigned count)
{
	loc->count = count;
	for (unsigned i = 0; i < count; i++)
		loc->items[i] = (uint8_t)(count - 1 - i);
}

bool fit_loc_to_port(struct parser *p, struct loc *loc, unsigned width)
{
	const unsigned bits = width * 8;

	if (loc->has_pairs)
		return parser_error(p, loc->place, "a port has bits, and no pairs of pins");
	for (unsigned i = 0; i < loc->count; i++)
		if (loc->items[i] >= bits)
			return parser_error(
				p, loc->place,
				"this port is %u bits wide and has no bit %u; check its SIZE", bits,
				loc->items[i]);
	if (loc->count == 0)
		fill_loc(loc, bits);
	return true;
}

bool fit_loc_to_block(struct parser *p, struct loc *loc, struct cfg_block *block)
{
	unsigned highest = 0;

	for (unsigned i = 0; i < loc->count; i++) {
		if (loc->items[i] == 0 || loc->items[i] > CFG_MAX_POSITIONS)
			return parser_error(p, loc->place,
					    "there is no position %u: they run from 1 to %u",
					    loc->items[i], block->positions);
		highest = MAX(highest, loc->items[i]);
		loc->items[i]--;
	}
	if (highest > block->positions) {
		parser_warn(p, loc->place,
			    "%s(%u) is declared with %u position%s, but this names number %u",
			    cfg_block_is_jumper(block) ? "JUMPER" : "SWITCH", block->index,
			    block->positions, text_plural(block->positions), highest);
		block->positions = highest;
	}
	if (loc->count == 0)
		fill_loc(loc, block->positions);
	return true;
}

bool fit_pattern(struct parser *p, struct pattern *pattern, const struct loc *loc,
		 const struct cfg_block *block)
{
	struct cfg_bits *bits = &pattern->bits;

	if (pattern->length == 0) {
		if (bits->ones > bits_mask(loc->count))
			return parser_error(p, pattern->place,
					    "this value does not fit in %u bit%s", loc->count,
					    text_plural(loc->count));
		bits->zeros = ~bits->ones & bits_mask(loc->count);
	} else if (pattern->length != loc->count) {
		return parser_error(p, pattern->place,
				    "this value has %u bit%s, but its width must be %u",
				    pattern->length, text_plural(pattern->length), loc->count);
	}
	if (bits->unlinked && !block)
		return parser_error(p, pattern->place,
				    "`n` is for jumpers; a port takes 0, 1, x or r");
	/* On anything but three pins, no link is simply off. */
	if (block && block->kind != CFG_JUMPER_TRIPOLE) {
		bits->zeros |= bits->unlinked;
		bits->unlinked = 0;
	}
	return true;
}
