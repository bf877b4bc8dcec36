/* From points to keys. */
#include <string.h>

#include "base/method.h"
#include "base/parallel.h"
#include "morton/codec.h"
#include "morton/domain.h"
#include "morton/hilbert.h"

enum { SPREAD, BITWISE };
/* Long beside the cost of handing out a task, and short enough to balance the threads. */
enum { TASK_POINTS = 4096 };

static const ot_method methods[] = {
    [SPREAD] = {"spread", "vectors, and bit deposit or shifts and masks"},
    [BITWISE] = {"bitwise", "one binary digit of one coordinate at a time"},
};

const ot_method *ot_morton_method(size_t index)
{
    return index < OT_COUNT(methods) ? &methods[index] : NULL;
}

/* As the lecture has it, with 1 written as 0.111... */
static bool encode_bitwise(uint64_t *keys, const double *points, size_t count,
                           const ot_morton_codec *codec)
{
    memset(keys, 0, count * codec->words * sizeof *keys);
    for (; count > 0; count--, keys += codec->words) {
        for (int axis = 0; axis < codec->dim; axis++) {
            double x = *points++, unit = (x - codec->domain.lo[axis]) / codec->divisor[axis];
            if (!(x >= codec->domain.lo[axis] && x <= codec->domain.hi[axis]))
                return false;
            for (int group = codec->level - 1; group >= 0; group--) {
                bool bit = unit >= 0.5;
                unit = 2 * unit - bit;
                ot_words_set_bits(keys, codec->words, group * codec->dim + codec->place[axis], bit);
            }
        }
    }
    return true;
}

typedef struct {
    ot_morton_codec codec;
    ot_morton_encoder *encode;
    ot_hilbert_converter *to_hilbert; /* NULL for Morton's curve */
    ot_morton_keys *keys;
    const ot_table *points;
} encoding;

static bool encode_some(void *context, size_t task, int worker)
{
    (void)worker;
    const encoding *job = context;
    size_t first = task * TASK_POINTS;
    size_t count = ot_size_min(TASK_POINTS, job->points->rows - first);
    uint64_t *keys = ot_morton_key_at(job->keys, first);
    if (!job->encode(keys, job->points->values + first * job->points->columns, count, &job->codec))
        return false;
    if (job->to_hilbert)
        job->to_hilbert(keys, count, job->codec.dim, job->codec.level);
    return true;
}

ot_status ot_morton_encode(ot_morton_keys *keys, const ot_table *points,
                           const ot_morton_domain *domain, const ot_morton_options *options,
                           ot_error *err)
{
    ot_morton_options chosen = options ? *options : (ot_morton_options){0};
    encoding job = {.keys = keys, .points = points};
    int method;
    ot_status status = ot_method_find(&method, ot_morton_method, chosen.method, err);
    if (status == OT_OK)
        status = ot_morton_codec_make(&job.codec, keys, points, domain, &chosen, err);
    if (status != OT_OK)
        return status;
    job.encode = method == BITWISE ? encode_bitwise : OT_SIMD_PICK(ot_morton_spread);
    if (chosen.curve == OT_CURVE_HILBERT)
        job.to_hilbert = method == BITWISE || job.codec.words > 1 ? ot_hilbert_from_morton
                                                                  : OT_SIMD_PICK(ot_hilbert_sliced);
    if (!ot_parallel_for(ot_run_threads(&chosen.run), ot_pieces(points->rows, TASK_POINTS),
                         encode_some, &job))
        return ot_fail(err, OT_EINVAL, "point %zu is outside the domain",
                       ot_morton_find_outside(domain, points));
    return OT_OK;
}
