/* The k nearest neighbours (k-NN). Any ball that holds k points holds the nearest, and neighbouring
 * queries need about the same ball, so each search starts from the size that suited the last. */
#include "orq/query.h"

/* For squared radii: a ball that held too few grows by the first, and after a search of the whole
 * tree the next ball is the second times what would just have done. */
static const double BALL_GROWTH = 2.25, SMALL_BALL_GROWTH = 1.6, BALL_SLACK = 1.44;

/* How much of its error in the number of points a small ball makes up for the next query. */
static const double STEERING = 0.125;

enum { MOST_FOR_SMALL_BALL = 40, SMALL_BALL_TRIES = 3, LONGEST_PAUSE = 64 };

static bool is_full(const ot_orq_knn_heap *best)
{
    return best->entries->id != UINT32_MAX;
}

static void rank_by_growing_ball(const ot_orq_index *index, ot_orq_probe *probe, ot_orq_knn *knn,
                                 double within)
{
    ot_orq_knn_heap *best = &knn->best;
    size_t enough = best->size + (best->excluded != UINT32_MAX);
    double limit = knn->guess;
    do {
        ot_orq_aim_ball(probe, ot_min(limit, within), index->dim);
        ot_orq_answer(index, probe);
        limit *= BALL_GROWTH;
    } while (probe->hits.count < enough && probe->limit < within && !probe->failed);

    ot_orq_knn_heap_clear(best, within);
    for (size_t i = 0; i < probe->hits.count; i++) {
        uint32_t id = probe->hits.items[i];
        ot_orq_offer(best, (ot_orq_neighbour){ot_orq_square_to(index, probe->centre, id), id});
    }
}

/* It aims at two standard deviations more points than are wanted. */
static void steer(ot_orq_knn *knn, size_t found)
{
    double wanted = (double)knn->best.size, aim = wanted + 2 * sqrt(wanted) + 2;
    knn->guess *= 1 + STEERING * ot_max(1 - (double)found / aim, -2);
    knn->guess = ot_max(knn->guess, OT_ORQ_LEAST_LIMIT);
}

/* Where small balls keep failing, as far from the points or in a crowd of equal ones, they are
 * tried ever more seldom. */
static bool rank_by_small_ball(const ot_orq_index *index, ot_orq_probe *probe, ot_orq_knn *knn,
                               double within)
{
    if (!index->rank_ball || knn->best.size > MOST_FOR_SMALL_BALL)
        return false;
    if (knn->pause > 0) {
        knn->pause--;
        return false;
    }
    double limit = knn->guess;
    for (int tries = 0; tries < SMALL_BALL_TRIES; tries++) {
        probe->limit = ot_min(limit, within);
        if (index->periodic &&
            ot_orq_image_square(index, probe->centre, index->bounds, index->dim) <= probe->limit)
            return false;
        size_t found = index->rank_ball(index, probe, &knn->nearby, &knn->best);
        if (found == OT_ORQ_CROWDED)
            break;
        if (found >= knn->best.size || probe->limit == within) {
            knn->guess = (3 * knn->guess + probe->limit) / 4;
            steer(knn, found);
            knn->next_pause = 0;
            return true;
        }
        limit *= SMALL_BALL_GROWTH;
    }
    knn->pause = knn->next_pause;
    knn->next_pause = ot_size_min(2 * knn->next_pause + 1, LONGEST_PAUSE);
    return false;
}

/* A bound keeps out most of the points that would enter only to be pushed out. */
static void rank_directly(const ot_orq_index *index, const double *centre, ot_orq_knn *knn,
                          double within)
{
    ot_orq_knn_heap_clear(&knn->best, ot_min(knn->guess, within));
    knn->leaves_scanned += index->rank(index, centre, &knn->best);
    if (!is_full(&knn->best) && knn->guess < within) {
        ot_orq_knn_heap_clear(&knn->best, within);
        knn->leaves_scanned += index->rank(index, centre, &knn->best);
    }
}

void ot_orq_rank_nearest(const ot_orq_index *index, ot_orq_probe *probe, ot_orq_knn *knn,
                         double within)
{
    if (rank_by_small_ball(index, probe, knn, within))
        return;
    if (index->rank)
        rank_directly(index, probe->centre, knn, within);
    else
        rank_by_growing_ball(index, probe, knn, within);

    /* Unless the density has changed, an average tells the next ball better. */
    double next = BALL_SLACK * knn->best.entries->square;
    bool is_alike = knn->guess > next / 4 && knn->guess < next * BALL_GROWTH;
    if (next > OT_ORQ_LEAST_LIMIT && isfinite(next))
        knn->guess = is_alike ? (next + 3 * knn->guess) / 4 : next;
}
