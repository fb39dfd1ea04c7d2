/*
 * A board as its CFG file describes it. cfg_parse makes one; it owns everything it points to, never
 * changes afterwards, and ends with cfg_board_free. No string is NULL unless it says so: what the
 * file leaves out is "".
 *
 * The parser irons out the language's many spellings, so that a user of this header sees:
 *
 *   board -> settings -> one choice -> its groups, and those of one subchoice -> one candidate each
 *
 * A candidate is just a number below group->candidate_count. cfg_group_claims says which resources
 * it takes, and cfg_init_bits and cfg_init_text what it sets. Ranges are never expanded in memory.
 * All of this holds only for a board whose error_count is 0.
 */
#ifndef CFG_BOARD_H
#define CFG_BOARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/eisa_id.h"
#include "base/mem.h"

#define CFG_MAX_FILE_SIZE ((size_t)1 << 20)
#define CFG_MAX_STATEMENTS 100000
#define CFG_MAX_ENTRIES 4096	  /* of one list, as it is written */
#define CFG_MAX_CANDIDATES 262144 /* of one group, and entries of one list */
#define CFG_MAX_GROUP_CLAIMS 256  /* resources that one candidate takes */
#define CFG_MAX_CHOICES 256	  /* of one setting, and subchoices of one choice */
#define CFG_MAX_FUNCTIONS 1024	  /* subfunctions included */
#define CFG_MAX_DECLARATIONS 1024 /* of each kind */
#define CFG_MAX_INCLUDES 64
#define CFG_MAX_POSITIONS 32 /* of one switch or jumper block */
#define CFG_MAX_FREEFORM 204
#define CFG_MAX_MESSAGES 200 /* errors, and as many warnings */

/* A board that is wired to IRQ 2 raises IRQ 9. */
#define CFG_CASCADE_IRQ 2
#define CFG_REDIRECTED_IRQ 9

/* Counted from 1; the column is in characters. */
struct cfg_place {
	unsigned line;
	unsigned column;
};

struct cfg_message {
	bool is_error;
	struct cfg_place place;
	const char *text;
};

/* A port number, perhaps written with 0Z. */
struct cfg_address {
	uint16_t port;
	bool in_slot;
};

static inline uint16_t cfg_address_resolve(struct cfg_address address, unsigned slot)
{
	return (uint16_t)(address.port + (address.in_slot ? slot << 12 : 0));
}

/* Lists */

struct cfg_span {
	uint32_t first;
	uint32_t last;
	bool in_slot;
};

/* `count` alternatives: the spans as they are, then moved up by `step` each time. `{}` has none. */
struct cfg_run {
	struct cfg_span *spans;
	size_t span_count;
	uint32_t step;
	uint32_t count;
	uint32_t before; /* alternatives in earlier runs */
};

struct cfg_list {
	struct cfg_run *runs;
	size_t run_count;
	uint32_t count; /* 0 if the statement is absent */
};

/* An entry of a list of sizes or addresses; 0 for `{}`. */
uint32_t cfg_list_value(const struct cfg_list *list, uint32_t index);

/* Resources. Where a slot record has a field for an attribute, the values are its codes. */

enum cfg_resource_kind {
	CFG_IRQ,
	CFG_DMA,
	CFG_PORT,
	CFG_MEMORY,
};

enum cfg_memory_type {
	CFG_MEMORY_SYS,
	CFG_MEMORY_EXP,
	CFG_MEMORY_VIR,
	CFG_MEMORY_OTH,
};

enum cfg_timing {
	CFG_TIMING_DEFAULT,
	CFG_TIMING_A,
	CFG_TIMING_B,
	CFG_TIMING_C,
};

struct cfg_resource {
	enum cfg_resource_kind kind;
	struct cfg_place place;
	struct cfg_list values;	   /* lines, channels, ports, or sizes of memory in bytes */
	struct cfg_list addresses; /* MEMORY */
	bool shared;		   /* also true if there is a tag */
	const char *share_tag;	   /* "" for SHARE = YES */
	bool level;		   /* IRQ */
	unsigned width;		   /* SIZE in bytes; 0 for a DMA channel's own width */
	enum cfg_timing timing;	   /* DMA */
	enum cfg_memory_type memory_type;
	bool writable;
	bool cached;
	unsigned decode; /* 20, 24 or 32 address lines */
};

/*
 * One IRQ, one DMA channel, or a range of ports or memory; both ends are included. On an expansion
 * board, IRQ 2 has become 9 and IRQ 0 ("none") is no claim at all; nor is memory of size 0.
 */
struct cfg_claim {
	const struct cfg_resource *resource;
	uint32_t first;
	uint32_t last;
	bool unplaced; /* memory with no ADDRESS: it starts at 0 here, and takes no address space */
};

