/* Tables of pairs of vertices. Whether the first row is a header is told by the graph: it is one if
 * it names the two columns, or holds words where the vertices are numbers. */
#include <inttypes.h>
#include <stdio.h>

#include "io/detect.h"
#include "io/graph/format.h"
#include "io/graph/read.h"
#include "io/table/cell.h"
#include "io/table/layout/column_names.h"
#include "io/table/records.h"
#include "text/number.h"

typedef struct {
    ot_source *source;
    const ot_graph *graph;
    ot_dialect dialect;
    size_t columns[2];
    ot_cells cells;
    ot_bytes name;
    ot_sizes *missing; /* or NULL, if a pair must have both ends */
    size_t first_missing_line;
} pair_table;

static bool is_vertex(pair_table *table, size_t column)
{
    const char *name = ot_graph_cell_to_name(&table->name, table->cells.items[column]);
    if (!name)
        (void)ot_source_fail_memory(table->source);
    return name && ot_graph_parse_vertex(&(uint32_t){0}, table->graph, name, NULL) == OT_OK;
}

/* Settles the columns, and tells whether the first row is a header. */
static bool take_header(pair_table *table)
{
    const ot_text *cells = table->cells.items;
    bool has_index =
        table->cells.count > 2 && (ot_text_is_empty(cells[0]) || ot_text_is(cells[0], "id"));
    table->columns[0] = has_index, table->columns[1] = has_index + 1;
    if (!has_index && (is_vertex(table, 0) || is_vertex(table, 1)))
        return false;
    ot_name_pair pair;
    if (ot_find_pair(&pair, &table->cells, OT_NAME_FROM) ||
        ot_find_pair(&pair, &table->cells, OT_NAME_FIRST_END)) {
        memcpy(table->columns, pair.columns, sizeof table->columns);
        return true;
    }
    if (ot_text_is_real(cells[has_index]) || ot_text_is_real(cells[has_index + 1]))
        return has_index;
    if (table->graph->names || table->cells.count > table->columns[1] + 1)
        ot_source_note(table->source, table->source->line,
                       "this is taken for a header, and pairs to run from '%.*s' to '%.*s'; "
                       "name the columns from and to",
                       OT_QUOTE(cells[has_index]), OT_QUOTE(cells[has_index + 1]));
    return true;
}

static bool is_comment(pair_table *table, ot_text record)
{
    if (ot_line_kind_of(record) != OT_LINE_COMMENT || table->dialect.comments == OT_COMMENTS_NO)
        return false;
    ot_dialect plain = table->dialect;
    plain.comments = OT_COMMENTS_NO;
    if (plain.width == 0)
        plain.separator = ot_guess_separator(record);
    if (!ot_record_split(&table->cells, record, &plain))
        (void)ot_source_fail_memory(table->source);
    return table->dialect.comments == OT_COMMENTS_YES || table->cells.count < 2 ||
           !is_vertex(table, 0);
}

static bool lacks_end(pair_table *table, int end)
{
    ot_text cell = table->cells.items[table->columns[end]];
    return ot_cell_kind_of(cell, table->dialect.separator) == OT_CELL_MISSING &&
           !is_vertex(table, table->columns[end]);
}

static ot_status add_gap(ot_ids *pairs, pair_table *table)
{
    ot_source *source = table->source;
    if (!table->missing)
        return ot_source_fail(source, "a vertex is missing; `skip_missing` passes over such rows");
    if (table->missing->count == 0)
        table->first_missing_line = source->line;
    bool done = OT_PUSH(table->missing, pairs->count / 2);
    for (int end = 0; done && end < 2; end++)
        done = OT_PUSH(pairs, 0);
    return done ? OT_OK : ot_source_fail_memory(source);
}

