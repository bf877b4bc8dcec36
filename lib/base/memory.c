#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20, FIRST_CAPACITY = 16 };

size_t ot_memory_limit(void)
{
    long pages = sysconf(_SC_PHYS_PAGES);
    size_t limit = pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : SIZE_MAX / 2;
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0 && address_space.rlim_cur < limit)
        limit = address_space.rlim_cur;
    return limit;
}

/* The kernel grants more than it has, and kills the process when the pages are touched. */
static bool is_hopeless(size_t bytes)
{
    return bytes >= HUGE_PAGE && bytes > ot_memory_limit();
}

/* The advice covers every page that the block touches: were it to split the block's mapping,
 * realloc could no longer move the pages and would copy them. */
static void ask_for_huge_pages(char *memory, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE) {
        size_t into_page = (uintptr_t)memory % (size_t)sysconf(_SC_PAGESIZE);
        madvise(memory - into_page, bytes + into_page, MADV_HUGEPAGE);
    }
#else
    (void)memory, (void)bytes;
#endif
}

void *ot_alloc(size_t count, size_t size)
{
    size_t bytes = ot_size_max(ot_size_product(count, size), 1);
    size_t alignment = bytes >= HUGE_PAGE ? HUGE_PAGE : OT_CACHE_LINE;
    void *memory;
    if (is_hopeless(bytes) || posix_memalign(&memory, alignment, bytes) != 0)
        return NULL;
    ask_for_huge_pages(memory, bytes);
    return memory;
}

void *ot_alloc_zeroed(size_t count, size_t size)
{
    void *memory = ot_alloc(count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

void ot_free(void *memory)
{
    free(memory);
}

bool ot_grow(void *items_address, size_t *capacity, size_t count, size_t extra, size_t size)
{
    if (extra > SIZE_MAX - count)
        return false;
    size_t wanted = ot_size_max(count + extra, *capacity + *capacity / 2 + FIRST_CAPACITY);
    size_t bytes = ot_size_product(wanted, size);
    if (is_hopeless(bytes))
        return false;

    char *items;
    memcpy(&items, items_address, sizeof items);
    items = realloc(items, bytes);
    if (!items)
        return false;
    ask_for_huge_pages(items, bytes);
    memcpy(items_address, &items, sizeof items);
    *capacity = wanted;
    return true;
}

bool ot_zero_tail(void *items, size_t *count, size_t length, size_t size)
{
    if (length > *count)
        memset((char *)items + *count * size, 0, (length - *count) * size);
    *count = length;
    return true;
}

bool ot_bytes_append(ot_bytes *bytes, const void *data, size_t size)
{
    if (!OT_RESERVE(bytes, size))
        return false;
    if (size)
        memcpy(bytes->items + bytes->count, data, size);
    bytes->count += size;
    return true;
}
