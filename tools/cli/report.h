/* What a tool says on stderr while it works and when it is done: progress and --stats. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "base/error.h"

#include "tools/cli/options.h"

typedef enum { CLI_READ, CLI_COMPUTE, CLI_WRITE, CLI_PHASES } cli_phase;

typedef struct {
    cli_phase phase;
    double started, phase_started, seconds[CLI_PHASES];
    ot_bytes lines;
    double bar_drawn_at; /* 0 while there is no bar */
} cli_report;

/* From now on, time counts towards this phase. A run starts in CLI_READ. */
void cli_enter(cli_context *cli, cli_phase phase);

/* Adds a line to what --stats prints. Every tool adds "method=NAME". */
OT_PRINTF(2, 3) void cli_stat(cli_context *cli, const char *format, ...);

/* Starts the clock, and gives cli->run the progress bar if one is wanted. */
void cli_report_start(cli_context *cli);
void cli_report_finish(cli_context *cli, bool succeeded);

#endif
