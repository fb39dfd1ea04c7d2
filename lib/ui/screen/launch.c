#include "ui/screen/launch.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ui/invoke.h"
#include "ui/screen/dialog.h"
#include "ui/screen/work.h"

struct line {
	char **words;
	size_t count;
	struct arena arena;
};

static void add_word(struct line *line, const char *text, size_t length)
{
	*ARENA_APPEND(&line->arena, line->words, line->count) =
		arena_strndup(&line->arena, text, length);
}

static void add_words(struct line *line, const char *text)
{
	for (text += strspn(text, " "); *text; text += strspn(text, " ")) {
		add_word(line, text, strcspn(text, " "));
		text += strcspn(text, " ");
	}
}

static struct line line_of(const char *const *words)
{
	struct line line = { 0 };

	for (; *words; words++)
		add_word(&line, *words, strlen(*words));
	return line;
}

static bool confirm(const char *warning, const char *word)
{
	struct page page = { 0 };

	page_add(&page, CLI_WARNING, "%s\n", warning);

	const bool agreed = tui_confirm("Are you sure?", &page, word);

	page_free(&page);
	tui_show();
	return agreed;
}

static bool confirm_replacing(const char *warning)
{
	enum {
		BACK,
		REPLACE
	};
	struct page page = { 0 };

	page_add(&page, CLI_PLAIN, "%s\n", warning);

	const int answer = tui_ask(&(struct tui_dialog){
		.title = "Replace the file?",
		.page = &page,
		.buttons = { [BACK] = "Back", [REPLACE] = "Replace" },
	});

	page_free(&page);
	tui_show();
	return answer == REPLACE;
}

/* Ends `line`, and sets `page`. */
static json_t *run(const struct cli *cli, const char *title, struct line *line, bool quiet,
		   struct page *page, struct error *err)
{
	struct tui_work work;
	struct invocation invocation;
	struct cli outer = *cli;

	tui_work_begin(&work, title);
	work.keeps_keys = quiet;

	const struct cli_screen screen = { &work.page, confirm, confirm_replacing, work.progress };

	outer.screen = &screen;
	outer.yes = false;

	const bool ok = invocation_run(&invocation, &outer, line->words, line->count, err);
	json_t *result = ok ? json_incref(invocation.cli.json) : NULL;

	tui_pop();
	*page = work.page;
	invocation_free(&invocation);
	arena_free(&line->arena);
	return result;
}

json_t *tui_launch_quietly(const struct cli *cli, const char *title, const char *const *words,
			   struct page *page, struct error *err)
{
	struct line line = line_of(words);
	struct page printed;
	json_t *result = run(cli, title, &line, true, &printed, err);

	if (page) {
		buffer_add(&page->text, printed.text.data, printed.text.size);
		buffer_add(&page->styles, printed.styles.data, printed.styles.size);
	}
	page_free(&printed);
	return result;
}

static bool run_and_show(const struct cli *cli, const char *title, struct line *line,
			 struct error *err)
{
	struct page page;
	json_t *result = run(cli, title, line, false, &page, err);
	const bool ok = result != NULL;

	if (!ok && !page.text.size && err->kind != ERROR_FAILED) {
		tui_say_error(err);
	} else {
		page_add(&page, CLI_PLAIN, "%s", !ok && page.text.size ? "\n" : "");
		if (!ok)
			page_add_sentence(&page, CLI_BAD, err->message);
		tui_read_page(title, &page);
	}
	json_decref(result);
	page_free(&page);
	return ok;
}

bool tui_launch(const struct cli *cli, const char *title, const char *const *words)
{
	struct line line = line_of(words);
	struct error err;

	return run_and_show(cli, title, &line, &err);
}

static struct tui_entry entry_for(const struct tui_request *request,
				  const struct command_option *option, struct arena *arena)
{
	char *label = arena_strdup(arena, option->name);
	char *help = text_sentence(option->help);
	struct tui_entry entry = { .label = label, .help = arena_strdup(arena, help) };

	free(help);
	for (char *dash = strchr(label, '-'); dash; dash = strchr(dash, '-'))
		*dash = ' ';
	/* A name with no vowel is an abbreviation. */
	for (size_t i = strpbrk(label, "aeiouy") ? 1 : strlen(label); i-- > 0;)
		label[i] = (char)toupper((unsigned char)label[i]);
	for (const char *const *name = request->required; name && *name; name++)
		entry.required = entry.required || strcmp(*name, option->name) == 0;

	if (!option->value) {
		entry.kind = TUI_ENTRY_CHOICE;
		entry.choices = "no|yes";
		tui_field_set(&entry.value, "no");
	} else if (!isupper((unsigned char)option->value[0])) {
		entry.kind = TUI_ENTRY_CHOICE;
		entry.choices =
			arena_printf(arena, "%s%s", entry.required ? "" : "|", option->value);
	} else if (strcmp(option->value, "FILE") == 0) {
		entry.kind = TUI_ENTRY_FILE;
	}
	return entry;
}

static struct line line_from_form(const struct tui_request *request, const struct tui_form *form)
{
	const struct command_option *option = request->command->options;
	struct line line = { 0 };

	add_words(&line, request->command->name);
	for (size_t i = request->argument_count; option && i < form->count; i++, option++) {
		const char *value = form->entries[i].value.text;

		if (option->value ? *value != '\0' : strcmp(value, "yes") == 0)
			*ARENA_APPEND(&line.arena, line.words, line.count) =
				arena_printf(&line.arena, "--%s%s%s", option->name,
					     option->value ? "=" : "", option->value ? value : "");
	}
	add_words(&line, "--");
	for (const char *const *target = request->targets; target && *target; target++)
		add_word(&line, *target, strlen(*target));
	for (size_t i = 0; i < request->argument_count; i++) {
		const char *value = form->entries[i].value.text;

		if (form->entries[i].kind != TUI_ENTRY_FILE)
			add_words(&line, value);
		else if (*value)
			add_word(&line, value, strlen(value));
	}
	return line;
}

bool tui_launch_form(const struct cli *cli, const struct tui_request *request)
{
	const struct command *command = request->command;
	const struct command_option *option = request->options_hidden ? NULL : command->options;
	char *about = text_sentence(command->summary);
	struct tui_form form = { .title = request->title,
				 .about = request->about ? request->about : about,
				 .help = command->description,
				 .button = "Go ahead" };
	struct arena arena = { 0 };
	struct error err = { .kind = ERROR_INPUT };
	bool ok = false;

	for (size_t i = 0; i < request->argument_count; i++)
		*ARENA_APPEND(&arena, form.entries, form.count) = request->arguments[i];
	for (; option && option->name; option++)
		*ARENA_APPEND(&arena, form.entries, form.count) =
			entry_for(request, option, &arena);

	while (!ok && (err.kind == ERROR_INPUT || err.kind == ERROR_REFUSED) &&
	       (form.count == 0 || tui_form_run(&form))) {
		struct line line = line_from_form(request, &form);

		ok = run_and_show(cli, request->title, &line, &err);
		if (form.count == 0)
			break;
	}
	arena_free(&arena);
	free(about);
	return ok;
}
