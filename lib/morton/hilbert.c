/* The Hilbert curve of Skilling, "Programming the Hilbert curve" (2004), a level at a time.
 *
 * At each level his method reflects and exchanges the axes of all lower bits, as that level's own
 * bits dictate, and at the end it undoes a Gray code. Here those steps are gathered in an
 * orientation, which turns a Morton digit (a level's `dim` bits) into a Hilbert digit and becomes
 * the orientation of that child. */
#include "morton/hilbert.h"

#include "morton/keys.h"

/* Bit `i` of a turned digit is bit from[i] of the Morton digit, inverted if that bit of `flips` is
 * set. `parity` is the last Hilbert bit so far. */
typedef struct {
    uint8_t from[OT_MORTON_MAX_DIM];
    uint32_t flips, parity;
} orientation;

static orientation upright(void)
{
    orientation o = {0};
    for (int bit = 0; bit < OT_MORTON_MAX_DIM; bit++)
        o.from[bit] = (uint8_t)bit;
    return o;
}

/* For each axis in turn, Skilling inverts the first, which has the top bit, or exchanges the two.
 */
static void enter_child(orientation *o, uint32_t turned, int dim)
{
    int top = dim > 1 ? dim - 1 : 0;
    for (int bit = top; bit >= 0; bit--) {
        if (turned >> bit & 1) {
            o->flips ^= 1U << top;
            continue;
        }
        uint8_t other = o->from[bit];
        uint32_t differ = (o->flips >> top ^ o->flips >> bit) & 1;
        o->from[bit] = o->from[top];
        o->from[top] = other;
        o->flips ^= differ << top ^ differ << bit;
    }
}

static uint32_t hilbert_digit(orientation *o, uint32_t morton, int dim)
{
    uint32_t turned = o->flips, digit = 0;
    for (int bit = dim - 1; bit >= 0; bit--) {
        turned ^= (morton >> o->from[bit] & 1) << bit;
        o->parity ^= turned >> bit & 1;
        digit |= o->parity << bit;
    }
    enter_child(o, turned, dim);
    return digit;
}

static uint32_t morton_digit(orientation *o, uint32_t hilbert, int dim)
{
    uint32_t turned = hilbert ^ (hilbert | o->parity << dim) >> 1, digit = 0;
    for (int bit = 0; bit < dim; bit++)
        digit |= ((turned ^ o->flips) >> bit & 1) << o->from[bit];
    o->parity = hilbert & 1;
    enter_child(o, turned, dim);
    return digit;
}

static void convert(uint64_t *keys, size_t count, int dim, int level, bool to_hilbert)
{
    size_t words = ot_morton_words(dim, level);
    for (; count > 0; count--, keys += words) {
        ot_bigint out = {{0}};
        orientation o = upright();
        for (int at = (level - 1) * dim; at >= 0; at -= dim) {
            uint32_t digit = (uint32_t)ot_words_bits(keys, words, at) & ((1U << dim) - 1);
            digit = to_hilbert ? hilbert_digit(&o, digit, dim) : morton_digit(&o, digit, dim);
            ot_words_set_bits(out.word, words, at, digit);
        }
        ot_words_copy(keys, out.word, words);
    }
}

void ot_hilbert_from_morton(uint64_t *keys, size_t count, int dim, int level)
{
    convert(keys, count, dim, level, true);
}

void ot_morton_from_hilbert(uint64_t *keys, size_t count, int dim, int level)
{
    convert(keys, count, dim, level, false);
}
