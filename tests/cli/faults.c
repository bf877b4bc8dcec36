/* Linked into a copy of each tool, in front of the allocator and of write(). Of those calls, the
 * one numbered $FAIL_AT fails; if the run makes that many, the file "failed" is left behind. */
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap chooses these names */
int __real_posix_memalign(void **memory, size_t alignment, size_t size);
int __wrap_posix_memalign(void **memory, size_t alignment, size_t size);
void *__real_realloc(void *memory, size_t size);
void *__wrap_realloc(void *memory, size_t size);
ssize_t __real_write(int descriptor, const void *data, size_t size);
ssize_t __wrap_write(int descriptor, const void *data, size_t size);

static bool fails_with(int error)
{
    static long calls;
    const char *chosen = getenv("FAIL_AT");
    if (!chosen || ++calls != strtol(chosen, NULL, 10))
        return false;
    close(creat("failed", 0666));
    errno = error;
    return true;
}

int __wrap_posix_memalign(void **memory, size_t alignment, size_t size)
{
    return fails_with(ENOMEM) ? ENOMEM : __real_posix_memalign(memory, alignment, size);
}

void *__wrap_realloc(void *memory, size_t size)
{
    return fails_with(ENOMEM) ? NULL : __real_realloc(memory, size);
}

ssize_t __wrap_write(int descriptor, const void *data, size_t size)
{
    return fails_with(ENOSPC) ? -1 : __real_write(descriptor, data, size);
}
/* NOLINTEND(bugprone-reserved-identifier) */
