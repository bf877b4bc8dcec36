/* Text tables of edges. Since a vertex may be any word, a header is known only by what it says. */
#include "io/graph/format.h"

enum { TITLE_LIMIT = 8 };

typedef struct {
    ot_graph_builder *builder;
    ot_source *source;
    const ot_graph_options *options;
    ot_edge_syntax syntax;
    ot_edge_columns columns;
    ot_cells cells;
    size_t first_line; /* of the header, else of the first row */
} edge_table;

/* Above the data, % starts a comment too, as in the KONECT collection. */
static bool peek_leading_record(ot_source *source, ot_record_place *place, ot_text *record)
{
    while (ot_peek_record(source, place, record))
        if (ot_line_kind_of(*record) == OT_LINE_DATA && *record->at != '%')
            return true;
    return false;
}

/* Empty cells past the first `width` make no difference. */
static bool split(edge_table *table, ot_text record, char separator, size_t width)
{
    ot_cells *cells = &table->cells;
    if (!ot_cells_split(cells, record, separator)) {
        (void)ot_source_fail_memory(table->source);
        return false;
    }
    while (cells->count > width && ot_text_is_empty(cells->items[cells->count - 1]))
        cells->count--;
    return true;
}

/* A title is a line above a header that is not as wide as that is, so it cannot be an edge. */
static void skip_titles(edge_table *table)
{
    ot_record_place place = {0}, before[TITLE_LIMIT];
    ot_text record;
    for (size_t count = 0; count < TITLE_LIMIT; count++) {
        before[count] = place;
        if (!peek_leading_record(table->source, &place, &record))
            return;
        char separator = ot_guess_separator(record);
        if (!split(table, record, separator, 0))
            return;
        if (!ot_graph_is_header(&table->cells, table->options->columns))
            continue;
        size_t width = table->cells.count;
        for (size_t i = 0; i < count; i++)
            if (!peek_leading_record(table->source, &before[i], &record) ||
                !split(table, record, separator, 0) || table->cells.count == width)
                return;
        ot_source_skip_lines(table->source, before[count].offset, before[count].lines);
        return;
    }
}

static ot_status add_row(edge_table *table)
{
    ot_source *source = table->source;
    const ot_text *cells = table->cells.items;
    const size_t *at = table->columns.at, width = table->cells.count;
    if (width != table->columns.width)
        return ot_source_fail(source, "this row has %zu column%s, line %zu has %zu", width,
                              ot_plural(width), table->first_line, table->columns.width);
    for (int end = OT_FROM; end <= OT_TO; end++) {
        if (ot_text_is_empty(cells[at[end]]))
            return ot_source_fail(source, "column %zu is empty", at[end] + 1);
        if (ot_text_has(cells[at[end]], '\0'))
            return ot_source_fail(source, "column %zu holds binary data", at[end] + 1);
    }
    ot_edge edge = {OT_NO_VERTEX, OT_NO_VERTEX, 1};
    if (table->syntax.weighted && ot_graph_parse_weight(&edge.weight, source, cells[at[OT_WEIGHT]],
                                                        &table->syntax.dialect) != OT_OK)
        return ot_source_failure(source);

    ot_graph_builder *builder = table->builder;
    if (!OT_PUSH(&builder->edges, edge))
        return ot_source_fail_memory(source);
    ot_edge *added = &builder->edges.items[builder->edges.count - 1];
    bool done = ot_graph_set_end_by_cell(builder, &added->from, cells[at[OT_FROM]]) &&
                ot_graph_set_end_by_cell(builder, &added->to, cells[at[OT_TO]]);
    return done ? OT_OK : ot_source_fail_memory(source);
}

static bool has_word_for_weight(const edge_table *table)
{
    return table->syntax.weighted &&
           !ot_text_is_empty(table->cells.items[table->columns.at[OT_WEIGHT]]) &&
           !ot_cell_is_real(table->cells.items[table->columns.at[OT_WEIGHT]], ';');
}

static ot_status read_first_row(edge_table *table, ot_text record)
{
    const ot_graph_options *options = table->options;
    char separator = ot_guess_separator(record);
    if (!split(table, record, separator, 3))
        return ot_source_failure(table->source);
    table->first_line = table->source->line;
    table->columns.width = table->cells.count;
    bool is_header = options->header == OT_HEADER_GUESS
                         ? ot_graph_is_header(&table->cells, options->columns)
                         : options->header == OT_HEADER_YES;
    ot_status status =
        ot_graph_choose_columns(&table->columns, table->source,
                                is_header ? &table->cells : &(ot_cells){0}, options->columns);
    if (status != OT_OK)
        return status;

    bool may_have_commas = separator == ';' || separator == '\t';
    table->syntax = (ot_edge_syntax){.dialect = {separator, may_have_commas ? '\0' : '.'},
                                     .weighted = table->columns.used > OT_WEIGHT,
                                     .id_count = OT_NO_VERTEX,
                                     .most_edges = SIZE_MAX};
    if (!is_header && has_word_for_weight(table))
        return ot_source_fail(table->source,
                              "the weight '%.*s' is not a number; if this is a header, say "
                              "`header=yes`",
                              OT_QUOTE(table->cells.items[table->columns.at[OT_WEIGHT]]));
    return is_header ? OT_OK : add_row(table);
}

static ot_status read_other_rows(edge_table *table)
{
    const ot_edge_columns *columns = &table->columns;
    bool may_be_plain = columns->used == columns->width && columns->at[OT_FROM] == OT_FROM &&
                        columns->at[OT_TO] == OT_TO;
    for (ot_text record;;) {
        if (may_be_plain && !table->builder->names)
            ot_graph_take_plain_lines(table->builder, &table->syntax);
        ot_record_place next = {0};
        if (!ot_peek_record(table->source, &next, &record))
            return table->source->status;
        ot_source_skip_lines(table->source, next.offset, next.lines);
        if (ot_line_kind_of(record) == OT_LINE_DATA &&
            split(table, record, table->syntax.dialect.separator, columns->width))
            add_row(table);
    }
}

static ot_status parse(ot_graph_builder *builder, const ot_graph_options *options)
{
    edge_table table = {.builder = builder, .source = builder->source, .options = options};
    if (options->header != OT_HEADER_NO)
        skip_titles(&table);
    ot_record_place place = {0};
    ot_text record;
    ot_status status = OT_OK;
    if (peek_leading_record(table.source, &place, &record)) {
        ot_source_skip_lines(table.source, place.offset, place.lines);
        status = read_first_row(&table, record);
        if (status == OT_OK)
            status = read_other_rows(&table);
    }
    ot_free(table.cells.items);
    return status == OT_OK ? ot_graph_number_vertices(builder) : status;
}

const ot_graph_codec ot_text_graph = {.parse = parse, .has_columns = true};
