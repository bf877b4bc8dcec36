/* Numbers as binary files store them. */
#ifndef OT_STREAM_SCALAR_H
#define OT_STREAM_SCALAR_H

#include "stream/sink.h"
#include "stream/source.h"

typedef struct {
    char kind; /* 'i' signed, 'u' unsigned, 'f' floating */
    unsigned char size;
    bool big_endian;
} ot_scalar;

bool ot_scalar_is_valid(ot_scalar type);

/* Reads a name in the manner of C, NRRD or PLY ("unsigned short", "float32"), or one like "f64"
 * and "u8". The byte order is left as it was. */
bool ot_scalar_from_name(ot_scalar *type, ot_text name);

void ot_scalars_decode(double *to, const char *from, size_t count, ot_scalar type);

/* Appends `count` numbers to `values`, which grows only as they arrive: a count in a header is
 * a claim. Fails if the stream ends first. */
ot_status ot_scalars_read(ot_doubles *values, ot_source *source, size_t count, ot_scalar type);

/* Likewise from words of text, in which `mark` may stand for the decimal point. */
ot_status ot_scalars_read_text(ot_doubles *values, ot_source *source, size_t count, char mark);

/* Fails if anything but spaces is left. */
ot_status ot_scalars_expect_end(ot_source *source);

/* Rounds to single precision. False if a finite value is too large for it. */
bool ot_scalars_narrow(float *to, const double *from, size_t count);

/* Turns items from this machine's byte order to little-endian, in place. */
void ot_scalars_make_little(void *items, size_t count, size_t size);

/* Writes items of 4 or 8 bytes, little-endian. */
void ot_scalars_write(ot_sink *sink, const void *items, size_t count, size_t size);

#endif
