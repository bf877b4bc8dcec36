/* Grids: what is read must be valid, and the same to those who read only its geometry. */
#include <strings.h>

#include "data/frame.h"
#include "io/grid/read.h"
#include "target.h"

/* An NRRD header could name any file of the machine. */
static bool may_name_a_file(const uint8_t *data, size_t size)
{
    for (size_t i = 0; i + strlen("file") <= size; i++)
        if (strncasecmp((const char *)data + i, "file", strlen("file")) == 0)
            return true;
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (may_name_a_file(data, size))
        return 0;
    const char *path = fuzz_file(data, size);
    ot_error err = {""};
    ot_grid grid;
    ot_world world;
    ot_grid_location location;
    bool is_read = fuzz_accepted(ot_grid_read_placed(&grid, &world, path, NULL, &err), &err);
    if (is_read)
        EXPECT(ot_frame_check(&grid.frame, NULL) == OT_OK && grid.components > 0);
    if (fuzz_accepted(ot_grid_locate(&location, &world, path, NULL, &err), &err)) {
        size_t nodes = ot_frame_nodes(&location.frame);
        EXPECT(location.offset + nodes * location.components * location.type.size <= size);
        EXPECT(is_read && nodes == ot_frame_nodes(&grid.frame));
    }
    ot_grid_free(&grid);
    return 0;
}
