/* Meshes, curves and points: what is read must be valid. */
#include <orthant/io.h>

#include "data/mesh.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(data, size);
    for (int curves = 0; curves < 2; curves++) {
        ot_error err = {""};
        ot_mesh mesh;
        if (fuzz_accepted(ot_mesh_read(&mesh, path, &(ot_mesh_options){.curves = curves}, &err),
                          &err))
            EXPECT(ot_mesh_check(&mesh, NULL) == OT_OK);
        ot_mesh_free(&mesh);
    }
    return 0;
}
