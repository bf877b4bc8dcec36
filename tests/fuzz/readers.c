/* A libFuzzer target for the readers. An input's first byte chooses one. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <orthant/io.h>
#include <orthant/spline.h>
#include <orthant/terms.h>

#include "data/frame.h"
#include "data/mesh.h"
#include "io/table_writer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char *store(const uint8_t *data, size_t size)
{
    static FILE *file;
    static char path[32];
    if (!file && (file = tmpfile()))
        snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    if (!file || ftruncate(fileno(file), 0) != 0 || pwrite(fileno(file), data, size, 0) < 0)
        abort();
    return path;
}

static void echo_table(const char *path, const char *format, int dim)
{
    static const ot_column result = {"result", OT_REAL};
    ot_table_request request = {.expected_dim = dim, .keep_records = true, .keep_lines = true};
    ot_source source;
    ot_sink sink = {0};
    ot_table_reader reader = {0};
    ot_batch batch = {0};
    if (ot_source_open(&source, path, NULL) == OT_OK &&
        ot_table_reader_open(&reader, &source, &request) == OT_OK &&
        ot_table_reader_next(&reader, &batch, OT_ALL_ROWS) == OT_OK &&
        ot_sink_open(&sink, "/dev/null", NULL) == OT_OK) {
        ot_table_style style = {format, .header = true, .threads = 1, &result, 1, &reader};
        ot_table_write_to(&sink, style, batch.values.items, batch.rows,
                          &(ot_echo){.batch = &batch});
    }
    ot_sink_close(&sink);
    ot_batch_free(&batch);
    ot_table_reader_close(&reader);
    ot_source_close(&source);
}

/* What a reader accepts must be valid. */
static void read_mesh(const char *path, bool curves)
{
    ot_mesh mesh;
    if (ot_mesh_read(&mesh, path, &(ot_mesh_options){.curves = curves}, NULL) == OT_OK &&
        ot_mesh_check(&mesh, NULL) != OT_OK)
        abort();
    ot_mesh_free(&mesh);
}

static void read_grid(const char *path)
{
    ot_grid grid;
    if (ot_grid_read(&grid, path, NULL) == OT_OK && ot_frame_check(&grid.frame, NULL) != OT_OK)
        abort();
    ot_grid_free(&grid);
}

static void read_graph(const char *path)
{
    ot_graph graph;
    ot_graph_read(&graph, path, NULL, NULL);
    ot_graph_free(&graph);
}

static void read_terms_and_spline(const char *path)
{
    ot_terms terms;
    ot_spline spline;
    ot_terms_read(&terms, path, NULL, NULL);
    ot_spline_read(&spline, path, NULL);
    ot_terms_free(&terms);
    ot_spline_free(&spline);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    const char *path = store(data + 1, size - 1);
    switch (data[0]) {
    case 't':
        echo_table(path, NULL, 0);
        echo_table(path, "csv", 2);
        echo_table(path, "npy", 1);
        break;
    case 'm':
        read_mesh(path, size % 2);
        break;
    case 'g':
        read_grid(path);
        break;
    case 'e':
        read_graph(path);
        break;
    case 'f':
        read_terms_and_spline(path);
        break;
    default:
        break;
    }
    return 0;
}
