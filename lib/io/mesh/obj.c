/* Wavefront OBJ. The statements v, f and l are read; a grid is written as its zero isosurface. */
#include "contour/isosurface.h"
#include "io/grid/format.h"
#include "io/mesh/format.h"
#include "io/table/csv.h"
#include "text/number.h"

ot_verdict ot_probe_obj(ot_text line, bool is_first)
{
    (void)is_first;
    ot_text keyword = ot_text_take_word(&line);
    if (ot_text_is_among(keyword, "v vn vt") && *keyword.at == 'v' &&
        ot_text_is_real(ot_text_take_word(&line)))
        return OT_PROBE_YES;
    return ot_text_is_among(keyword, "mtllib usemtl o g s") ? OT_PROBE_LATER : OT_PROBE_NO;
}

/* x y, x y z, x y z weight, or x y z with red, green, blue and perhaps alpha. */
static ot_status parse_vertex(ot_mesh_builder *builder, ot_text line)
{
    double values[7] = {0};
    size_t count;
    ot_status status = ot_take_numbers(builder->source, &line, values, OT_COUNT(values), &count);
    if (status != OT_OK)
        return status;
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

static ot_status parse_statement(ot_mesh_builder *builder, ot_text line)
{
    ot_text keyword = ot_text_take_word(&line);
    if (ot_text_is_empty(keyword) || *keyword.at == '#')
        return OT_OK;
    char letter = ot_text_length(keyword) == 1 ? ot_lower(*keyword.at) : '\0';
    if (letter == 'v')
        return parse_vertex(builder, line);
    if (letter == 'f' || letter == 'l') {
        ot_status status = parse_corners(builder, line);
        if (status != OT_OK)
            return status;
        return letter == 'f' ? ot_builder_end_face(builder, NULL) : ot_builder_end_line(builder);
    }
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
 * that has not reached its faces, or whose last corner is unlike the first, was surely cut. */
static bool is_cut_short(const ot_mesh_builder *builder, ot_text line)
{
    if (*line.end != '\0')
        return false;
    ot_text keyword = ot_text_take_word(&line), first = ot_text_take_word(&line), last = first;
    if (!ot_text_is(keyword, "f") && !ot_text_is(keyword, "l"))
        return builder->corners.count + builder->segments.count == 0;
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

const ot_mesh_codec ot_obj_mesh = {.parse = parse_obj};

static void print_vertex(void *context, const double position[3])
{
    ot_grid_writer *writer = context;
    char *text = ot_sink_room(writer->sink, (size_t)4 * OT_NUMBER_ROOM);
    *text++ = 'v';
    for (int axis = 0; axis < 3; axis++) {
        *text++ = ' ';
        text = ot_grid_format_value(writer, text, position[axis]);
    }
    *text++ = '\n';
    ot_sink_advance(writer->sink, text);
}

static void print_triangle(void *context, const size_t vertices[3])
{
    ot_grid_writer *writer = context;
    ot_sink_printf(writer->sink, "f %zu %zu %zu\n", vertices[0] + 1, vertices[1] + 1,
                   vertices[2] + 1);
}

static void begin(ot_grid_writer *writer)
{
    ot_surface_receiver printer = {print_vertex, print_triangle, writer};
    if (writer->frame.dim != 3)
        ot_sink_fail(writer->sink, OT_EOPTION, "obj needs a 3-D grid");
    else if (!(writer->held = ot_isosurface_create(&writer->frame, printer)))
        ot_sink_fail_memory(writer->sink);
}

static void put(ot_grid_writer *writer, const double *values, size_t nodes)
{
    size_t length = writer->frame.size[0], components = writer->components;
    values += ot_grid_shown_component(writer);
    for (size_t done = 0; done < nodes && writer->sink->status == OT_OK; done += length)
        ot_isosurface_add_row(writer->held, values + done * components, components);
}

static void end(ot_grid_writer *writer)
{
    if (ot_isosurface_vertex_count(writer->held) == 0)
        ot_sink_fail(writer->sink, OT_EINVAL,
                     "obj holds the zero contour, but no cell of this grid has both signs");
}

const ot_grid_codec ot_obj_grid = {.begin = begin, .put = put, .end = end, .shows_component = true};
