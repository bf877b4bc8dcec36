#include "data/mesh.h"
#include "io/mesh/writer.h"

ot_status ot_mesh_write_to(ot_sink *sink, const ot_mesh *mesh, const ot_write_options *options)
{
    const ot_format *format;
    ot_status status =
        ot_format_for_output(&format, OT_MESHES, options->format, sink->name, sink->err);
    if (status == OT_OK)
        status = ot_mesh_check(mesh, sink->err);
    if (status != OT_OK)
        return status;
    const ot_mesh_codec *codec = format->mesh;
    const bool holds[] = {codec->holds_points, codec->holds_curves, codec->holds_triangles};
    static const char *const kinds[] = {"points", "curves", "triangles"};
    if (!holds[mesh->corners - 1])
        return ot_sink_fail(sink, OT_EOPTION, "%s cannot hold %s; use obj", format->name,
                            kinds[mesh->corners - 1]);
    if (codec->is_binary && ot_sink_expect_binary(sink, format->name) != OT_OK)
        return sink->status;
    static const ot_world nowhere;
    codec->write(&(ot_mesh_output){sink, options, options->world ? options->world : &nowhere, mesh,
                                   NULL, 1});
    return sink->status;
}

ot_status ot_mesh_write(const ot_mesh *mesh, const char *path, const ot_write_options *options,
                        ot_error *err)
{
    ot_sink sink;
    ot_status status = ot_sink_open(&sink, path, err);
    if (status == OT_OK)
        status = ot_mesh_write_to(&sink, mesh, options ? options : &(ot_write_options){0});
    return ot_sink_finish(&sink, status);
}
