#include "data/graph_names.h"

#include <string.h>

#include "base/memory.h"

enum { FIRST_SLOT_BITS = 6 };

struct ot_names {
    ot_bytes text;
    ot_sizes starts;
    uint32_t *slots; /* a hash table of numbers, at most half full */
    int slot_bits;
};

/* FNV-1a, and a multiplication that carries its last bytes into the top bits. */
static uint64_t hash(const char *name)
{
    uint64_t value = UINT64_C(0xcbf29ce484222325);
    for (; *name; name++)
        value = (value ^ (unsigned char)*name) * UINT64_C(0x100000001b3);
    return (value ^ value >> 32) * UINT64_C(0x9e3779b97f4a7c15);
}

/* The slot that holds the name, or the empty one where it belongs. */
static uint32_t *slot_of(const ot_names *names, const char *name)
{
    size_t slot = hash(name) >> (64 - names->slot_bits), mask = ((size_t)1 << names->slot_bits) - 1;
    while (names->slots[slot] != OT_NO_VERTEX &&
           strcmp(ot_names_at(names, names->slots[slot]), name) != 0)
        slot = (slot + 1) & mask;
    return &names->slots[slot];
}

static bool rehash(ot_names *names, int slot_bits)
{
    uint32_t *slots = ot_alloc((size_t)1 << slot_bits, sizeof *slots);
    if (!slots)
        return false;
    ot_free(names->slots);
    names->slots = memset(slots, 0xff, sizeof *slots << slot_bits);
    names->slot_bits = slot_bits;
    for (uint32_t number = 0; number < names->starts.count; number++)
        *slot_of(names, ot_names_at(names, number)) = number;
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
    return *slot_of(names, name);
}

uint32_t ot_names_add(ot_names *names, const char *name)
{
    size_t count = names->starts.count, start = names->text.count;
    if (count >> (names->slot_bits - 1) && !rehash(names, names->slot_bits + 1))
        return OT_NO_VERTEX;
    uint32_t *slot = slot_of(names, name);
    if (*slot == OT_NO_VERTEX && count < OT_NO_VERTEX &&
        ot_bytes_append(&names->text, name, strlen(name) + 1) && OT_PUSH(&names->starts, start))
        *slot = (uint32_t)count;
    return *slot;
}
