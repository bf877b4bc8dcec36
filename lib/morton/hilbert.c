/* The Hilbert curve of Skilling, "Programming the Hilbert curve" (2004), a level at a time.
 *
 * At each level his method reflects and exchanges the axes of all lower bits, as that level's own
 * bits dictate, and at the end it undoes a Gray code. Here those steps are gathered in an
 * orientation, which turns a Morton digit (a level's `dim` bits) into a Hilbert digit and becomes
 * the orientation of that child. In 2-D and 3-D there are few of them, so a table takes several
 * levels at once. */
#include "morton/hilbert.h"

#include <string.h>

#include "base/unroll.h"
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
    int top = dim - 1;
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

/* A step is six bits: three levels in 2-D, two in 3-D. Several keys go abreast, since each step
 * waits for the last. Making the table takes as long as FEW_KEYS do without it. */
enum {
    STEP_BITS = 6,
    STEP_MASK = (1 << STEP_BITS) - 1,
    MOST_STATES = 96,
    ABREAST = 8,
    FEW_KEYS = 32
};

/* An entry is the next state above the Hilbert digits. Its place is the state above Morton's. */
static void make_table(uint16_t *table, int dim)
{
    orientation states[MOST_STATES] = {upright()};
    uint8_t children[MOST_STATES][8] = {{0}}, digits[MOST_STATES][8] = {{0}};
    size_t count = 1;
    for (size_t state = 0; state < count; state++) {
        for (uint32_t morton = 0; morton < 1U << dim; morton++) {
            orientation child = states[state];
            digits[state][morton] = (uint8_t)hilbert_digit(&child, morton, dim);
            size_t next = 0;
            while (next < count && memcmp(&states[next], &child, sizeof child) != 0)
                next++;
            if (next == count)
                states[count++] = child;
            children[state][morton] = (uint8_t)next;
        }
    }
    for (size_t place = 0; place < count << STEP_BITS; place++) {
        size_t state = place >> STEP_BITS, hilbert = 0;
        for (int at = STEP_BITS - dim; at >= 0; at -= dim) {
            size_t morton = place >> at & ((1U << dim) - 1);
            hilbert |= (size_t)digits[state][morton] << at;
            state = children[state][morton];
        }
        table[place] = (uint16_t)(state << STEP_BITS | hilbert);
    }
}

/* Keys nest, so a last step that reaches below the key is cut short. */
static void walk_table(uint64_t *keys, const uint16_t *table, int bits)
{
    uint64_t out[ABREAST] = {0};
    uint32_t entries[ABREAST] = {0};
    int at = bits - STEP_BITS;
    for (; at >= 0; at -= STEP_BITS) {
        OT_UNROLL(8)
        for (int i = 0; i < ABREAST; i++) {
            entries[i] = table[(entries[i] & ~(uint32_t)STEP_MASK) | (keys[i] >> at & STEP_MASK)];
            out[i] = out[i] << STEP_BITS | (entries[i] & STEP_MASK);
        }
    }
    for (int i = 0; i < ABREAST; i++) {
        uint32_t last = table[(entries[i] & ~(uint32_t)STEP_MASK) | (keys[i] << -at & STEP_MASK)];
        keys[i] = out[i] << (STEP_BITS + at) | (last & STEP_MASK) >> -at;
    }
}

void ot_hilbert_from_morton_by_table(uint64_t *keys, size_t count, int dim, int level)
{
    size_t done = 0;
    if ((dim == 2 || dim == 3) && dim * level <= 64 && count > FEW_KEYS) {
        uint16_t table[MOST_STATES << STEP_BITS] = {0};
        make_table(table, dim);
        for (; done + ABREAST <= count; done += ABREAST)
            walk_table(keys + done, table, dim * level);
    }
    ot_hilbert_from_morton(keys + done, count - done, dim, level);
}
