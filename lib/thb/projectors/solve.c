/* Conjugate gradients with Jacobi's preconditioner. Vectors have an entry for every B-spline. */
#include "base/parallel.h"
#include "thb/projectors/system.h"

/* Progress is judged over a window of steps, since single ones are erratic. */
enum { ROWS_PER_TASK = 4096, WINDOW = 8 };

/* A window of steps must win this share of the misfit to be worth another. */
static const double LEAST_GAIN = 2e-4;

typedef struct {
    const ot_thb_system *system;
    const double *in;
    double *out;
} product;

static void inherit(const ot_thb_system *system, double *x)
{
    const ot_thb_bequest *bequests = system->bequests.items;
    for (size_t i = 0; i < system->bequests.count;) {
        uint32_t heir = bequests[i].heir;
        double sum = 0;
        for (; i < system->bequests.count && bequests[i].heir == heir; i++)
            sum += bequests[i].share * x[bequests[i].from];
        x[heir] = sum;
    }
}

/* The transpose of that. */
static void hand_back(const ot_thb_system *system, double *x)
{
    for (size_t i = system->bequests.count; i-- > 0;) {
        const ot_thb_bequest *bequest = &system->bequests.items[i];
        x[bequest->from] += bequest->share * x[bequest->heir];
    }
}

static bool multiply_rows(void *context, size_t task, int worker)
{
    (void)worker;
    const product *job = context;
    size_t width = job->system->width;
    size_t end = ot_size_min((task + 1) * ROWS_PER_TASK, job->system->size);
    for (size_t row = task * ROWS_PER_TASK; row < end; row++) {
        job->out[row] = 0;
        if (!job->system->space->bsplines.items[row].unsplit)
            continue;
        const double *entries = job->system->entries + row * width, *in = job->in;
        const uint32_t *columns = job->system->columns + row * width;
        double even = entries[0] * in[columns[0]], odd = 0;
        for (size_t i = 1; i < width; i += 2) {
            odd += entries[i] * in[columns[i]];
            even += entries[i + 1] * in[columns[i + 1]];
        }
        job->out[row] = even + odd;
    }
    return true;
}

/* out = MP in; the inherited entries of `in` are set on the way. */
static void multiply(const ot_thb_system *system, double *out, double *in, int threads)
{
    inherit(system, in);
    ot_parallel_for(threads, ot_pieces(system->size, ROWS_PER_TASK), multiply_rows,
                    &(product){system, in, out});
}

/* Near the reciprocal of the diagonal of P'MP; 0 for what is no unknown. */
static void make_preconditioner(const ot_thb_system *system, double *scale)
{
    for (size_t b = 0; b < system->size; b++)
        scale[b] = system->entries[b * system->width + system->width / 2];
    for (size_t i = system->bequests.count; i-- > 0;) {
        const ot_thb_bequest *bequest = &system->bequests.items[i];
        scale[bequest->from] += 2 * bequest->share * bequest->share * scale[bequest->heir];
    }
    for (size_t b = 0; b < system->size; b++)
        scale[b] = ot_thb_is_active(system->space, b) && scale[b] > 0x1p-500 ? 1 / scale[b] : 0;
}

static void iterate(const ot_thb_system *system, double *x, double *work, ot_thb_stopping stop,
                    int threads)
{
    size_t size = system->size;
    double *scale = work, *residual = work + size, *direction = work + 2 * size;
    double *image = work + 3 * size, before = INFINITY;
    make_preconditioner(system, scale);
    multiply(system, image, x, threads);
    for (size_t b = 0; b < size; b++)
        residual[b] = system->right_side[b] - image[b];
    hand_back(system, residual);
    double misfit = stop.misfit;
    for (int step = 1; step <= stop.most_steps; step++) {
        double norm = 0, largest = 0, curvature = 0;
        for (size_t b = 0; b < size; b++) {
            norm += scale[b] * residual[b] * residual[b];
            largest = ot_max(largest, fabs(scale[b] * residual[b]));
        }
        if (largest <= stop.precision || norm == 0)
            return;
        for (size_t b = 0; b < size; b++)
            direction[b] = scale[b] * residual[b] + norm / before * direction[b];
        before = norm;
        multiply(system, image, direction, threads);
        for (size_t b = 0; b < size; b++)
            curvature += direction[b] * image[b];
        if (!(curvature > 0))
            return;
        hand_back(system, image);
        for (size_t b = 0; b < size; b++) {
            x[b] += norm / curvature * direction[b];
            residual[b] -= norm / curvature * image[b];
        }
        misfit -= norm / curvature * norm;
        if (step % WINDOW == 0) {
            if (stop.misfit - misfit < LEAST_GAIN * misfit)
                return;
            stop.misfit = misfit;
        }
    }
}

bool ot_thb_solve(const ot_thb_system *system, double *thb, ot_thb_stopping stop, int threads)
{
    double *work = ot_alloc_zeroed(4 * system->size, sizeof *work);
    if (!work)
        return false;
    iterate(system, thb, work, stop, threads);
    inherit(system, thb);
    ot_free(work);
    return true;
}
