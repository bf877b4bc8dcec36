/* Wavefront OBJ: the statements v, f, l, g and o. Two comments carry what it has no statement for:
 * that the geometry is plane, and its coordinate system. */
#include "data/mesh.h"
#include "data/world.h"
#include "io/mesh/writer.h"
#include "io/table/csv.h"
#include "text/number.h"

#define PLANE_COMMENT "# orthant: plane"

ot_verdict ot_probe_obj(ot_text line, bool is_first)
{
    (void)is_first;
    ot_text keyword = ot_text_take_word(&line);
    if (ot_text_is_among(keyword, "v vn vt") && *keyword.at == 'v' &&
        ot_text_is_real(ot_text_take_word(&line)))
        return OT_PROBE_YES;
    const char *others = "mtllib usemtl maplib usemap o g s mg vp lod bevel c_interp d_interp "
                         "shadow_obj trace_obj ctech stech cstype deg";
    return ot_text_is_among(keyword, others) ? OT_PROBE_LATER : OT_PROBE_NO;
}

/* x y, x y z, x y z weight, or x y z with red, green, blue and perhaps alpha. */
static ot_status parse_vertex(ot_mesh_builder *builder, ot_text line)
{
    double values[7] = {0};
    size_t count;
    ot_status status = ot_take_numbers(builder->source, &line, values, OT_COUNT(values), &count);
    if (status != OT_OK)
        return status;
    count -= builder->is_plane && count == 3 && values[2] == 0;
    builder->flat_vertices += count == 2;
    bool all_flat = builder->flat_vertices == builder->vertices.count / 3 + 1;
    if (count < 2 || (builder->flat_vertices > 0 && !all_flat))
        return ot_source_fail(builder->source, "a vertex has %zu coordinate%s, not %d", count,
                              ot_plural(count), count < 3 ? 3 : 2);
    return ot_builder_vertex(builder, values, count >= 6 ? values + 3 : NULL);
}

/* Each corner is v, v/vt, v//vn or v/vt/vn. */
static ot_status parse_corners(ot_mesh_builder *builder, ot_text line)
{
    ot_status status = OT_OK;
    while (status == OT_OK) {
        ot_text word = ot_text_take_word(&line);
        if (ot_text_is_empty(word) || *word.at == '#')
            break;
        int64_t number, count = (int64_t)builder->vertices.count / 3;
        const char *end = ot_parse_integer(word.at, word.end + OT_SOURCE_PADDING, &number);
        if (!end || (end < word.end && *end != '/'))
            return ot_source_fail(builder->source, "'%.*s' is not a vertex number", OT_QUOTE(word));
        if (number < -count)
            return ot_source_fail(builder->source, "vertex number %.*s is out of range",
                                  OT_QUOTE(word));
        status = ot_builder_corner(builder, number < 0 ? count + number : number - 1);
    }
    return status;
}

static void parse_comment(ot_mesh_builder *builder, ot_text line)
{
    builder->is_plane |= builder->vertices.count == 0 && ot_text_is(line, PLANE_COMMENT);
    if (builder->world && ot_text_starts_with(line, OT_CRS_COMMENT))
        ot_world_set_map(builder->world, line.at + strlen(OT_CRS_COMMENT),
                         ot_text_length(line) - strlen(OT_CRS_COMMENT));
}

static ot_status parse_statement(ot_mesh_builder *builder, ot_text line)
{
    ot_text whole = line, keyword = ot_text_take_word(&line);
    if (ot_text_is_empty(keyword) || *keyword.at == '#') {
        parse_comment(builder, whole);
        return OT_OK;
    }
    bool is_letter =
        ot_text_length(keyword) == 1 || (*keyword.at == 'f' && ot_text_is(keyword, "fo"));
    char letter = is_letter ? ot_lower(*keyword.at) : '\0';
    if (letter == 'v')
        return parse_vertex(builder, line);
    if (letter == 'f' || letter == 'l') {
        ot_status status = parse_corners(builder, line);
        if (status != OT_OK)
            return status;
        return letter == 'f' ? ot_builder_end_face(builder, NULL) : ot_builder_end_line(builder);
    }
    if (letter == 'g' || letter == 'o')
        return ot_builder_group(builder, line, letter == 'o');
    if (ot_text_is(keyword, "surf") || ot_text_is(keyword, "curv"))
        return ot_source_fail(builder->source, "free-form geometry is not read; export polygons");

    /* Other statements do not change the shape. What is none would be lost geometry. */
    for (const char *c = keyword.at; c < keyword.end; c++)
        if ((ot_lower(*c) < 'a' || ot_lower(*c) > 'z') && *c != '_' &&
            ot_line_kind_of(keyword) != OT_LINE_BLANK)
            return ot_source_fail(builder->source, "'%.*s' is not an OBJ statement",
                                  OT_QUOTE(keyword));
    return OT_OK;
}

