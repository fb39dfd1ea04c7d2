#include "ecu/parse.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ecu/workspace/words.h"
#include "layout/layout.h"

#define BLANKS " \t\n"
#define BEFORE "before:"
#define BY_ID "id:"

/* More would bury the rest of the message. */
#define MAX_LISTED_BYTES 600

enum likeness {
	UNLIKE,
	STARTS_ALIKE,
	ALIKE,
};

/* The settings of a board, or the choices of a setting. */
struct names {
	const struct cfg_board *cfg;
	const struct cfg_function *setting; /* NULL for the settings */
};

struct match {
	enum likeness likeness;
	size_t count;
	size_t first;
};

/* Vendors pad and break their names, so any run of blanks counts as one. */
static char *tidy(const char *text)
{
	struct buffer out = { 0 };

	while (*(text += strspn(text, BLANKS))) {
		const size_t length = strcspn(text, BLANKS);

		if (out.size > 0)
			buffer_add_byte(&out, ' ');
		buffer_add(&out, text, length);
		text += length;
	}
	return buffer_take(&out);
}

static enum likeness compare(const char *name, const char *typed)
{
	char *whole = tidy(name);
	char *part = tidy(typed);
	enum likeness likeness = UNLIKE;

	if (text_equal(whole, part))
		likeness = ALIKE;
	else if (*part && text_starts_with(whole, part))
		likeness = STARTS_ALIKE;
	free(part);
	free(whole);
	return likeness;
}

static enum likeness compare_setting(const struct cfg_function *setting, const char *typed)
{
	enum likeness best = compare(setting->name, typed);

	if (!setting->parent)
		return best;
	for (const char *slash = strchr(typed, '/'); slash; slash = strchr(slash + 1, '/')) {
		char *front = mem_strndup(typed, (size_t)(slash - typed));
		const enum likeness parent = compare(setting->parent->name, front);
		const enum likeness own = compare(setting->name, slash + 1);

		best = MAX(best, MIN(parent, own));
		free(front);
	}
	return best;
}

static size_t count_of(struct names names)
{
	return names.setting ? names.setting->choice_count : names.cfg->setting_count;
}

static enum likeness likeness_of(struct names names, size_t index, const char *typed)
{
	uint64_t number = 0;

	if (*typed == '#' && text_parse_number(typed + 1, count_of(names), &number))
		return number == index + 1 ? ALIKE : UNLIKE;
	return names.setting ? compare(names.setting->choices[index].name, typed)
			     : compare_setting(names.cfg->settings[index], typed);
}

static struct match find(struct names names, const char *typed)
{
	struct match match = { UNLIKE, 0, 0 };

	for (size_t i = 0; i < count_of(names); i++) {
		const enum likeness likeness = likeness_of(names, i, typed);

		if (likeness > match.likeness)
			match = (struct match){ likeness, 1, i };
		else if (likeness == match.likeness && likeness != UNLIKE)
			match.count++;
	}
	return match;
}

/* Lists those that are as like `typed` as the match; with no match, that is all of them. */
static bool explain(struct names names, const char *typed, struct match match, unsigned slot,
		    struct error *err)
{
	const char *what = names.setting ? "choice" : "function";
	struct buffer list = { 0 };

	for (size_t i = 0; i < count_of(names) && list.size < MAX_LISTED_BYTES; i++) {
		char *name;

		if (likeness_of(names, i, typed) != match.likeness)
			continue;
		name = tidy(names.setting ? names.setting->choices[i].name
					  : names.cfg->settings[i]->name);
		buffer_printf(&list, "\n  #%zu  %s", i + 1, name);
		free(name);
	}
	if (list.size >= MAX_LISTED_BYTES)
		buffer_printf(&list, "\n  and so on: `ecu show %u` has the whole list", slot);
	if (count_of(names) == 0)
		error_format(err, ERROR_INPUT, "%s in slot %u has no function with a choice to set",
			     names.cfg->id, slot);
	else
		error_format(err, ERROR_INPUT,
			     "\"%s\" names %s %s of %s; give one of these, by name or number:%s",
			     typed, match.count > 1 ? "more than one" : "no", what,
			     names.setting ? names.setting->name : names.cfg->id,
			     buffer_text(&list));
	buffer_free(&list);
	return false;
}

