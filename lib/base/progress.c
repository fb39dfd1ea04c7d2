#include "base/progress.h"

#include "base/mem.h"

static const struct {
	const char *name;
	char symbol;
} looks[PROGRESS_CELL_KINDS] = {
	[PROGRESS_GOOD] = { "good", '.' },	 [PROGRESS_UNTRIED] = { "untried", '?' },
	[PROGRESS_SLOW] = { "slow", 's' },	 [PROGRESS_RECOVERED] = { "recovered", 'r' },
	[PROGRESS_SUSPECT] = { "suspect", '*' }, [PROGRESS_BAD] = { "bad", 'X' },
	[PROGRESS_BLANK] = { "blank", '_' },
};

const char *progress_cell_name(enum progress_cell cell)
{
	return looks[cell].name;
}

char progress_cell_symbol(enum progress_cell cell)
{
	return looks[cell].symbol;
}

enum progress_cell progress_picture_cell(const struct progress_picture *picture, size_t index,
					 size_t count)
{
	const size_t first = index * PROGRESS_CELLS / count;
	const size_t end = (index + 1) * PROGRESS_CELLS / count;
	uint8_t worst = picture->cells[first];

	for (size_t i = first + 1; i < end; i++)
		worst = MAX(worst, picture->cells[i]);
	return worst;
}
