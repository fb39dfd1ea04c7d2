/*
 * The inside of the CFG parser, for the files of this folder alone.
 *
 * The language has no closing keywords, so the parser takes one statement at a time and offers it
 * to the blocks that are open, the innermost first. That accepts statements in any order, and lets
 * it go on after an error. A function that returns false has reported one.
 */
#ifndef CFG_PARSER_PARSER_H
#define CFG_PARSER_PARSER_H

#include "base/buffer.h"
#include "cfg/parser/bits.h"
#include "cfg/parser/lexer.h"

#define KIB 1024U
#define MIB (KIB * KIB)
#define SLOT_PORT_MAX 0xFFF /* what may follow 0Z */
#define INDEX_MAX 65535	    /* the i of IOPORT(i) */

/* What a block makes of a statement. */
enum verdict {
	NOT_MINE,
	TAKEN,
	FAILED,
};

static inline enum verdict verdict(bool ok)
{
	return ok ? TAKEN : FAILED;
}

enum list_kind {
	LIST_IRQS,
	LIST_DMAS,
	LIST_PORTS,
	LIST_SIZES,
	LIST_ADDRESSES,
};

/* A list whose statement is still open, since a STEP may yet follow. */
struct draft_list {
	enum list_kind kind;
	struct cfg_place place;
	struct buffer entries;
};

/* An INITVAL or FACTORY, or a part of one, kept until its declaration is complete. */
struct draft_bits {
	bool is_factory;
	struct loc loc;
	struct pattern pattern;
};

struct draft_declaration {
	struct cfg_ioport *ioport;
	struct cfg_block *block;
	bool is_open; /* also for SOFTWARE, which has neither */
	bool has_kind;
	bool labels_gaps;
	bool sets_gaps;
	struct draft_bits *bits;
	size_t bits_count;
};

struct draft_group {
	enum keyword keyword; /* LINK, COMBINE or FREE; KEY_NONE if none is open */
	struct cfg_place place;
	struct buffer resources;
	struct buffer inits;
	bool resource_open; /* the last resource's lists are still those below */
	bool damaged;	    /* it had an error, so its counts mean nothing */
	struct draft_list values;
	struct draft_list addresses;
};

struct parser {
	struct lexer lexer;
	struct cfg_board *board;
	struct arena *arena;
	struct token statement; /* the keyword of the statement being read */
	size_t warning_count;
	bool stopped;	       /* a limit was passed */
	struct buffer scratch; /* for use within one statement */

	struct cfg_place board_place; /* line 0 until BOARD is met */
	struct cfg_place id_place;
	size_t function_total;
	bool in_overlay;

	/* The open blocks, the outermost first. */
	bool in_board;
	bool in_system;
	struct cfg_connector *connector;
	struct cfg_cache_range *cache_range;
	bool in_heading;
	struct cfg_function heading;   /* what a GROUP gives to its functions */
	struct cfg_function *function; /* or subfunction */
	struct cfg_choice *choice;     /* or subchoice */
	struct draft_group group;
	struct draft_declaration declaration;
};

/* messages.c */

void parser_report(struct parser *p, struct cfg_place place, const char *format, ...)
	PRINTF_LIKE(3, 4);