static bool offers_totals(const struct cfg_function *setting)
{
	for (size_t i = 0; i < setting->choice_count; i++)
		if (setting->choices[i].total_memory.count > 0)
			return true;
	return false;
}

static bool offers_alternatives(const struct cfg_choice *choices, size_t count)
{
	for (const struct cfg_choice *choice = choices; count-- > 0; choice++) {
		for (size_t i = 0; i < choice->group_count; i++)
			if (!choice->groups[i].resource_count &&
			    choice->groups[i].candidate_count > 1)
				return true;
		if (offers_alternatives(choice->subchoices, choice->subchoice_count))
			return true;
	}
	return false;
}

static bool parse_choice(const struct plan_board *board, const char *typed, struct edit *edit,
			 struct error *err)
{
	const struct names choices = { board->cfg, board->cfg->settings[edit->setting] };
	const struct match match = find(choices, typed);
	uint64_t bytes = 0;

	if (match.count == 1) {
		edit->kind = EDIT_CHOOSE;
		edit->choice = (unsigned)match.first;
	} else if (match.count == 0 && text_equal(typed, "auto")) {
		edit->kind = EDIT_UNCHOOSE;
	} else if (match.count == 0 && offers_totals(choices.setting) &&
		   text_parse_size(typed, 1, &bytes) && bytes <= UINT32_MAX) {
		edit->kind = EDIT_TOTAL;
		edit->total = (uint32_t)bytes;
	} else if (match.count == 0 &&
		   offers_alternatives(choices.setting->choices, choices.setting->choice_count)) {
		edit->kind = EDIT_ALTERNATIVE;
		edit->value = typed;
	} else {
		return explain(choices, typed, match, board->slot, err);
	}
	return true;
}

static bool parse_split(const struct plan_board *board, const char *text, const char *equals,
			struct edit *edit, struct error *err)
{
	const struct names settings = { board->cfg, NULL };
	char *name = mem_strndup(text, (size_t)(equals - text));
	const struct match match = find(settings, name);
	bool ok;

	*edit = (struct edit){ .slot = board->slot, .setting = match.first };
	ok = match.count == 1 ? parse_choice(board, equals + 1, edit, err)
			      : explain(settings, name, match, board->slot, err);
	free(name);
	return ok;
}

bool parse_setting(const struct plan_board *board, const char *text, struct edit *edit,
		   struct error *err)
{
	const char *equals = strchr(text, '=');

	if (!equals)
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not NAME=CHOICE; put quotes round one that has blanks",
				 text);
	if (parse_split(board, text, equals, edit, err))
		return true;
	/* A name may have an equals sign of its own. */
	while ((equals = strchr(equals + 1, '=')))
		if (parse_split(board, text, equals, edit, NULL))
			return true;
	return false;
}

char *parse_setting_name(const struct cfg_board *cfg, size_t setting)
{
	const struct cfg_function *function = cfg->settings[setting];
	const struct names settings = { cfg, NULL };
	char *name = tidy(function->name);

	if (function->parent && find(settings, name).count > 1) {
		char *path = mem_printf("%s/%s", function->parent->name, name);

		free(name);
		name = tidy(path);
		free(path);
	}
	if (find(settings, name).count == 1)
		return name;
	free(name);
	return mem_printf("#%zu", setting + 1);
}

static uint32_t highest_address(enum cfg_resource_kind kind)
{
	return kind == CFG_PORT ? UINT16_MAX : UINT32_MAX;
}

bool parse_pin_value(const char *text, struct plan_pin *pin, struct address_hint *hint,
		     struct error *err)
{
	struct address_range range;
	uint64_t line = 0;

