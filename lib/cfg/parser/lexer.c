#include "cfg/parser/lexer.h"

#include <string.h>

#define NO_BREAK_SPACE "\xC2\xA0"
#define BLANKS " \t"

static bool is_letter(char c)
{
	return (unsigned)((c | LOWER_CASE_BIT) - 'a') <= 'z' - 'a';
}

static bool is_word_part(char c)
{
	return is_letter(c) || (c >= '0' && c <= '9') || c == '_' || c == '.';
}

static bool is_continuation(char c)
{
	return (c & 0xC0) == 0x80;
}

static void start_line(struct lexer *lexer, const char *start)
{
	lexer->line++;
	lexer->line_start = start;
}

/* Stray control characters count as blanks, as does what a web page leaves for indentation. */
static void skip_blanks(struct lexer *lexer, const char *at)
{
	for (;;) {
		while (*at == ' ')
			at++;
		if (*at == '\n') {
			start_line(lexer, ++at);
		} else if (*at == ';') {
			at = strchrnul(at, '\n');
		} else if (*at && (unsigned char)*at < ' ') {
			at++;
		} else if (at[0] == NO_BREAK_SPACE[0] && at[1] == NO_BREAK_SPACE[1]) {
			at += 2;
			lexer->line_start++;
		} else {
			lexer->next = at;
			return;
		}
	}
}

/* A backslash before the last quote on a line ends a DOS path, as in "C:\", and escapes nothing. */
static const char *find_quote(const char *at)
{
	for (bool quoting = false;; at += 2) {
		at += strcspn(at, "\"\\");
		if (*at != '\\')
			return at;
		if (!at[1])
			return at + 1;
		if (at[1] == '"') {
			if (!quoting && strchr("\n|;", at[2 + strspn(at + 2, BLANKS)]))
				return at + 1;
			quoting = !quoting;
		}
	}
}

static const char *back_over(const char *at, const char *start, const char *characters)
{
	while (at > start && strchr(characters, at[-1]))
		at--;
	return at;
}

/*
 * A string that has lost its closing quote runs on to the opening one of a later statement. That
 * shows as `KEYWORD = "` with text straight after it.
 */
static bool opens_another(const char *start, const char *quote)
{
	const char *equals = back_over(quote, start, BLANKS "\n");

	if (equals == start || equals[-1] != '=' || !memchr(start, '\n', (size_t)(quote - start)))
		return false;

	const char *end = back_over(equals - 1, start, BLANKS "()0123456789");
	const char *word = end;

	while (word > start && is_letter(word[-1]))
		word--;
	return keyword_takes_string(keyword_find(word, (size_t)(end - word))) &&
	       !strchr("\n|;", quote[1 + strspn(quote + 1, BLANKS)]);
}

static const char *read_string(struct lexer *lexer, struct token *token)
{
	const char *start = ++token->text;
	const char *end = find_quote(start);

	token->kind = TOKEN_STRING;
	token->unclosed = !*end || opens_another(start, end);
	if (token->unclosed && *end)
		end = memrchr(start, '\n', (size_t)(end - start));
	token->length = (size_t)(end - start);
	for (const char *at = start; at < end; at++) {
		if (*at == '\n')
			start_line(lexer, at + 1);
		else if (is_continuation(*at))
			lexer->line_start++;
	}
	return end + !token->unclosed;
}

void lexer_advance(struct lexer *lexer)
{
	struct token *token = &lexer->token;
	const char *at = lexer->next;

	*token = (struct token){
		.text = at,
		.place = { lexer->line, (unsigned)(at - lexer->line_start) + 1 },
	};
	if (is_word_part(*at)) {
		while (is_word_part(*at))
			at++;
		token->kind = TOKEN_WORD;
		token->length = (size_t)(at - token->text);
		if (is_letter(*token->text))
			token->keyword = keyword_find(token->text, token->length);
	} else if (*at == '"') {
		at = read_string(lexer, token);
	} else if (*at) {
		for (at++; is_continuation(*at); at++)
			lexer->line_start++;
		token->kind = TOKEN_MARK;
		token->length = (size_t)(at - token->text);
	}
	skip_blanks(lexer, at);
}

void lexer_start(struct lexer *lexer, const char *text)
{
	*lexer = (struct lexer){ .line = 1, .line_start = text };
	skip_blanks(lexer, text);
	lexer_advance(lexer);
}

bool lexer_at_statement(const struct lexer *lexer)
{
	const struct token *token = &lexer->token;

	if (token->kind != TOKEN_WORD)
		return token->kind == TOKEN_END;
	if (*lexer->next == '=')
		return is_letter(*token->text);
	if (*lexer->next != '(' || token->keyword == KEY_NONE)
		return keyword_stands_alone(token->keyword);

	/* IOPORT(1) = begins a statement; without the `=` it is part of an INIT. */
	struct lexer ahead = *lexer;

	for (size_t i = 0; i < strlen("(1)"); i++)
		lexer_advance(&ahead);
	return *ahead.next == '=';
}

bool token_is(const struct token *token, const char *word)
{
	if (token->kind != TOKEN_WORD)
		return false;
	for (size_t i = 0; i < token->length; i++)
		if ((is_letter(token->text[i]) ? token->text[i] & ~LOWER_CASE_BIT
					       : token->text[i]) != word[i])
			return false;
	return !word[token->length];
}

/* What a backslash and `c` stand for; 0 if they stand for themselves. */
static char unescape(char c)
{
	switch (c) {
	case 'n':
		return '\n';
	case 't':
		return '\t';
	case '"':
	case '\\':
		return c;
	default:
		return 0;
	}
}

static bool is_layout(char c)
{
	return c == ' ' || c == '\t' || c == '\n';
}

char *token_string(const struct token *token, struct arena *arena)
{
	const char *at = token->text;
	const char *const end = at + token->length;
	char *const value = arena_alloc(arena, token->length + 1, 1);
	char *out = value;
	char *solid = value; /* the end of the value, less the blanks that may end a source line */

	while (at < end) {
		if (*at == '\n') {
			while (at < end && is_layout(*at))
				at++;
			out = solid;
			if (out > value && !is_layout(out[-1]) && at < end &&
			    !(at[0] == '\\' && at[1] == 'n'))
				*out++ = ' ';
		} else if (*at == '\\' && at + 1 < end && unescape(at[1])) {
			*out++ = unescape(at[1]);
			solid = out;
			at += 2;
		} else {
			*out++ = *at;
			solid = is_layout(*at++) ? solid : out;
		}
	}
	*out = 0;
	return value;
}
