/* STL, text and binary. Stored normals are ignored, and equal vertices are welded. */
#include "data/mesh.h"
#include "io/mesh/format.h"
#include "io/table/csv.h"
#include "stream/scalar.h"

enum { TITLE_SIZE = 80, NORMAL_SIZE = 12, TRIANGLE_SIZE = 50 };

static ot_status add_corner(ot_mesh_builder *builder, const double xyz[3])
{
    ot_status status = ot_builder_corner(builder, (int64_t)builder->vertices.count / 3);
    return status == OT_OK ? ot_builder_vertex(builder, xyz, NULL) : status;
}

/* So far every corner has a vertex of its own. Keeps the first at each place, in order. */
static ot_status weld(ot_mesh_builder *builder)
{
    double *vertices = builder->vertices.items;
    uint32_t *corners = builder->corners.items, kept = 0;
    uint32_t *firsts = ot_weld(vertices, builder->corners.count);
    if (!firsts)
        return ot_source_fail_memory(builder->source);
    for (size_t i = 0; i < builder->corners.count; i++) {
        if (firsts[i] == i)
            memmove(vertices + 3 * (size_t)kept, vertices + 3 * i, 3 * sizeof *vertices);
        corners[i] = firsts[i] == i ? kept++ : corners[firsts[i]];
    }
    builder->vertices.count = 3 * (size_t)kept;
    builder->highest_index = 0;
    ot_free(firsts);
    return OT_OK;
}

static ot_status parse_line(ot_mesh_builder *builder, ot_text line, bool *in_solid)
{
    ot_source *source = builder->source;
    ot_text rest = line, keyword = ot_text_take_word(&rest);
    if (ot_text_is(keyword, "vertex")) {
        double xyz[4];
        size_t count;
        ot_status status = ot_take_numbers(source, &rest, xyz, OT_COUNT(xyz), &count);
        if (status == OT_OK && count != 3)
            status = ot_source_fail(source, "a vertex must have 3 coordinates");
        return status == OT_OK ? add_corner(builder, xyz) : status;
    }
    if (ot_text_is(keyword, "endloop"))
        return ot_builder_end_face(builder, NULL);
    if (ot_line_kind_of(line) != OT_LINE_DATA)
        return OT_OK;
    if (builder->open_corners > 0)
        return ot_source_fail(source, "expected 'vertex' or 'endloop', found '%.*s'",
                              OT_QUOTE(keyword));

    *in_solid = !ot_text_is_among(keyword, "endsolid end");
    if (*in_solid && !ot_text_is_among(keyword, "facet outer endfacet solid color"))
        return ot_source_fail(source, "'%.*s' is not an STL keyword", OT_QUOTE(keyword));
    return OT_OK;
}

static ot_status parse_text(ot_mesh_builder *builder)
{
    ot_status status = OT_OK;
    bool in_solid = true;
    for (ot_text line; status == OT_OK && ot_source_line(builder->source, &line);)
        status = parse_line(builder, line, &in_solid);
    if (status == OT_OK && (in_solid || builder->open_corners > 0))
        status = ot_source_fail(builder->source, "there is no 'endsolid'; the file is truncated");
    return status == OT_OK ? weld(builder) : status;
}

static ot_status parse_triangle(ot_mesh_builder *builder, const char *bytes)
{
    double corners[9];
    ot_scalars_decode(corners, bytes + NORMAL_SIZE, OT_COUNT(corners), (ot_scalar){'f', 4, false});
    ot_status status = OT_OK;
    for (size_t corner = 0; corner < 3 && status == OT_OK; corner++)
        status = add_corner(builder, corners + 3 * corner);
    return status == OT_OK ? ot_builder_end_face(builder, NULL) : status;
}

static ot_status parse_binary(ot_mesh_builder *builder)
{
    ot_source *source = builder->source;
    const ot_scalar count_type = {'u', 4, false};
    const char *header = ot_source_take(source, TITLE_SIZE + count_type.size);
    if (!header)
        return ot_source_fail(source, "this is binary data, too short for an STL file");
    double claimed;
    ot_scalars_decode(&claimed, header + TITLE_SIZE, 1, count_type);

    builder->is_binary = true;
    ot_status status = OT_OK;
    size_t count = (size_t)claimed;
    for (size_t done = 0; done < count && status == OT_OK; done++) {
        const char *bytes = ot_source_take(source, TRIANGLE_SIZE);
        if (!bytes)
            return ot_source_fail(
                source,
                "read as binary STL, the file stops after %zu of %zu "
                "triangles; it is truncated, of another format, or text with a NUL byte",
                done, count);
        status = parse_triangle(builder, bytes);
    }
    if (status == OT_OK && ot_source_need(source, TRIANGLE_SIZE))
        status = ot_source_fail(source,
                                "read as binary STL, the file holds more than its %zu "
                                "triangles; it is damaged, or of another format",
                                count);
    return status == OT_OK ? weld(builder) : status;
}

static ot_status parse_stl(ot_mesh_builder *builder)
{
    return ot_source_looks_binary(builder->source) ? parse_binary(builder) : parse_text(builder);
}

ot_verdict ot_probe_stl(ot_text line, bool is_first)
{
    (void)is_first;
    ot_text keyword = ot_text_take_word(&line);
    if (ot_text_is(keyword, "endsolid") ||
        (ot_text_is(keyword, "facet") && ot_text_is(ot_text_take_word(&line), "normal")))
        return OT_PROBE_YES;
    return ot_text_is(keyword, "solid") ? OT_PROBE_LATER : OT_PROBE_NO;
}

const ot_mesh_codec ot_stl_mesh = {.parse = parse_stl};
