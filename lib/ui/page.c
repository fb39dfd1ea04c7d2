#include "ui/page.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

void page_add(struct page *page, enum cli_style style, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *raw = mem_vprintf(format, args);
	va_end(args);

	char *text = text_printable(raw);

	buffer_add_text(&page->text, text);
	memset(buffer_extend(&page->styles, strlen(text)), (int)style, strlen(text));
	free(text);
	free(raw);
}

void page_add_sentence(struct page *page, enum cli_style style, const char *message)
{
	char *sentence = text_sentence(message);

	page_add(page, style, "%s\n", sentence);
	free(sentence);
}

void page_free(struct page *page)
{
	buffer_free(&page->text);
	buffer_free(&page->styles);
}
