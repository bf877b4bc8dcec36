/* STL, text and binary. Stored normals are ignored, and equal vertices are welded. */
#include "data/mesh.h"
#include "data/world.h"
#include "io/binary.h"
#include "io/mesh/writer.h"
#include "io/table/csv.h"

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

/* Passes over a solid's name or a facet's normal, up to the next keyword on the line. */
static void skip_to_keyword(ot_text *line, const char *keywords)
{
    for (ot_text rest = *line; !ot_text_is_empty(rest); *line = rest)
        if (ot_text_is_among(ot_text_take_word(&rest), keywords))
            return;
}

static bool has_facet(ot_text line)
{
    skip_to_keyword(&line, "facet");
    ot_text_take_word(&line);
    return ot_text_is(ot_text_take_word(&line), "normal");
}

static ot_status parse_vertex(ot_mesh_builder *builder, ot_text *line)
{
    double xyz[3];
    size_t count;
    ot_status status = ot_take_numbers(builder->source, line, xyz, OT_COUNT(xyz), &count);
    ot_text rest = *line;
    if (status == OT_OK && (count != 3 || ot_text_is_real(ot_text_take_word(&rest))))
        status = ot_source_fail(builder->source, "a vertex must have 3 coordinates");
    return status == OT_OK ? add_corner(builder, xyz) : status;
}

/* Takes one statement. As a rule that is the whole line. */
static ot_status parse_statement(ot_mesh_builder *builder, ot_text *line, bool *in_solid)
{
    ot_source *source = builder->source;
    ot_text whole = *line, keyword = ot_text_take_word(line), rest = *line;
    if (ot_text_is(keyword, "vertex"))
        return parse_vertex(builder, line);
    if (ot_text_is(keyword, "endloop"))
        return ot_builder_end_face(builder, NULL);
    if (ot_line_kind_of(whole) != OT_LINE_DATA) {
        line->at = line->end;
        return OT_OK;
    }
    if (builder->open_corners > 0)
        return ot_source_fail(source, "expected 'vertex' or 'endloop', found '%.*s'",
                              OT_QUOTE(keyword));

    *in_solid = !ot_text_is_among(keyword, "endsolid end");
    if (ot_text_is_among(keyword, "facet outer endfacet"))
        skip_to_keyword(line, "vertex endsolid");
    else if (*in_solid && !ot_text_is_among(keyword, "solid color"))
        return ot_source_fail(source, "'%.*s' is not an STL keyword", OT_QUOTE(keyword));
    else if (has_facet(*line))
        skip_to_keyword(line, "facet");
    else
        line->at = line->end;
    return ot_text_is(keyword, "solid")
               ? ot_builder_group(builder, (ot_text){rest.at, line->at}, true)
               : OT_OK;
}

static ot_status parse_text(ot_mesh_builder *builder)
{
    ot_status status = OT_OK;
    bool in_solid = true;
    for (ot_text line; status == OT_OK && ot_source_line(builder->source, &line);)
        while (status == OT_OK && !ot_text_is_empty(line))
            status = parse_statement(builder, &line, &in_solid);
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

/* A writer that streams cannot go back to fill in the count. */
static ot_status parse_uncounted(ot_mesh_builder *builder)
{
    ot_source *source = builder->source;
    ot_status status = OT_OK;
    for (const char *bytes; status == OT_OK && (bytes = ot_source_take(source, TRIANGLE_SIZE));)
        status = parse_triangle(builder, bytes);
    if (status == OT_OK && ot_source_need(source, 1))
        return ot_source_fail(source, "this is binary data, but no STL file; if it is a table of "
                                      "numbers, give `raw`");
    if (status == OT_OK)
        status =
            ot_source_note(source, 0, "the header counts no triangles, but %zu follow and are read",
                           builder->face_sizes.count);
    return status == OT_OK ? weld(builder) : status;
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
    if (count == 0 && ot_source_need(source, 1))
        return parse_uncounted(builder);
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
    if (ot_text_is(keyword, "endsolid") || (ot_text_is(keyword, "solid") && has_facet(line)) ||
        (ot_text_is(keyword, "facet") && ot_text_is(ot_text_take_word(&line), "normal")))
        return OT_PROBE_YES;
    return ot_text_is(keyword, "solid") ? OT_PROBE_LATER : OT_PROBE_NO;
}

static void write_triangle(ot_sink *sink, const ot_mesh *mesh, size_t triangle)
{
    ot_vec3 normal = ot_mesh_normal(mesh, triangle);
    float numbers[4][3];
    ot_scalars_narrow(numbers[0], (ot_length(normal) > 0 ? ot_unit(normal) : normal).at, 3);
    for (int corner = 0; corner < 3; corner++)
        if (!ot_scalars_narrow(numbers[corner + 1], ot_mesh_corner(mesh, triangle, corner).at, 3))
            ot_sink_fail(sink, OT_EINVAL, "a vertex is too far out for stl; use ply");
    ot_scalars_make_little(numbers, sizeof numbers / sizeof(float), sizeof(float));
    char *to = memset(ot_sink_room(sink, TRIANGLE_SIZE), 0, TRIANGLE_SIZE);
    memcpy(to, numbers, sizeof numbers);
    ot_sink_advance(sink, to + TRIANGLE_SIZE);
}

/* 3D Slicer takes a mesh for LPS unless its title says otherwise. */
static void write_stl(const ot_mesh_output *output)
{
    char header[TITLE_SIZE + 4] = "Orthant";
    if (strcmp(output->world->space, OT_SPACE_RAS) == 0)
        stpcpy(header + strlen(header), " SPACE=RAS");
    size_t count = ot_mesh_output_totals(output).element_count;
    if (count > UINT32_MAX)
        ot_sink_fail(output->sink, OT_EINVAL, "stl cannot count so many triangles");
    ot_scalar_store(header + TITLE_SIZE, (ot_scalar){'u', 4, false}, (double)count);
    ot_sink_write(output->sink, header, sizeof header);
    for (size_t i = 0; i < output->count; i++)
        for (size_t triangle = 0; triangle < output->parts[i].element_count; triangle++)
            write_triangle(output->sink, &output->parts[i], triangle);
}

const ot_mesh_codec ot_stl_mesh = {.parse = parse_stl,
                                   .write = write_stl,
                                   .holds_triangles = true,
                                   .holds_solids = true,
                                   .is_binary = true,
                                   .is_single = true};