static bool is_continued(ot_text line)
{
    return !ot_text_is_empty(line) && line.end[-1] == '\\' && *line.at != '#';
}

/* Joins the lines of a statement, with the padding that a source's own lines have. */
static bool join_lines(ot_bytes *joined, ot_source *source, ot_text *line)
{
    static const char padding[OT_SOURCE_PADDING];
    joined->count = 0;
    for (bool more = true; more;) {
        more = is_continued(*line);
        if (!ot_bytes_append(joined, line->at, ot_text_length(*line) - more) ||
            !OT_PUSH(joined, ' '))
            return false;
        more = more && ot_source_line(source, line);
    }
    if (!ot_bytes_append(joined, padding, sizeof padding))
        return false;
    *line = (ot_text){joined->items, joined->items + joined->count - sizeof padding};
    return true;
}

static size_t count_slashes(ot_text word)
{
    size_t count = 0;
    for (const char *c = word.at; c < word.end; c++)
        count += *c == '/';
    return count;
}

/* OBJ announces no counts, and a whole file may lack its last line end. But without one, a file
 * whose last corner is unlike the first was surely cut, and one that has no faces may have been. */
static bool is_cut_short(const ot_mesh_builder *builder, ot_text line)
{
    if (*line.end != '\0')
        return false;
    ot_text keyword = ot_text_take_word(&line), first = ot_text_take_word(&line), last = first;
    if (!ot_text_is(keyword, "f") && !ot_text_is(keyword, "l"))
        return builder->corners.count + builder->segments.count == 0 &&
               (!ot_text_is(keyword, "v") ||
                ot_source_note(builder->source, builder->source->line,
                               "there are no faces and no last line end; it is taken for a "
                               "cloud of points, but may be a truncated mesh") != OT_OK);
    for (ot_text word = first; !ot_text_is_empty(word) && *word.at != '#';
         word = ot_text_take_word(&line))
        last = word;
    return count_slashes(last) < count_slashes(first);
}

static ot_status parse_obj(ot_mesh_builder *builder)
{
    ot_bytes joined = {0};
    ot_status status = OT_OK;
    builder->first_index = 1;
    for (ot_text line; status == OT_OK && ot_source_line(builder->source, &line);) {
        if (is_cut_short(builder, line))
            status =
                ot_source_fail(builder->source, "the file stops within a line; it is truncated");
        else if (is_continued(line) && !join_lines(&joined, builder->source, &line))
            status = ot_source_fail_memory(builder->source);
        else
            status = parse_statement(builder, line);
    }
    ot_free(joined.items);
    ot_colors_normalize(&builder->vertex_colors);
    return status;
}

static void print_id(ot_sink *sink, size_t id)
{
    char *to = ot_sink_room(sink, OT_NUMBER_ROOM + 1);
    *to++ = ' ';
    ot_sink_advance(sink, ot_format_unsigned(to, id));
}

/* `base` is the file's number for the mesh's first vertex. */
static void print_part(const ot_mesh_output *output, const ot_mesh *mesh, size_t base)
{
    ot_sink *sink = output->sink;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        ot_sink_write(sink, "v ", 2);
        ot_print_point(output, mesh->vertices + 3 * vertex, 3, ' ');
        if (mesh->vertex_colors) {
            ot_sink_write(sink, " ", 1);
            ot_print_point(output, mesh->vertex_colors + 3 * vertex, 3, ' ');
        }
        ot_sink_write(sink, "\n", 1);
    }
    for (size_t first = 0, end; mesh->corners > 1 && first < mesh->element_count; first = end) {
        bool is_face = mesh->corners == 3;
        end = is_face ? first + 1 : ot_curve_end(mesh, first);
        ot_sink_write(sink, is_face ? "f" : "l", 1);
        for (size_t i = 0; i < (is_face ? 3 : end - first + 1); i++)
            print_id(sink, base + (is_face ? mesh->elements[3 * first + i]
                                           : ot_curve_vertex(mesh, first, i)));
        ot_sink_write(sink, "\n", 1);
    }
}

static void write_obj(const ot_mesh_output *output)
{
    if (ot_mesh_output_totals(output).dim == 2 && !output->parts->vertex_colors)
        ot_sink_printf(output->sink, PLANE_COMMENT "\n");
    if (*output->world->crs && !output->world->is_north_first)
        ot_sink_printf(output->sink, OT_CRS_COMMENT "%s\n", output->world->crs);
    for (size_t i = 0, base = 1; i < output->count; base += output->parts[i++].vertex_count) {
        if (output->count > 1 && output->levels)
            ot_sink_printf(output->sink, "g level_%s\n", ot_real_text(output->levels[i]).text);
        print_part(output, &output->parts[i], base);
    }
}

const ot_mesh_codec ot_obj_mesh = {.parse = parse_obj,
                                   .write = write_obj,
                                   .holds_points = true,
                                   .holds_curves = true,
                                   .holds_triangles = true};
