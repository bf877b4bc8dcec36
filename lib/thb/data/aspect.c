/* The shape of the cells. A split halves every axis, so level 0 settles it, and with it what
 * counts as near along each axis. It comes from the samples alone, never from their units. */
#include "base/sort/sort.h"
#include "thb/aim.h"
#include "thb/data/survey.h"

enum { STRIDE = sizeof(ot_thb_sample) / sizeof(double), MOST_ROOTS = 1 << 15, MOST_BITS = 14 };

/* A lattice has at least this share of its nodes. A bulk may be this much narrower along one axis
 * than along another before it counts. Long bins must cut the error to this share. */
static const double LEAST_FILL = 0.02, NARROW = 3, LIVELY_SHARE = 0.93;

/* How many different coordinates there are along an axis; 0 if nearly each sample has its own. */
static bool count_lines(double *lines, const ot_thb_survey *survey, int axis)
{
    size_t count = survey->samples.count, most = count / 3, slots = 16, found = 0;
    most = ot_size_min(most, 1 << 16);
    while (slots < 2 * most)
        slots *= 2;
    uint64_t *seen = ot_alloc_zeroed(slots, sizeof *seen);
    for (size_t i = 0; seen && i < count && found <= most; i++) {
        uint64_t key = ot_sort_key(survey->samples.items[i].t[axis]), slot = ot_thb_scramble(key);
        while (seen[slot % slots] && seen[slot % slots] != key)
            slot++;
        found += !seen[slot % slots];
        seen[slot % slots] = key;
    }
    *lines = found <= most ? (double)found : 0;
    ot_free(seen);
    return seen != NULL;
}

/* Scales `wanted`, by a power of two, until the least is `fewest` or the cells are few enough. */
static void round_cells(size_t *cells, const double *wanted, int dim, size_t fewest)
{
    double least = INFINITY, scale = 1;
    for (int axis = 0; axis < dim; axis++)
        least = ot_min(least, wanted[axis]);
    while (least * scale > (double)fewest)
        scale /= 2;
    while (least * scale <= (double)fewest / 2)
        scale *= 2;
    for (double roots = INFINITY; roots > MOST_ROOTS; scale /= 2) {
        roots = 1;
        for (int axis = 0; axis < dim; axis++) {
            double count = ot_clamp(ceil(wanted[axis] * scale), 1, 2 * MOST_ROOTS);
            cells[axis] = (size_t)count;
            roots *= count;
        }
    }
}

bool ot_thb_plain_cells(size_t *cells, const ot_thb_survey *survey, size_t fewest)
{
    int dim = survey->extent.dim;
    double steps[3] = {0}, widths[3] = {0}, nodes = 1, widest = 0;
    bool is_narrow = false;
    for (int axis = 0; axis < dim; axis++) {
        if (!count_lines(&steps[axis], survey, axis))
            return false;
        nodes *= steps[axis]--;
        ot_thb_bulk bulk =
            ot_thb_bulk_of(&survey->samples.items->t[axis], survey->samples.count, STRIDE);
        widths[axis] = bulk.hi > bulk.lo ? bulk.hi - bulk.lo : 1;
        widest = ot_max(widest, widths[axis]);
    }
    for (int axis = 0; axis < dim; axis++)
        is_narrow |= NARROW * widths[axis] < widest;
    bool is_lattice = dim > 1 && nodes > 0 && LEAST_FILL * nodes <= (double)survey->samples.count;
    double wanted[3] = {0};
    for (int axis = 0; axis < dim; axis++)
        wanted[axis] = is_narrow    ? (double)fewest * widest / widths[axis]
                       : is_lattice ? ot_max(steps[axis], 1)
                                    : (double)fewest;
    round_cells(cells, wanted, dim, fewest);
    return true;
}

typedef struct {
    const ot_thb_survey *survey;
    double lo[3], scale[3]; /* the bulk starts at lo, and is 1 / scale wide */
    double *sums;           /* for each bin: of the values, and of ones */
    uint32_t *bins;         /* by sample */
} binning;

/* The mean error when each sample is predicted by the others in its bin, of 2^bits an axis. */
static double error_of_bins(const binning *job, const int *bits)
{
    const ot_thb_sample *samples = job->survey->samples.items;
    size_t count = job->survey->samples.count;
    memset(job->sums, 0, 2 * sizeof(double) << (bits[0] + bits[1] + bits[2]));
    for (size_t i = 0; i < count; i++) {
        uint32_t bin = 0;
        for (int axis = 0; axis < job->survey->extent.dim; axis++) {
            double at =
                ot_clamp((samples[i].t[axis] - job->lo[axis]) * job->scale[axis], 0, 0.99999);
            bin = bin << bits[axis] | (uint32_t)(at * (1 << bits[axis]));
        }
        job->bins[i] = bin;
        job->sums[2 * (size_t)bin] += samples[i].value;
        job->sums[2 * (size_t)bin + 1]++;
    }
    double error = 0;
    for (size_t i = 0; i < count; i++) {
        const double *sum = job->sums + 2 * (size_t)job->bins[i];
        error += fabs(samples[i].value - (sum[0] - samples[i].value) / ot_max(sum[1] - 1, 1));
    }
    return error;
}

/* Tries every shape of bin that leaves a few samples in each. False if none beats the squarest. */
static bool find_best_bins(int *best, const binning *job, const size_t *cells)
{
    int dim = job->survey->extent.dim, most = 0;
    while (most < MOST_BITS && (size_t)6 << most <= job->survey->samples.count)
        most++;
    double least = INFINITY, least_square = INFINITY;
    ot_thb_box all = ot_thb_cube(dim, most + 1);
    ot_spline_index at = all.lo;
    do {
        int bits[] = {(int)at.at[0], (int)at.at[1], (int)at.at[2]};
        int total = bits[0] + bits[1] + bits[2];
        if (total > most || total < most - 4)
            continue;
        double error = error_of_bins(job, bits), thinnest = INFINITY, thickest = 0;
        for (int axis = 0; axis < dim; axis++) {
            double in_cells = (double)cells[axis] / job->scale[axis] / (1 << bits[axis]);
            thinnest = ot_min(thinnest, in_cells);
            thickest = ot_max(thickest, in_cells);
        }
        if (thickest < 2.1 * thinnest)
            least_square = ot_min(least_square, error);
        if (error < least) {
            least = error;
            memcpy(best, bits, sizeof bits);
        }
    } while (ot_thb_next(&at, &all));
    return least < LIVELY_SHARE * least_square;
}

bool ot_thb_lively_cells(size_t *cells, const ot_thb_survey *survey)
{
    int dim = survey->extent.dim, bits[3] = {0};
    binning job = {.survey = survey,
                   .sums = ot_alloc(2 << MOST_BITS, sizeof *job.sums),
                   .bins = ot_alloc(survey->samples.count, sizeof *job.bins)};
    for (int axis = 0; axis < dim; axis++) {
        ot_thb_bulk bulk =
            ot_thb_bulk_of(&survey->samples.items->t[axis], survey->samples.count, STRIDE);
        double tail = (bulk.hi - bulk.lo) / 18;
        job.lo[axis] = bulk.lo - tail;
        job.scale[axis] = tail > 0 ? 1 / (20 * tail) : 1;
    }
    bool ok = job.sums && job.bins;
    if (ok && find_best_bins(bits, &job, cells)) {
        double wanted[3] = {0};
        for (int axis = 0; axis < dim; axis++)
            wanted[axis] = job.scale[axis] * (1 << bits[axis]);
        round_cells(cells, wanted, dim, 1);
    }
    ot_free(job.sums);
    ot_free(job.bins);
    return ok;
}
