/*
 * Splits CFG text into tokens, which point into that text. Words are left as written, because only
 * the statement can tell whether 0011 is a number or four bits. A lexer owns nothing, so a copy of
 * one looks ahead.
 */
#ifndef CFG_PARSER_LEXER_H
#define CFG_PARSER_LEXER_H

#include "cfg/board.h"
#include "cfg/parser/keywords.h"

enum token_kind {
	TOKEN_END,
	TOKEN_WORD,
	TOKEN_STRING,
	TOKEN_MARK, /* any other single character */
};

struct token {
	enum token_kind kind;
	enum keyword keyword;
	const char *text; /* of a string: between its quotes */
	size_t length;
	struct cfg_place place;
	bool unclosed; /* a string that lacks its closing quote */
};

struct lexer {
	struct token token;
	const char *next; /* the first character of the following token */
	unsigned line;
	const char *line_start; /* moved on by one for each byte that is no character's first */
};

/* Reads the first token of `text`, which is UTF-8 with LF line ends. */
void lexer_start(struct lexer *lexer, const char *text);
void lexer_advance(struct lexer *lexer);

/* Whether the token begins a statement, known or not. The end of the file counts as one. */
bool lexer_at_statement(const struct lexer *lexer);

/* Whether the token is this word, which is given in upper case. */
bool token_is(const struct token *token, const char *word);

/* A string's value: escapes replaced, and each raw line break made a blank. */
char *token_string(const struct token *token, struct arena *arena);

#endif
