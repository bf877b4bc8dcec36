#include "support.h"

#include <ftw.h>
#include <limits.h>

/* Vigna's SplitMix64. */
uint64_t random_bits(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

size_t random_below(uint64_t *state, size_t limit)
{
    return random_bits(state) % limit;
}

double random_between(uint64_t *state, double lo, double hi)
{
    return lo + (hi - lo) * ((double)(random_bits(state) >> 11) * 0x1p-53);
}

ot_vec3 node_position(const ot_frame *frame, size_t node)
{
    ot_vec3 position = {{0, 0, 0}};
    for (int axis = 0; axis < frame->dim; node /= frame->size[axis++])
        position.at[axis] =
            frame->origin[axis] + (double)(node % frame->size[axis]) * frame->spacing[axis];
    return position;
}

static char folder[PATH_MAX];

static int remove_entry(const char *path, const struct stat *info, int type, struct FTW *place)
{
    (void)info, (void)type, (void)place;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
    static char paths[8][2 * PATH_MAX];
    static size_t next;
    if (!folder[0]) {
        const char *parent = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/orthant-test-XXXXXX", parent ? parent : "/tmp");
        assert_non_null(mkdtemp(folder));
        atexit(remove_folder);
    }
    char *path = paths[next++ % OT_COUNT(paths)];
    snprintf(path, sizeof paths[0], "%s/%s", folder, name);
    return path;
}

const char *scratch_bytes(const void *bytes, size_t size)
{
    const char *path = scratch_path("input");
    remove(path);
    FILE *file = fopen(path, "wb");
    check_that(file, "cannot write %s", path);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
    return path;
}

const char *scratch_text(const char *text)
{
    return scratch_bytes(text, strlen(text));
}

ot_bytes read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    check_that(file, "cannot read %s", path);
    ot_bytes bytes = {0};
    for (size_t got = 1; got > 0; bytes.count += got) {
        check_that(OT_RESERVE(&bytes, BUFSIZ) && bytes.items, "out of memory");
        got = fread(bytes.items + bytes.count, 1, BUFSIZ, file);
    }
    bytes.items[bytes.count] = '\0';
    fclose(file);
    return bytes;
}

const char *real_input(const char *name)
{
    static char path[PATH_MAX];
    const char *data = getenv("ORTHANT_TEST_DATA");
    if (!data || !*data)
        skip();
    snprintf(path, sizeof path, "%s/%s", data ? data : "", name);
    return path;
}
