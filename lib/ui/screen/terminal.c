#include "ui/screen/terminal.h"

#include <curses.h>
#include <langinfo.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/mem.h"
#include "ui/screen/draw.h"

#define ESCAPE_WAIT_MS 40
/* A signal that comes just before a read is noticed after this long. */
#define READ_WAIT_MS 250

static const int signals[] = { SIGINT,	SIGTERM, SIGHUP, SIGQUIT, SIGABRT,
			       SIGSEGV, SIGBUS,	 SIGFPE, SIGILL };

static const struct {
	int curses;
	enum tui_key key;
	const char *usual; /* for terminals that are described as less than they are */
} keys[] = {
	{ KEY_UP, TUI_UP, "\033[A" },		{ KEY_DOWN, TUI_DOWN, "\033[B" },
	{ KEY_LEFT, TUI_LEFT, "\033[D" },	{ KEY_RIGHT, TUI_RIGHT, "\033[C" },
	{ KEY_PPAGE, TUI_PAGE_UP, "\033[5~" },	{ KEY_NPAGE, TUI_PAGE_DOWN, "\033[6~" },
	{ KEY_HOME, TUI_HOME, "\033[1~" },	{ KEY_END, TUI_END, "\033[4~" },
	{ KEY_BTAB, TUI_BACK_TAB, "\033[Z" },	{ KEY_DC, TUI_DELETE, "\033[3~" },
	{ KEY_F(1), TUI_HELP, "\033OP" },	{ KEY_ENTER, TUI_ENTER, NULL },
	{ KEY_BACKSPACE, TUI_BACKSPACE, NULL }, { KEY_RESIZE, TUI_REDRAW, NULL },
};

static SCREEN *screen;
static struct sigaction before[ARRAY_SIZE(signals)];
static volatile sig_atomic_t interrupted;
static volatile sig_atomic_t ending_signal;
static uint32_t unread_key;

static void give_signals_back(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaction(signals[i], &before[i], NULL);
}

static void on_signal(int number)
{
	if (number == SIGINT) {
		interrupted = 1;
	} else if (number == SIGTERM || number == SIGHUP || number == SIGQUIT) {
		ending_signal = number;
	} else {
		/* Not safe in a handler, but the process is lost in any case. */
		endwin();
		give_signals_back();
		raise(number);
	}
}

bool terminal_open(const char *program, bool mono, struct error *err)
{
	const struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART };
	const char *name = getenv("TERM");

	if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
		return error_set(err, ERROR_INPUT,
				 "the full-screen interface needs a terminal; `%s help` lists the "
				 "commands that work without one",
				 program);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaction(signals[i], &action, &before[i]);
	screen = newterm(NULL, stdout, stdin);
	if (!screen || !tigetstr("cup")) {
		terminal_close();
		return error_set(err, ERROR_INPUT,
				 "TERM=%s names no terminal that can show the full-screen "
				 "interface; try TERM=vt100, or `%s shell`",
				 name ? name : "", program);
	}
	cbreak();
	noecho();
	keypad(stdscr, TRUE);
	if (!getenv("ESCDELAY"))
		set_escdelay(ESCAPE_WAIT_MS);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (keys[i].usual && !key_defined(keys[i].usual))
			define_key(keys[i].usual, keys[i].curses);
	mouseinterval(0);
	mousemask(BUTTON1_PRESSED | BUTTON3_PRESSED | BUTTON4_PRESSED | BUTTON5_PRESSED, NULL);
	tui_choose_colours(mono);
	return true;
}

void terminal_close(void)
{
	if (screen) {
		endwin();
		delscreen(screen);
	}
	screen = NULL;
	give_signals_back();
	if (ending_signal)
		raise(ending_signal);
}

static struct tui_event from_mouse(void)
{
	MEVENT mouse;

	if (getmouse(&mouse) != OK)
		return (struct tui_event){ TUI_NO_KEY, 0, 0 };
	return (struct tui_event){
		.key = mouse.bstate & BUTTON1_PRESSED	? TUI_CLICK
		       : mouse.bstate & BUTTON3_PRESSED ? TUI_ESCAPE
		       : mouse.bstate & BUTTON4_PRESSED ? TUI_UP
		       : mouse.bstate & BUTTON5_PRESSED ? TUI_DOWN
							: TUI_NO_KEY,
		.y = mouse.y,
		.x = mouse.x,
	};
}

/* After an escape: drops a sequence that the terminal's description lacks, lest it read as keys. */
static bool drop_sequence(void)
{
	timeout(0);

	int next = getch();

	if (next != '[' && next != 'O') {
		if (next != ERR)
			ungetch(next);
		return false;
	}
	do
		next = getch();
	while (next >= ' ' && next < '@');
	return true;
}

static uint32_t from_character(wint_t character)
{
	switch (character) {
	case TUI_ESCAPE:
		return drop_sequence() ? TUI_NO_KEY : TUI_ESCAPE;
	case '\r':
		return TUI_ENTER;
	case '\b':
		return TUI_BACKSPACE;
	case TUI_CTRL('L'):
		clearok(curscr, TRUE);
		return TUI_REDRAW;
	default:
		return character;
	}
}

static struct tui_event read_once(int wait_ms)
{
	struct tui_event event = { TUI_NO_KEY, 0, 0 };
	wint_t code = 0;

	timeout(wait_ms);

	const int kind = get_wch(&code);

	if (kind == OK)
		event.key = from_character(code);
	else if (kind == ERR && !isatty(STDIN_FILENO))
		event.key = TUI_HANGUP;
	else if (kind == KEY_CODE_YES && code == KEY_MOUSE)
		event = from_mouse();
	for (size_t i = 0; kind == KEY_CODE_YES && i < ARRAY_SIZE(keys); i++)
		if ((int)code == keys[i].curses)
			event.key = keys[i].key;
	return event;
}

struct tui_event terminal_read(bool wait)
{
	struct tui_event event = { TUI_NO_KEY, 0, 0 };

	do {
		if (ending_signal) {
			event.key = TUI_HANGUP;
		} else if (interrupted) {
			interrupted = 0;
			event.key = TUI_EXIT;
		} else if (unread_key) {
			event.key = unread_key;
		} else {
			event = read_once(wait ? READ_WAIT_MS : 0);
		}
		unread_key = TUI_NO_KEY;
	} while (wait && !event.key);
	return event;
}

void terminal_unread(uint32_t key)
{
	unread_key = key;
}

bool terminal_is_unicode(void)
{
	const char *name = termname();

	return strcmp(nl_langinfo(CODESET), "UTF-8") == 0 && !(name && strncmp(name, "vt", 2) == 0);
}
