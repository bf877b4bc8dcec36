#include "data/graph_names.h"

#include <string.h>

#include "base/memory.h"

enum { FIRST_SLOT_BITS = 6 };

/* With the hash beside the number, a search reads no text but the name's own, and growing none. */
typedef struct {
    uint32_t number, hash;
} slot;

struct ot_names {
    ot_bytes text;
    ot_sizes starts;
    slot *slots; /* a hash table, at most half full until it has 2^32 slots */
    int slot_bits;
};

/* Eight bytes a step; each multiplication carries them into the top bits. */
static uint32_t hash_of(const char *name, size_t length)
{
    const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t value = length, word = 0;
    for (; length >= sizeof word; length -= sizeof word, name += sizeof word) {
        memcpy(&word, name, sizeof word);
        value = (value ^ value >> 32 ^ word) * odd;
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | (unsigned char)*name++;
    value = (value ^ value >> 32 ^ word) * odd;
    return (uint32_t)((value ^ value >> 32) * odd >> 32);
}

/* From `at` on, the first slot that is empty or has this hash. */
static slot *probe(const ot_names *names, size_t at, uint32_t hash)
{
    size_t mask = ((size_t)1 << names->slot_bits) - 1;
    while (names->slots[at & mask].number != OT_NO_VERTEX && names->slots[at & mask].hash != hash)
        at++;
    return &names->slots[at & mask];
}

static size_t home_of(const ot_names *names, uint32_t hash)
{
    return hash >> (32 - names->slot_bits);
}

static bool is_called(const ot_names *names, uint32_t number, const char *name, size_t length)
{
    const char *own = ot_names_at(names, number);
    size_t same = 0;
    while (same < length && own[same] == name[same]) /* strncmp would read the next line too */
        same++;
    return same == length && own[length] == '\0';
}

/* The slot that holds the name, or the empty one where it belongs. */
static slot *slot_of(const ot_names *names, const char *name, size_t length, uint32_t hash)
{
    slot *s = probe(names, home_of(names, hash), hash);
    while (s->number != OT_NO_VERTEX && !is_called(names, s->number, name, length))
        s = probe(names, (size_t)(s - names->slots) + 1, hash);
    return s;
}

static bool rehash(ot_names *names, int slot_bits)
{
    slot *old = names->slots, *slots = ot_alloc((size_t)1 << slot_bits, sizeof *slots);
    if (!slots)
        return false;
    size_t old_count = old ? (size_t)1 << names->slot_bits : 0, mask = ((size_t)1 << slot_bits) - 1;
    names->slots = memset(slots, 0xff, sizeof *slots << slot_bits);
    names->slot_bits = slot_bits;
    for (size_t i = 0; i < old_count; i++) {
        if (old[i].number == OT_NO_VERTEX)
            continue;
        size_t at = home_of(names, old[i].hash);
        while (slots[at].number != OT_NO_VERTEX)
            at = (at + 1) & mask;
        slots[at] = old[i];
    }
    ot_free(old);
    return true;
}

ot_names *ot_names_create(void)
{
    ot_names *names = ot_alloc_zeroed(1, sizeof *names);
    if (names && rehash(names, FIRST_SLOT_BITS))
        return names;
    ot_free(names);
    return NULL;
}

void ot_names_free(ot_names *names)
{
    if (!names)
        return;
    ot_free(names->text.items);
    ot_free(names->starts.items);
    ot_free(names->slots);
    ot_free(names);
}

size_t ot_names_count(const ot_names *names)
{
    return names->starts.count;
}

const char *ot_names_at(const ot_names *names, uint32_t number)
{
    return names->text.items + names->starts.items[number];
}

uint32_t ot_names_find(const ot_names *names, const char *name)
{
    size_t length = strlen(name);
    return slot_of(names, name, length, hash_of(name, length))->number;
}

static uint32_t add(ot_names *names, const char *name, size_t length, uint32_t hash)
{
    size_t count = names->starts.count, start = names->text.count;
    if (names->slot_bits < 32 && count >> (names->slot_bits - 1) &&
        !rehash(names, names->slot_bits + 1))
        return OT_NO_VERTEX;
    slot *s = slot_of(names, name, length, hash);
    if (s->number == OT_NO_VERTEX && count < OT_NO_VERTEX &&
        ot_bytes_append(&names->text, name, length) && OT_PUSH(&names->text, '\0') &&
        OT_PUSH(&names->starts, start))
        *s = (slot){(uint32_t)count, hash};
    return s->number;
}

uint32_t ot_names_add(ot_names *names, const char *name)
{
    size_t length = strlen(name);
    return add(names, name, length, hash_of(name, length));
}

/* A search misses the cache at the slot, the start and the text. Each pass fetches one of them. */
bool ot_names_add_all(ot_names *names, uint32_t *numbers, const char *const *texts,
                      const size_t *lengths, size_t count)
{
    uint32_t hashes[OT_NAMES_AT_ONCE];
    for (size_t i = 0; i < count; i++) {
        hashes[i] = hash_of(texts[i], lengths[i]);
        __builtin_prefetch(&names->slots[home_of(names, hashes[i])]);
    }
    for (size_t i = 0; i < count; i++) {
        numbers[i] = probe(names, home_of(names, hashes[i]), hashes[i])->number;
        if (numbers[i] != OT_NO_VERTEX)
            __builtin_prefetch(&names->starts.items[numbers[i]]);
    }
    for (size_t i = 0; i < count; i++) {
        const char *own = numbers[i] != OT_NO_VERTEX ? ot_names_at(names, numbers[i]) : texts[i];
        __builtin_prefetch(own);
        __builtin_prefetch(own + lengths[i]);
    }
    for (size_t i = 0; i < count; i++) {
        if (numbers[i] == OT_NO_VERTEX || !is_called(names, numbers[i], texts[i], lengths[i]))
            numbers[i] = add(names, texts[i], lengths[i], hashes[i]);
        if (numbers[i] == OT_NO_VERTEX)
            return false;
    }
    return true;
}
