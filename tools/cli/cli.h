/* What the tools share: options, help, timing, progress, output and exit status.
 *
 * A tool describes itself in a cli_tool and calls cli_main(). That parses the command line, opens
 * the output, calls the tool's `run`, and commits the output if all went well. */
#ifndef CLI_H
#define CLI_H

#include <orthant/io.h>

#include "base/comm.h"
#include "base/method.h"
#include "base/note.h"
#include "io/formats.h"
#include "stream/sink.h"
#include "stream/source.h"

#include "tools/cli/options.h"
#include "tools/cli/report.h"

typedef struct {
    const char *name;
    const char *usage;         /* lines that each start with the name */
    const char *summary;       /* a paragraph */
    const char *examples;      /* lines */
    const cli_option *options; /* its own, ending with {0} */
    unsigned shared;           /* which CLI_* groups of shared options it takes */
    unsigned writes;           /* 1 << kind for what it writes beside tables and grids */
    ot_method_list *methods;
    size_t most_files;
    /* On failure the message is in cli->error; OT_EOPTION is a usage error. */
    ot_status (*run)(cli_context *cli, void *arguments);

    /* For a tool that runs on several ranks. Only the first of them prints, and opens the output.
     */
    ot_comm *comm;
    const char *twin;  /* the plain tool, whose options it has */
    const char *lacks; /* but for these, named as for cli_given() */
} cli_tool;

enum { CLI_MOST_FILES = 4 };

struct cli_context {
    const cli_tool *tool;
    const char *files[CLI_MOST_FILES]; /* NULL past the last */
    size_t file_count;

    /* The shared options. */
    const char *output_path, *method;
    ot_run run;     /* with the progress bar */
    ot_notes notes; /* printed, unless quiet; refused if strict */
    bool stats, quiet, progress, strict;
    int base;
    int64_t first_id; /* see cli_rows_before() */
    ot_write_options write;
    ot_table_options table;
    ot_axes axes; /* which all tables of the run agree on */
    bool append, header;
    cli_grid_options grid;
    ot_world world; /* what the inputs say of their place; a grid that is written gets it */
    bool has_world;

    ot_sink output;
    ot_error error;
    cli_report report;
    cli_texts given;          /* the long names of the options on the command line */
    const cli_option *option; /* the one being set */
    bool stdin_taken;
};

/* `arguments` is the struct that the tool's own options are stored in. Returns the exit status. */
int cli_main(const cli_tool *tool, void *arguments, int argc, char **argv);

/* Keeps the next file that is opened from taking the place of a closed stdin, stdout or stderr.
 * Using one of those still fails. cli_main() does this first. */
void cli_hold_standard_streams(void);

/* Whether the tool lacks this option of its twin. */
bool cli_lacks(const cli_context *cli, const cli_option *option);

/* The format that -f or else -o asks for. Fails if it cannot hold this kind of data. */
ot_status cli_output_format(cli_context *cli, const ot_format **format, ot_data_kind kind);

/* Whether several ranks can write a file in this format together. */
ot_format_test cli_ranks_write;

/* For the help, by kind; and for -f list, one a line. */
void cli_print_formats(const cli_context *cli, FILE *to);
void cli_list_formats(const cli_context *cli, FILE *to);

/* Prints a message as one line, with the tool's flags in place of the library's `settings`. */
void cli_say(const cli_context *cli, const char *prefix, const char *message);

/* Has a fatal signal remove this file; NULL for none. The output's own is seen to already. */
void cli_remove_on_signal(const char *path);

#define cli_note(cli, ...) ot_note(&(cli)->notes, &(cli)->error, __VA_ARGS__)
#define cli_usage_error(cli, ...) ot_fail(&(cli)->error, OT_EOPTION, __VA_ARGS__)

/* Notes that `path` will be read, and fails if that uses standard input twice. Paths on the
 * command line are noted already; call this with NULL for a required file that was left out. */
ot_status cli_will_read(cli_context *cli, const char *path);

#endif
