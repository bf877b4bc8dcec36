/* The roles of the columns in a table of edges. */
#include "io/table/layout/columns.h"

static bool is_free(const ot_choice *choice, size_t column)
{
    return choice->layout->roles[column] < 0 && !ot_choice_is_index(choice, column);
}

static bool is_konect(const ot_choice *choice)
{
    return choice->sample && choice->sample->is_konect;
}

static bool take_named_ends(ot_choice *choice)
{
    ot_name_pair pair;
    const ot_cells *names = &choice->layout->names;
    if (!ot_find_pair(&pair, names, OT_NAME_FROM) && !ot_find_pair(&pair, names, OT_NAME_FIRST_END))
        return false;
    ot_choice_take(choice, pair.columns[0]);
    ot_choice_take(choice, pair.columns[1]);
    return true;
}

static bool may_weigh(const ot_choice *choice, size_t column)
{
    static const ot_meaning never[] = {OT_NAME_ID,        OT_NAME_LABEL,    OT_NAME_KEY,
                                       OT_NAME_TYPE,      OT_NAME_DIRECTED, OT_NAME_REVERSE_COST,
                                       OT_NAME_TIME_STAMP};
    for (size_t i = 0; i < OT_COUNT(never); i++)
        if (ot_choice_means(choice, column, never[i]))
            return false;
    return is_free(choice, column);
}

static size_t count_where(const ot_choice *choice, bool (*test)(const ot_choice *, size_t))
{
    size_t count = 0;
    for (size_t column = 0; column < choice->layout->width; column++)
        count += test(choice, column);
    return count;
}

static bool is_named_weight(const ot_choice *choice, size_t column)
{
    return is_free(choice, column) && ot_choice_means(choice, column, OT_NAME_WEIGHT);
}

static ot_status fail_unclear(ot_choice *choice)
{
    return ot_source_fail_at(choice->source, choice->layout->first_line,
                             "there are %zu columns; say which hold the edges with `columns` "
                             "FROM,TO[,WEIGHT]",
                             choice->layout->width);
}

static bool holds_attributes(ot_choice *choice, size_t column)
{
    ot_text cell;
    return ot_sample_cell(choice->sample, 0, column, true, &cell) && ot_cell_is_dictionary(cell);
}

/* The one with the most usual name, or else the only other column that could be it. */
static ot_status take_weight(ot_choice *choice)
{
    ot_table_layout *layout = choice->layout;
    size_t weight = ot_find_meaning(&layout->names, OT_NAME_WEIGHT, NULL);
    bool is_named = weight != OT_NO_COLUMN && is_free(choice, weight);
    bool is_sure = is_named ? count_where(choice, is_named_weight) == 1 ||
                                  ot_text_is_among(ot_choice_name(choice, weight), "weight cost")
                            : count_where(choice, is_free) == 1;
    size_t candidates = is_named, words = OT_NO_COLUMN;
    for (size_t column = 0; !is_named && column < layout->width && candidates < 2; column++) {
        if (!may_weigh(choice, column))
            continue;
        ot_cell_kind kind = layout->names.count ? ot_choice_holds(choice, column) : OT_CELL_NUMBER;
        if (kind == OT_CELL_NUMBER || kind == OT_CELL_GARBLED || holds_attributes(choice, column))
            weight = column, candidates++;
        else
            words = column;
    }
    if (candidates > 1 && !is_konect(choice))
        return fail_unclear(choice);
    if (is_konect(choice) && candidates > 0)
        weight = OT_WEIGHT, is_sure = true; /* a time stamp may follow */
    if (candidates > 0)
        ot_choice_take(choice, weight);
    if (candidates > 0 && !is_sure)
        ot_choice_doubt(choice, "'%.*s' is taken as the weight; `columns` decides",
                        OT_QUOTE(ot_choice_name(choice, weight)));
    if (candidates == 0 && words != OT_NO_COLUMN)
        ot_choice_doubt(choice,
                        "every edge weighs 1, since '%.*s' holds no numbers; `columns` decides",
                        OT_QUOTE(ot_choice_name(choice, words)));
    return OT_OK;
}

