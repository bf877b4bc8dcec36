/* The paper's projectors. A coefficient is a row of weights times the values on its restricted
 * domain. The row depends only on the pattern of that domain, so rows are cached; and a
 * coefficient is computed again only when its pattern changes. */
#include <string.h>

#include "base/parallel.h"
#include "thb/fitting.h"
#include "thb/projectors/weights.h"

/* Long beside the cost of handing out a task, and short enough to balance the threads. */
enum { BSPLINES_PER_TASK = 256 };

/* What a B-spline has in place of the number of its pattern, plus FIRST_PATTERN. */
enum { NO_PATTERN, TOO_LARGE, FIRST_PATTERN };

typedef struct {
    uint64_t hash;
    size_t key, key_size; /* in `keys` */
    size_t weights;       /* where they start */
    uint32_t example;     /* the first B-spline to have it */
} pattern;

typedef struct ot_thb_patterns {
    OT_ARRAY(pattern) all;
    ot_bytes keys;
    ot_doubles weights;
    ot_ids slots; /* a hash table of what `of_bspline` holds */
    ot_ids of_bspline;
    size_t known_cells;
} pattern_cache;

typedef struct {
    ot_thb_fitting *fit;
    ot_thb_samples *samples;
    pattern_cache *cache;
    bool one_level;
    ot_thb_domain *domains; /* one a worker */
    size_t first_new;       /* pattern */
    ot_ids changed;         /* B-splines */
} projection;

void ot_thb_patterns_free(pattern_cache *cache)
{
    if (cache) {
        ot_free(cache->all.items);
        ot_free(cache->keys.items);
        ot_free(cache->weights.items);
        ot_free(cache->slots.items);
        ot_free(cache->of_bspline.items);
    }
    ot_free(cache);
}

static bool find_domain(const projection *job, ot_thb_domain *domain, uint32_t bspline)
{
    const ot_thb_fitting *fit = job->fit;
    if (!ot_thb_domain_of(domain, &fit->space, bspline,
                          fit->makes_hb ? OT_SPLINE_HB : OT_SPLINE_THB,
                          fit->options.nodes == OT_THB_SMART))
        return false;
    if (job->one_level && domain->steps)
        ot_thb_flatten(domain);
    return true;
}

/* Appends all that the weights depend on, padded to whole words. */
static bool append_key(ot_bytes *keys, const ot_thb_space *space, const ot_thb_domain *domain,
                       uint32_t bspline)
{
    const ot_spline_index *own = &space->bsplines.items[bspline].index;
    const ot_thb_box *base = &domain->base;
    int64_t finer = own->level - base->lo.level, head[7] = {finer * 8 + domain->steps};
    for (int axis = 0; axis < space->dim; axis++) {
        int64_t after =
            ot_spline_cells(&space->shape, base->lo.level, axis) - 1 - base->hi.at[axis];
        head[1 + axis] = own->at[axis] - (base->lo.at[axis] << finer);
        head[4 + axis] = ot_thb_extent(base, axis) * 64 +
                         ot_int_min(base->lo.at[axis], space->degree) * 8 +
                         ot_int_min(after, space->degree);
    }
    return ot_bytes_append(keys, head, sizeof head) &&
           ot_bytes_append(keys, domain->tree.items, domain->tree.count) &&
           ot_bytes_append(keys, "\0\0\0\0\0\0\0", -domain->tree.count % 8);
}

static uint32_t *slot_for(const pattern_cache *cache, const pattern *wanted)
{
    for (size_t i = wanted->hash >> 32;; i++) {
        uint32_t *slot = &cache->slots.items[i & (cache->slots.count - 1)];
        if (*slot == NO_PATTERN)
            return slot;
        const pattern *known = &cache->all.items[*slot - FIRST_PATTERN];
        if (known->hash == wanted->hash && known->key_size == wanted->key_size &&
            !memcmp(cache->keys.items + known->key, cache->keys.items + wanted->key,
                    known->key_size))
            return slot;
    }
}

static bool make_room(pattern_cache *cache)
{
    if (2 * cache->all.count < cache->slots.count)
        return true;
    size_t count = ot_size_max(4 * cache->slots.count, 1024);
    cache->slots.count = 0;
    if (!OT_LENGTHEN(&cache->slots, count))
        return false;
    for (uint32_t i = 0; i < cache->all.count; i++)
        *slot_for(cache, &cache->all.items[i]) = FIRST_PATTERN + i;
    return true;
}

