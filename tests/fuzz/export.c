/* Exported configurations: what is read must solve safely, write, and be read again. */
#include <stdlib.h>

#include "layout/document.h"
#include "tests/support/fuzz.h"

static bool rewrite(const uint8_t *data, size_t size, struct bundle *written)
{
	struct bundle document = { 0 };
	struct shelf shelf = { 0 };
	struct layout layout;
	struct error err;
	bool ok;

	buffer_add(&document.text, data, size);
	ok = layout_read(&layout, &shelf, &document, "fuzz", LAYOUT_CARRIED_FIRST, &err);
	if (ok) {
		struct plan_outcome outcome;
		struct buffer escd = { 0 };

		layout_write(&layout, LAYOUT_FOR_EXPORT, false, written);
		if (plan_solve(layout.plan, &outcome))
			layout_escd(&layout, &escd, &err);
		buffer_free(&escd);
		plan_outcome_free(&outcome);
		layout_free(&layout);
	}
	shelf_free(&shelf);
	bundle_free(&document);
	return ok;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct bundle first = { 0 };
	struct bundle second = { 0 };

	if (rewrite(data, size, &first) && !rewrite(first.text.data, first.text.size, &second))
		abort();
	bundle_free(&second);
	bundle_free(&first);
	return 0;
}
