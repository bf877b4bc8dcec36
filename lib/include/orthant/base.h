/* What every part of liborthant shares: its version, errors, threads and progress.
 *
 * The library never prints, exits or keeps mutable global state. Options travel in structs
 * whose zero value means the defaults. */
#ifndef ORTHANT_BASE_H
#define ORTHANT_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define OT_VERSION "0.1.0"

typedef enum ot_status {
    OT_OK = 0,
    OT_EINVAL,    /* the data is malformed or out of range */
    OT_EOPTION,   /* an option is unknown, or does not go with another */
    OT_ENOMEM,    /* memory ran out, or would have */
    OT_EIO,       /* a file could not be opened, read or written */
    OT_EPIPE,     /* whoever was reading the output has gone */
    OT_ETOLERANCE /* there is a result, but it misses the tolerance asked for */
} ot_status;

/* Why a call failed, as one line: "file:line: what is wrong; what to do".
 * Wherever an ot_error is asked for, NULL will do. */
typedef struct ot_error {
    char message[1024];
} ot_error;

/* Who hears of notes: guesses that could well have gone another way, and doubts about a result.
 * `hear` gets one line, on the calling thread. If it returns false, the call that made the note
 * fails with OT_EINVAL and that line. Wherever an ot_notes is asked for, NULL will do. */
typedef struct ot_notes {
    bool (*hear)(void *context, const char *note);
    void *context;
} ot_notes;

/* How a computation is run. Its result never depends on this. */
typedef struct ot_run {
    int threads; /* 0: OMP_NUM_THREADS, else the usable cores */
    /* Told now and then, on the calling thread, what fraction is done. May be NULL. */
    void (*progress)(void *context, double fraction);
    void *progress_context;
} ot_run;

/* One of the algorithms of a family. */
typedef struct ot_method {
    const char *name;
    const char *summary;
} ot_method;

#ifdef __cplusplus
}
#endif
#endif