/* Ports, switches, jumpers and software notes */

/*
 * A bit string with its LOC applied. For a port, bit n is the port's bit n. For a switch or jumper
 * block, bit n - 1 is position n, or the gap between pins n and n + 1. The masks do not overlap; a
 * bit that is in none of them was not mentioned.
 */
struct cfg_bits {
	uint32_t ones;
	uint32_t zeros;
	uint32_t kept;	   /* r */
	uint32_t open;	   /* x */
	uint32_t unlinked; /* n: a three-pin jumper with no link */
	uint32_t unknown;  /* of a block: may be set otherwise than the other masks say */
};

/* `bits`, with every 0, 1, r and n of `later` put in its place. */
struct cfg_bits cfg_bits_apply(struct cfg_bits bits, struct cfg_bits later);

struct cfg_ioport {
	unsigned index;
	struct cfg_place place;
	struct cfg_address address; /* unless it is a variable */
	bool is_variable;
	unsigned variable; /* the j of PORTVAR(j) */
	unsigned width;	   /* in bytes */
	struct cfg_bits initial;
};

enum cfg_block_kind {
	CFG_SWITCH_DIP,
	CFG_SWITCH_ROTARY,
	CFG_SWITCH_SLIDE,
	CFG_JUMPER_INLINE,
	CFG_JUMPER_PAIRED,
	CFG_JUMPER_TRIPOLE,
};

/* A block of switches or jumpers. */
struct cfg_block {
	enum cfg_block_kind kind;
	unsigned index;
	struct cfg_place place;
	unsigned positions;
	const char *name;
	const char *comments;
	const char *help;
	bool vertical;
	bool reverse;
	/* By position - 1; NULL where there is none. */
	const char *labels[CFG_MAX_POSITIONS + 1];
	bool labels_pins; /* an inline jumper's labels name its pins, not the gaps between them */
	struct cfg_bits initial;
	struct cfg_bits factory;
};

static inline bool cfg_block_is_jumper(const struct cfg_block *block)
{
	return block->kind >= CFG_JUMPER_INLINE;
}

struct cfg_software {
	unsigned index;
	struct cfg_place place;
	const char *text;
};

enum cfg_init_kind {
	CFG_INIT_IOPORT,   /* target: index into board->ioports */
	CFG_INIT_PORTADR,  /* address and width */
	CFG_INIT_BLOCK,	   /* target: index into board->blocks */
	CFG_INIT_SOFTWARE, /* target: index into board->software */
};

struct cfg_init {
	enum cfg_init_kind kind;
	struct cfg_place place;
	size_t target;
	struct cfg_address address;
	unsigned width;
	uint32_t count;			/* values; a single one serves every candidate */
	struct cfg_init_values *values; /* private */
};

/* What an INIT gives for a candidate of its group. */
struct cfg_bits cfg_init_bits(const struct cfg_init *init, uint32_t candidate);
const char *cfg_init_text(const struct cfg_init *init, uint32_t candidate);

/* Either of those, for people: the text, or the bits in the order of their LOC. */
const char *cfg_init_name(const struct cfg_init *init, uint32_t candidate, struct arena *arena);

/* Groups, choices and functions */

/* There is no FREE: the parser makes a group of each of its resources, and one of its INITs. */
enum cfg_group_kind {
	CFG_LINK,
	CFG_COMBINE,
};

struct cfg_group {
	enum cfg_group_kind kind;
	struct cfg_place place;
	struct cfg_resource *resources;
	size_t resource_count;
	struct cfg_init *inits;
	size_t init_count;
	uint32_t candidate_count; /* at least 1; in order of preference */
};

/* Fills `claims` for a board in `slot`, in the file's order, and returns their number. */
size_t cfg_group_claims(const struct cfg_group *group, uint32_t candidate, unsigned slot,
			struct cfg_claim claims[CFG_MAX_GROUP_CLAIMS]);

struct cfg_portvar {
	unsigned variable;
	struct cfg_address address;
};

/* A CHOICE, or a SUBCHOICE, which has no name and no subchoices. */
struct cfg_choice {
	struct cfg_place place;
	const char *name;
	const char *subtype;
	const char *comments;
	const char *help;
	bool disable;
	uint32_t amperage; /* mA, on top of the board's */
	struct cfg_list total_memory;
	struct cfg_portvar *portvars;
	size_t portvar_count;
	const uint8_t *freeform; /* without its count; NULL if there is no FREEFORM */
	size_t freeform_size;
	struct cfg_group *groups;
	size_t group_count;
	struct cfg_choice *subchoices;
	size_t subchoice_count;
};

enum cfg_show {
	CFG_SHOW_YES,
	CFG_SHOW_NO,
	CFG_SHOW_EXPERT,
};

