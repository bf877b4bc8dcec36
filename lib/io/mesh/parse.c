#include "io/mesh/parse.h"

#include "io/convert/converter.h"
#include "io/detect.h"
#include "io/mesh/format.h"

bool ot_is_mesh(ot_source *source)
{
    return ot_format_reads(ot_detect(source), OT_MESHES);
}

ot_status ot_mesh_parse_as(ot_mesh *out, ot_source *source, const ot_mesh_options *options)
{
    const ot_format *format = ot_detect(source);
    ot_mesh_builder builder = {
        .source = source, .world = options->world, .groups.wanted = options->groups};
    ot_status status =
        ot_format_reads(format, OT_MESHES) ? OT_OK : ot_fail_format(source, OT_MESHES);
    if (status == OT_OK && format->converter) {
        status = ot_convert_source(source, format, "obj", 0);
        format = ot_format_named("obj");
    }
    if (status == OT_OK)
        status = format->mesh->parse(&builder);
    if (status == OT_OK)
        status = ot_source_finish(source);
    return ot_builder_finish(out, &builder, status, options->curves);
}
