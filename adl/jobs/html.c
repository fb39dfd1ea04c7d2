#include "adl/jobs/html.h"

#include <inttypes.h>
#include <stdlib.h>

#include "adl/jobs/findings.h"
#include "base/text.h"

#define LISTED_RUNS 5000
#define MIB (1024.0 * 1024)

/* In the drawings' own units. Both leave the same margin for their labels. */
enum {
	MARGIN = 80,
	COLUMNS = 64,
	ROWS = PROGRESS_CELLS / COLUMNS,
	CELL = 12,
	WIDTH = COLUMNS * CELL,
	FULL_WIDTH = MARGIN + WIDTH + 32,
	LABELLED_ROWS = 4,
	PLOT_TOP = 24,
	PLOT_HEIGHT = 200,
	PLOT_BOTTOM = PLOT_TOP + PLOT_HEIGHT,
	PLOT_FULL_HEIGHT = PLOT_BOTTOM + 48,
	TICKS = 4,
};

/* The classes are the names of the cells. They differ in darkness too, for a grey print. */
static const char style[] =
	"body{font:15px/1.5 system-ui,sans-serif;color:#1d2329;background:#fff;"
	"max-width:880px;margin:2em auto;padding:0 1em}"
	"h1{font-size:1.5em;margin:0}h2{font-size:1.1em;margin:1.6em 0 .4em}"
	"p{margin:.4em 0}.verdict{font-size:1.15em;color:#1b6b3a}.verdict.ill{color:#b3141d}"
	"th{text-align:left;font-weight:400;color:#5a6570;padding-right:1.5em;vertical-align:top}"
	"td{overflow-wrap:anywhere}table{border-spacing:0;margin-top:.8em}"
	"svg{width:100%;height:auto}text{font-size:12px;fill:#5a6570}"
	".legend{color:#5a6570}.legend svg{width:11px;margin:0 .35em 0 1.2em}"
	".good{fill:#bfe0cb}.blank{fill:#b8bec4}.untried{fill:#eceef0}.slow{fill:#f2c230}"
	".recovered{fill:#3a7fd5}.suspect{fill:#8a4bb8}.bad{fill:#b3141d}"
	".grid{stroke:#dfe3e6}.speed{fill:none;stroke:#1d4f8c;stroke-width:1.5}";

static void add_element(struct buffer *out, const char *name, const char *text)
{
	buffer_printf(out, "<%s>", name);
	text_add_markup(out, text);
	buffer_printf(out, "</%s>", name);
}

static void add_row(struct buffer *out, const char *label, const char *value)
{
	if (!*value)
		return;
	buffer_add_text(out, "<tr>");
	add_element(out, "th", label);
	add_element(out, "td", value);
	buffer_add_text(out, "</tr>\n");
}

static void open_drawing(struct buffer *out, const char *title, int height)
{
	add_element(out, "h2", title);
	buffer_printf(out, "\n<svg role=\"img\" aria-label=\"%s\" viewBox=\"0 0 %d %d\">\n", title,
		      FULL_WIDTH, height);
}

static void add_legend(struct buffer *out, const struct surface *surface)
{
	buffer_printf(
		out, "<p class=\"legend\">Each square shows the worst of about %" PRIu64 " blocks.",
		MAX(surface->map.blocks / PROGRESS_CELLS, 1));
	for (enum progress_cell cell = 0; cell < PROGRESS_CELL_KINDS; cell++)
		buffer_printf(out,
			      "<svg viewBox=\"0 0 1 1\"><rect class=\"%s\" width=\"1\" "
			      "height=\"1\"/></svg>%s",
			      progress_cell_name(cell), progress_cell_name(cell));
	buffer_add_text(out, "</p>\n");
}

static void add_map(struct buffer *out, const struct surface *surface)
{
	struct progress_picture picture;

	surface_draw(surface, &picture);
	open_drawing(out, "Surface map", ROWS * CELL);
	for (size_t i = 0; i < PROGRESS_CELLS; i++) {
		const uint64_t first = surface_cell_start(surface, i, PROGRESS_CELLS);
		const uint64_t end = surface_cell_start(surface, i + 1, PROGRESS_CELLS);
		const char *name = progress_cell_name(picture.cells[i]);
		const size_t y = i / COLUMNS * CELL;

		if (i % (LABELLED_ROWS * COLUMNS) == 0)
			buffer_printf(out,
				      "<text x=\"%d\" y=\"%zu\" text-anchor=\"end\">%" PRIu64
				      "</text>\n",
				      MARGIN - CELL / 2, y + CELL - 2, first);
		buffer_printf(out,
			      "<rect class=\"%s\" x=\"%zu\" y=\"%zu\" width=\"%d\" height=\"%d\">"
			      "<title>%" PRIu64 "-%" PRIu64 ": %s</title></rect>\n",
			      name, MARGIN + i % COLUMNS * CELL, y, CELL - 1, CELL - 1, first,
			      MAX(end, first + 1) - 1, name);
	}
	buffer_add_text(out, "</svg>\n");
	add_legend(out, surface);
}

/* The least of 1, 2, 5, 10, 20... that is no smaller than `least`. */
static double round_step(double least)
{
	static const double factors[] = { 2, 2.5, 2 };
	double step = 0.001;

	for (size_t i = 0; step < least; i++)
		step *= factors[i % ARRAY_SIZE(factors)];
	return step;
}

static double x_of(const struct surface *surface, uint64_t block)
{
	return MARGIN + (double)block * WIDTH / (double)surface->map.blocks;
}

