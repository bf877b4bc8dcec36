/* From what a table calls its vertices to their numbers. Whether those are integers or names is
 * known only at the end, since a single name makes names of them all. */
#include <math.h>

#include "base/sort/sort.h"
#include "io/graph/format.h"
#include "text/number.h"

/* An array indexed by id may be this long. */
enum { IDS_PER_EDGE = 3, IDS_ANYWAY = 1 << 20 };

static bool is_plain_id(int64_t *id, ot_text text)
{
    return ot_text_to_integer(text, id) && ot_is_digit(*text.at) &&
           (*text.at != '0' || ot_text_length(text) == 1);
}

/* An exponent needs its sign, as printf writes it, so that a name like 2e5 stays one. */
bool ot_graph_parse_id(int64_t *id, ot_text text)
{
    if (is_plain_id(id, text))
        return true;
    double value;
    if (!(ot_text_has(text, '.') || ot_text_has(text, '+')) || !ot_is_digit(*text.at) ||
        !ot_text_to_real(text, '.', &value) || (*text.at == '0' && ot_is_digit(text.at[1])) ||
        !ot_is_exact_integer(value))
        return false;
    *id = (int64_t)value;
    return true;
}

const char *ot_graph_cell_to_name(ot_bytes *name, ot_text cell)
{
    if (!OT_RESERVE(name, ot_text_length(cell) + 1))
        return NULL;
    char *to = name->items;
    for (const char *c = cell.at; c < cell.end; c++) {
        *to++ = *c;
        c += *c == '"' && c + 1 < cell.end && c[1] == '"';
    }
    *to = '\0';
    return name->items;
}

const char *ot_graph_cell_to_key(ot_bytes *key, ot_text cell)
{
    int64_t id;
    if (!ot_graph_parse_id(&id, cell))
        return ot_graph_cell_to_name(key, cell);
    if (!OT_RESERVE(key, OT_NUMBER_ROOM))
        return NULL;
    *ot_format_integer(key->items, id) = '\0';
    return key->items;
}

const char *ot_graph_vertex_key(char *digits, const ot_graph *graph, uint32_t vertex)
{
    int64_t id = ot_graph_id(graph, vertex);
    const char *name = ot_graph_name(graph, vertex);
    if (name && !ot_graph_parse_id(&id, ot_text_of(name)))
        return name;
    *ot_format_integer(digits, id) = '\0';
    return digits;
}

static bool name_end(ot_names *names, uint32_t *end, uint64_t id)
{
    char name[OT_NUMBER_ROOM];
    *ot_format_unsigned(name, id) = '\0';
    *end = ot_names_add(names, name);
    return *end != OT_NO_VERTEX;
}

/* Ends that are not yet set hold OT_NO_VERTEX. */
static bool switch_to_names(ot_graph_builder *builder)
{
    if (builder->names)
        return true;
    bool done = (builder->names = ot_names_create()) != NULL;
    for (size_t i = 0; done && i < builder->edges.count; i++) {
        ot_edge *edge = &builder->edges.items[i];
        done = (edge->from == OT_NO_VERTEX || name_end(builder->names, &edge->from, edge->from)) &&
               (edge->to == OT_NO_VERTEX || name_end(builder->names, &edge->to, edge->to));
    }
    return done;
}

bool ot_graph_set_end_by_id(ot_graph_builder *builder, uint32_t *end, uint64_t id)
{
    if (builder->names || id >= OT_NO_VERTEX)
        return switch_to_names(builder) && name_end(builder->names, end, id);
    *end = (uint32_t)id;
    return true;
}

bool ot_graph_set_end_by_cell(ot_graph_builder *builder, uint32_t *end, ot_text cell)
{
    int64_t id;
    if (!builder->names && is_plain_id(&id, cell))
        return ot_graph_set_end_by_id(builder, end, (uint64_t)id);
    const char *name = ot_graph_cell_to_name(&builder->name, cell);
    if (!name || !switch_to_names(builder))
        return false;
    *end = ot_names_add(builder->names, name);
    return *end != OT_NO_VERTEX;
}

/* For edges that hold ids below `end`. */
static bool number_small_ids(ot_graph_builder *builder, size_t end)
{
    uint32_t *numbers = ot_alloc_zeroed(end, sizeof *numbers), count = 0;
    if (!numbers)
        return false;
    for (size_t i = 0; i < builder->edges.count; i++)
        numbers[builder->edges.items[i].from] = numbers[builder->edges.items[i].to] = 1;
    for (size_t id = 0; id < end; id++)
        builder->vertex_count += numbers[id];

    bool has_gaps = builder->vertex_count < end;
    builder->ids = has_gaps ? ot_alloc(builder->vertex_count, sizeof *builder->ids) : NULL;
    if (builder->ids) {
        for (uint32_t id = 0; id < end; id++)
            if (numbers[id])
                builder->ids[numbers[id] = count++] = id;
        ot_edges_renumber(&builder->edges, numbers);
    }
    ot_free(numbers);
    return !has_gaps || builder->ids;
}

/* `ids` holds the id that each name spells, and `ranks` room for as many numbers. */
static bool number_large_ids(ot_graph_builder *builder, int64_t *ids, uint32_t *ranks, size_t count)
{
    uint32_t *order = ot_alloc(count, sizeof *order);
    for (uint32_t i = 0; order && i < count; i++)
        order[i] = i;
    bool done = order && ot_sort((uint64_t *)ids, order, count, 1);
    if (done) {
        size_t distinct = 0; /* 1 and 1.0 are the same vertex */
        for (size_t i = 0; i < count; i++) {
            if (i == 0 || ids[i] != ids[distinct - 1])
                ids[distinct++] = ids[i];
            ranks[order[i]] = (uint32_t)distinct - 1;
        }
        builder->vertex_count = distinct;
        ot_edges_renumber(&builder->edges, ranks);
    }
    ot_free(order);
    return done;
}

static bool number_names(ot_graph_builder *builder)
{
    size_t count = builder->vertex_count = ot_names_count(builder->names);
    int64_t *ids = ot_alloc(count, sizeof *ids);
    if (!ids)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        if (!ot_graph_parse_id(&ids[i], ot_text_of(ot_names_at(builder->names, i)))) {
            ot_free(ids);
            return true;
        }
    }
    ot_names_free(builder->names);
    builder->names = NULL;
    builder->ids = ids;
    uint32_t *ranks = ot_alloc(count, sizeof *ranks);
    bool done = ranks && number_large_ids(builder, ids, ranks, count);
    ot_free(ranks);
    return done;
}

ot_status ot_graph_number_vertices(ot_graph_builder *builder)
{
    const ot_edges *edges = &builder->edges;
    if (edges->count == 0 && builder->extras.may_be_empty)
        return ot_source_note(builder->source, 0, "there are no edges");
    if (edges->count == 0)
        return ot_source_fail_at(builder->source, 0, "there are no edges");
    size_t largest = 0;
    for (size_t i = 0; i < edges->count; i++)
        largest = ot_size_max(largest, ot_size_max(edges->items[i].from, edges->items[i].to));
    bool done = !builder->names && largest < IDS_PER_EDGE * edges->count + IDS_ANYWAY
                    ? number_small_ids(builder, largest + 1)
                    : switch_to_names(builder) && number_names(builder);
    return done ? OT_OK : ot_source_fail_memory(builder->source);
}
