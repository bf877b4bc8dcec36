/* A grid is answered a slab at a time: some layers, or in 2-D some rows. A slab's tasks are
 * bundles of whole rows, one tile across, which stay in a core's cache while they are worked on. */
#include "cpt/on_grid.h"

#include <string.h>

#include "base/error.h"
#include "base/parallel.h"
#include "cpt/plan.h"

/* Enough bundles to balance the threads; and slabs that are small beside the whole grid, but not so
 * small that threads mostly wait between them. */
enum { BUNDLES_PER_THREAD = 16, FEW_BUNDLES = 4, SMALL_SLAB_BYTES = 8 << 20, LEAST_SLABS = 16 };

typedef struct {
    ot_cpt_job job;
    ot_frame frame;
    ot_share share; /* the sizes and indices here are of the nodes that it holds */
    ot_tiling tiling;
    size_t slab[3];           /* its size in nodes, but for the last */
    size_t first[3], size[3]; /* of the current one */
    double *values;

    /* When the slabs share their memory: which bundles' places already hold nothing but "outside
     * and beyond the band". Around a thin band, most need not be written again. */
    bool *is_blank;
} sweep;

static ot_box3 box_of_nodes(const ot_sites *sites, const size_t size[3])
{
    return ot_sites_box(sites, (size_t[3]){0}, (size_t[]){size[0] - 1, size[1] - 1, size[2] - 1});
}

static size_t bundles_across(const sweep *s, const size_t size[3], int axis)
{
    return ot_pieces(size[axis], s->tiling.size[axis]);
}

static int slab_axis(const ot_frame *frame)
{
    return frame->size[2] > 1 ? 2 : 1;
}

/* A slab is small, or a small part of the grid. */
static size_t thickest_slab(const ot_cpt *cpt, const ot_frame *frame)
{
    const size_t *size = frame->size;
    int axis = slab_axis(frame);
    size_t step_nodes = ot_size_product(size[0], axis == 2 ? size[1] : 1);
    size_t small = SMALL_SLAB_BYTES / sizeof(double) / cpt->components / step_nodes;
    return ot_size_max(ot_size_max(small, size[axis] / LEAST_SLABS), 1);
}

static ot_tiling tiling_for(const ot_cpt *cpt, const ot_frame *frame)
{
    return ot_tiling_of(frame, slab_axis(frame) == 2 ? thickest_slab(cpt, frame) : 1);
}

/* Within that, it has work for every thread of every rank. */
static void choose_slab(sweep *s)
{
    const ot_axis_share *axes = s->share.axes;
    int axis = slab_axis(&s->frame);
    s->tiling = tiling_for(s->job.cpt, &s->frame);
    for (int i = 0; i < 3; i++)
        s->slab[i] = ot_size_max(axes[i].held, 1);

    size_t each = ot_size_max(BUNDLES_PER_THREAD / (axes[1].ranks * axes[2].ranks), FEW_BUNDLES);
    size_t tile = s->tiling.size[axis], bundles = axis == 2 ? bundles_across(s, s->slab, 1) : 1;
    size_t wanted = ot_pieces(each * (size_t)s->job.threads, bundles);
    size_t most = thickest_slab(s->job.cpt, &s->frame) / tile;
    s->slab[axis] = ot_size_min(s->slab[axis], tile * ot_size_max(ot_size_min(wanted, most), 1));
}

/* Can it be told at once that these sites are all outside, and beyond the band? */
static bool is_vacant(const ot_cpt *cpt, const ot_sites *sites, ot_ids *scratch)
{
    for (const ot_operand *operand = cpt->operands; operand < cpt->operands + cpt->operand_count;
         operand++) {
        double reach =
            ot_operand_reach(cpt, operand) + 0x1p-50 * ot_max_norm(operand->model.center);
        if (isinf(reach) || operand->surface || (operand->takes_least && operand->factor < 0) ||
            !ot_boundary_is_empty(&operand->solid.boundary))
            return false;
        ot_box3 around = ot_box3_grown(sites->bounds, reach * (1 + 0x1p-40));
        around.lo.x = -INFINITY;
        scratch->count = 0;
        if (!operand->model.kernels->collect(&operand->model, around, scratch) ||
            scratch->count > 0)
            return false;
    }
    return true;
}

static bool answer_bundle(void *context, size_t bundle, int worker_index)
{
    const sweep *s = context;
    const ot_cpt *cpt = s->job.cpt;
    ot_cpt_worker *worker = &s->job.workers[worker_index];
    size_t across = bundles_across(s, s->size, 1);
    size_t offset[3] = {0, bundle % across * s->tiling.size[1],
                        bundle / across * s->tiling.size[2]};
    ot_sites sites = {.frame = &s->frame, .tiling = &s->tiling, .count = 1};
    for (int axis = 0; axis < 3; axis++) {
        sites.first[axis] = ot_whole_index(&s->share.axes[axis], s->first[axis] + offset[axis]);
        sites.size[axis] =
            axis ? ot_size_min(s->tiling.size[axis], s->size[axis] - offset[axis]) : s->size[0];
        sites.count *= sites.size[axis];
    }
    sites.bounds = box_of_nodes(&sites, sites.size);

    bool vacant = is_vacant(cpt, &sites, &worker->search.slots);
    if (s->is_blank) {
        if (vacant && s->is_blank[bundle])
            return true;
        s->is_blank[bundle] = vacant;
    }
    if (!vacant && !ot_cpt_answer(&s->job, worker, &sites))
        return false;

    size_t layer = sites.size[0] * sites.size[1];
    for (size_t k = 0; k < sites.size[2]; k++) {
        double *to =
            s->values + ((offset[2] + k) * s->size[1] + offset[1]) * s->size[0] * cpt->components;
        if (vacant)
            ot_cpt_write_beyond(cpt, layer, to);
        else
            ot_cpt_write_fields(cpt, worker, &sites, k * layer, layer, to);
    }
    return true;
}

