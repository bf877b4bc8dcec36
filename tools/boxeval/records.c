/* Printing, for each point, the record of the box that holds it. */
#include "io/table/join.h"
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

typedef struct {
    ot_table_writer writer;
    double *boxes;
    uint32_t *picks;
    ot_table_join join; /* with --append, of the points and the boxes */
    cli_table joined;
} printer;

static ot_status print_joined(boxeval_job *job, printer *out, size_t count)
{
    ot_table_batch *rows = &out->joined.batch;
    rows->rows = rows->text.count = rows->text_ends.count = 0;
    for (size_t i = 0; i < count; i++)
        if (!ot_table_join_add(&out->join, rows, &job->points.batch, i, &job->terms.rows,
                               out->picks[i]))
            return ot_fail_memory(&job->cli->error);
    return ot_table_writer_rows(&out->writer, out->boxes, count, &(ot_echo){.batch = rows});
}

static ot_status print_batch(boxeval_job *job, printer *out)
{
    double *boxes = out->boxes;
    uint32_t *picks = out->picks;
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
    status = cli->append ? print_joined(job, out, points.rows)
                         : ot_table_writer_rows(&out->writer, boxes, points.rows,
                                                &(ot_echo){&job->terms.rows, picks});
    return status == OT_OK ? ot_sink_flush(&cli->output) : status;
}

ot_status boxeval_print_records(boxeval_job *job)
{
    cli_context *cli = job->cli;
    ot_table_style style = cli_table_style(cli, NULL, 0);
    printer out = {.boxes = ot_alloc(BATCH_ROWS, sizeof *out.boxes),
                   .picks = ot_alloc(BATCH_ROWS, sizeof *out.picks),
                   .join = {&job->points.reader, &job->terms.table, &out.joined.reader}};
    bool is_ready = out.boxes && out.picks && add_blank_record(&job->terms) &&
                    (!cli->append || ot_table_join_open(&out.join));
    style.echo = cli->append && is_ready ? &out.joined.reader : &job->terms.table;
    ot_status status = ot_table_writer_open(&out.writer, &cli->output, &style);
    if (status == OT_OK && !is_ready)
        status = ot_fail_memory(&cli->error);
    job->points.reader.request.keep_missing = true;
    while (status == OT_OK) {
        cli_enter(cli, CLI_READ);
        status = ot_table_reader_next(&job->points.reader, &job->points.batch, BATCH_ROWS);
        if (status != OT_OK || job->points.batch.rows == 0)
            break;
        status = print_batch(job, &out);
    }
    status = ot_table_writer_close(&out.writer, status);
    ot_free(out.boxes);
    ot_free(out.picks);
    ot_split_record_free(&out.join.scratch);
    cli_table_close(&out.joined);
    return status;
}
