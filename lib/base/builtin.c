#include "base/builtin.h"

#include "base/text.h"

const struct builtin *builtin_find(const char *name)
{
	for (const struct builtin *file = builtin_files; file->name; file++)
		if (text_equal(file->name, name))
			return file;
	return NULL;
}

const struct builtin *builtin_next(const char *prefix, const struct builtin *previous)
{
	for (const struct builtin *file = previous ? previous + 1 : builtin_files; file->name;
	     file++)
		if (text_starts_with(file->name, prefix))
			return file;
	return NULL;
}