static ot_status add_record(ot_ids *pairs, pair_table *table, ot_text record, ot_edge_records *kept)
{
    ot_source *source = table->source;
    bool is_first = table->dialect.width == 0;
    if (is_first)
        table->dialect.separator = ot_guess_separator(record);
    ot_dialect dialect = table->dialect;
    if (ot_line_kind_of(record) == OT_LINE_COMMENT)
        dialect.comments = OT_COMMENTS_NO;
    if (!ot_record_split(&table->cells, record, &dialect))
        return ot_source_fail_memory(source);
    size_t width = table->dialect.width;
    ot_cells_trim(&table->cells, ot_size_max(width, 2));
    if (table->cells.count < 2)
        return ot_source_fail(source, "expected 'from to', found one column");
    if (!is_first && table->cells.count != width)
        return ot_source_fail(source, "this row has %zu columns, and the first has %zu",
                              table->cells.count, width);
    table->dialect.width = table->cells.count;
    bool is_header = is_first && take_header(table);
    if (kept && is_first &&
        !ot_edge_records_lay_out(kept, is_header ? record : ot_text_of(""), table->dialect,
                                 table->cells.count))
        return ot_source_fail_memory(source);
    if (is_first && !is_header && table->cells.count > 2)
        ot_source_note(
            source, source->line,
            "pairs are taken from the first two columns; a header with from and to decides");
    if (is_header || source->status != OT_OK)
        return source->status;

    bool is_gap = lacks_end(table, 0) || lacks_end(table, 1);
    if (is_gap && add_gap(pairs, table) != OT_OK)
        return source->status;
    for (int end = 0; !is_gap && end < 2; end++) {
        const char *name =
            ot_graph_cell_to_name(&table->name, table->cells.items[table->columns[end]]);
        if (!name)
            return ot_source_fail_memory(source);
        if (ot_graph_add_vertex(pairs, source, table->graph, name) != OT_OK)
            return source->status;
    }
    return !kept || ot_edge_records_add(kept, record) ? OT_OK : ot_source_fail_memory(source);
}

static ot_status parse_text(ot_ids *pairs, ot_sizes *missing, ot_source *source,
                            const ot_graph *graph, const ot_table_options *options,
                            ot_edge_records *kept)
{
    pair_table table = {source, graph,
                        .dialect = {.separator = ' ', .comments = options->comments}};
    table.missing = options->skip_missing ? missing : NULL;
    ot_text record;
    for (ot_record_place place = {0};
         source->status == OT_OK && ot_peek_record(source, &place, &record, &table.dialect);
         place = (ot_record_place){0}) {
        ot_source_skip_lines(source, place.offset, place.lines);
        if (ot_line_kind_of(ot_text_trimmed(record)) != OT_LINE_BLANK &&
            !is_comment(&table, record))
            add_record(pairs, &table, record, kept);
    }
    ot_free(table.cells.items);
    ot_free(table.name.items);
    if (source->status == OT_OK && missing->count > 0)
        return ot_note_missing(source, missing->count, table.first_missing_line);
    return source->status;
}

static ot_status parse_array(ot_ids *pairs, ot_source *source, const ot_graph *graph)
{
    ot_table ids;
    ot_status status =
        ot_table_read_from(&ids, source, &(ot_table_request){.kind = OT_ROWS_NUMBERS});
    if (status == OT_OK && ids.columns != 2)
        status = ot_source_fail_at(source, 0, "expected rows 'from to', found %zu column%s",
                                   ids.columns, ot_plural(ids.columns));
    for (size_t i = 0; status == OT_OK && i < 2 * ids.rows; i++) {
        char name[OT_NUMBER_ROOM];
        if (!ot_is_exact_integer(ids.values[i]))
            status = ot_source_fail_at(
                source, 0, "row %zu has an id that is not a whole number below 2^53", i / 2 + 1);
        else if (snprintf(name, sizeof name, "%" PRId64, (int64_t)ids.values[i]) > 0)
            status = ot_graph_add_vertex(pairs, source, graph, name);
    }
    ot_table_free(&ids);
    return status;
}

ot_status ot_graph_read_pairs(ot_ids *pairs, ot_sizes *missing, ot_edge_records *kept,
                              const char *path, const ot_graph *graph,
                              const ot_table_options *options, ot_error *err)
{
    ot_source source;
    ot_status status = ot_source_open(&source, path, err);
    source.notes = options->notes;
    bool is_npy = status == OT_OK && ot_format_is(ot_detect(&source), "npy");
    if (is_npy && kept)
        status = ot_fail(err, OT_EOPTION, "`append` needs the pairs as text, and %s is an array",
                         source.name);
    if (status == OT_OK)
        status = is_npy ? parse_array(pairs, &source, graph)
                        : parse_text(pairs, missing, &source, graph, options, kept);
    if (status == OT_OK && pairs->count == 0)
        status = ot_source_note(&source, 0, "there are no pairs");
    ot_source_close(&source);
    return status;
}
