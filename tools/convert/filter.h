/* What the two converters share: their command line, their messages and their exit status. */
#ifndef CONVERT_FILTER_H
#define CONVERT_FILTER_H

#include <limits.h>

#include <orthant/io.h>

#include "io/convert/converter.h"

typedef struct {
    const char *input_path, *output_path;
    const char *format; /* of the output; NULL if neither -f nor its name says */
    int band, layer;    /* from 1; or 0 */
    bool float32;
    bool states_crs; /* also in CSV, which then starts with a comment */

    ot_source source;
    const ot_format *detected;
    ot_sink sink;
    ot_notes notes;
    ot_error error;
} filter_job;

typedef struct {
    const char *name, *help;
    ot_status (*run)(filter_job *job);
} filter;

int filter_main(const filter *program, int argc, char **argv);

/* Is the input a file by its own name, neither piped nor compressed? */
bool filter_has_file(filter_job *job);

/* A whole path to the input: its own, or that of a copy which lasts until the program ends. */
ot_status filter_whole_path(filter_job *job, char path[PATH_MAX]);

#define filter_fail(job, ...) ot_source_fail_at(&(job)->source, 0, __VA_ARGS__)

#endif
