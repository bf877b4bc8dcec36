/* Parents, children and neighbours.
 *
 * Each is a block of boxes between two corners. The block is cut at the highest bit in which its
 * corners' keys differ, so the lower half precedes the upper in key order, until single boxes
 * are left. A half with no member of the occupied set between its corners is dropped whole. */
#include "base/unroll.h"
#include "morton/keys.h"

/* An axis spans at most three boxes, so it is cut at most twice. */
enum { MOST_CUTS = 2 * OT_MORTON_MAX_DIM };

typedef struct {
    ot_bigint lo, hi;
} block;

typedef struct {
    int dim, bits;
    uint64_t comb; /* every dim-th bit */
    const ot_morton_keys *within;
    const uint64_t *left_out;
} family;

/* One word of the mask of the bits below `limit` that are of the same axis as `bit`. */
OT_INLINE uint64_t axis_mask(const family *of, int bit, int limit, size_t word)
{
    int start = 64 * (int)word;
    if (limit <= start)
        return 0;
    unsigned offset = (unsigned)(bit + (of->dim - 1) * start) % (unsigned)of->dim;
    return of->comb << offset & ot_low_bits(limit - start);
}

/* Moves each corner a box outward on every axis, where the cube goes on. */
OT_INLINE void grow(block *around, const family *of, size_t words)
{
    for (int axis = 0; axis < of->dim; axis++) {
        ot_bigint lo = around->lo, hi = around->hi;
        uint64_t borrow = 1, carry = 1;
        for (size_t i = 0; i < words; i++) {
            uint64_t mask = axis_mask(of, axis, of->bits, i);
            uint64_t down = lo.word[i] & mask, up = hi.word[i] | ~mask;
            lo.word[i] = (lo.word[i] & ~mask) | ((down - borrow) & mask);
            hi.word[i] = (hi.word[i] & ~mask) | ((up + carry) & mask);
            borrow &= down == 0;
            carry &= up == UINT64_MAX;
        }
        if (!borrow)
            around->lo = lo;
        if (!carry)
            around->hi = hi;
    }
}

OT_INLINE void cut(block *lower, block *upper, const family *of, int bit, size_t words)
{
    *upper = *lower;
    for (size_t i = 0; i < words; i++) {
        uint64_t below = axis_mask(of, bit, bit, i);
        uint64_t own = (size_t)bit / 64 == i ? UINT64_C(1) << (unsigned)bit % 64 : 0;
        lower->hi.word[i] = (lower->hi.word[i] & ~own) | below;
        upper->lo.word[i] = (upper->lo.word[i] | own) & ~below;
    }
}

/* Blocks come in ascending order, so the search gallops on from the last one's place. */
OT_INLINE bool may_have_member(const block *part, size_t *place, const ot_morton_keys *set,
                               size_t words)
{
    size_t first = *place, end = first;
    for (size_t stride = first ? 1 : set->count;
         end < set->count && ot_words_compare(set->words + end * words, part->lo.word, words) < 0;
         stride *= 2) {
        first = end + 1;
        end = ot_size_min(end + stride, set->count);
    }
    *place = ot_morton_search(set->words, words, first, end, part->lo.word);
    return *place < set->count &&
           ot_words_compare(set->words + *place * words, part->hi.word, words) <= 0;
}

OT_INLINE size_t list_boxes(uint64_t *out, size_t room, block part, const family *of, size_t words)
{
    block waiting[MOST_CUTS];
    size_t count = 0, depth = 0, place = 0;
    for (;;) {
        if (!of->within || may_have_member(&part, &place, of->within, words)) {
            int bit = ot_words_top_difference(part.lo.word, part.hi.word, words);
            if (bit >= 0) {
                cut(&part, &waiting[depth++], of, bit, words);
                continue;
            }
            bool is_relative =
                !of->left_out || ot_words_compare(part.lo.word, of->left_out, words) != 0;
            if (is_relative && count++ < room)
                ot_words_copy(out + (count - 1) * words, part.lo.word, words);
        }
        if (depth == 0)
            return count;
        part = waiting[--depth];
    }
}

size_t ot_morton_relatives(uint64_t *out, size_t room, ot_morton_relation relation,
                           const ot_morton_keys *keys, size_t index, const ot_morton_keys *within)
{
    int dim = keys->dim;
    int level = keys->level + (relation == OT_MORTON_CHILDREN) - (relation == OT_MORTON_PARENT);
    if (ot_morton_check_level(dim, level, NULL) != OT_OK)
        return 0;
    family of = {.dim = dim, .bits = dim * level, .comb = 1, .within = within};
    for (int span = dim; span < 64; span *= 2)
        of.comb |= of.comb << span;

    const uint64_t *key = ot_morton_key_at(keys, index);
    size_t words = ot_morton_words(dim, level);
    block all = {0};
    if (relation == OT_MORTON_CHILDREN)
        for (size_t i = 0; i < ot_morton_width(keys); i++)
            ot_words_set_bits(all.lo.word, words, dim + 64 * (int)i, key[i]);
    else
        ot_morton_ancestor(all.lo.word, keys, index, level);
    all.hi = all.lo;
    if (relation == OT_MORTON_CHILDREN)
        all.hi.word[0] |= ot_low_bits(dim);
    if (relation == OT_MORTON_NEIGHBORS) {
        of.left_out = key;
        grow(&all, &of, words);
    }
    return words == 1 ? list_boxes(out, room, all, &of, 1) : list_boxes(out, room, all, &of, words);
}
