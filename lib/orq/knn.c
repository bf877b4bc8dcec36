/* The k nearest neighbours (k-NN), by a structure's own search or by growing a ball. */
#include "orq/query.h"

/* A ball that held too few grows by the first; the next query's starts at the second. */
static const double BALL_GROWTH = 1.5, BALL_SLACK = 1.2;

static void aim_ball(ot_orq_probe *probe, double limit, int dim)
{
    ot_orq_queries ball = {.shape = OT_ORQ_BALLS, .radius = sqrt(limit)};
    ot_orq_outline(&probe->box, &ball, probe->centre, dim);
    probe->is_ball = true;
    probe->limit = limit;
}

static void rank_hits(const ot_orq_index *index, const ot_orq_probe *probe, ot_orq_knn_heap *best)
{
    ot_orq_knn_heap_clear(best, INFINITY);
    for (size_t i = 0; i < probe->hits.count; i++) {
        uint32_t id = probe->hits.items[i];
        ot_orq_offer(best, (ot_orq_neighbour){ot_orq_square_to(index, probe->centre, id), id});
    }
}

/* Any ball that holds enough points holds the nearest. */
static void rank_by_growing_ball(const ot_orq_index *index, ot_orq_probe *probe,
                                 ot_orq_knn_heap *best, double radius)
{
    size_t enough = best->size + (best->excluded != UINT32_MAX);
    double limit = radius * radius;
    do {
        aim_ball(probe, limit, index->dim);
        ot_orq_answer(index, probe);
        limit *= BALL_GROWTH * BALL_GROWTH;
    } while (probe->hits.count < enough && !probe->failed);
    rank_hits(index, probe, best);
}

/* A guess at the radius keeps out most of the points that would enter only to be pushed out. */
static void rank_directly(const ot_orq_index *index, const double *centre, ot_orq_knn_heap *best,
                          double radius)
{
    ot_orq_knn_heap_clear(best, radius * radius);
    index->rank(index, centre, best);
    if (best->entries->id == UINT32_MAX) {
        ot_orq_knn_heap_clear(best, INFINITY);
        index->rank(index, centre, best);
    }
}

/* Images can only be nearer, so the ball through the last point found holds the answer. */
static void rank_images(const ot_orq_index *index, ot_orq_probe *probe, ot_orq_knn_heap *best)
{
    aim_ball(probe, best->entries->square, index->dim);
    if (probe->limit > 0 && !ot_orq_stays_in_domain(index, probe)) {
        ot_orq_answer(index, probe);
        rank_hits(index, probe, best);
    }
}

void ot_orq_rank_nearest(const ot_orq_index *index, ot_orq_probe *probe, ot_orq_knn_heap *best,
                         double *radius)
{
    if (index->rank)
        rank_directly(index, probe->centre, best, *radius);
    else
        rank_by_growing_ball(index, probe, best, *radius);
    if (index->rank && index->periodic)
        rank_images(index, probe, best);

    /* Neighbouring queries have about the same radius, which an average tells better. */
    double next = BALL_SLACK * sqrt(best->entries->square);
    if (next > OT_ORQ_LEAST_GUESS)
        *radius = fabs(next - *radius) < next / 2 ? (next + 3 * *radius) / 4 : next;
}
