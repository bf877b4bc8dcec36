#include "target.h"

#include <unistd.h>

const char *fuzz_file(const uint8_t *data, size_t size)
{
    static FILE *file;
    static char path[32];
    if (!file && (file = tmpfile()))
        snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    EXPECT(file && pwrite(fileno(file), data, size, 0) == (ssize_t)size);
    EXPECT(ftruncate(fileno(file), (off_t)size) == 0);
    return path;
}

char *fuzz_string(const uint8_t *data, size_t size)
{
    char *string = calloc(size + 1, 1);
    EXPECT(string);
    return memcpy(string, data, size);
}

bool fuzz_accepted(ot_status status, const ot_error *err)
{
    if (status == OT_OK)
        return true;
    EXPECT(err->message[0] != '\0');
    for (const char *c = err->message; *c; c++)
        EXPECT((unsigned char)*c >= ' ');
    return false;
}
