/* Text tables of edges, laid out as any table is. What a row says of its direction is obeyed. */
#include <math.h>

#include "io/graph/format.h"
#include "io/table/layout/choice.h"
#include "io/table/layout/layout.h"
#include "io/table/records.h"

typedef struct {
    ot_graph_builder *builder;
    ot_table_layout layout;
    ot_records records;
    size_t at[OT_EDGE_ROLES]; /* each role's column, or OT_NO_COLUMN */
    size_t missing, first_missing_line;
    bool has_noted_attributes;
} edge_table;

static ot_text cell_of(const edge_table *table, ot_edge_role role)
{
    size_t column = table->at[role];
    return column == OT_NO_COLUMN ? ot_text_of("") : table->records.cells.items[column];
}

/* The 3 of {'weight': 3}, or of np.float64(3). Without one, NetworkX has an edge weigh 1. */
static ot_text weight_attribute(edge_table *table, ot_text dictionary)
{
    static const char key[] = "'weight':";
    for (ot_text rest = dictionary; !ot_text_is_empty(rest); rest.at++) {
        if (!ot_text_starts_with(rest, key))
            continue;
        rest = (ot_text){rest.at + strlen(key), rest.end - 1};
        ot_text value = ot_text_take_until(&rest, ',');
        if (ot_text_has(value, '('))
            ot_text_take_until(&value, '(');
        return ot_text_trimmed(ot_text_take_until(&value, ')'));
    }
    if (!ot_text_is(dictionary, "{}") && !table->has_noted_attributes) {
        table->has_noted_attributes = true;
        ot_source_note(table->records.source, table->records.line,
                       "edges with no attribute 'weight', as this one, weigh 1");
    }
    return ot_text_of("1");
}

/* Infinite for a way that is closed. Beside a reverse cost, a negative one says so too. */
static ot_status read_cost(double *cost, edge_table *table, ot_edge_role role)
{
    ot_records *records = &table->records;
    ot_text cell = cell_of(table, role);
    char separator = table->layout.dialect.separator, mark;
    bool is_number = ot_cell_to_real(cell, separator, cost, &mark);
    if (is_number && ot_weight_is_valid(*cost))
        return ot_records_adopt_mark(records, table->at[role], mark);
    if (is_number && *cost < 0 && table->at[OT_REVERSE_COST] != OT_NO_COLUMN) {
        *cost = INFINITY;
        return OT_OK;
    }
    return ot_graph_parse_weight(cost, records->source,
                                 ot_cell_is_dictionary(cell) ? weight_attribute(table, cell) : cell,
                                 separator);
}

static bool is_undirected(const edge_table *table)
{
    return (table->at[OT_EDGE_TYPE] != OT_NO_COLUMN &&
            ot_text_is_among(cell_of(table, OT_EDGE_TYPE), "undirected mutual")) ||
           (table->at[OT_DIRECTED_FLAG] != OT_NO_COLUMN &&
            ot_text_is_among(cell_of(table, OT_DIRECTED_FLAG), "false f no n 0 0.0"));
}

/* NA may be a vertex, as Namibia is. */
static bool lacks_a_value(const edge_table *table)
{
    ot_text weight = cell_of(table, OT_WEIGHT);
    return ot_text_is_empty(cell_of(table, OT_FROM)) || ot_text_is_empty(cell_of(table, OT_TO)) ||
           (table->at[OT_WEIGHT] != OT_NO_COLUMN &&
            (ot_cell_kind_of(weight, ',') == OT_CELL_MISSING || ot_text_is(weight, "nan")));
}

static ot_status check_ends(const edge_table *table)
{
    ot_source *source = table->records.source;
    for (ot_edge_role end = OT_FROM; end <= OT_TO; end++) {
        if (ot_text_is_empty(cell_of(table, end)))
            return ot_source_fail(source,
                                  "column %zu is empty; `skip_missing` passes over such rows",
                                  table->at[end] + 1);
        if (ot_text_has(cell_of(table, end), '\0'))
            return ot_source_fail(source, "column %zu holds binary data", table->at[end] + 1);
        const ot_names *known = table->builder->extras.known;
        const char *key =
            known ? ot_graph_cell_to_key(&table->builder->name, cell_of(table, end)) : "";
        if (!key)
            return ot_source_fail_memory(source);
        if (known && ot_names_find(known, key) == OT_NO_VERTEX)
            return ot_source_fail(source, "no point has the id '%.*s'",
                                  OT_QUOTE(cell_of(table, end)));
    }
    return OT_OK;
}

