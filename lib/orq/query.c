/* Single boxes, and the nearest points. */
#include "orq/query.h"

#include "base/error.h"

/* A ball that held too few grows by the first; the next query's starts at the second. */
static const double BALL_GROWTH = 1.5, BALL_SLACK = 1.2;

ot_status ot_orq_find(ot_orq_hits *hits, const ot_orq_index *index, const double *lo,
                      const double *hi, ot_error *err)
{
    ot_orq_probe probe = {.hits = {hits->ids, 0, hits->capacity}};
    hits->count = 0;
    for (int axis = 0; axis < index->dim; axis++) {
        if (!(lo[axis] <= hi[axis]))
            return ot_fail(err, OT_EINVAL, "a box has lo > hi, or a NaN, on axis %d", axis + 1);
        probe.box.lo[axis] = lo[axis];
        probe.box.hi[axis] = hi[axis];
    }
    ot_orq_answer(index, &probe);
    *hits =
        (ot_orq_hits){probe.hits.items, probe.failed ? 0 : probe.hits.count, probe.hits.capacity};
    return probe.failed ? ot_fail_memory(err) : OT_OK;
}

void ot_orq_hits_free(ot_orq_hits *hits)
{
    ot_free(hits->ids);
    *hits = (ot_orq_hits){0};
}

double ot_orq_square_limit(double radius)
{
    double limit = radius * radius;
    while (sqrt(limit) > radius)
        limit = nextafter(limit, 0);
    while (isfinite(limit) && sqrt(nextafter(limit, INFINITY)) <= radius)
        limit = nextafter(limit, INFINITY);
    return limit;
}

static void aim_ball(ot_orq_probe *probe, double limit, int dim)
{
    ot_orq_queries ball = {.shape = OT_ORQ_BALLS, .radius = sqrt(limit)};
    ot_orq_outline(&probe->box, &ball, probe->centre, dim);
    probe->is_ball = true;
    probe->limit = limit;
}

static void rank_hits(const ot_orq_index *index, const ot_orq_probe *probe, ot_orq_ranking *ranking)
{
    ot_orq_ranking_clear(ranking, INFINITY);
    for (size_t i = 0; i < probe->hits.count; i++) {
        uint32_t id = probe->hits.items[i];
        ot_orq_offer(ranking, (ot_orq_neighbour){ot_orq_square_to(index, probe->centre, id), id});
    }
}

/* Any ball that holds enough points holds the nearest. */
static void rank_by_growing_ball(const ot_orq_index *index, ot_orq_probe *probe,
                                 ot_orq_ranking *ranking, double radius)
{
    size_t enough = ranking->size + (ranking->excluded != UINT32_MAX);
    double limit = radius * radius;
    do {
        aim_ball(probe, limit, index->dim);
        ot_orq_answer(index, probe);
        limit *= BALL_GROWTH * BALL_GROWTH;
    } while (probe->hits.count < enough && !probe->failed);
    rank_hits(index, probe, ranking);
}

/* A guess at the radius keeps out most of the points that would enter only to be pushed out. */
static void rank_directly(const ot_orq_index *index, const double *centre, ot_orq_ranking *ranking,
                          double radius)
{
    ot_orq_ranking_clear(ranking, radius * radius);
    index->rank(index, centre, ranking);
    if (ranking->entries->id == UINT32_MAX) {
        ot_orq_ranking_clear(ranking, INFINITY);
        index->rank(index, centre, ranking);
    }
}

/* Images can only be nearer, so the ball through the last point found holds the answer. */
static void rank_images(const ot_orq_index *index, ot_orq_probe *probe, ot_orq_ranking *ranking)
{
    aim_ball(probe, ranking->entries->square, index->dim);
    if (probe->limit > 0 && !ot_orq_stays_in_domain(index, probe)) {
        ot_orq_answer(index, probe);
        rank_hits(index, probe, ranking);
    }
}

void ot_orq_rank_nearest(const ot_orq_index *index, ot_orq_probe *probe, ot_orq_ranking *ranking,
                         double *radius)
{
    if (index->rank)
        rank_directly(index, probe->centre, ranking, *radius);
    else
        rank_by_growing_ball(index, probe, ranking, *radius);
    if (index->rank && index->periodic)
        rank_images(index, probe, ranking);

    /* Neighbouring queries have about the same radius, which an average tells better. */
    double next = BALL_SLACK * sqrt(ranking->entries->square);
    if (next > OT_ORQ_LEAST_GUESS)
        *radius = fabs(next - *radius) < next / 2 ? (next + 3 * *radius) / 4 : next;
}
