/* One run's solve and its output: answers.c for a single solve, pairs.c for one for each source. */
#ifndef EIKONAL_JOB_H
#define EIKONAL_JOB_H

#include "tools/eikonal/eikonal_tool.h"

typedef struct {
    cli_context *cli;
    const eikonal_arguments *args;
    const eikonal_inputs *in;
    const ot_frame *frame;
    ot_eikonal_options options;
    ot_eikonal_report report;
    cli_table points;       /* of --at or --paths-from */
    ot_doubles path_starts; /* those of --path-from, then those of that table */
    size_t walled;          /* how many points so far lie in walls */
    ot_arrivals *arrivals;
    ot_grid grid; /* the labels, the extension, or each source's times */
} eikonal_job;

static inline ot_table eikonal_path_starts(const eikonal_job *job)
{
    size_t dim = (size_t)job->frame->dim;
    return (ot_table){job->path_starts.count / dim, dim, job->path_starts.items};
}

/* Where paths go. */
typedef struct {
    eikonal_job *job;
    ot_column columns[6];
    size_t ids; /* the columns before the coordinates */
    ot_table_writer table;
} path_writer;

/* Close its table even if this fails. */
ot_status eikonal_open_paths(path_writer *writer, eikonal_job *job, bool has_sources);

/* `path` has rows of a point and a time, after any other columns. */
ot_status eikonal_write_path(path_writer *writer, const ot_table *path, size_t source,
                             size_t point);

ot_status eikonal_answer_each(eikonal_job *job);

#endif
