/* From keys to the centres of their boxes. */
#include "base/parallel.h"
#include "morton/codec.h"
#include "morton/hilbert.h"

/* Long beside the cost of handing out a task, and short enough to balance the threads. */
enum { TASK_KEYS = 4096 };

typedef struct {
    ot_morton_codec codec;
    const ot_morton_keys *keys;
    ot_table *centres;
    bool is_hilbert;
} decoding;

/* Gathers every dim-th bit. */
OT_INLINE uint64_t compact(uint64_t bits, const ot_morton_codec *codec, int dim)
{
    bits &= codec->masks[0];
    OT_UNROLL(5)
    for (int step = 0; step < OT_SPREAD_STEPS; step++)
        if (ot_morton_needs_step(dim, step))
            bits = (bits | bits >> ((dim - 1) << step)) & codec->masks[step + 1];
    return bits;
}

/* Starts in the middle of the box, and steps out a piece of the key at a time. */
OT_INLINE void find_centre(double *centre, const uint64_t *key, const ot_morton_codec *codec,
                           int dim)
{
    int most = ot_morton_piece_levels(dim);
    for (int axis = 0; axis < dim; axis++) {
        double unit = 0.5;
        for (int done = 0; done < codec->level; done += most) {
            int levels = codec->level - done < most ? codec->level - done : most;
            uint64_t piece = ot_words_bits(key, codec->words, done * dim + codec->place[axis]);
            unit = (unit + (uint32_t)compact(piece, codec, dim)) / (double)(INT64_C(1) << levels);
        }
        centre[axis] = codec->domain.lo[axis] + codec->side[axis] * unit;
    }
}

static bool decode_some(void *context, size_t task, int worker)
{
    (void)worker;
    const decoding *job = context;
    size_t end = ot_size_min((task + 1) * TASK_KEYS, job->keys->count);
    for (size_t i = task * TASK_KEYS; i < end; i++) {
        double *centre = job->centres->values + i * job->centres->columns;
        const uint64_t *key = job->keys->words + i * job->codec.words;
        ot_bigint morton;
        if (job->is_hilbert) {
            morton = ot_bigint_of(key, job->codec.words);
            ot_morton_from_hilbert(morton.word, 1, job->codec.dim, job->codec.level);
            key = morton.word;
        }
        if (job->codec.dim == 3)
            find_centre(centre, key, &job->codec, 3);
        else
            find_centre(centre, key, &job->codec, job->codec.dim);
    }
    return true;
}

ot_status ot_morton_decode(ot_table *centres, const ot_morton_keys *keys,
                           const ot_morton_domain *domain, const ot_morton_options *options,
                           ot_error *err)
{
    ot_morton_options chosen = options ? *options : (ot_morton_options){0};
    decoding job = {
        .keys = keys, .centres = centres, .is_hilbert = chosen.curve == OT_CURVE_HILBERT};
    ot_status status = ot_morton_codec_make(&job.codec, keys, centres, domain, &chosen, err);
    if (status == OT_OK)
        ot_parallel_for(ot_run_threads(&chosen.run), ot_pieces(keys->count, TASK_KEYS), decode_some,
                        &job);
    return status;
}
