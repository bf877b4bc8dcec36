/* Option tables, which the parser and the help both walk. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <stdio.h>

#include "base/memory.h"

typedef struct cli_context cli_context;

/* Stores an option's value. On failure the message need only say what was expected. */
typedef ot_status cli_setter(cli_context *cli, void *field, const char *text);

/* The groups of shared options. Every tool has CLI_COMMON. */
enum {
    CLI_COMMON = 1 << 0,
    CLI_TABLES = 1 << 1, /* those for reading and writing any table */
    CLI_APPEND = 1 << 2,
    CLI_BASE = 1 << 3,
    CLI_DOMAIN = 1 << 4, /* --domain without the other grid options */
    CLI_GRIDS = 1 << 5,
    CLI_POINTS = 1 << 6 /* --columns, --dim, --raw */
};

typedef struct {
    const char *name;  /* "-o, --output" or "--stats" */
    const char *value; /* what the help calls it; NULL if it takes none */
    const char *help;
    cli_setter *set;
    size_t offset; /* of its field in the tool's arguments, or for a shared one in the context */
    /* The bounds of an integer. `least` is also what a constant, or a first choice, stands for. */
    int least, most;
} cli_option;

typedef struct {
    unsigned groups;
    cli_option option;
} cli_shared_option;

enum { CLI_MOST_AXES = 20 };

typedef struct {
    int count; /* 0 if the option was not given */
    double at[CLI_MOST_AXES];
} cli_numbers;

typedef struct {
    cli_numbers lo, hi;
} cli_domain;

typedef struct {
    double value;
    bool in_cells; /* as in "3h" */
} cli_length;

typedef OT_ARRAY(const char *) cli_texts;

/* A list of one number serves all axes. */
static inline double cli_number_for_axis(const cli_numbers *numbers, int axis)
{
    return numbers->at[numbers->count == 1 ? 0 : axis];
}

typedef struct {
    size_t count;
    double at[1000];
} cli_levels;

typedef struct {
    cli_numbers size, spacing, origin;
    cli_domain domain;
    const char *like, *raw;
    int band;
    cli_levels iso;
} cli_grid_options;

/* Setters, by the type of their field. */
cli_setter cli_set_flag;        /* bool */
cli_setter cli_set_text;        /* const char * */
cli_setter cli_set_input;       /* const char *: a file to read, which a second must not replace */
cli_setter cli_add_text;        /* cli_texts */
cli_setter cli_add_input;       /* cli_texts: files to read */
cli_setter cli_set_id;          /* int64_t, from 0 */
cli_setter cli_set_real;        /* double, finite */
cli_setter cli_set_nonnegative; /* double, finite */
cli_setter cli_set_positive;    /* double, finite */
cli_setter cli_set_length;      /* cli_length, of either sign */
cli_setter cli_set_count;       /* int, from 1 */
cli_setter cli_set_integer;     /* int, within the option's bounds */
cli_setter cli_set_choice;      /* an enum; the option's value reads "this|that|other" */
cli_setter cli_set_second;      /* bool: whether it is the second of "this|that" */
cli_setter cli_set_constant;    /* an enum; the option takes no value */
cli_setter cli_set_numbers;     /* cli_numbers, between commas */
cli_setter cli_set_lengths;     /* cli_numbers, positive */
cli_setter cli_set_sizes;       /* cli_numbers, whole and positive */
cli_setter cli_set_domain;      /* cli_domain */

/* For setters of one's own. `choices` reads "this|that|other". */
ot_status cli_parse_choice(cli_context *cli, int *index, const char *text, const char *choices);

extern const cli_shared_option cli_shared_options[]; /* ends with {0} */

typedef enum { CLI_RUN, CLI_HELP, CLI_VERSION } cli_request;
ot_status cli_parse(cli_context *cli, cli_request *request, void *arguments, int argc, char **argv);

/* The tool's option with this "--name"; NULL if it has none. */
const cli_option *cli_find_option(const cli_context *cli, const char *name);

void cli_print_help(const cli_context *cli, FILE *to);

/* `name` is "--name"; `names`, here and below, is long names without dashes, between spaces. */
bool cli_is_among(const char *name, const char *names);

/* The first of these options that was given, as "--name"; NULL if none was. */
const char *cli_given(const cli_context *cli, const char *names);

/* Fails if any of these options was given: "--name does not go with `what`". */
ot_status cli_refuse(cli_context *cli, const char *names, const char *what);

/* Fails if an option from each list of some pair was given. */
ot_status cli_refuse_pairs(cli_context *cli, const char *const pairs[][2], size_t count);

/* Fails unless the option's list has a number for each axis, or just one, or none. */
ot_status cli_expect_axes(cli_context *cli, const char *option, const cli_numbers *list, int dim);

/* For cli_given() and cli_refuse(). */
#define CLI_GRID_OUTPUT_NAMES "type slice component draw mark y-down iso legend"
#define CLI_GRID_OPTION_NAMES "size domain spacing origin like " CLI_GRID_OUTPUT_NAMES

#endif
