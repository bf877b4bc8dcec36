/* Edges in npy arrays. The table reader would round 64-bit ids to doubles. */
#include <math.h>

#include "io/graph/format.h"
#include "io/npy.h"
#include "io/table/layout/layout.h"
#include "text/number.h"

static bool decode_id(uint64_t *id, const char *bytes, ot_scalar type)
{
    double value;
    ot_scalars_decode(&value, bytes, 1, type);
    if (type.size == sizeof *id && type.kind != 'f') {
        *id = type.big_endian ? __builtin_bswap64(ot_load_eight(bytes)) : ot_load_eight(bytes);
        return *id <= INT64_MAX;
    }
    bool is_id = value >= 0 && ot_is_exact_integer(value);
    *id = is_id ? (uint64_t)value : 0;
    return is_id;
}

/* Takes one value. `*bytes` stays valid until the next. */
static ot_status take_value(const char **bytes, ot_source *source, ot_scalar type)
{
    *bytes = ot_source_take(source, type.size);
    return *bytes ? OT_OK
                  : ot_source_fail_at(source, 0, "the array stops short; the file is truncated");
}

static ot_status fail_id(ot_source *source, size_t row)
{
    return ot_source_fail_at(source, 0, "record %zu: a vertex must be a whole number, 0 or more",
                             row);
}

static ot_status take_cell(ot_graph_builder *builder, const ot_table_layout *layout, ot_scalar type,
                           size_t row, size_t column)
{
    ot_source *source = builder->source;
    const char *bytes;
    if (take_value(&bytes, source, type) != OT_OK)
        return ot_source_failure(source);
    if (column == 0 && !OT_PUSH(&builder->edges, (ot_edge){OT_NO_VERTEX, OT_NO_VERTEX, 1}))
        return ot_source_fail_memory(source);
    ot_edge *edge = &builder->edges.items[row];

    int role = layout->roles[column];
    if (role == OT_FROM || role == OT_TO) {
        uint64_t id;
        if (!decode_id(&id, bytes, type))
            return fail_id(source, row);
        uint32_t *end = role == OT_FROM ? &edge->from : &edge->to;
        if (!ot_graph_set_end_by_id(builder, end, id))
            return ot_source_fail_memory(source);
    } else if (role == OT_WEIGHT) {
        ot_scalars_decode(&edge->weight, bytes, 1, type);
        builder->has_closed_edges |= edge->weight == INFINITY;
        if (!ot_weight_is_valid(edge->weight) && edge->weight != INFINITY)
            return ot_source_fail_at(source, 0, "record %zu: the weight is %s", row,
                                     edge->weight < 0 ? "negative; weights must be 0 or more"
                                                      : "not a finite number");
    }
    return OT_OK;
}

static ot_status read_array(ot_graph_builder *builder, ot_table_layout *layout, const char *list)
{
    ot_source *source = builder->source;
    ot_npy_header header;
    ot_status status = ot_npy_read_header(&header, source);
    if (status != OT_OK)
        return status;
    if (header.rank != 2 || header.shape[1] < 2)
        return ot_source_fail_at(source, 0, "expected an array of shape (edges, 2) or (edges, 3)");
    size_t rows = header.shape[0], width = header.shape[1], first = builder->edges.count;
    if (layout->width && layout->width != width)
        return ot_source_fail_at(source, 0, "an array of %zu columns follows one of %zu", width,
                                 layout->width);
    ot_table_request request = {.options.columns = list, .kind = OT_ROWS_EDGES};
    if (!layout->width)
        status = ot_table_layout_of_binary(layout, source, &request, width);

    bool by_column = header.fortran_order;
    for (size_t i = 0; status == OT_OK && rows > 0 && i < (by_column ? width : rows); i++)
        for (size_t j = 0; status == OT_OK && j < (by_column ? rows : width); j++)
            status = take_cell(builder, layout, header.type, first + (by_column ? j : i),
                               by_column ? i : j);
    return status;
}

static ot_status parse(ot_graph_builder *builder, const ot_graph_options *options)
{
    ot_table_layout layout = {0};
    ot_status status = OT_OK;
    while (status == OT_OK && ot_source_need(builder->source, 1))
        status = read_array(builder, &layout, options->columns);
    ot_table_layout_free(&layout);
    return status == OT_OK ? ot_graph_number_vertices(builder) : status;
}

ot_status ot_graph_parse_npy_vertices(ot_ids *vertices, ot_source *source, const ot_graph *graph)
{
    ot_npy_header header;
    ot_status status = ot_npy_read_header(&header, source);
    if (status != OT_OK)
        return status;
    if (header.rank != 1 && (header.rank != 2 || header.shape[1] != 1))
        return ot_source_fail_at(source, 0, "expected an array with one vertex a row");
    for (size_t row = 0; row < header.shape[0]; row++) {
        const char *bytes;
        uint64_t id;
        if (take_value(&bytes, source, header.type) != OT_OK || !decode_id(&id, bytes, header.type))
            return fail_id(source, row);
        char name[OT_NUMBER_ROOM];
        *ot_format_unsigned(name, id) = '\0';
        if (ot_graph_add_vertex(vertices, source, graph, name) != OT_OK)
            break;
    }
    return source->status;
}

const ot_graph_codec ot_npy_graph = {.parse = parse, .has_columns = true};
