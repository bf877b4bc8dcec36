#include "io/table/store.h"

enum { LOOKAHEAD = 16 };

static const ot_scalar double_type = {'f', sizeof(double), OT_BIG_ENDIAN};

static bool has_whole_rows(const ot_table_store *store)
{
    return store->reader->request.keep_records && !store->reader->is_text;
}

static size_t row_width(const ot_table_store *store)
{
    return has_whole_rows(store) ? store->reader->layout.width : store->reader->layout.used;
}

/* The reader's type, in the byte order that pack() writes; doubles for all of eight bytes. */
static ot_scalar packed_type(const ot_table_reader *reader)
{
    ot_scalar type = reader->type;
    if (type.size == 0 || type.size == sizeof(double))
        return double_type;
    type.big_endian = type.kind == 'f' && type.size == sizeof(float) && OT_BIG_ENDIAN;
    return type;
}

/* The bits of a value in half precision. False if it has none. */
static bool to_half(uint64_t *bits, double value)
{
    enum { FRACTION_BITS = 10, LEAST_EXPONENT = -14, GREATEST = 65504, INFINITE = 0x7c00 };
    *bits = signbit(value) ? 0x8000 : 0;
    if (!(fabs(value) <= GREATEST)) {
        *bits |= INFINITE | (isnan(value) != 0);
        return !isfinite(value);
    }
    int exponent = ilogb(fmax(fabs(value), ldexp(1, LEAST_EXPONENT)));
    double units = ldexp(fabs(value), FRACTION_BITS - exponent);
    *bits |= ((uint64_t)(exponent - LEAST_EXPONENT) << FRACTION_BITS) + (uint64_t)units;
    return units == floor(units);
}

/* False if a value does not survive, as when arrays of several types follow each other. */
static bool pack(char *to, const double *from, size_t count, ot_scalar type)
{
    if (type.size == sizeof(double)) {
        memcpy(to, from, count * sizeof(double));
        return true;
    }
    double span = ldexp(1, 8 * type.size), least = type.kind == 'i' ? -span / 2 : 0;
    for (size_t i = 0; i < count; i++, to += type.size) {
        double value = from[i];
        if (type.kind == 'f' && type.size < sizeof(float)) {
            uint64_t bits;
            if (!to_half(&bits, value))
                return false;
            ot_store_eight(to, bits);
        } else if (type.kind == 'f') {
            float narrow = (float)value;
            memcpy(to, &narrow, sizeof narrow);
            if (narrow != value && !isnan(value))
                return false;
        } else if (value >= least && value < least + span && value == (double)(int64_t)value) {
            ot_store_eight(to, (uint64_t)(int64_t)value);
        } else {
            return false;
        }
    }
    return true;
}

static bool change_to_doubles(ot_table_store *store)
{
    size_t count = store->rows * row_width(store);
    double *wider = ot_alloc(count, sizeof *wider);
    if (!wider)
        return false;
    ot_scalars_decode(wider, store->numbers.items, count, store->type);
    ot_free(store->numbers.items);
    store->numbers = (ot_bytes){(char *)wider, count * sizeof *wider, count * sizeof *wider};
    store->type = double_type;
    return true;
}

static bool add_numbers(ot_table_store *store, const ot_doubles *values)
{
    size_t size = values->count * store->type.size;
    if (!OT_RESERVE(&store->numbers, size + sizeof(uint64_t)))
        return false;
    if (!pack(store->numbers.items + store->numbers.count, values->items, values->count,
              store->type))
        return change_to_doubles(store) && add_numbers(store, values);
    store->numbers.count += size;
    return true;
}

static bool add_text(ot_table_batch *all, const ot_table_batch *batch)
{
    if (!OT_RESERVE(&all->text_ends, batch->rows))
        return false;
    for (size_t row = 0; row < batch->rows; row++)
        all->text_ends.items[all->text_ends.count++] =
            all->text.count + batch->text_ends.items[row];
    return ot_bytes_append(&all->text, batch->text.items, batch->text.count);
}

/* Memory that grows loses its huge pages, so an array's announced size is reserved at once.
 * That is only a claim, and so may fail. */