	*hint = (struct address_hint){ "" };
	pin->size = 0;
	if (pin->kind < CFG_PORT) {
		if (!text_parse_number(text, UINT32_MAX, &line))
			return error_set(err, ERROR_INPUT,
					 "\"%s\" is not a number of 32 bits; write it as 5 or 10",
					 text);
		pin->value = (uint32_t)line;
		return true;
	}
	*hint = address_hex_hint(text, highest_address(pin->kind));
	if (!address_parse_range(text, UINT32_MAX, &range))
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not a number of 32 bits, or a range of two; write an "
				 "address as 0x330, 330h or 16384K",
				 text);
	if (range.last < range.first)
		return error_set(err, ERROR_INPUT,
				 "%s ends before it starts; write the lower end first", text);
	pin->value = range.first;
	pin->size = range.has_end ? range.last - range.first + 1 : 0;
	return true;
}

/* The `length` characters of `text`. */
static bool parse_function(const struct plan_board *board, const char *text, size_t length,
			   struct plan_pin *pin, struct error *err)
{
	const struct names settings = { board->cfg, NULL };
	char *name = mem_strndup(text, length);
	const struct match match = find(settings, name);
	const bool ok = match.count == 1 || explain(settings, name, match, board->slot, err);

	pin->function = (uint32_t)match.first + 1;
	free(name);
	return ok;
}

bool parse_pin(const struct plan_board *board, const char *text, bool needs_value,
	       struct typed_pin *typed, struct error *err)
{
	/* A function's name may have a slash or an equals sign, but KIND and VALUE have neither. */
	const char *slash = strrchr(text, '/');
	const char *rest = slash ? slash + 1 : text;
	const size_t length = strcspn(rest, "=");
	char *kind = mem_strndup(rest, length);
	bool known;

	*typed = (struct typed_pin){ .has_value = rest[length] == '=' };
	known = layout_kind_parse(kind, &typed->pin.kind);
	free(kind);
	if (!known || (needs_value && !typed->has_value))
		return error_set(err, ERROR_INPUT,
				 "\"%s\" is not KIND=VALUE; give irq=10, dma=5, port=0x330 or "
				 "memory=0xD0000, perhaps after FUNCTION/",
				 text);
	return (!slash || parse_function(board, text, (size_t)(slash - text), &typed->pin, err)) &&
	       (!typed->has_value ||
		parse_pin_value(rest + length + 1, &typed->pin, &typed->hint, err));
}

char *parse_pin_text(const struct plan_board *board, struct plan_pin pin)
{
	char *function = pin.function ? parse_setting_name(board->cfg, pin.function - 1) : NULL;
	char *text = mem_printf("%s%s%s", function ? function : "", function ? "/" : "",
				words_pin(pin).text);

	free(function);
	return text;
}

bool parse_size(const char *text, uint32_t unit, uint64_t *bytes)
{
	return text_parse_size(text, unit, bytes);
}

bool parse_source(const char *text, struct source *source, struct error *err)
{
	const bool before = text_starts_with(text, BEFORE);
	const char *save = before ? text + strlen(BEFORE) : text;
	const bool by_id = text_starts_with(save, BY_ID);
	uint64_t number = 0;

	if (text_equal(text, "draft"))
		*source = (struct source){ .kind = SOURCE_DRAFT };
	else if (text_equal(text, "machine"))
		*source = (struct source){ .kind = SOURCE_MACHINE };
	else if (text_parse_number(by_id ? save + strlen(BY_ID) : save, UINT32_MAX, &number))
		*source = (struct source){ before ? SOURCE_BEFORE : SOURCE_SAVED, (unsigned)number,
					   by_id };
	else
		return error_set(
			err, ERROR_INPUT,
			"\"%s\" names no configuration; give draft, machine, a number from "
			"`ecu history`, id:NUMBER from `ecu history --all`, or either "
			"after before:",
			text);
	return true;
}
