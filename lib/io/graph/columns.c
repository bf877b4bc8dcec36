/* Which columns of a table hold an edge's ends and its weight. */
#include "io/graph/format.h"
#include "io/table/column_names.h"

static const char from_words[] = "from source src origin tail query";
static const char to_words[] = "to target dst dest destination head point";
static const char weight_words[] =
    "weight cost distance dist length time duration value km miles w";

/* The column that is named by the first of these words to name any, followed by `ending`. */
static size_t find_column(const ot_cells *names, ot_text words, ot_text ending)
{
    while (!ot_text_is_empty(words)) {
        ot_text word = ot_text_take_word(&words);
        for (size_t column = 0; column < names->count; column++) {
            ot_text name = names->items[column];
            if (ot_text_length(name) != ot_text_length(word) + ot_text_length(ending))
                continue;
            const char *middle = name.at + ot_text_length(word);
            if (ot_text_equal((ot_text){name.at, middle}, word) &&
                ot_text_equal((ot_text){middle, name.end}, ending))
                return column;
        }
    }
    return OT_NO_COLUMN;
}

/* A pair such as `from to` or `source_id target_id`. */
static bool find_ends(size_t *at, const ot_cells *names)
{
    static const char *const endings[] = {"",      "id",      "_id",    " id",   "node",    "_node",
                                          " node", "_vertex", "nodeid", "_name", "_node_id"};
    for (size_t i = 0; i < OT_COUNT(endings); i++) {
        at[OT_FROM] = find_column(names, ot_text_of(from_words), ot_text_of(endings[i]));
        at[OT_TO] = find_column(names, ot_text_of(to_words), ot_text_of(endings[i]));
        if (at[OT_FROM] != OT_NO_COLUMN && at[OT_TO] != OT_NO_COLUMN)
            return true;
    }
    return false;
}

static size_t find_weight(const ot_cells *names)
{
    return find_column(names, ot_text_of(weight_words), ot_text_of(""));
}

bool ot_graph_is_header(const ot_cells *row, const char *list)
{
    for (size_t column = 0; column < row->count; column++)
        if (ot_cell_is_real(row->items[column], ';'))
            return false;
    for (ot_text rest = ot_text_of(list ? list : ""); !ot_text_is_empty(rest);)
        if (ot_find_column(row, ot_text_trimmed(ot_text_take_until(&rest, ','))) != OT_NO_COLUMN)
            return true;
    size_t ends[2], weight = find_weight(row);
    return find_ends(ends, row) || (weight != OT_NO_COLUMN && weight >= OT_WEIGHT);
}

static ot_status choose_listed(ot_edge_columns *columns, ot_source *source, const ot_cells *names,
                               const char *list)
{
    ot_text rest = ot_text_of(list);
    for (columns->used = 0; !ot_text_is_empty(rest) && columns->used < OT_COUNT(columns->at);) {
        size_t column;
        if (ot_take_column(&column, &rest, names, columns->width, source, source->line) != OT_OK)
            return ot_source_failure(source);
        for (size_t i = 0; i < columns->used; i++)
            if (columns->at[i] == column)
                return ot_source_fail_at(source, 0, "column %zu is asked for twice", column + 1);
        columns->at[columns->used++] = column;
    }
    if (columns->used < 2 || !ot_text_is_empty(rest))
        return ot_fail(source->err, OT_EOPTION, "`columns` takes FROM,TO or FROM,TO,WEIGHT");
    return OT_OK;
}

ot_status ot_graph_choose_columns(ot_edge_columns *columns, ot_source *source,
                                  const ot_cells *names, const char *list)
{
    if (list)
        return choose_listed(columns, source, names, list);
    size_t *at = columns->at, width = columns->width;
    bool named = find_ends(at, names);
    if (!named)
        at[OT_FROM] = 0, at[OT_TO] = 1;
    size_t left_over = 0 + 1 + 2 - at[OT_FROM] - at[OT_TO];
    at[OT_WEIGHT] = width == 3 && left_over == OT_WEIGHT ? OT_WEIGHT : find_weight(names);
    columns->used = width == 2 ? 2 : 3;
    if (width < 2)
        return ot_source_fail(source, "expected 'from to [weight]', found one column; if this is "
                                      "a title, start it with #");
    bool is_unclear = !named && (width > 3 || find_weight(names) < OT_WEIGHT);
    if (width > 2 && (at[OT_WEIGHT] == OT_NO_COLUMN || is_unclear))
        return ot_source_fail(source,
                              "there are %zu columns; say which hold the edges with "
                              "`columns` FROM,TO[,WEIGHT]",
                              width);
    return OT_OK;
}
