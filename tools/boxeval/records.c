/* Printing, for each point, the record of the box that holds it. */
#include "tools/boxeval/job.h"

enum { BATCH_ROWS = 1 << 18 };

/* Puts a record of nan after the last, for the points in no box. */
static bool add_blank_record(ot_terms_reader *terms)
{
    ot_table_batch *rows = &terms->rows;
    const ot_table_layout *layout = &terms->table.layout;
    bool ok = true;
    for (size_t column = 0; ok && column < layout->width; column++)
        ok = terms->table.is_text
                 ? (column == 0 || OT_PUSH(&rows->text, layout->dialect.separator)) &&
                       ot_bytes_append(&rows->text, "nan", 3)
                 : OT_PUSH(&rows->whole_rows, NAN);
    return ok && (!terms->table.is_text || OT_PUSH(&rows->text_ends, rows->text.count));
}

static ot_status print_batch(boxeval_job *job, ot_table_writer *writer, double *boxes,
                             uint32_t *picks)
{
    cli_context *cli = job->cli;
    ot_table_batch *batch = &job->points.batch;
    ot_table points = cli_table_values(&job->points);
    bool has_whole_row = ot_table_batch_fill_in(batch, &job->points.reader);
    cli_enter(cli, CLI_COMPUTE);
    ot_status status = has_whole_row ? ot_boxeval_at_counting(job->function, boxes, &points,
                                                              &job->work, &cli->error)
                                     : OT_OK;
    if (status != OT_OK)
        return status;
    for (size_t i = 0; i < points.rows; i++)
        picks[i] = ot_table_batch_lacks(batch, i) || boxes[i] < 0 ? (uint32_t)job->terms.rows.rows
                                                                  : (uint32_t)boxes[i];
    job->answered += points.rows;
    cli_enter(cli, CLI_WRITE);
    status = ot_table_writer_rows(writer, boxes, points.rows, &(ot_echo){&job->terms.rows, picks});
    return status == OT_OK ? ot_sink_flush(&cli->output) : status;
}

ot_status boxeval_print_records(boxeval_job *job)
{
    cli_context *cli = job->cli;
    ot_table_style style = cli_table_style(cli, NULL, 0);
    style.echo = &job->terms.table;
    ot_table_writer writer;
    ot_status status = ot_table_writer_open(&writer, &cli->output, &style);
    double *boxes = ot_alloc(BATCH_ROWS, sizeof *boxes);
    uint32_t *picks = ot_alloc(BATCH_ROWS, sizeof *picks);
    if (status == OT_OK && (!boxes || !picks || !add_blank_record(&job->terms)))
        status = ot_fail_memory(&cli->error);
    job->points.reader.request.keep_missing = true;
    while (status == OT_OK) {
        cli_enter(cli, CLI_READ);
        status = ot_table_reader_next(&job->points.reader, &job->points.batch, BATCH_ROWS);
        if (status != OT_OK || job->points.batch.rows == 0)
            break;
        status = print_batch(job, &writer, boxes, picks);
    }
    ot_free(boxes);
    ot_free(picks);
    return ot_table_writer_close(&writer, status);
}