static void add_axes(struct buffer *out, const struct surface *surface, double step)
{
	for (int i = 0; i <= TICKS; i++) {
		const int y = PLOT_BOTTOM - i * PLOT_HEIGHT / TICKS;

		buffer_printf(out,
			      "<path class=\"grid\" d=\"M%d %dh%d\"/>"
			      "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%g</text>"
			      "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%" PRIu64 "</text>\n",
			      MARGIN, y, WIDTH, MARGIN - CELL / 2, y + CELL / 3, i * step,
			      MARGIN + i * WIDTH / TICKS, PLOT_BOTTOM + 2 * CELL,
			      surface_cell_start(surface, (size_t)i, TICKS));
	}
	buffer_printf(out,
		      "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">MiB/s</text>"
		      "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">block; red marks are bad "
		      "blocks</text>\n",
		      MARGIN - CELL / 2, CELL, MARGIN + WIDTH / 2, PLOT_FULL_HEIGHT - CELL / 2);
}

/* The line is broken where nothing was timed. */
static void add_curve(struct buffer *out, const struct surface *surface, double top)
{
	bool drawing = false;

	buffer_add_text(out, "<path class=\"speed\" d=\"");
	for (size_t i = 0; i < SURFACE_REGIONS; i++) {
		const double rate = (double)surface_rate(surface, &surface->regions[i]) / MIB;

		if (rate > 0)
			buffer_printf(out, "%c%.1f %.1fH%.1f", drawing ? 'L' : 'M',
				      x_of(surface, surface_region_start(surface, i)),
				      PLOT_BOTTOM - rate / top * PLOT_HEIGHT,
				      x_of(surface, surface_region_start(surface, i + 1)));
		drawing = rate > 0;
	}
	buffer_add_text(out, "\"/>\n");
}

static void add_damage_marks(struct buffer *out, const struct surface *surface)
{
	struct map_run run;

	for (size_t i = 0; i < SURFACE_REGIONS; i++)
		if (map_next(&surface->map, surface_region_start(surface, i), MAP_BAD, &run) &&
		    run.first < surface_region_start(surface, i + 1))
			buffer_printf(out,
				      "<rect class=\"bad\" x=\"%zu\" y=\"%d\" width=\"%d\" "
				      "height=\"%d\"/>\n",
				      MARGIN + i * WIDTH / SURFACE_REGIONS, PLOT_BOTTOM,
				      WIDTH / SURFACE_REGIONS, CELL * 2 / 3);
}

static void add_plot(struct buffer *out, const struct surface *surface)
{
	uint64_t fastest = 0;
	double step;

	for (size_t i = 0; i < SURFACE_REGIONS; i++)
		fastest = MAX(fastest, surface_rate(surface, &surface->regions[i]));
	if (fastest == 0) {
		buffer_add_text(out, "<h2>Speed</h2><p>No times were recorded.</p>\n");
		return;
	}
	step = round_step((double)fastest / MIB / TICKS);
	open_drawing(out, "Speed over the surface", PLOT_FULL_HEIGHT);
	add_axes(out, surface, step);
	add_curve(out, surface, step * TICKS);
	add_damage_marks(out, surface);
	buffer_add_text(out, "</svg>\n");
}

static void add_list(struct buffer *out, const char *title, const struct map *map,
		     enum map_state state)
{
	struct buffer list = { 0 };

	findings_list(map, state, LISTED_RUNS, &list);
	if (list.size) {
		add_element(out, "h2", title);
		add_element(out, "p", buffer_text(&list));
		buffer_add_byte(out, '\n');
	}
	buffer_free(&list);
}

static void add_failures(struct buffer *out, const struct surface *surface)
{
	struct map blocks;

	findings_damaged(surface, &blocks);
	add_list(out, "Bad blocks", &blocks, MAP_BAD);
	map_free(&blocks);
	for (enum failure_kind kind = 0; kind < FAILURE_UNKNOWN; kind++) {
		const struct failure_words *words = failure_words(kind);
		char *title = mem_printf("%s: %s", words->label, words->meaning);

		failures_select(&surface->failures, &surface->map, kind, &blocks);
		add_list(out, title, &blocks, MAP_BAD);
		map_free(&blocks);
		free(title);
	}
}

void html_report(const char *title, const struct html_fact *facts, size_t fact_count,
		 const struct surface *surface, struct buffer *out)
{
	const bool well = map_total(&surface->map, MAP_GOOD) == surface->map.blocks;
	struct map slow;

	buffer_add_text(out, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
			     "<meta name=\"viewport\" content=\"width=device-width\">\n");
	add_element(out, "title", title);
	buffer_printf(out, "\n<style>%s</style></head><body>\n", style);
	add_element(out, "h1", title);
	buffer_printf(out, "\n<p class=\"verdict%s\">Found: ", well ? "" : " ill");
	findings_summarise(surface, out);
	buffer_add_text(out, "</p>\n<table>\n");
	for (size_t i = 0; i < fact_count; i++)
		add_row(out, facts[i].label, facts[i].value);
	buffer_printf(out,
		      "<tr><th>Size</th><td>%s: %" PRIu64 " blocks of %" PRIu32 " bytes</td></tr>\n"
		      "</table>\n",
		      text_size(surface->map.blocks * surface->block_size).text,
		      surface->map.blocks, surface->block_size);
	add_map(out, surface);
	add_plot(out, surface);
	findings_slow(surface, &slow);
	add_failures(out, surface);
	add_list(out, "Weak blocks, which the drive recovered", &surface->recovered, MAP_GOOD);
	add_list(out, "Slow areas", &slow, MAP_GOOD);
	map_free(&slow);
	buffer_add_text(out, "</body></html>\n");
}
