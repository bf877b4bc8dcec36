#include "io/mesh/read.h"

#include "data/mesh.h"
#include "io/mesh/format.h"
#include "io/mesh/parse.h"
#include "io/table/reader.h"

/* A curve of one vertex is a segment of no length. */
static ot_status add_curve(ot_mesh_builder *builder, size_t first, size_t end)
{
    ot_status status = OT_OK;
    for (size_t i = 0; i < ot_size_max(end - first, 2) && status == OT_OK; i++)
        status = ot_builder_corner(builder, (int64_t)ot_size_min(first + i, end - 1));
    return status == OT_OK ? ot_builder_end_line(builder) : status;
}

static ot_status add_rows(ot_mesh_builder *builder, const ot_table_batch *batch, size_t dim,
                          bool curves)
{
    if (batch->rows > 0 && dim != 2 && dim != 3)
        return ot_source_fail_at(builder->source, 0, "geometry has 2 or 3 coordinates, not %zu",
                                 dim);
    builder->flat_vertices = dim == 2 ? batch->rows : 0;
    ot_status status = OT_OK;
    for (size_t row = 0; row < batch->rows && status == OT_OK; row++) {
        double xyz[3] = {0};
        memcpy(xyz, batch->values.items + row * dim, dim * sizeof *xyz);
        status = ot_builder_vertex(builder, xyz, NULL);
    }
    for (size_t i = 0, first = 0; curves && i <= batch->breaks.count && status == OT_OK; i++) {
        size_t end = i < batch->breaks.count ? batch->breaks.items[i] : batch->rows;
        if (end > first)
            status = add_curve(builder, first, end);
        first = end;
    }
    return status;
}

/* A point keeps its record's number when some are passed over, and a segment moves on as far. */
static bool number_by_records(ot_mesh *mesh, const ot_sizes *skipped)
{
    mesh->faces = ot_alloc(mesh->element_count, sizeof *mesh->faces);
    for (size_t element = 0, passed = 0; mesh->faces && element < mesh->element_count; element++) {
        size_t vertex = ot_mesh_corner_id(mesh, element, 0);
        while (passed < skipped->count && skipped->items[passed] <= vertex + passed)
            passed++;
        mesh->faces[element] = (uint32_t)(element + passed);
    }
    return mesh->faces != NULL;
}

static ot_status read_table(ot_mesh *out, ot_source *source, const ot_mesh_options *options,
                            int expected_dim)
{
    ot_table_request request = {.options = options->table,
                                .expected_dim = expected_dim,
                                .has_breaks = options->curves,
                                .keep_lines = options->curves};
    ot_mesh_builder builder = {.source = source, .groups.wanted = options->groups};
    ot_table_reader reader;
    ot_table_batch batch = {0};
    ot_status status = ot_table_reader_open(&reader, source, &request);
    if (status == OT_OK)
        status = ot_table_reader_next(&reader, &batch, OT_ALL_ROWS);
    if (status == OT_OK)
        status = add_rows(&builder, &batch, reader.layout.used, options->curves);
    ot_table_batch_free(&batch);
    status = ot_builder_finish(out, &builder, status, true);
    if (status == OT_OK && reader.missing.count > 0 && !number_by_records(out, &reader.missing))
        status = ot_source_fail_memory(source);
    ot_table_reader_close(&reader);
    return status;
}

static ot_status read_mesh(ot_mesh *out, ot_source *source, const ot_mesh_options *options,
                           int expected_dim)
{
    ot_status status = ot_mesh_parse_as(out, source, options);
    if (status == OT_OK && (options->table.dim ? options->table.dim : expected_dim) == 2 &&
        ot_mesh_may_be_plane(out))
        out->dim = 2;
    if (status == OT_OK && options->table.dim && options->table.dim != out->dim)
        return ot_source_fail_at(source, 0, "this geometry is %d-D, and `dim` says %d", out->dim,
                                 options->table.dim);
    return status;
}

ot_status ot_mesh_read_from(ot_mesh *out, ot_source *source, const ot_mesh_options *options,
                            int expected_dim)
{
    ot_status status = !options->table.raw && ot_is_mesh(source)
                           ? read_mesh(out, source, options, expected_dim)
                           : read_table(out, source, options, expected_dim);
    if (status == OT_OK && out->element_count == 0)
        status = ot_source_fail_at(source, 0, "there are no faces, segments or points");
    if (status != OT_OK)
        ot_mesh_free(out);
    return status;
}

ot_status ot_mesh_read(ot_mesh *out, const char *path, const ot_mesh_options *options,
                       ot_error *err)
{
    *out = (ot_mesh){0};
    ot_mesh_options chosen = options ? *options : (ot_mesh_options){0};
    ot_source source;
    ot_status status = ot_table_source_open(&source, path, &chosen.table, err);
    if (status == OT_OK)
        status = ot_mesh_read_from(out, &source, &chosen, 0);
    ot_source_close(&source);
    return status;
}
