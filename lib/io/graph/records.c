#include "io/graph/records.h"

#include "base/sort/sort.h"

bool ot_edge_records_lay_out(ot_edge_records *records, ot_text header, ot_dialect dialect,
                             size_t width)
{
    ot_table_layout *layout = &records->reader->layout;
    records->reader->is_text = true;
    layout->width = width;
    layout->dialect = dialect;
    layout->first_mark = (char)(dialect.mark ? dialect.mark : dialect.separator == ';' ? ',' : '.');
    layout->roles = ot_alloc(width, sizeof *layout->roles);
    for (size_t column = 0; layout->roles && column < width; column++)
        layout->roles[column] = OT_COLUMN_IGNORED;
    if (!layout->roles || ot_text_is_empty(header))
        return layout->roles;

    ot_bytes *copy = &layout->header;
    bool done = ot_bytes_append(copy, header.at, ot_text_length(header)) &&
                ot_record_split(&layout->names, (ot_text){copy->items, copy->items + copy->count},
                                &dialect);
    /* R leaves out the name of its row names. */
    while (done && layout->names.count < width &&
           (done = OT_PUSH(&layout->names, ot_text_of("")))) {
        memmove(layout->names.items + 1, layout->names.items,
                (layout->names.count - 1) * sizeof(ot_text));
        layout->names.items[0] = ot_text_of("");
    }
    return done;
}

bool ot_edge_records_add(ot_edge_records *records, ot_text record)
{
    ot_table_batch *batch = records->batch;
    batch->rows++;
    return ot_bytes_append(&batch->text, record.at, ot_text_length(record)) &&
           OT_PUSH(&batch->text_ends, batch->text.count);
}

static uint64_t key_of(uint32_t from, uint32_t to)
{
    return (uint64_t)from << 32 | to;
}

bool ot_edge_records_index(ot_edge_records *records)
{
    size_t count = records->edges.count;
    records->ends = ot_alloc(count, sizeof *records->ends);
    records->order = ot_alloc(count, sizeof *records->order);
    if (!records->ends || !records->order)
        return false;
    for (size_t i = 0; i < count; i++) {
        records->ends[i] = key_of(records->edges.items[i].from, records->edges.items[i].to);
        records->order[i] = (uint32_t)i;
    }
    return ot_sort(records->ends, records->order, count, 1);
}

/* The better of `best`, which may be SIZE_MAX, and the edges with this key. */
static size_t lightest(const ot_edge_records *records, uint64_t key, size_t best)
{
    const ot_edge *edges = records->edges.items;
    size_t low = 0;
    for (size_t high = records->edges.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (records->ends[middle] < key)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < records->edges.count && records->ends[low] == key; low++) {
        size_t edge = records->order[low];
        if (best == SIZE_MAX || edges[edge].weight < edges[best].weight ||
            (edges[edge].weight == edges[best].weight && edge < best))
            best = edge;
    }
    return best;
}

uint32_t ot_edge_records_find(const ot_edge_records *records, uint32_t tail, uint32_t head,
                              ot_direction direction)
{
    size_t best = SIZE_MAX;
    if (direction != OT_REVERSED)
        best = lightest(records, key_of(tail, head), best);
    if (direction != OT_DIRECTED)
        best = lightest(records, key_of(head, tail), best);
    return records->rows.items[best];
}

void ot_edge_records_free(ot_edge_records *records)
{
    ot_free(records->edges.items);
    ot_free(records->rows.items);
    ot_free(records->ends);
    ot_free(records->order);
}
