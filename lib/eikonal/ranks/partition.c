/* How a grid is dealt out for a march. A front is thin, so a rank needs tiles all over the grid to
 * be busy most of the time; but each tile brings a halo. */
#include "eikonal/ranks/partition.h"

#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "data/frame.h"
#include "eikonal/medium.h"

/* At most so many tiles an axis, each at least so many halos wide, which bounds the halos' share.
 */
enum { TILES_PER_AXIS = 16, HALOS_PER_TILE = 16 };

/* In the longest side of a cell: how far from a node the contour looks for the speed. It has a
 * margin for grids whose spacings differ by rounding. */
static const double CONTOUR_REACH = 0.76;

ot_status ot_eikonal_check_shared(const ot_eikonal_options *options, ot_error *err)
{
    const char *method = options->method ? options->method : "auto";
    if (strcmp(method, "fmm") == 0)
        return ot_fail(err, OT_EOPTION,
                       "fmm takes one node at a time, which ranks cannot share; use cells or mcc");
    bool is_adjacent = options->stencil == OT_STENCIL_DEFAULT
                           ? options->order != 1 && strcmp(method, "auto") == 0
                           : options->stencil == OT_STENCIL_ADJACENT;
    if (is_adjacent)
        return ot_fail(err, OT_EOPTION,
                       "ranks cannot share the default scheme or the adjacent stencil; give "
                       "`order=1` or `stencil=diagonal`");
    return OT_OK;
}

static size_t largest_prime_factor(size_t number)
{
    for (size_t factor = 2; factor * factor <= number; factor++)
        while (number % factor == 0 && number > factor)
            number /= factor;
    return number;
}

/* Each factor goes where a rank's part is longest, and in a tie to where the file's runs stay so.
 */
static void spread_ranks(ot_block_cyclic *deal, const size_t size[3], size_t ranks)
{
    while (ranks > 1) {
        int longest = 0;
        for (int axis = 1; axis < 3; axis++)
            if (size[axis] > 1 &&
                size[axis] / deal->ranks[axis] >= size[longest] / deal->ranks[longest])
                longest = axis;
        size_t factor = largest_prime_factor(ranks);
        deal->ranks[longest] *= factor;
        ranks /= factor;
    }
}

static size_t contour_reach(const ot_frame *frame)
{
    ot_medium cells = {.whole = *frame, .unit = ot_vec3_of(1, 1, 1)};
    ot_medium_measure(&cells);
    double longest =
        (double)ot_size_max(ot_size_max(frame->size[0], frame->size[1]), frame->size[2]);
    return (size_t)ceil(ot_min(CONTOUR_REACH * cells.h_max / cells.h_min, longest));
}

ot_share ot_eikonal_share(const ot_frame *frame, const ot_eikonal_options *options,
                          bool has_level_set, const ot_comm *comm)
{
    ot_frame padded = ot_frame_padded(frame);
    ot_block_cyclic deal = {.ranks = {1, 1, 1}, .halo = options->order == 1 ? 1 : 2};
    deal.halo += has_level_set ? contour_reach(&padded) : 0;
    spread_ranks(&deal, padded.size, (size_t)comm->ranks);
    for (int axis = 0; axis < 3; axis++) {
        size_t part = ot_pieces(padded.size[axis], deal.ranks[axis]);
        size_t tiles = ot_size_min(part / (HALOS_PER_TILE * deal.halo), TILES_PER_AXIS);
        deal.tile[axis] = ot_size_max(ot_pieces(part, ot_size_max(tiles, 1)), 2 * deal.halo);
    }
    return ot_share_of(frame, &deal, comm->rank);
}
