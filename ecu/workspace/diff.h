/* What differs between two of a machine's configurations, in the words of its CFG files. */
#ifndef ECU_WORKSPACE_DIFF_H
#define ECU_WORKSPACE_DIFF_H

#include "ecu/workspace/workspace.h"
#include "nvram/difference.h"

enum source_kind {
	SOURCE_DRAFT,
	SOURCE_PREVIOUS, /* the draft before its last edit */
	SOURCE_MACHINE,
	SOURCE_SAVED,  /* what save `number` wrote */
	SOURCE_BEFORE, /* what the machine held just before it */
};

struct source {
	enum source_kind kind;
	unsigned number;
	bool by_id; /* the number is the id of a save of any machine */
};

/* "the draft", "save 2", "the backup of save id:7" */
void source_describe(struct source source, struct buffer *out);

enum change_kind {
	CHANGE_ADDED,
	CHANGE_REMOVED,
	CHANGE_CHOICE,
	CHANGE_RESOURCES, /* those given up, and those taken */
	CHANGE_SWITCHES,  /* a block of switches or jumpers, to be set by hand */
	CHANGE_OPTION,	  /* a field of an overlay */
	CHANGE_RECORD,	  /* a field of the record that does not follow from the above */
};

struct change {
	enum change_kind kind;
	unsigned slot;
	const char *id;
	const char *board;   /* its name */
	const char *subject; /* a function or a field; "" if it is the whole board */
	const char *before;  /* for CHANGE_REMOVED, its resources */
	const char *after;   /* for CHANGE_ADDED, its resources */
};

/* A field in which a board's two records differ. */
struct field_change {
	struct change change;
	enum nvram_field field;
	size_t places[2];   /* of its function, before and after; SIZE_MAX for none */
	bool among_changes; /* it is in diff->changes too */
};

/* In order of slot. It owns its strings, and ends with diff_free. */
struct diff {
	struct change *changes;
	size_t count;
	/* Every such field, for the boards that both sides have. Each of its slots has a change. */
	struct field_change *fields;
	size_t field_count;
	struct arena arena;
};

bool workspace_diff(struct workspace *workspace, struct source from, struct source to,
		    struct diff *diff, struct error *err);
void diff_free(struct diff *diff);

#define DIFF_FIELDS_HEADING "In the record:"

/* Whether a field is yet to be listed, and belongs after diff->changes[change]. */
bool diff_field_follows(const struct diff *diff, size_t change, size_t field);

/* Appends "added, with ...", "removed, freeing ..." or "SUBJECT: BEFORE -> AFTER". */
void change_describe(const struct change *change, struct buffer *out);

#endif
