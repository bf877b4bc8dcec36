/* Marching with the adjacent-diagonal stencil, under any ordering.
 *
 * With this stencil a node comes at least `gap` times its slowness after every neighbour that it
 * depends on (Mauch, section 5.4). So once all nodes before the clock are settled, an estimate
 * that is no further ahead than that is correct. Rather than estimate a node afresh for each
 * neighbour that settles, the march leaves it alone until the earliest time that it could have,
 * when nearly always one try is enough. That makes two kinds of event:
 *
 * - an unsettled node is tried; it settles, or is queued again;
 * - a settled node's time comes, and it wakes the neighbours that listen.
 *
 * A step first tries all that are due, only reading times, and then writes and wakes. What a node
 * gets thus depends neither on the order within a step nor on the threads (section 5.10). */
#include "base/parallel.h"
#include "eikonal/diagonal.h"
#include "eikonal/ordering.h"

enum { LEAST_TASKS_FOR_THREADS = 4 };

/* Distances, which a node's slowness turns into times. */
typedef struct {
    double gap;    /* from any neighbour that a node depends on to its estimate, at least */
    double lead;   /* from its earliest neighbour, at least */
    double margin; /* refining looks at the neighbours this far before the estimate */
    double slack;  /* at first order, the most that refining may take off */
    double width;  /* of a step; below margin - slack, so that no step affects itself */
} timing;

/* A share of a step's events, and what came of them. */
typedef struct {
    size_t settled_count, waker_count;
    uint32_t settled[OT_TRIAL_SIZE], wakers[OT_TRIAL_SIZE];
    double times[OT_TRIAL_SIZE];
    int32_t labels[OT_TRIAL_SIZE];
    OT_ARRAY(ot_heap_entry) events;
} share;

typedef struct {
    ot_lattice *lattice;
    timing timing;
    ot_cell_shape shape;
    ot_trial_kernel *estimate, *refine; /* the second is NULL for the plain first-order scheme */
    ot_agenda agenda;
    OT_ARRAY(share) shares;
} march;

/* A node that would be correct within so many gaps is tried again without listening meanwhile. */
static const double PATIENCE = 2.5;

/* The gap is the least projection of one vertex of a simplex on the direction of another. */
static timing timing_of(const ot_march_plan *plan)
{
    const ot_medium *medium = plan->medium;
    double gap = medium->h_min * medium->h_min /
                 sqrt(medium->h_min * medium->h_min + medium->h_max * medium->h_max);
    if (plan->order == 2)
        return (timing){gap, medium->h_min, 0.6 * gap, 0, 0.5 * gap};
    if (plan->factored)
        return (timing){gap, medium->h_min, 0.6 * gap, 0.25 * gap, 0.3 * gap};
    return (timing){gap, medium->h_min, gap, 0, 0.5 * gap};
}

static size_t node_at(const ot_lattice *lattice, uint32_t place)
{
    return ot_node_of(lattice->medium, ot_index_at(lattice, place));
}

static const ot_offer *offer_at(const ot_lattice *lattice, uint32_t place)
{
    return ot_state_of(lattice, place) & OT_OFFERED
               ? ot_sources_offer(lattice->plan.sources, node_at(lattice, place))
               : NULL;
}

static void sort_events(const march *m, const uint32_t *due, size_t count, share *out,
                        ot_trial *trial)
{
    const ot_lattice *lattice = m->lattice;
    size_t tried = 0, wakers = 0;
    for (size_t i = 0; i < count; i++) {
        bool is_settled = ot_state_of(lattice, due[i]) == OT_SETTLED;
        trial->place[tried] = out->wakers[wakers] = due[i];
        tried += !is_settled;
        wakers += is_settled;
    }
    trial->count = tried;
    out->waker_count = wakers;
    for (size_t i = 0; i < tried; i++)
        trial->slowness[i] = ot_slowness(lattice->medium, node_at(lattice, trial->place[i]));
}