#define parser_error(...) (parser_report(__VA_ARGS__), error_false())
void parser_warn(struct parser *p, struct cfg_place place, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* "expected WHAT, but found" the present token. */
void parser_report_expected(struct parser *p, const char *what);
#define parser_expected(p, what) (parser_report_expected(p, what), error_false())

/* Whether one more of `what` may join `count`. If not, it is an error that ends the parse. */
bool parser_has_room(struct parser *p, size_t count, size_t limit, const char *what);

/* A token as a message quotes it. */
const char *parser_quote(struct parser *p, const struct token *token);

void parser_sort_messages(struct parser *p);

/* values.c. Those named read_ take a value; those named assign_ take `=` and then a value. */

struct word {
	const char *name; /* NULL ends a table */
	unsigned value;
	bool is_alias; /* not listed in messages */
};

static inline bool at_mark(const struct parser *p, char mark)
{
	return p->lexer.token.kind == TOKEN_MARK && *p->lexer.token.text == mark;
}

static inline bool at_string(const struct parser *p)
{
	return p->lexer.token.kind == TOKEN_STRING;
}

static inline struct cfg_place here(const struct parser *p)
{
	return p->lexer.token.place;
}

bool accept_mark(struct parser *p, char mark);
bool accept_keyword(struct parser *p, enum keyword keyword);
bool accept_word(struct parser *p, const struct word *words, unsigned *value);
bool expect_mark(struct parser *p, char mark);

bool read_word(struct parser *p, const struct word *words, unsigned *value);
bool read_string(struct parser *p, const char **text);

extern const struct word width_words[];

bool assign_word(struct parser *p, const struct word *words, unsigned *value);
bool assign_flag(struct parser *p, bool *flag);
/* Text for one line; it earns a warning if it is longer than `usual` characters. */
bool assign_name(struct parser *p, size_t usual, const char **name);
/* As assign_name, but the quotes may be left out. */
bool assign_code(struct parser *p, size_t usual, const char **code);
/* Running text, such as help. */
bool assign_text(struct parser *p, const char **text);
/* COMMENTS or HELP. */
enum verdict note_statement(struct parser *p, const char **comments, const char **help);

/* A copy of what `buffer` holds, in the board's arena. The buffer is emptied. */
void *keep_buffer(struct parser *p, struct buffer *buffer);

/* numbers.c */

/* Whether the token is a word that is meant as a number, well formed or not. */
bool at_number(const struct parser *p);
/* `what` names the number in a message: "an IRQ". */
bool read_wide_number(struct parser *p, const char *what, uint64_t max, uint64_t *value);
bool read_number(struct parser *p, const char *what, uint32_t max, uint32_t *value);
/* A port or a memory address. It earns a warning if it is bare, and could be hex. */
bool read_location(struct parser *p, const char *what, uint32_t max, uint32_t *value);
bool read_address(struct parser *p, struct cfg_address *address);
bool read_index(struct parser *p, unsigned *index); /* (n) */
bool assign_number(struct parser *p, uint32_t *value);
bool assign_step(struct parser *p, uint32_t *value); /* the `=` may be left out */

/* lists.c */

bool assign_list(struct parser *p, enum list_kind kind, struct draft_list *draft);
/* A STEP or COUNT that stands apart from its list. */
bool assign_late_step(struct parser *p, struct draft_list *draft);
/* Empties the draft. A range of sizes or addresses that has no STEP takes `usual_step`. */
bool finish_list(struct parser *p, struct draft_list *draft, uint32_t usual_step,
		 struct cfg_list *list);

/* patterns.c */

bool accept_loc(struct parser *p, struct loc *loc); /* true also if there is none */
bool read_pattern(struct parser *p, struct pattern *pattern);
/* These turn a LOC's items into bit numbers, or supply them all if it is absent. */
bool fit_loc_to_port(struct parser *p, struct loc *loc, unsigned width);
bool fit_loc_to_block(struct parser *p, struct loc *loc, struct cfg_block *block);
/* Checks a value against a fitted LOC. `block` is NULL for a port. */
bool fit_pattern(struct parser *p, struct pattern *pattern, const struct loc *loc,
		 const struct cfg_block *block);

/* Blocks. Each xxx_statement takes what belongs to that block, or opens one. */

enum verdict board_statement(struct parser *p);
enum verdict system_statement(struct parser *p);
void check_identity(struct parser *p);

enum verdict declaration_statement(struct parser *p);
void close_declaration(struct parser *p);
const struct cfg_ioport *find_ioport(const struct cfg_board *board, unsigned index);
struct cfg_block *find_block(const struct cfg_board *board, bool is_jumper, unsigned index);
const struct cfg_software *find_software(const struct cfg_board *board, unsigned index);

enum verdict function_statement(struct parser *p);
/* Supplies a choice, and a function too, for a statement that needs them and has none. */
bool need_choice(struct parser *p);
void finish_functions(struct parser *p);

enum verdict resource_statement(struct parser *p);
void close_resource(struct parser *p);

enum verdict group_statement(struct parser *p);
/* Supplies a FREE group, if none is open. */
bool need_group(struct parser *p);
void close_group(struct parser *p);

bool assign_init(struct parser *p);
/* Joins each INIT to its declaration, once the whole file has been read. */
void resolve_init(struct parser *p, struct cfg_init *init);

/* check.c: what can be judged only with the whole board in view. */
void check_board(struct parser *p);

#endif
