#include "io/mesh/parse.h"

#include "io/detect.h"
#include "io/mesh/format.h"

bool ot_is_mesh(ot_source *source)
{
    return ot_format_reads(ot_detect(source), OT_MESHES);
}

ot_status ot_mesh_parse(ot_mesh *out, ot_source *source, bool prefer_lines)
{
    const ot_format *format = ot_detect(source);
    ot_mesh_builder builder = {.source = source};
    ot_status status =
        format->mesh ? format->mesh->parse(&builder) : ot_fail_format(source, OT_MESHES);
    if (status == OT_OK)
        status = ot_source_finish(source);
    return ot_builder_finish(out, &builder, status, prefer_lines);
}