/* Keeps the nodes whose estimates are correct, and queues the others again. */
static void keep_correct(const march *m, ot_trial *trial, share *out)
{
    const ot_lattice *lattice = m->lattice;
    const timing t = m->timing;
    double clock = m->agenda.clock, horizon = m->agenda.horizon;
    size_t kept = 0;
    for (size_t i = 0; i < trial->count; i++) {
        uint32_t place = trial->place[i];
        const ot_offer *offer = offer_at(lattice, place);
        double s = trial->slowness[i],
               time = offer ? ot_min(offer->time, trial->time[i]) : trial->time[i];
        bool listens = time > clock + PATIENCE * t.gap * s;
        double retry = (listens ? time : ot_min(time, clock + t.gap * s)) - t.slack * s;
        /* The second test holds only where the times have run out of digits. */
        bool is_correct = (time <= clock + t.margin * s) | (retry <= horizon);
        ot_set_state(lattice, place,
                     (offer ? OT_OFFERED : 0) | (listens & !is_correct ? OT_WAITING : OT_QUEUED));
        out->events.items[out->events.count] = (ot_heap_entry){retry, place};
        out->events.count += !is_correct & (time < INFINITY);
        trial->place[kept] = place;
        trial->slowness[kept] = s;
        trial->time[kept] = time;
        kept += is_correct;
    }
    trial->count = kept;
}

static void face_sources(const ot_lattice *lattice, ot_trial *trial, const int32_t *labels)
{
    for (size_t i = 0; i < trial->count; i++) {
        ot_vec3 here = ot_position_of(lattice->medium, ot_index_at(lattice, trial->place[i]));
        const ot_point_source *source = ot_lattice_source(lattice, labels[i]);
        for (int axis = 0; axis < 3; axis++)
            trial->ray[axis][i] = source ? here.at[axis] - source->position.at[axis] : 0;
        trial->start[i] = source ? source->start : 0;
        trial->source_slowness[i] = source ? source->slowness : 0;
    }
}

/* Every ordering has settled the neighbours up to `latest` by now, so all give the same times. At
 * first order those are also kept from falling behind the clock. */
static void finish_times(const march *m, ot_trial *trial, share *out)
{
    const ot_lattice *lattice = m->lattice;
    for (size_t i = 0; i < trial->count; i++) {
        out->settled[i] = trial->place[i];
        out->times[i] = trial->time[i];
        trial->latest[i] = trial->time[i] - m->timing.margin * trial->slowness[i];
        out->labels[i] =
            lattice->label ? ot_lattice_inherit(lattice, trial->place[i], trial->latest[i]) : 0;
    }
    out->settled_count = trial->count;
    if (!m->refine)
        return;
    if (lattice->plan.factored)
        face_sources(lattice, trial, out->labels);
    m->refine(lattice, &m->shape, trial);
    double slack = lattice->plan.order == 1 ? m->timing.slack : INFINITY;
    for (size_t i = 0; i < trial->count; i++)
        if (trial->time[i] < INFINITY)
            out->times[i] = ot_max(trial->time[i], out->times[i] - slack * trial->slowness[i]);
}

static bool try_share(void *context, size_t task, int worker)
{
    (void)worker;
    const march *m = context;
    share *out = &m->shares.items[task];
    size_t first = task * OT_TRIAL_SIZE;
    size_t count = ot_size_min(OT_TRIAL_SIZE, m->agenda.due.count - first);
    out->events.count = 0;
    if (!OT_RESERVE(&out->events, count))
        return false;
    ot_trial trial;
    sort_events(m, m->agenda.due.items + first, count, out, &trial);
    m->estimate(m->lattice, &m->shape, &trial);
    keep_correct(m, &trial, out);
    finish_times(m, &trial, out);
    return true;
}

OT_INLINE unsigned listeners(int dim, const ot_lattice *lattice, size_t place)
{
    unsigned steps = 0;
    _Pragma("GCC unroll 18") for (int step = 0; step < ot_step_count(dim); step++) steps |=
        (ot_state_of(lattice, place + lattice->place_step[step]) & OT_LISTENS) << step;
    return steps;
}

/* The keys count from the clock, so they do not depend on which neighbour gets there first. */
static bool wake_neighbours(const march *m, uint32_t place, share *out)
{
    const ot_lattice *lattice = m->lattice;
    unsigned steps =
        lattice->medium->dim == 3 ? listeners(3, lattice, place) : listeners(2, lattice, place);
    if (!steps)
        return true;
    if (!OT_RESERVE(&out->events, OT_STEPS_3D))
        return false;
    size_t node = node_at(lattice, place);
    for (; steps; steps &= steps - 1) {
        int step = __builtin_ctz(steps);
        size_t other = place + lattice->place_step[step];
        unsigned state = ot_state_of(lattice, other);
        if (!(state & OT_LISTENS))
            continue;
        ot_set_state(lattice, other, (state & OT_OFFERED) | OT_QUEUED);
        double lead = (state == OT_FAR ? m->timing.lead : m->timing.gap) - m->timing.slack;
        double slowness = ot_slowness(lattice->medium, node + lattice->node_step[step]);
        out->events.items[out->events.count++] =
            (ot_heap_entry){m->agenda.clock + lead * slowness, other};
    }
    return true;
}

