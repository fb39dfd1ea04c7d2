#include "ui/meter.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"
#include "ui/cli.h"
#include "ui/tty.h"

#define REDRAW_MS 100
#define LEAST_SAMPLE_US 500000

static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE };
static volatile sig_atomic_t stop_wanted;

static struct {
	struct sigaction before[ARRAY_SIZE(signals)];
	bool running;
	bool shown;
	bool told_to_wait;
	int64_t last_ms;
} meter;

void meter_describe(const struct progress_state *state, struct buffer *out)
{
	const double done = (double)state->done;
	const double elapsed = (double)state->elapsed_us;
	const bool measured = state->done > 0 && state->elapsed_us >= LEAST_SAMPLE_US;

	if (state->total)
		buffer_printf(out, "%u%%, ", (unsigned)MIN(done * 100 / (double)state->total, 100));
	if (measured && state->unit_bytes)
		buffer_printf(out, "%s/s, ",
			      text_size((uint64_t)(done * state->unit_bytes * 1e6 / elapsed)).text);
	if (measured && state->done < state->total)
		buffer_printf(
			out, "%s left",
			text_duration(
				(uint64_t)MIN(elapsed * ((double)state->total / done - 1), 1e15))
				.text);
	else
		buffer_printf(out, "%s so far", text_duration(state->elapsed_us).text);
}

bool meter_is_due(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC_COARSE, &now);

	const int64_t now_ms = (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;

	if (now_ms - meter.last_ms < REDRAW_MS)
		return false;
	meter.last_ms = now_ms;
	return true;
}

void meter_clear(void)
{
	if (meter.shown)
		fputs("\r\033[K", stderr);
	meter.shown = false;
}

static void draw(const struct progress_state *state)
{
	struct buffer line = { 0 };

	buffer_printf(&line, "%s: ", state->step ? state->step : "working");
	meter_describe(state, &line);

	char *text = text_printable(buffer_text(&line));

	fflush(stdout);
	fprintf(stderr, "\r%.*s\033[K", (int)text_fit(text, tty_columns(STDERR_FILENO) - 1), text);
	meter.shown = true;
	free(text);
	buffer_free(&line);
}

static bool report(void *context, const struct progress_state *state)
{
	(void)context;
	if (stop_wanted && state->must_finish && !meter.told_to_wait) {
		meter_clear();
		fputs("This step cannot be stopped safely, so it goes on to its end. Leave the "
		      "power on.\n",
		      stderr);
		meter.told_to_wait = true;
	}
	if (meter_is_due() && tty_is_capable(STDERR_FILENO))
		draw(state);
	return !stop_wanted;
}

static void on_signal(int number)
{
	if (number != SIGPIPE)
		stop_wanted = 1;
}

const struct progress *cli_progress(struct cli *cli)
{
	static const struct progress progress = { .report = report };
	const struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART };

	if (cli->screen)
		return &cli->screen->progress;
	for (size_t i = 0; !meter.running && i < ARRAY_SIZE(signals); i++) {
		sigaction(signals[i], &action, &meter.before[i]);
		/* nohup asked for this one to be ignored. */
		if (signals[i] == SIGHUP && meter.before[i].sa_handler == SIG_IGN)
			sigaction(signals[i], &meter.before[i], NULL);
	}
	meter.running = true;
	return &progress;
}

bool meter_stop_wanted(void)
{
	return stop_wanted;
}

void meter_end(void)
{
	meter_clear();
	for (size_t i = 0; meter.running && i < ARRAY_SIZE(signals); i++)
		sigaction(signals[i], &meter.before[i], NULL);
	meter.running = meter.told_to_wait = false;
	stop_wanted = 0;
}
