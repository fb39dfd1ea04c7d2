#include "ecu/report/sheet.h"

#include <stdlib.h>

#include "base/text.h"

PRINTF_LIKE(1, 0)
static char *printable(const char *format, va_list args)
{
	char *raw = mem_vprintf(format, args);
	char *text = text_printable(raw);

	free(raw);
	return text;
}

void sheet_heading(struct sheet *sheet, enum sheet_level level, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = printable(format, args);
	va_end(args);
	sheet->methods->heading(sheet, level, text);
	free(text);
}

void sheet_paragraph(struct sheet *sheet, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = printable(format, args);
	va_end(args);
	sheet->methods->paragraph(sheet, false, text);
	free(text);
}

void sheet_warning(struct sheet *sheet, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = printable(format, args);
	va_end(args);

	char *sentence = text_sentence(text);

	sheet->methods->paragraph(sheet, true, sentence);
	free(sentence);
	free(text);
}

void sheet_cell(struct sheet *sheet, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	char *text = printable(format, args);
	va_end(args);
	sheet->methods->cell(sheet, text);
	free(text);
}
