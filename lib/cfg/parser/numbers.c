/* Numbers in all their spellings: 51, 51d, 33h, 0x33, 110011b, 64K, 2M, and 0ZC80h. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/address.h"
#include "cfg/parser/parser.h"

/* Above every limit, and low enough that scaling it cannot overflow. */
#define TOO_LARGE ((uint64_t)1 << 40)

static char lower(char c)
{
	return (char)(c | LOWER_CASE_BIT);
}

static bool parse_digits(const char *text, size_t length, unsigned radix, uint64_t *value)
{
	*value = 0;
	for (size_t i = 0; i < length; i++) {
		const unsigned digit =
			(unsigned)(text[i] <= '9' ? text[i] - '0' : lower(text[i]) - 'a' + 10);

		if (digit >= radix || (digit < 10 && text[i] > '9'))
			return false;
		*value = MIN(*value * radix + digit, TOO_LARGE);
	}
	return length > 0;
}

static bool parse_unscaled(const char *text, size_t length, uint64_t *value)
{
	if (length > 2 && text[0] == '0' && lower(text[1]) == 'x')
		return parse_digits(text + 2, length - 2, 16, value);
	switch (lower(text[length - 1])) {
	case 'h':
		return parse_digits(text, length - 1, 16, value);
	case 'd':
		return parse_digits(text, length - 1, 10, value);
	case 'b':
		return parse_digits(text, length - 1, 2, value);
	default:
		return parse_digits(text, length, 10, value);
	}
}

/* Takes K, KB, M or MB off the end of a word, and returns its worth. */
static uint64_t take_scale(const char *text, size_t *length)
{
	const size_t end = *length - (*length > 1 && lower(text[*length - 1]) == 'b');
	const char letter = lower(text[end - 1]);

	if (letter != 'k' && letter != 'm')
		return 1;
	*length = end - 1;
	return letter == 'k' ? KIB : MIB;
}

static bool parse_number(const struct token *token, uint64_t *value)
{
	size_t length = token->length;
	const uint64_t scale = take_scale(token->text, &length);

	if (!length || !parse_unscaled(token->text, length, value))
		return false;
	*value *= scale;
	return true;
}

/* The length of the 0Z that starts a word, or 0. */
static size_t slot_prefix(const struct token *token)
{
	const size_t zero = token->text[0] == '0';

	return token->length > zero + 1 && lower(token->text[zero]) == 'z' ? zero + 1 : 0;
}

bool at_number(const struct parser *p)
{
	const struct token *token = &p->lexer.token;
	uint64_t value;

	if (token->kind != TOKEN_WORD)
		return false;
	if (*token->text <= '9')
		return true;
	/* Hex that lacks its leading zero: C8000h, ZC80h. */
	return !token->keyword && *p->lexer.next != '=' &&
	       lower(token->text[token->length - 1]) == 'h' &&
	       parse_digits(token->text + slot_prefix(token),
			    token->length - slot_prefix(token) - 1, 16, &value);
}

/* The scale may stand apart, as in `64 K`. */
static uint64_t accept_scale(struct parser *p)
{
	static const struct word scales[] = {
		{ "K", KIB, false },
		{ "KB", KIB, false },
		{ "M", MIB, false },
		{ "MB", MIB, false },
		{ 0 },
	};
	unsigned scale = 1;

	if (p->lexer.token.kind == TOKEN_WORD && p->lexer.token.length <= 2 &&
	    *p->lexer.token.text > '9' && *p->lexer.next != '=')
		accept_word(p, scales, &scale);
	return scale;
}

bool read_wide_number(struct parser *p, const char *what, uint64_t max, uint64_t *value)
{
	const struct token token = p->lexer.token;

	if (!at_number(p))
		return parser_expected(p, what);
	lexer_advance(&p->lexer);
	if (!parse_number(&token, value)) {
		if (!parse_digits(token.text, token.length, 16, value))
			return parser_error(p, token.place,
					    "%s is not a number; write it like 10, 0C8000h or 16K",
					    parser_quote(p, &token));
		parser_warn(p, token.place, "%s has no final h, but is read as hexadecimal",
			    parser_quote(p, &token));
	}
	*value = MIN(*value, TOO_LARGE) * accept_scale(p);
	if (*value <= max)
		return true;
	if (max < KIB)
		return parser_error(p, token.place, "%s is too large for %s: the limit is %" PRIu64,
				    parser_quote(p, &token), what, max);
	return parser_error(p, token.place, "%s is too large for %s: the limit is 0%" PRIX64 "h",
			    parser_quote(p, &token), what, max);
}

bool read_number(struct parser *p, const char *what, uint32_t max, uint32_t *value)
{
	uint64_t wide;

	if (!read_wide_number(p, what, max, &wide))
		return false;
	*value = (uint32_t)wide;
	return true;
}

bool read_location(struct parser *p, const char *what, uint32_t max, uint32_t *value)
{
	const struct token token = p->lexer.token;
	uint64_t decimal;

	if (!read_number(p, what, max, value))
		return false;
	if (parse_digits(token.text, token.length, 10, &decimal) && decimal == *value) {
		char *digits = mem_strndup(token.text, token.length);
		const struct address_hint hint = address_hex_hint(digits, max);

		if (*hint.text)
			parser_warn(p, token.place, "%s", hint.text);
		free(digits);
	}
	return true;
}

bool read_address(struct parser *p, struct cfg_address *address)
{
	const struct token token = p->lexer.token;
	const size_t prefix = at_number(p) ? slot_prefix(&token) : 0;
	uint32_t port;

	if (prefix) {
		const size_t suffix = lower(token.text[token.length - 1]) == 'h';
		uint64_t wide;

		lexer_advance(&p->lexer);
		if (!parse_digits(token.text + prefix, token.length - prefix - suffix, 16, &wide) ||
		    wide > SLOT_PORT_MAX)
			return parser_error(p, token.place,
					    "%s is not a slot's port: those are 0Z000h to 0ZFFFh",
					    parser_quote(p, &token));
		port = (uint32_t)wide;
	} else if (!read_location(p, "a port", UINT16_MAX, &port)) {
		return false;
	}
	*address = (struct cfg_address){ (uint16_t)port, prefix > 0 };
	return true;
}

bool read_index(struct parser *p, unsigned *index)
{
	uint32_t value;

	if (!expect_mark(p, '(') || !read_number(p, "an index", INDEX_MAX, &value))
		return false;
	*index = value;
	return expect_mark(p, ')');
}

bool assign_number(struct parser *p, uint32_t *value)
{
	return expect_mark(p, '=') && read_number(p, "a number", UINT32_MAX, value);
}

bool assign_step(struct parser *p, uint32_t *value)
{
	accept_mark(p, '=');
	return read_number(p, "a step or count", UINT32_MAX, value);
}