/* Without a receiver, `s->values` is the whole grid. */
static ot_status sweep_slabs(sweep *s, ot_cpt_receiver *receive, void *context, ot_error *err)
{
    const ot_cpt *cpt = s->job.cpt;
    int axis = slab_axis(&s->frame);
    size_t total = ot_share_nodes(&s->share) > 0 ? s->share.axes[axis].held : 0;
    ot_status status = OT_OK;
    memcpy(s->size, s->slab, sizeof s->size);
    for (; s->first[axis] < total && status == OT_OK; s->first[axis] += s->slab[axis]) {
        s->size[axis] = ot_size_min(s->slab[axis], total - s->first[axis]);
        size_t bundles = bundles_across(s, s->size, 1) * bundles_across(s, s->size, 2);
        size_t nodes = s->size[0] * s->size[1] * s->size[2];
        if (!ot_parallel_for(s->job.threads, bundles, answer_bundle, s))
            return ot_fail_memory(err);
        ot_run_report(&cpt->options.run, (double)(s->first[axis] + s->size[axis]) / (double)total);
        if (receive)
            status = receive(context, s->values, nodes);
        else
            s->values += nodes * cpt->components;
    }
    return status;
}

/* Without a share, of the whole grid. End the job even if this fails. */
static ot_status start_sweep(sweep *s, const ot_cpt *cpt, const ot_frame *frame,
                             const ot_share *share, ot_error *err)
{
    *s = (sweep){0};
    ot_status status = ot_frame_check(frame, err);
    if (status != OT_OK)
        return status;
    if (frame->dim != cpt->dim)
        return ot_fail(err, OT_EINVAL, "the grid is %d-D and the geometry %d-D", frame->dim,
                       cpt->dim);
    if (ot_size_product(ot_frame_nodes(frame), cpt->components * sizeof(double)) == SIZE_MAX)
        return ot_fail(err, OT_ENOMEM, "a grid of %s nodes is too large",
                       ot_frame_sizes(frame).text);
    s->frame = ot_frame_padded(frame);
    s->share = share ? *share : ot_share_all(frame);
    ot_box3 domain = box_of_nodes(&(ot_sites){.frame = &s->frame}, s->frame.size);
    if (ot_max(ot_max_norm(domain.lo), ot_max_norm(domain.hi)) > OT_CPT_LARGEST)
        return ot_fail(err, OT_EINVAL, "the grid reaches beyond %g", OT_CPT_LARGEST);
    if (!ot_cpt_job_start(&s->job, cpt, ot_frame_nodes(frame), domain))
        return ot_fail_memory(err);
    choose_slab(s);
    return OT_OK;
}

/* Along y as far as that leaves each rank a few bundles a layer, so that a slab is shared too. */
ot_share ot_cpt_share(const ot_cpt *cpt, const ot_frame *frame, int rank, int ranks)
{
    ot_frame padded = ot_frame_padded(frame);
    ot_tiling tiling = tiling_for(cpt, &padded);
    size_t bundles = ot_pieces(padded.size[1], tiling.size[1]);
    ot_block_cyclic deal = {.ranks = {1, 1, (size_t)ranks}};
    for (size_t along_y = 2; along_y <= (size_t)ranks; along_y++)
        if ((size_t)ranks % along_y == 0 &&
            (along_y * FEW_BUNDLES <= bundles || slab_axis(&padded) == 1))
            deal = (ot_block_cyclic){.ranks = {1, along_y, (size_t)ranks / along_y}};
    memcpy(deal.tile, tiling.size, sizeof deal.tile);
    return ot_share_of(frame, &deal, rank);
}

ot_status ot_cpt_stream_share(const ot_cpt *cpt, const ot_frame *frame, const ot_share *share,
                              ot_cpt_receiver *receive, void *context, ot_error *err)
{
    sweep s;
    ot_status status = start_sweep(&s, cpt, frame, share, err);
    if (status == OT_OK) {
        s.values = ot_alloc(s.slab[0] * s.slab[1] * s.slab[2], cpt->components * sizeof *s.values);
        s.is_blank = ot_alloc_zeroed(bundles_across(&s, s.slab, 1) * bundles_across(&s, s.slab, 2),
                                     sizeof *s.is_blank);
        status =
            s.values && s.is_blank ? sweep_slabs(&s, receive, context, err) : ot_fail_memory(err);
    }
    ot_free(s.values);
    ot_free(s.is_blank);
    ot_cpt_job_end(&s.job);
    return status;
}

ot_status ot_cpt_stream(const ot_cpt *cpt, const ot_frame *frame, ot_cpt_receiver *receive,
                        void *context, ot_error *err)
{
    return ot_cpt_stream_share(cpt, frame, NULL, receive, context, err);
}

ot_status ot_cpt_fill(const ot_cpt *cpt, const ot_frame *frame, double *values, ot_error *err)
{
    sweep s;
    ot_status status = start_sweep(&s, cpt, frame, NULL, err);
    s.values = values;
    if (status == OT_OK)
        status = sweep_slabs(&s, NULL, NULL, err);
    ot_cpt_job_end(&s.job);
    return status;
}
