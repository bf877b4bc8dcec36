/* One ordinary gzip stream, compressed a block at a time on several threads (as in Adler's pigz).
 *
 * Blocks have a fixed size and know nothing of each other, so the bytes depend neither on the
 * number of threads nor on how the input arrived. */
#ifndef OT_STREAM_DEFLATER_H
#define OT_STREAM_DEFLATER_H

#include <orthant/base.h>

typedef struct ot_deflater ot_deflater;
typedef void ot_byte_receiver(void *context, const char *bytes, size_t size);

/* NULL if memory runs out. */
ot_deflater *ot_deflater_create(int threads, ot_byte_receiver *receive, void *context);
void ot_deflater_free(ot_deflater *deflater);

/* Both give false if memory runs out. */
bool ot_deflater_add(ot_deflater *deflater, const char *bytes, size_t size);
bool ot_deflater_finish(ot_deflater *deflater);

#endif
