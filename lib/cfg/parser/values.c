/* Marks, words and strings. */
#include <string.h>

#include "base/text.h"
#include "cfg/parser/parser.h"

#define USUAL_TEXT_LENGTH 600

const struct word width_words[] = {
	{ "BYTE", 1, false },
	{ "WORD", 2, false },
	{ "DWORD", 4, false },
	{ 0 },
};

bool accept_mark(struct parser *p, char mark)
{
	if (!at_mark(p, mark))
		return false;
	lexer_advance(&p->lexer);
	return true;
}

bool accept_keyword(struct parser *p, enum keyword keyword)
{
	if (p->lexer.token.keyword != keyword)
		return false;
	lexer_advance(&p->lexer);
	return true;
}

bool expect_mark(struct parser *p, char mark)
{
	const char quoted[] = { '`', mark, '`', 0 };

	return accept_mark(p, mark) || parser_expected(p, quoted);
}

bool accept_word(struct parser *p, const struct word *words, unsigned *value)
{
	for (; words->name; words++) {
		if (token_is(&p->lexer.token, words->name)) {
			*value = words->value;
			lexer_advance(&p->lexer);
			return true;
		}
	}
	return false;
}

static bool accept_quoted_word(struct parser *p, const struct word *words, unsigned *value)
{
	struct token bare = p->lexer.token;

	if (!at_string(p) || bare.unclosed)
		return false;
	bare.kind = TOKEN_WORD;
	while (words->name && !token_is(&bare, words->name))
		words++;
	if (!words->name)
		return false;
	parser_warn(p, here(p), "%s should not be in quotes", words->name);
	*value = words->value;
	lexer_advance(&p->lexer);
	return true;
}

bool read_word(struct parser *p, const struct word *words, unsigned *value)
{
	struct buffer names = { 0 };

	if (accept_word(p, words, value) || accept_quoted_word(p, words, value))
		return true;
	for (const struct word *word = words; word->name && !word->is_alias; word++) {
		const bool last = !word[1].name || word[1].is_alias;

		buffer_printf(&names, "%s%s",
			      word == words ? ""
			      : last	    ? " or "
					    : ", ",
			      word->name);
	}
	parser_report_expected(p, buffer_text(&names));
	buffer_free(&names);
	return false;
}

bool assign_word(struct parser *p, const struct word *words, unsigned *value)
{
	unsigned other;

	if (!expect_mark(p, '=') || !read_word(p, words, value))
		return false;
	if (at_mark(p, '|'))
		parser_warn(p, here(p), "%s takes one value; the first is used",
			    keyword_name(p->statement.keyword));
	while (accept_mark(p, '|'))
		if (!read_word(p, words, &other))
			return false;
	return true;
}

bool assign_flag(struct parser *p, bool *flag)
{
	static const struct word words[] = {
		{ "YES", true, false },
		{ "NO", false, false },
		{ "Y", true, true },
		{ "N", false, true },
		{ "TRUE", true, true },
		{ "FALSE", false, true },
		{ 0 },
	};
	unsigned value;

	if (!assign_word(p, words, &value))
		return false;
	*flag = value;
	return true;
}

static char *take_string(struct parser *p)
{
	const struct token token = p->lexer.token;

	if (!at_string(p)) {
		parser_report_expected(p, "text in double quotes");
		return NULL;
	}
	lexer_advance(&p->lexer);
	if (token.unclosed) {
		parser_report(p, token.place, "this string has no closing quote");
		return NULL;
	}
	return token_string(&token, p->arena);
}

bool read_string(struct parser *p, const char **text)
{
	const char *value = take_string(p);

	if (value)
		*text = value;
	return value;
}

static void check_length(struct parser *p, const char *text, size_t usual)
{
	if (strlen(text) > usual && text_width(text) > usual)
		parser_warn(p, p->statement.place,
			    "%s is longer than the %zu characters that other utilities may allow",
			    keyword_name(p->statement.keyword), usual);
}

static bool read_name(struct parser *p, size_t usual, const char **name)
{
	char *text = take_string(p);

	if (!text)
		return false;
	for (char *at = text; (at = strpbrk(at, "\n\t"));)
		*at = ' ';
	check_length(p, text, usual);
	*name = text;
	return true;
}

bool assign_name(struct parser *p, size_t usual, const char **name)
{
	return expect_mark(p, '=') && read_name(p, usual, name);
}

/* "COM", "ASY" stands for "COM,ASY". */
static bool read_more_codes(struct parser *p, const char **code)
{
	if (!at_mark(p, ','))
		return true;
	parser_warn(p, here(p), "%s takes one string; these are joined",
		    keyword_name(p->statement.keyword));
	while (accept_mark(p, ',')) {
		buffer_printf(&p->scratch, "%s,", *code);
		if (!read_name(p, SIZE_MAX, code))
			return false;
	}
	buffer_add_text(&p->scratch, *code);
	*code = arena_strdup(p->arena, buffer_text(&p->scratch));
	return true;
}

bool assign_code(struct parser *p, size_t usual, const char **code)
{
	const struct token *token = &p->lexer.token;

	if (!expect_mark(p, '='))
		return false;
	if (token->kind != TOKEN_WORD || lexer_at_statement(&p->lexer))
		return read_name(p, usual, code) && read_more_codes(p, code);
	if (!at_number(p))
		parser_warn(p, here(p), "%s should be in double quotes", parser_quote(p, token));
	*code = arena_strndup(p->arena, token->text, token->length);
	lexer_advance(&p->lexer);
	return true;
}

/* Strings that stand side by side are joined. */
static bool read_text(struct parser *p, const char **text)
{
	if (!read_string(p, text))
		return false;
	if (!at_string(p))
		return true;
	parser_warn(p, here(p), "%s takes one string; these are joined",
		    keyword_name(p->statement.keyword));
	while (at_string(p)) {
		buffer_add_text(&p->scratch, *text);
		if (**text && !strchr(" \n\t", (*text)[strlen(*text) - 1]))
			buffer_add_byte(&p->scratch, ' ');
		if (!read_string(p, text))
			return false;
	}
	buffer_add_text(&p->scratch, *text);
	*text = arena_strdup(p->arena, buffer_text(&p->scratch));
	return true;
}

bool assign_text(struct parser *p, const char **text)
{
	const bool repeated = **text;

	if (!expect_mark(p, '=') || !read_text(p, text))
		return false;
	if (repeated)
		parser_warn(p, p->statement.place, "%s is given twice; this one is used",
			    keyword_name(p->statement.keyword));
	check_length(p, *text, USUAL_TEXT_LENGTH);
	return true;
}

enum verdict note_statement(struct parser *p, const char **comments, const char **help)
{
	if (p->statement.keyword == KEY_COMMENTS)
		return verdict(assign_text(p, comments));
	if (p->statement.keyword == KEY_HELP)
		return verdict(assign_text(p, help));
	return NOT_MINE;
}

void *keep_buffer(struct parser *p, struct buffer *buffer)
{
	void *copy = NULL;

	if (buffer->size)
		copy = memcpy(arena_alloc(p->arena, buffer->size, 1), buffer->data, buffer->size);
	buffer_truncate(buffer, 0);
	return copy;
}