static bool settle_share(void *context, size_t task, int worker)
{
    (void)worker;
    const march *m = context;
    const ot_lattice *lattice = m->lattice;
    share *out = &m->shares.items[task];
    for (size_t i = 0; i < out->settled_count; i++) {
        uint32_t place = out->settled[i];
        const ot_offer *offer = offer_at(lattice, place);
        if (offer)
            ot_lattice_weigh_offer(lattice, offer, &out->times[i], &out->labels[i]);
        lattice->time[place] = out->times[i];
        if (lattice->label)
            lattice->label[place] = out->labels[i];
        ot_set_state(lattice, place, OT_SETTLED);
        bool is_due = out->times[i] <= m->agenda.horizon;
        out->wakers[out->waker_count] = place;
        out->waker_count += is_due;
        out->events.items[out->events.count] = (ot_heap_entry){out->times[i], place};
        out->events.count += !is_due;
    }
    for (size_t i = 0; i < out->waker_count; i++)
        if (!wake_neighbours(m, out->wakers[i], out))
            return false;
    return true;
}

static bool take_step(march *m, const ot_ordering *ordering, size_t *settled)
{
    size_t tasks = ot_pieces(m->agenda.due.count, OT_TRIAL_SIZE);
    while (m->shares.count < tasks)
        if (!OT_PUSH(&m->shares, (share){0}))
            return false;
    int threads = tasks >= LEAST_TASKS_FOR_THREADS ? m->agenda.threads : 1;
    if (!ot_parallel_for(threads, tasks, try_share, m) ||
        !ot_parallel_for(threads, tasks, settle_share, m))
        return false;
    for (size_t task = 0; task < tasks; task++) {
        const share *done = &m->shares.items[task];
        *settled += done->settled_count;
        if (!ordering->add(&m->agenda, done->events.items, done->events.count))
            return false;
    }
    return true;
}

static bool start(march *m, const ot_ordering *ordering)
{
    ot_lattice *lattice = m->lattice;
    double first = INFINITY;
    for (size_t i = 0; i < lattice->seeds.count; i++) {
        ot_heap_entry *seed = &lattice->seeds.items[i];
        seed->key -=
            m->timing.slack * ot_slowness(lattice->medium, node_at(lattice, (uint32_t)seed->id));
        first = ot_min(first, seed->key);
    }
    return ordering->open(&m->agenda, first) &&
           ordering->add(&m->agenda, lattice->seeds.items, lattice->seeds.count) &&
           ordering->take(&m->agenda);
}

bool ot_march_diagonal(ot_lattice *lattice, const ot_ordering *ordering)
{
    const ot_march_plan *plan = &lattice->plan;
    if (lattice->seeds.count == 0)
        return true;
    march m = {.lattice = lattice,
               .timing = timing_of(plan),
               .shape = ot_cell_shape_of(lattice->medium),
               .estimate = OT_SIMD_PICK(ot_diagonal_estimate)};
    if (plan->order == 2 || plan->factored)
        m.refine = OT_SIMD_PICK(ot_diagonal_refine);
    m.agenda.width = m.timing.width * lattice->medium->least_slowness;
    m.agenda.threads = ot_run_threads(&plan->run);

    bool has_memory = start(&m, ordering);
    size_t settled = 0, reported = 0;
    while (has_memory && m.agenda.due.count > 0 && m.agenda.clock <= plan->max_time) {
        has_memory = take_step(&m, ordering, &settled) && ordering->take(&m.agenda);
        if (settled - reported > lattice->places / 256) {
            reported = settled;
            ot_run_report(&plan->run, (double)settled / (double)lattice->places);
        }
    }
    for (size_t i = 0; i < m.shares.count; i++)
        ot_free(m.shares.items[i].events.items);
    ot_free(m.shares.items);
    ot_agenda_free(&m.agenda);
    return has_memory;
}