/* Finds the domain's pattern, or adds it with room for its weights. NO_PATTERN on failure. */
static uint32_t intern(pattern_cache *cache, const ot_thb_space *space, const ot_thb_domain *domain,
                       uint32_t bspline)
{
    pattern new = {.key = cache->keys.count, .weights = cache->weights.count, .example = bspline};
    if (!make_room(cache) || !append_key(&cache->keys, space, domain, bspline))
        return NO_PATTERN;
    new.key_size = cache->keys.count - new.key;
    for (size_t at = new.key; at < cache->keys.count; at += sizeof new.hash) {
        uint64_t word;
        memcpy(&word, cache->keys.items + at, sizeof word);
        new.hash = (new.hash ^ new.hash >> 31 ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    }
    uint32_t *slot = slot_for(cache, &new);
    if (*slot != NO_PATTERN)
        cache->keys.count = new.key;
    else if (OT_LENGTHEN(&cache->weights, new.weights + ot_thb_weight_count(space, domain)) &&
             OT_PUSH(&cache->all, new))
        *slot = FIRST_PATTERN + (uint32_t)cache->all.count - 1;
    return *slot;
}

/* Notes the B-spline if its pattern has changed, and asks for its nodes. */
static ot_status plan_bspline(projection *job, uint32_t bspline)
{
    const ot_thb_space *space = &job->fit->space;
    ot_thb_domain *domain = job->domains;
    if (!find_domain(job, domain, bspline))
        return ot_fail_memory(job->fit->err);
    if (domain->is_too_large && job->fit->makes_hb)
        return ot_fail(job->fit->err, OT_EINVAL,
                       "the mesh is too far from graded for local HB fits; use the THB basis");
    uint32_t now = domain->is_too_large ? TOO_LARGE : intern(job->cache, space, domain, bspline);
    uint32_t *before = &job->cache->of_bspline.items[bspline];
    if (now != NO_PATTERN && now != TOO_LARGE && now == *before)
        return OT_OK;
    *before = now;
    if (now == NO_PATTERN || !OT_PUSH(&job->changed, bspline))
        return ot_fail_memory(job->fit->err);

    const ot_ids *cells = domain->steps ? &domain->base_cells : &domain->leaves;
    if (now == TOO_LARGE)
        ot_thb_use_nodes(job->samples, ot_thb_central_leaf(space, bspline), 0);
    for (size_t i = 0; now != TOO_LARGE && i < cells->count; i++)
        ot_thb_use_nodes(job->samples, cells->items[i], domain->steps);
    return OT_OK;
}

/* Flags the B-splines with a new cell somewhere under their support. */
static void flag_touched(char *touched, const ot_thb_space *space, size_t first_new)
{
    char *visited = touched + space->bsplines.count;
    for (size_t start = first_new; start < space->cells.count; start++) {
        for (uint32_t cell = (uint32_t)start; cell != OT_THB_NONE && !visited[cell];
             cell = space->cells.items[cell].parent) {
            visited[cell] = 1;
            const uint32_t *bsplines = ot_thb_on_cell(space, cell);
            for (int i = 0; i < space->per_cell; i++)
                touched[bsplines[i]] = 1;
        }
    }
}

/* An HB domain, or one that was grown at the boundary, can change beyond the support. */
static bool may_reach_further(const ot_thb_fitting *fit, uint32_t bspline)
{
    ot_thb_box support = ot_thb_support(&fit->space, bspline);
    bool is_cut = false;
    for (int axis = 0; axis < fit->space.dim; axis++)
        is_cut |= ot_thb_extent(&support, axis) < fit->space.degree - 1;
    return fit->makes_hb || is_cut;
}

static ot_status plan(projection *job)
{
    const ot_thb_space *space = &job->fit->space;
    char *touched = ot_alloc_zeroed(space->bsplines.count + space->cells.count, 1);
    ot_status status = OT_OK;
    if (touched && OT_LENGTHEN(&job->cache->of_bspline, space->bsplines.count))
        flag_touched(touched, space, job->cache->known_cells);
    else
        status = ot_fail_memory(job->fit->err);
    job->cache->known_cells = space->cells.count;
    for (uint32_t b = 0; status == OT_OK && b < space->bsplines.count; b++)
        if (ot_thb_is_active(space, b) && (touched[b] || may_reach_further(job->fit, b)))
            status = plan_bspline(job, b);
    ot_free(touched);
    return status;
}

static bool solve_pattern(void *context, size_t task, int worker)
{
    const projection *job = context;
    const pattern *new = &job->cache->all.items[job->first_new + task];
    return find_domain(job, &job->domains[worker], new->example) &&
           ot_thb_weights(job->cache->weights.items + new->weights, &job->fit->space,
                          &job->domains[worker], new->example, job->fit->options.as_published);
}

/* The weights sum to 1 for a THB coefficient. Taking them against differences from one value
 * keeps a large offset from costing digits. */
static double weigh(const projection *job, const ot_thb_domain *domain, const double *weights)
{
    static const uint8_t halves[] = {0,  2,  4,  10, 12,  14,  20,  22,  24,  50,  52,  54,  60, 62,
                                     64, 70, 72, 74, 100, 102, 104, 110, 112, 114, 120, 122, 124};
    const ot_ids *cells = domain->steps ? &domain->base_cells : &domain->leaves;
    size_t block = ot_thb_weight_count(&job->fit->space, domain) / cells->count;
    const double *values = job->samples->values.items;
    double sum = 0, offset = 0;
    for (size_t c = 0; c < cells->count; c++, weights += block) {
        const uint32_t *points = domain->steps ? ot_thb_lattice(job->samples, cells->items[c])
                                               : ot_thb_gauss(job->samples, cells->items[c]);
        if (c == 0 && !job->fit->makes_hb)
            offset = values[points[0]];
        double part = 0;
        if (domain->steps == 2)
            for (size_t i = 0; i < block; i++)
                part += weights[i] * (values[points[halves[i]]] - offset);
        else
            for (size_t i = 0; i < block; i++)
                part += weights[i] * (values[points[i]] - offset);
        sum += part;
    }
    return sum + offset;
}

static bool compute_coefficients(void *context, size_t task, int worker)
{
    const projection *job = context;
    const pattern_cache *cache = job->cache;
    double *out = job->fit->makes_hb ? job->fit->hb.items : job->fit->thb.items;
    size_t end = ot_size_min((task + 1) * BSPLINES_PER_TASK, job->changed.count);
    for (size_t i = task * BSPLINES_PER_TASK; i < end; i++) {
        uint32_t bspline = job->changed.items[i], number = cache->of_bspline.items[bspline];
        if (number == TOO_LARGE)
            out[bspline] = ot_thb_sms_coefficient(job->samples, bspline);
        else if (find_domain(job, &job->domains[worker], bspline))
            out[bspline] =
                weigh(job, &job->domains[worker],
                      cache->weights.items + cache->all.items[number - FIRST_PATTERN].weights);
        else
            return false;
    }
    return true;
}

static ot_status run(projection *job)
{
    int threads = job->fit->threads;
    job->first_new = job->cache->all.count;
    ot_status status = plan(job);
    if (status == OT_OK)
        status = ot_thb_evaluate(job->samples);
    if (status != OT_OK)
        return status;
    job->fit->step.computed = job->changed.count;
    bool ok =
        ot_parallel_for(threads, job->cache->all.count - job->first_new, solve_pattern, job) &&
        ot_parallel_for(threads, ot_pieces(job->changed.count, BSPLINES_PER_TASK),
                        compute_coefficients, job);
    return ok ? OT_OK : ot_fail_memory(job->fit->err);
}

static ot_status project(ot_thb_fitting *fit, bool one_level)
{
    ot_thb_sampled *sampled = fit->source;
    if (!sampled->patterns)
        sampled->patterns = ot_alloc_zeroed(1, sizeof *sampled->patterns);
    projection job = {.fit = fit,
                      .samples = &sampled->samples,
                      .cache = sampled->patterns,
                      .one_level = one_level,
                      .domains = ot_alloc_zeroed((size_t)fit->threads, sizeof *job.domains)};
    ot_status status = job.cache && job.domains ? run(&job) : ot_fail_memory(fit->err);
    for (int worker = 0; job.domains && worker < fit->threads; worker++)
        ot_thb_domain_free(&job.domains[worker]);
    ot_free(job.domains);
    ot_free(job.changed.items);
    return status;
}

ot_status ot_thb_project_local(ot_thb_fitting *fit)
{
    return project(fit, false);
}

ot_status ot_thb_project_tensor(ot_thb_fitting *fit)
{
    return project(fit, true);
}
