/* Errors and warnings about a file. */
#include <stdlib.h>

#include "base/text.h"
#include "cfg/parser/parser.h"

#define QUOTED_LENGTH 32

static void add(struct parser *p, bool is_error, struct cfg_place place, const char *text)
{
	struct cfg_board *board = p->board;

	*ARENA_APPEND(p->arena, board->messages, board->message_count) =
		(struct cfg_message){ is_error, place, arena_strdup(p->arena, text) };
}

static void add_formatted(struct parser *p, bool is_error, struct cfg_place place,
			  const char *format, va_list args) PRINTF_LIKE(4, 0);

static void add_formatted(struct parser *p, bool is_error, struct cfg_place place,
			  const char *format, va_list args)
{
	size_t *count = is_error ? &p->board->error_count : &p->warning_count;

	if (*count >= CFG_MAX_MESSAGES || p->stopped)
		return;

	const bool last = ++*count == CFG_MAX_MESSAGES;
	char *text = last ? mem_printf("the limit of %d %s is reached; no more are listed",
				       CFG_MAX_MESSAGES, is_error ? "errors" : "warnings")
			  : mem_vprintf(format, args);

	add(p, is_error, place, text);
	free(text);
	p->stopped = last && is_error;
}

void parser_report(struct parser *p, struct cfg_place place, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	add_formatted(p, true, place, format, args);
	va_end(args);
}

void parser_warn(struct parser *p, struct cfg_place place, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	add_formatted(p, false, place, format, args);
	va_end(args);
}

const char *parser_quote(struct parser *p, const struct token *token)
{
	if (token->kind == TOKEN_END)
		return "the end of the file";
	if (token->kind == TOKEN_STRING)
		return "a string";
	return arena_printf(p->arena, "`%.*s%s`", (int)MIN(token->length, QUOTED_LENGTH),
			    token->text, token->length > QUOTED_LENGTH ? "..." : "");
}

void parser_report_expected(struct parser *p, const char *what)
{
	const struct token *found = &p->lexer.token;
	const char *statement = keyword_name(p->statement.keyword);

	/* The next statement is not at fault, and may be many lines away. */
	if (found->kind == TOKEN_END)
		parser_report(p, p->statement.place,
			      "%s lacks %s: the file ends here, and may have been cut short",
			      statement, what);
	else if (lexer_at_statement(&p->lexer))
		parser_report(p, p->statement.place, "%s lacks %s", statement, what);
	else
		parser_report(p, found->place, "%s needs %s here, not %s", statement, what,
			      parser_quote(p, found));
}

bool parser_has_room(struct parser *p, size_t count, size_t limit, const char *what)
{
	if (count < limit)
		return true;
	parser_report(p, p->statement.place,
		      "past the limit of %zu %s; the rest of the file is not read", limit, what);
	p->stopped = true;
	return false;
}

static bool comes_before(struct cfg_place a, struct cfg_place b)
{
	return a.line != b.line ? a.line < b.line : a.column < b.column;
}

/* By insertion, which keeps messages about one place in the order in which they were made. */
void parser_sort_messages(struct parser *p)
{
	struct cfg_message *messages = p->board->messages;

	for (size_t i = 1; i < p->board->message_count; i++) {
		const struct cfg_message moved = messages[i];
		size_t at = i;

		for (; at > 0 && comes_before(moved.place, messages[at - 1].place); at--)
			messages[at] = messages[at - 1];
		messages[at] = moved;
	}
}