/* A FUNCTION, or a SUBFUNCTION of one. Either may have no choices. */
struct cfg_function {
	struct cfg_place place;
	const char *name;
	const char *heading; /* the name of its GROUP */
	const char *type;    /* with its GROUP's type in front */
	const char *comments;
	const char *help;
	const char *connection;
	enum cfg_show show; /* a subfunction's is its parent's unless it has its own */
	bool overlay_owned; /* between BEGINOVL and ENDOVL */
	struct cfg_choice *choices;
	size_t choice_count;
	size_t setting; /* its index in board->settings, if it has choices */
	struct cfg_function *subfunctions;
	size_t subfunction_count;
	const struct cfg_function *parent; /* NULL for a FUNCTION */
};

/* Slots */

enum cfg_slot_kind {
	CFG_SLOT_ISA8,
	CFG_SLOT_ISA16,
	CFG_SLOT_ISA8OR16,
	CFG_SLOT_EISA,
	CFG_SLOT_OTHER,
	CFG_SLOT_EMBEDDED,
	CFG_SLOT_VIRTUAL,
};

/* As a CFG file spells it: "ISA16". */
const char *cfg_slot_kind_name(enum cfg_slot_kind kind);

/* The slot that a board needs, or that a system board offers. */
struct cfg_slot_type {
	enum cfg_slot_kind kind;
	bool stated; /* false if the file has no SLOT, and ISA16 is assumed */
	bool numbered;
	unsigned number; /* the n of EMB(n) or EISA(n); always set for a connector */
	const char **tags;
	size_t tag_count;
};

struct cfg_connector {
	unsigned position; /* the i of SLOT(i) */
	struct cfg_place place;
	struct cfg_slot_type type; /* type.number is the slot's number, for addresses and records */
	const char *label;
	uint32_t length; /* mm */
	bool busmaster;
	bool skirt;
};

struct cfg_cache_range {
	uint32_t address;
	uint64_t size;
	bool cached;
	uint32_t step;
};

struct cfg_system {
	uint32_t nonvolatile; /* bytes; 0 if not stated */
	uint32_t amperage;    /* mA for all boards; 0 if not stated */
	struct cfg_connector *connectors;
	size_t connector_count;
	struct cfg_cache_range *cache_ranges;
	size_t cache_range_count;
};

/* The board */

struct cfg_board {
	char id[EISA_ID_TEXT_SIZE]; /* in upper case; "" if it is missing or malformed */
	const char *name;
	const char *maker;
	const char *category;
	const char *version;
	const char *comments;
	const char *help;
	struct cfg_slot_type slot;
	uint32_t length;   /* mm */
	uint32_t amperage; /* mA */
	uint32_t sizing;
	bool busmaster;
	uint32_t busmaster_latency; /* microseconds */
	bool skirt;
	bool readable_id;
	bool io_check;
	bool can_disable;
	struct cfg_system *system; /* NULL unless there is a SYSTEM block */

	struct cfg_ioport *ioports; /* all in the file's order */
	size_t ioport_count;
	struct cfg_block *blocks;
	size_t block_count;
	struct cfg_software *software;
	size_t software_count;
	const char **includes; /* names of overlays, each once: "ADP0000.OVL" */
	size_t include_count;
	struct cfg_function *functions;
	size_t function_count;
	/* Every function and subfunction that has choices. */
	const struct cfg_function **settings;
	size_t setting_count;

	const char *path;   /* as given to cfg_parse */
	unsigned duplicate; /* the hex digit that starts the file's name in place of '!', or 0 */
	uint8_t *raw;	    /* the file, byte for byte */
	size_t raw_size;
	uint16_t checksum; /* the sum of those bytes, for the slot record */
	char *text;	   /* the file as UTF-8 with LF line ends */

	struct cfg_message *messages; /* in order of place */
	size_t message_count;
	size_t error_count;
	bool has_board; /* false for text that is no EISA CFG file at all */

	struct arena arena;
};

/*
 * Parses and checks CFG text; `path` names it in messages. NULL, with an ERROR_INPUT, only if it is
 * empty, binary or too large: mistakes in it are listed in board->messages.
 */
struct cfg_board *cfg_parse(const uint8_t *data, size_t size, const char *path, struct error *err);
struct cfg_board *cfg_read(const char *path, struct error *err);

/* A board with errors is an ERROR_INPUT that quotes the first. */
bool cfg_board_usable(const struct cfg_board *board, struct error *err);

/* cfg_parse, then cfg_board_usable. */
struct cfg_board *cfg_parse_valid(const uint8_t *data, size_t size, const char *path,
				  struct error *err);

/* Accepts NULL. */
void cfg_board_free(struct cfg_board *board);

/* The file has a SYSTEM block, or says SLOT = EMB(0). */
bool cfg_board_is_system(const struct cfg_board *board);

#endif
