/* Tables of points, keys and terms, and echoing their records. */
#include <orthant/terms.h>

#include "io/table/writer.h"
#include "target.h"

static void echo(const char *path, const char *format, ot_table_request request)
{
    static const ot_column result = {"result", OT_REAL};
    static const double zeros[1 << 16];
    request.keep_records = request.keep_lines = true;
    ot_error err = {""};
    ot_source source;
    ot_sink sink = {0};
    ot_table_reader reader = {0};
    ot_table_batch batch = {0};
    if (fuzz_accepted(ot_source_open(&source, path, &err), &err) &&
        fuzz_accepted(ot_table_reader_open(&reader, &source, &request), &err) &&
        fuzz_accepted(ot_table_reader_next(&reader, &batch, OT_ALL_ROWS), &err) &&
        batch.rows <= OT_COUNT(zeros) && ot_sink_open(&sink, "/dev/null", &err) == OT_OK) {
        ot_table_style style = {
            .format = format, .header = true, .threads = 1, &result, 1, &reader};
        fuzz_accepted(
            ot_table_write_to(&sink, style, zeros, batch.rows, &(ot_echo){.batch = &batch}), &err);
    }
    ot_sink_close(&sink);
    ot_table_batch_free(&batch);
    ot_table_reader_close(&reader);
    ot_source_close(&source);
}

static void read_terms(const char *path, ot_terms_options options)
{
    ot_terms terms;
    ot_error err = {""};
    if (fuzz_accepted(ot_terms_read(&terms, path, &options, &err), &err))
        EXPECT(ot_terms_width(&terms) > 0);
    ot_terms_free(&terms);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(data, size);
    echo(path, NULL, (ot_table_request){0});
    echo(path, "csv", (ot_table_request){.expected_dim = 2});
    echo(path, "npy", (ot_table_request){.options.columns = "y,1"});
    echo(path, "text", (ot_table_request){.kind = OT_ROWS_KEYS, .expected_dim = 1});
    ot_axes axes = {.order = OT_AXES_Y_FIRST};
    ot_table_options options = {
        .comments = (ot_comments)(size % 3), .skip_missing = true, .axes = &axes};
    echo(path, NULL,
         (ot_table_request){.options = options,
                            .kind = (ot_row_kind)(size % OT_ROWS_EDGES),
                            .has_breaks = size % 4 == 0});
    read_terms(path, (ot_terms_options){0});
    read_terms(path, (ot_terms_options){.dim = 1, .hats = true});
    return 0;
}
