#include <stdarg.h>

#include "agent/console.h"
#include "agent/pc.h"

#define VIDEO 0x10
#define VIDEO_TELETYPE 0x0E00
#define VIDEO_GREY 0x0007
#define KEYBOARD 0x16
#define KEYBOARD_READ 0x0000
#define KEYBOARD_PEEK 0x0100

#define COLUMNS 79
#define LONGEST_PARAGRAPH 600

struct writer {
	char *at;
	char *last;
};

static void add(struct writer *writer, char character)
{
	if (writer->at < writer->last)
		*writer->at++ = character;
}

static void add_number(struct writer *writer, unsigned number, unsigned base, unsigned digits)
{
	unsigned scale = 1;

	for (unsigned i = 1; i < digits || number / scale >= base; i++)
		scale *= base;
	for (; scale; scale /= base)
		add(writer, "0123456789ABCDEF"[number / scale % base]);
}

static void append(char *text, size_t capacity, const char *format, va_list args)
{
	struct writer writer = { text, text + capacity - 1 };

	while (*writer.at)
		writer.at++;
	for (; *format; format++) {
		if (*format != '%')
			add(&writer, *format);
		else if (*++format == 'u')
			add_number(&writer, va_arg(args, unsigned), 10, 1);
		else if (*format == 'X')
			add_number(&writer, va_arg(args, unsigned), 16, 2);
		else
			for (const char *part = va_arg(args, const char *); *part; part++)
				add(&writer, *part);
	}
	*writer.at = '\0';
}

void text_append(char *text, size_t capacity, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	append(text, capacity, format, args);
	va_end(args);
}

static void teletype(char character)
{
	struct registers registers = { .ax = VIDEO_TELETYPE | (uint8_t)character,
				       .bx = VIDEO_GREY };

	bios_call(VIDEO, &registers);
}

void console_put(char character)
{
	if (character == '\n')
		teletype('\r');
	teletype(character);
}

static unsigned word_length(const char *word)
{
	unsigned length = 0;

	while (word[length] > ' ')
		length++;
	return length;
}

void console_say(const char *format, ...)
{
	static char text[LONGEST_PARAGRAPH];
	unsigned column = 0;
	va_list args;

	text[0] = '\0';
	va_start(args, format);
	append(text, sizeof(text), format, args);
	va_end(args);

	for (char *at = text; *at; at++) {
		if (*at == ' ' && column + 1 + word_length(at + 1) > COLUMNS)
			*at = '\n';
		column = *at == '\n' ? 0 : column + 1;
		console_put(*at);
	}
	console_put('\n');
}

char console_key(void)
{
	struct registers registers = { .ax = KEYBOARD_PEEK };
	char key;

	bios_call(KEYBOARD, &registers);
	if (registers.flags & FLAG_ZERO)
		return 0;
	registers.ax = KEYBOARD_READ;
	bios_call(KEYBOARD, &registers);
	key = (char)registers.ax;
	if (key >= 'a' && key <= 'z')
		return (char)(key - 'a' + 'A');
	return key ? key : ' ';
}
