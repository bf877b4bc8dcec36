/* Finding a median by quickselect, moving whole points. */
#include "base/sample.h"
#include "orq/trees/kdtree.h"

/* Points are compared a block at a time, without branches, about the median of an odd sample. */
enum { BLOCK = 128, MOST_SAMPLES = 63, POINTS_PER_SAMPLE = 64 };

OT_INLINE void swap_points(const ot_orq_index *index, size_t a, size_t b, int dim)
{
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++) {
        double *keys = index->keys + axis * index->stride, key = keys[a];
        keys[a] = keys[b];
        keys[b] = key;
    }
    uint32_t id = index->ids[a];
    index->ids[a] = index->ids[b];
    index->ids[b] = id;
}

/* Puts the points below `pivot` first, and tells where they end. Counting them first shows which
 * points are on the wrong side; those are listed a block at a time, without a branch on the keys,
 * and swapped in pairs. */
OT_INLINE size_t partition(const ot_orq_index *index, ot_kd_range range, const double *keys,
                           double pivot, int dim)
{
    size_t border = range.first;
    for (size_t at = range.first; at < range.end; at++)
        border += keys[at] < pivot;

    uint32_t highs[BLOCK], lows[BLOCK];
    size_t left = range.first, right = border, high_count = 0, low_count = 0;
    while (left < border || right < range.end) {
        for (size_t end = ot_size_min(left + BLOCK - high_count, border); left < end; left++) {
            highs[high_count] = (uint32_t)left;
            high_count += !(keys[left] < pivot);
        }
        for (size_t end = ot_size_min(right + BLOCK - low_count, range.end); right < end; right++) {
            lows[low_count] = (uint32_t)right;
            low_count += keys[right] < pivot;
        }
        while (high_count > 0 && low_count > 0)
            swap_points(index, highs[--high_count], lows[--low_count], dim);
    }
    return border;
}

/* A key of about the rank of `middle`, from a sample that no pattern in the input can bias. It is
 * sorted as it comes, without a branch on the keys, since every split draws several. */
static double guess_key(const double *keys, ot_kd_range range, size_t middle)
{
    size_t count = range.end - range.first;
    size_t size = ot_size_min(3 + count / POINTS_PER_SAMPLE, MOST_SAMPLES);
    double sample[MOST_SAMPLES] = {0};
    uint64_t state = range.first + count;
    for (size_t i = 0; i < size; i++) {
        double key = keys[range.first + ot_random_place(&state, count)];
        for (size_t j = 0; j < i; j++) {
            double other = sample[j];
            sample[j] = ot_min(other, key);
            key = ot_max(other, key);
        }
        sample[i] = key;
    }
    return sample[(middle - range.first) * size / count];
}

OT_INLINE void select_rank(const ot_orq_index *index, ot_kd_range range, size_t middle, int axis,
                           int dim)
{
    const double *keys = index->keys + axis * index->stride;
    while (range.first < middle && middle < range.end) {
        double pivot = guess_key(keys, range, middle);
        size_t border = partition(index, range, keys, pivot, dim);
        if (border == range.first) /* the pivot is the least key: set its equals aside */
            range.first = partition(index, range, keys, nextafter(pivot, INFINITY), dim);
        else if (border <= middle)
            range.first = border;
        else
            range.end = border;
    }
}

void ot_kd_select(ot_orq_index *index, ot_kd_range range, size_t middle, int axis)
{
    OT_WITH_DIM(index->dim, select_rank, index, range, middle, axis);
}
