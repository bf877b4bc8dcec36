#define _GNU_SOURCE /* NOLINT: for F_SETPIPE_SZ */
#include "stream/pipe.h"

#include <fcntl.h>

void ot_enlarge_pipe(int descriptor)
{
#ifdef F_SETPIPE_SZ
    /* No more, since Linux shrinks a user's new pipes once all of them hold 64 MiB. */
    enum { SIZE = 256 << 10 };
    int size = fcntl(descriptor, F_GETPIPE_SZ);
    if (size > 0 && size < SIZE)
        fcntl(descriptor, F_SETPIPE_SZ, SIZE);
#else
    (void)descriptor;
#endif
}