static void begin(ot_table_store *store, const ot_table_batch *batch)
{
    const ot_table_reader *reader = store->reader;
    store->type = packed_type(reader);
    if (!reader->is_npy || !(store->keeps_values || has_whole_rows(store)))
        return;
    size_t row_size = row_width(store) * store->type.size;
    size_t rows = ot_size_min(reader->rows_left, UINT32_MAX) + batch->rows +
                  (reader->loaded.count - reader->loaded_taken) / reader->layout.width;
    (void)OT_RESERVE(&store->numbers, rows * row_size + sizeof(uint64_t));
}

bool ot_table_store_add(ot_table_store *store, const ot_table_batch *batch)
{
    const ot_table_reader *reader = store->reader;
    if (batch->rows == 0)
        return true;
    if (store->rows == 0)
        begin(store, batch);
    bool done = has_whole_rows(store) ? add_numbers(store, &batch->whole_rows)
                                      : !store->keeps_values || add_numbers(store, &batch->values);
    if (done && reader->request.keep_records && reader->is_text)
        done = add_text(&store->records, batch);
    store->rows += batch->rows;
    return done;
}

static bool rows_are_values(const ot_table_store *store)
{
    const ot_table_layout *layout = &store->reader->layout;
    for (size_t column = 0; has_whole_rows(store) && column < layout->width; column++)
        if (layout->roles[column] != (int)column)
            return false;
    return true;
}

bool ot_table_store_values(ot_table_store *store, ot_table *view, size_t first, size_t rows)
{
    const ot_table_layout *layout = &store->reader->layout;
    size_t width = row_width(store), size = store->type.size;
    char *from = store->numbers.items + first * width * size;
    *view = (ot_table){rows, layout->used, (double *)(void *)from};
    bool are_values = rows_are_values(store);
    if (are_values && size == sizeof(double))
        return true;

    if (!OT_RESERVE(&store->scratch, rows * layout->used))
        return false;
    view->values = store->scratch.items;
    if (are_values)
        ot_scalars_decode(view->values, from, rows * width, store->type);
    for (size_t row = 0; !are_values && row < rows; row++)
        for (size_t column = 0; column < width; column++)
            if (layout->roles[column] >= 0)
                ot_scalars_decode(view->values + row * layout->used + layout->roles[column],
                                  from + (row * width + column) * size, 1, store->type);
    return true;
}

static bool pick_text(const ot_table_batch *all, ot_table_batch *batch, const uint32_t *picks,
                      size_t first, size_t rows)
{
    batch->text.count = batch->text_ends.count = 0;
    for (size_t row = 0; row < rows; row++) {
        if (picks && row + 2 * LOOKAHEAD < rows) {
            __builtin_prefetch(all->text_ends.items + picks[row + 2 * LOOKAHEAD]);
            ot_text coming = ot_table_batch_record(all, picks[row + LOOKAHEAD]);
            __builtin_prefetch(coming.at);
            __builtin_prefetch(coming.end);
        }
        ot_text record = ot_table_batch_record(all, picks ? picks[row] : first + row);
        if (!ot_bytes_append(&batch->text, record.at, ot_text_length(record)) ||
            !OT_PUSH(&batch->text_ends, batch->text.count))
            return false;
    }
    return true;
}

bool ot_table_store_records(const ot_table_store *store, ot_table_batch *batch,
                            const uint32_t *picks, size_t first, size_t rows)
{
    batch->rows = rows;
    if (store->reader->is_text)
        return pick_text(&store->records, batch, picks, first, rows);

    size_t width = row_width(store), size = width * store->type.size;
    batch->whole_rows.count = 0;
    if (!OT_RESERVE(&batch->whole_rows, rows * width))
        return false;
    for (size_t row = 0; row < rows; row++) {
        if (picks && row + LOOKAHEAD < rows) {
            const char *coming = store->numbers.items + picks[row + LOOKAHEAD] * size;
            __builtin_prefetch(coming);
            __builtin_prefetch(coming + size - 1);
        }
        ot_scalars_decode(batch->whole_rows.items + row * width,
                          store->numbers.items + (picks ? picks[row] : first + row) * size, width,
                          store->type);
    }
    batch->whole_rows.count = rows * width;
    return true;
}

void ot_table_store_free(ot_table_store *store)
{
    ot_free(store->numbers.items);
    ot_table_batch_free(&store->records);
    ot_free(store->scratch.items);
    *store = (ot_table_store){0};
}
