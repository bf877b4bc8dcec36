#include "tools/cli/report.h"

#include <unistd.h>

#include "base/arithmetic.h"
#include "base/parallel.h"
#include "tools/cli/cli.h"

enum { BAR_WIDTH = 40 };
static const double PATIENCE_SECONDS = 1, REDRAW_SECONDS = 0.1;

static void draw_bar(void *context, double fraction)
{
    cli_context *cli = context;
    cli_report *report = &cli->report;
    double now = ot_seconds();
    if ((!cli->progress && now - report->started < PATIENCE_SECONDS) ||
        (now - report->bar_drawn_at < REDRAW_SECONDS && fraction < 1))
        return;
    fraction = ot_clamp(fraction, 0, 1);
    char bar[BAR_WIDTH + 1] = "";
    memset(bar, '#', (size_t)(fraction * BAR_WIDTH));
    fprintf(stderr, "\r%s: [%-*s] %3d%%", cli->tool->name, BAR_WIDTH, bar, (int)(100 * fraction));
    report->bar_drawn_at = now;
}

static void remove_bar(cli_report *report)
{
    if (report->bar_drawn_at != 0)
        fputs(isatty(STDERR_FILENO) ? "\r\033[K" : "\n", stderr);
    report->bar_drawn_at = 0;
}

static bool hear_note(void *context, const char *note)
{
    cli_context *cli = context;
    if (!cli->strict && !cli->quiet) {
        remove_bar(&cli->report);
        cli_say(cli, "note: ", note);
    }
    return !cli->strict;
}

void cli_enter(cli_context *cli, cli_phase phase)
{
    cli_report *report = &cli->report;
    double now = ot_seconds();
    report->seconds[report->phase] += now - report->phase_started;
    report->phase = phase;
    report->phase_started = now;
    if (phase == CLI_WRITE && report->bar_drawn_at != 0 && isatty(cli->output.descriptor))
        remove_bar(report);
}

void cli_stat(cli_context *cli, const char *format, ...)
{
    ot_error line;
    va_list arguments;
    va_start(arguments, format);
    ot_error_vset(&line, format, arguments);
    va_end(arguments);
    ot_bytes *lines = &cli->report.lines;
    if (cli->stats && OT_RESERVE(lines, sizeof line.message + 1))
        lines->count += (size_t)sprintf(lines->items + lines->count, "%s\n", line.message);
}

void cli_report_start(cli_context *cli)
{
    cli->report.started = cli->report.phase_started = ot_seconds();
    cli->notes = (ot_notes){hear_note, cli};
    if (!ot_comm_leads(cli->tool->comm))
        cli->stats = cli->progress = false, cli->quiet = true;
    if (!cli->quiet && (cli->progress || isatty(STDERR_FILENO))) {
        cli->run.progress = draw_bar;
        cli->run.progress_context = cli;
    }
}

void cli_report_finish(cli_context *cli, bool succeeded)
{
    cli_report *report = &cli->report;
    if (succeeded && cli->progress)
        ot_run_report(&cli->run, 1);
    remove_bar(report);
    cli_enter(cli, CLI_WRITE);
    if (succeeded && cli->stats)
        fprintf(
            stderr, "%sthreads=%d\nread_seconds=%.6f\ncompute_seconds=%.6f\nwrite_seconds=%.6f\n",
            report->lines.items ? report->lines.items : "", ot_run_threads(&cli->run),
            report->seconds[CLI_READ], report->seconds[CLI_COMPUTE], report->seconds[CLI_WRITE]);
    ot_free(report->lines.items);
}
