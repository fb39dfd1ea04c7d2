/* From a file's bytes to a board: the loop over statements, and the recovery from errors. */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "base/file.h"
#include "base/text.h"
#include "cfg/parser/parser.h"

#define USUAL_BOARD_LENGTH_MM 330

static void skip_to_statement(struct parser *p)
{
	while (!lexer_at_statement(&p->lexer))
		lexer_advance(&p->lexer);
}

/* The innermost block is asked first; SYSTEM's MEMORY is not a resource. */
static enum verdict offer_statement(struct parser *p)
{
	enum verdict result = system_statement(p);

	if (result == NOT_MINE)
		result = declaration_statement(p);
	if (result == NOT_MINE)
		result = group_statement(p);
	if (result == NOT_MINE)
		result = resource_statement(p);
	if (result == NOT_MINE)
		result = function_statement(p);
	return result == NOT_MINE ? board_statement(p) : result;
}

/* Other makers' utilities may have had statements of their own, so these are only warned of. */
static void reject_statement(struct parser *p)
{
	const struct token *word = &p->statement;
	const enum keyword meant = keyword_like(word->text, word->length);
	const char *hint = "";

	if (word->keyword) {
		parser_warn(p, word->place, "%s has no meaning here, and is ignored",
			    keyword_name(word->keyword));
		return;
	}
	if (meant && p->warning_count < CFG_MAX_MESSAGES)
		hint = arena_printf(p->arena, "; is it %s?", keyword_name(meant));
	if (at_mark(p, '=') || at_mark(p, '(') || token_is(word, "END"))
		parser_warn(p, word->place, "the unknown statement %s is ignored%s",
			    parser_quote(p, word), hint);
	else
		parser_report(p, word->place, "%s is not a keyword%s", parser_quote(p, word), hint);
}

static void read_statement(struct parser *p)
{
	const struct token *token = &p->statement;
	enum verdict result = NOT_MINE;

	p->statement = p->lexer.token;
	buffer_truncate(&p->scratch, 0);
	lexer_advance(&p->lexer);
	if (token->kind != TOKEN_WORD || *token->text <= '9') {
		parser_report(p, token->place, "expected a keyword, but found %s",
			      parser_quote(p, token));
		result = FAILED;
	} else if (token->keyword) {
		result = offer_statement(p);
	}
	if (result == NOT_MINE)
		reject_statement(p);
	if (result == FAILED)
		p->group.damaged = true;
	if (result != TAKEN)
		skip_to_statement(p);
}

/*
 * Other programs use the ending .CFG too, and their files earn one error and not hundreds. The word
 * BOARD counts if it comes first or an assignment follows it, which in prose it does not.
 */
static bool has_board(struct lexer lexer)
{
	if (lexer.token.keyword == KEY_BOARD)
		return true;
	while (lexer.token.kind != TOKEN_END) {
		const bool after_board = lexer.token.keyword == KEY_BOARD;

		lexer_advance(&lexer);
		if (after_board && lexer.token.keyword && *lexer.next == '=')
			return true;
	}
	return false;
}

static void parse_text(struct cfg_board *board)
{
	struct parser p = { .board = board, .arena = &board->arena };

	lexer_start(&p.lexer, board->text);
	board->has_board = has_board(p.lexer);
	if (board->has_board)
		for (size_t count = 0; p.lexer.token.kind != TOKEN_END && !p.stopped &&
				       parser_has_room(&p, count, CFG_MAX_STATEMENTS, "statements");
		     count++)
			read_statement(&p);
	finish_functions(&p);
	if (!p.stopped)
		check_board(&p);
	parser_sort_messages(&p);
	buffer_free(&p.scratch);
	buffer_free(&p.group.resources);
	buffer_free(&p.group.inits);
	buffer_free(&p.group.values.entries);
	buffer_free(&p.group.addresses.entries);
}

static bool decode(const struct buffer *raw, struct buffer *text, struct error *err)
{
	if (!text_decode(raw->data, raw->size, text, err))
		return error_set(err, ERROR_INPUT,
				 "%s; a CFG file is plain text that starts with BOARD",
				 err ? err->message : "");
	if (!buffer_text(text)[strspn(buffer_text(text), " \t\n")])
		return error_set(err, ERROR_INPUT,
				 "the file is empty; copy it again from its source");
	return true;
}

/* Takes over `raw`. */
static struct cfg_board *parse_buffer(struct buffer *raw, const char *path, struct error *err)
{
	struct buffer text = { 0 };

	if (!decode(raw, &text, err)) {
		error_format_prefix(err, "%s", path);
		buffer_free(&text);
		buffer_free(raw);
		return NULL;
	}

	struct cfg_board *board = mem_alloc(1, sizeof(*board));

	/* The defaults are unconfirmed. */
	*board = (struct cfg_board){
		.name = "",
		.maker = "",
		.category = "",
		.version = "",
		.comments = "",
		.help = "",
		.slot.kind = CFG_SLOT_ISA16,
		.length = USUAL_BOARD_LENGTH_MM,
		.io_check = true,
		.can_disable = true,
		.raw = raw->data,
		.raw_size = raw->size,
		.checksum = byte_sum(raw->data, raw->size),
		.text = buffer_take(&text),
	};
	board->path = arena_strdup(&board->arena, path);
	parse_text(board);
	return board;
}

struct cfg_board *cfg_parse(const uint8_t *data, size_t size, const char *path, struct error *err)
{
	struct buffer raw = { 0 };

	if (size > CFG_MAX_FILE_SIZE) {
		error_format(err, ERROR_INPUT, "%s: too large: the limit for such a file is %s",
			     path, text_size(CFG_MAX_FILE_SIZE).text);
		return NULL;
	}
	buffer_add(&raw, data, size);
	return parse_buffer(&raw, path, err);
}

struct cfg_board *cfg_read(const char *path, struct error *err)
{
	struct buffer raw = { 0 };

	if (file_read(path, CFG_MAX_FILE_SIZE, &raw, err))
		return parse_buffer(&raw, path, err);
	buffer_free(&raw);
	return NULL;
}

bool cfg_board_usable(const struct cfg_board *board, struct error *err)
{
	const struct cfg_message *first = board->messages;

	if (board->error_count == 0)
		return true;
	while (!first->is_error)
		first++;
	return error_set(err, ERROR_INPUT, "%s:%u:%u: %s%s", board->path, first->place.line,
			 first->place.column, first->text,
			 board->has_board ? "; `ecu check` lists all that is wrong with the file"
					  : "");
}

struct cfg_board *cfg_parse_valid(const uint8_t *data, size_t size, const char *path,
				  struct error *err)
{
	struct cfg_board *board = cfg_parse(data, size, path, err);

	if (!board || cfg_board_usable(board, err))
		return board;
	cfg_board_free(board);
	return NULL;
}

void cfg_board_free(struct cfg_board *board)
{
	if (!board)
		return;
	free(board->raw);
	free(board->text);
	arena_free(&board->arena);
	free(board);
}