/* Keeps the last row, as the record of the edges that have none yet. */
static ot_status keep_record(edge_table *table)
{
    ot_edge_records *kept = table->builder->extras.records;
    if (!kept || kept->rows.count == table->builder->edges.count)
        return OT_OK;
    bool done = true;
    while (done && kept->rows.count < table->builder->edges.count)
        done = OT_PUSH(&kept->rows, (uint32_t)kept->batch->rows);
    return done && ot_edge_records_add(kept, table->records.text)
               ? OT_OK
               : ot_source_fail_memory(table->builder->source);
}

static ot_status add_row(edge_table *table)
{
    ot_graph_builder *builder = table->builder;
    ot_source *source = builder->source;
    if (table->records.request->options.skip_missing && lacks_a_value(table)) {
        table->first_missing_line =
            table->missing++ ? table->first_missing_line : table->records.line;
        return OT_OK;
    }
    ot_edge edge = {OT_NO_VERTEX, OT_NO_VERTEX, 1};
    if (check_ends(table) != OT_OK || (table->at[OT_WEIGHT] != OT_NO_COLUMN &&
                                       read_cost(&edge.weight, table, OT_WEIGHT) != OT_OK))
        return ot_source_failure(source);
    double back = is_undirected(table) ? edge.weight : INFINITY;
    if (table->at[OT_REVERSE_COST] != OT_NO_COLUMN &&
        read_cost(&back, table, OT_REVERSE_COST) != OT_OK)
        return ot_source_failure(source);

    if (!OT_PUSH(&builder->edges, edge))
        return ot_source_fail_memory(source);
    builder->has_closed_edges |= isinf(edge.weight) != 0;
    ot_edge *added = &builder->edges.items[builder->edges.count - 1];
    if (!ot_graph_set_end_by_cell(builder, &added->from, cell_of(table, OT_FROM)) ||
        !ot_graph_set_end_by_cell(builder, &added->to, cell_of(table, OT_TO)))
        return ot_source_fail_memory(source);
    edge = (ot_edge){added->to, added->from, back};
    return isinf(back) || OT_PUSH(&builder->edges, edge) ? OT_OK : ot_source_fail_memory(source);
}

static ot_status read_rows(edge_table *table)
{
    const ot_table_layout *layout = &table->layout;
    for (size_t role = 0; role < OT_EDGE_ROLES; role++)
        table->at[role] = ot_column_with_role(layout, role);
    const ot_graph_extras *extras = &table->builder->extras;
    bool may_be_plain = !extras->records && !extras->known && layout->used == layout->width &&
                        table->at[OT_FROM] == OT_FROM && table->at[OT_TO] == OT_TO;
    ot_edge_syntax syntax = {
        .weighted = layout->used > OT_WEIGHT, .id_count = OT_NO_VERTEX, .most_edges = SIZE_MAX};
    for (ot_line_kind kind;;) {
        syntax.dialect = layout->dialect;
        if (may_be_plain)
            ot_graph_take_plain_lines(table->builder, &syntax);
        if (!ot_records_next(&table->records, &kind))
            return ot_note_missing(table->builder->source, table->missing,
                                   table->first_missing_line);
        if (kind == OT_LINE_DATA && add_row(table) == OT_OK)
            keep_record(table);
    }
}

static ot_status parse(ot_graph_builder *builder, const ot_graph_options *options)
{
    ot_table_request request = {.options = {.columns = options->columns,
                                            .header = options->header,
                                            .comments = options->comments,
                                            .skip_missing = options->skip_missing},
                                .kind = OT_ROWS_EDGES};
    edge_table table = {.builder = builder};
    table.records =
        (ot_records){.source = builder->source, .request = &request, .layout = &table.layout};
    ot_status status = ot_table_layout_of_text(&table.layout, builder->source, &request);
    builder->symmetric = table.layout.is_undirected;
    if (table.layout.dialect.separator == ' ' || table.layout.dialect.separator == ',')
        table.layout.dialect.mark = '.';
    if (status == OT_OK && table.layout.width > 0)
        status = read_rows(&table);
    const ot_bytes *header = &table.layout.header;
    if (status == OT_OK && builder->extras.records &&
        !ot_edge_records_lay_out(builder->extras.records,
                                 header->count
                                     ? (ot_text){header->items, header->items + header->count}
                                     : ot_text_of(""),
                                 table.layout.dialect, table.layout.width))
        status = ot_source_fail_memory(builder->source);
    ot_free(table.records.cells.items);
    ot_table_layout_free(&table.layout);
    return status == OT_OK ? ot_graph_number_vertices(builder) : status;
}

const ot_graph_codec ot_text_graph = {.parse = parse, .has_columns = true};
