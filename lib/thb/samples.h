/* The values of the function. Points are asked for one by one, and evaluated in batches.
 *
 * Each cell has a lattice of 5^dim points. It shares them with its parent and its neighbours, so
 * none is evaluated twice. They serve both as smart nodes and to measure the error. */
#ifndef OT_THB_SAMPLES_H
#define OT_THB_SAMPLES_H

#include <orthant/thb.h>

#include "thb/space.h"

/* Sums of squares of values up to this do not overflow. */
#define OT_THB_LARGEST_VALUE 1e140

typedef struct {
    uint32_t gauss;    /* 1 + where its Gauss nodes start in `gauss`; 0 if it has none */
    uint8_t fit_steps; /* how finely a fit has used its lattice */
} ot_thb_cell_samples;

/* The first failure sticks, in `status`, and ot_thb_evaluate() reports it. */
typedef struct {
    const ot_thb_space *space;
    const ot_thb_function *function;
    ot_status status;
    ot_error *err;
    int lattice_size;

    size_t budget; /* evaluating more points fails with OT_ETOLERANCE, and no message */
    size_t probed; /* evaluations besides the points, which count against it */

    ot_doubles values; /* by the number of the point */
    double least, most;
    ot_bytes is_fitted;
    size_t fitted;
    ot_doubles pending; /* the coordinates of the last points */

    OT_ARRAY(ot_thb_cell_samples) cells;
    ot_ids lattices; /* for each cell its lattice, x fastest, and then its probe */
    ot_ids gauss;
} ot_thb_samples;

/* Where in a cell the probe lies. It catches a function that oscillates with the lattice. */
extern const double ot_thb_probe[3];

void ot_thb_samples_init(ot_thb_samples *samples, const ot_thb_space *space,
                         const ot_thb_function *function, ot_error *err);
void ot_thb_samples_free(ot_thb_samples *samples);

/* Asks for the point at `t`, from 0 to 1, within a cell. Returns its number. */
uint32_t ot_thb_ask(ot_thb_samples *samples, uint32_t cell, const double *t);

/* Takes in the cells that the space has gained, and may ask for their lattices. */
ot_status ot_thb_add_cells(ot_thb_samples *samples, bool with_lattices);

/* Notes that a fit uses a cell's lattice, in 2 or 4 steps; for 0, asks for its Gauss nodes. */
void ot_thb_use_nodes(ot_thb_samples *samples, uint32_t cell, int steps);
void ot_thb_use_gauss_nodes_of_leaves(ot_thb_samples *samples);

/* Evaluates all that has been asked for. */
ot_status ot_thb_evaluate(ot_thb_samples *samples);

static inline size_t ot_thb_evaluations(const ot_thb_samples *samples)
{
    return samples->probed + samples->values.count;
}

static inline const uint32_t *ot_thb_lattice(const ot_thb_samples *samples, size_t cell)
{
    return samples->lattices.items + cell * ((size_t)samples->lattice_size + 1);
}

static inline const uint32_t *ot_thb_gauss(const ot_thb_samples *samples, size_t cell)
{
    return samples->gauss.items + samples->cells.items[cell].gauss - 1;
}

#endif