/* Seconds since 1970, between 1995 and 2033. */
static bool holds_time_stamps(ot_choice *choice, size_t column)
{
    enum { LEAST_ROWS = 3 };
    size_t rows = 0, seconds;
    for (ot_text cell; ot_sample_cell(choice->sample, rows, column, true, &cell); rows++)
        if (!ot_text_to_size(cell, &seconds) || seconds < 800000000 || seconds > 2000000000)
            return false;
    return rows >= LEAST_ROWS;
}

static ot_status choose_unlisted(ot_choice *choice)
{
    ot_table_layout *layout = choice->layout;
    bool are_named = take_named_ends(choice);
    layout->evidence = are_named ? OT_BY_NAME : OT_BY_POSITION;
    for (size_t column = 0; column < layout->width && layout->used < OT_WEIGHT; column++)
        if (is_free(choice, column))
            ot_choice_take(choice, column);
    if (layout->used < OT_WEIGHT)
        return ot_source_fail_at(choice->source, layout->first_line,
                                 "expected 'from to [weight]', found one column; if this is a "
                                 "title, start it with #");
    size_t from = ot_column_with_role(layout, OT_FROM), to = ot_column_with_role(layout, OT_TO);
    if (!are_named && !is_konect(choice) &&
        (count_where(choice, is_free) > 1 || ot_choice_means(choice, from, OT_NAME_WEIGHT) ||
         ot_choice_means(choice, to, OT_NAME_WEIGHT)) &&
        layout->width > 2)
        return fail_unclear(choice);
    if (take_weight(choice) != OT_OK)
        return choice->source->status;

    size_t weight = ot_column_with_role(layout, OT_WEIGHT);
    if (!are_named && layout->names.count > 2 && count_where(choice, is_free) + layout->used > 2 &&
        !ot_choice_means(choice, weight, OT_NAME_WEIGHT) &&
        ot_choice_means(choice, from, OT_NAME_ID))
        ot_choice_doubt(choice, "edges are taken to run between %s; `columns` decides",
                        ot_names_of_values(layout, OT_FROM, OT_WEIGHT).text);
    if (weight != OT_NO_COLUMN && choice->sample && holds_time_stamps(choice, weight))
        ot_choice_doubt(choice,
                        "%s is taken as the weight, but looks like a time stamp; `columns` decides",
                        ot_names_of_values(layout, OT_WEIGHT, OT_WEIGHT + 1).text);
    return OT_OK;
}

static void give_role(ot_choice *choice, ot_meaning meaning, ot_edge_role role)
{
    size_t column = ot_find_meaning(&choice->layout->names, meaning, "");
    if (column != OT_NO_COLUMN && is_free(choice, column))
        choice->layout->roles[column] = (int)role;
}

ot_status ot_choose_edge_columns(ot_choice *choice)
{
    ot_table_layout *layout = choice->layout;
    bool is_listed = choice->request->options.columns;
    size_t count = ot_table_request_dim(choice->request);
    if (is_listed && count != 2 && count != 3)
        return ot_fail(choice->source->err, OT_EOPTION,
                       "`columns` takes FROM,TO or FROM,TO,WEIGHT");
    ot_status status = is_listed ? ot_choice_take_listed(choice) : choose_unlisted(choice);
    if (status != OT_OK)
        return status;
    if (!is_listed && layout->used > OT_WEIGHT)
        give_role(choice, OT_NAME_REVERSE_COST, OT_REVERSE_COST);
    give_role(choice, OT_NAME_DIRECTED, OT_DIRECTED_FLAG);
    give_role(choice, OT_NAME_TYPE, OT_EDGE_TYPE);
    layout->is_undirected = choice->sample && choice->sample->says_undirected;
    if (choice->sample && choice->sample->says_bipartite)
        ot_choice_doubt(choice, "this network is bipartite and numbers each side from 1, but equal "
                                "ids are taken for one vertex");
    return OT_OK;
}
