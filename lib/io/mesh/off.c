/* Geomview's OFF, with its prefixes ST, C and N. */
#include "io/mesh/format.h"
#include "io/table/csv.h"

typedef struct {
    ot_mesh_builder *builder;
    ot_source *source;
    bool has_normals, has_colors;
    size_t vertex_count, face_count;
} off_file;

static ot_status parse_header(off_file *off)
{
    ot_text line;
    if (!ot_next_data_line(off->source, &line))
        return ot_source_failure(off->source);
    ot_text prefix = ot_text_of("");
    if (!ot_is_digit(*ot_text_trimmed(line).at) ||
        ot_text_starts_with(ot_text_trimmed(line), "4O")) {
        prefix = ot_text_take_until(&line, 'O');
        line.at += ot_size_min(strlen("FF"), ot_text_length(line));
    }
    if (ot_text_has(prefix, '4') || ot_text_has(prefix, 'n') ||
        ot_text_starts_with(ot_text_trimmed(line), "BINARY"))
        return ot_source_fail(off->source, "only text OFF in three dimensions is read");
    off->has_normals = ot_text_has(prefix, 'N');
    off->has_colors = ot_text_has(prefix, 'C');

    if ((ot_line_kind_of(line) != OT_LINE_DATA && !ot_next_data_line(off->source, &line)) ||
        !ot_text_to_size(ot_text_take_word(&line), &off->vertex_count) ||
        !ot_text_to_size(ot_text_take_word(&line), &off->face_count))
        return ot_source_fail(off->source, "expected the numbers of vertices and faces");
    return OT_OK;
}

static ot_status parse_vertex(const off_file *off, ot_text line)
{
    double values[9];
    size_t count, color_at = off->has_normals ? 6 : 3;
    ot_status status = ot_take_numbers(off->source, &line, values, OT_COUNT(values), &count);
    if (status != OT_OK)
        return status;
    if (count < 3)
        return ot_source_fail(off->source, "a vertex has %zu coordinate%s, not 3", count,
                              ot_plural(count));
    bool has_color = off->has_colors && count >= color_at + 3;
    return ot_builder_vertex(off->builder, values, has_color ? values + color_at : NULL);
}

static ot_status parse_face(const off_file *off, ot_text line)
{
    size_t size, count;
    ot_text word = ot_text_take_word(&line);
    if (!ot_text_to_size(word, &size))
        return ot_source_fail(off->source, "'%.*s' is not a face's number of corners",
                              OT_QUOTE(word));
    ot_status status = OT_OK;
    for (size_t corner = 0; corner < size && status == OT_OK; corner++) {
        int64_t vertex;
        if (!ot_text_to_integer(ot_text_take_word(&line), &vertex))
            return ot_source_fail(off->source, "expected %zu vertex numbers", size);
        status = ot_builder_corner(off->builder, vertex);
    }
    double color[3];
    if (status == OT_OK)
        status = ot_take_numbers(off->source, &line, color, OT_COUNT(color), &count);
    if (status != OT_OK)
        return status;
    if (count == 3) /* each face has its own range */
        ot_colors_normalize(&(ot_doubles){color, 3, 3});
    return size == 2 ? ot_builder_end_line(off->builder)
                     : ot_builder_end_face(off->builder, count == 3 ? color : NULL);
}

static ot_status parse_lines(const off_file *off, size_t count, const char *what,
                             ot_status (*parse)(const off_file *, ot_text))
{
    ot_status status = OT_OK;
    for (size_t done = 0; done < count && status == OT_OK; done++) {
        ot_text line;
        if (!ot_next_data_line(off->source, &line))
            return ot_source_fail(off->source,
                                  "the file stops after %zu of %zu %s; it is truncated", done,
                                  count, what);
        status = parse(off, line);
    }
    return status;
}

static ot_status parse_off(ot_mesh_builder *builder)
{
    off_file off = {.builder = builder, .source = builder->source};
    ot_text line;
    ot_status status = parse_header(&off);
    if (status == OT_OK)
        status = parse_lines(&off, off.vertex_count, "vertices", parse_vertex);
    if (status == OT_OK)
        status = parse_lines(&off, off.face_count, "faces", parse_face);
    if (status == OT_OK && ot_next_data_line(off.source, &line))
        status = ot_source_fail(off.source, "there is more than the %zu faces of the header",
                                off.face_count);
    ot_colors_normalize(&builder->vertex_colors);
    return status;
}

static bool is_off_keyword(ot_text word)
{
    while (!ot_text_is_empty(word) && strchr("STCN4n", *word.at))
        word.at++;
    return ot_text_starts_with(word, "OFF") &&
           (ot_text_length(word) == strlen("OFF") || ot_is_digit(word.at[strlen("OFF")]));
}

ot_verdict ot_probe_off(ot_text line, bool is_first)
{
    ot_text keyword = ot_text_take_word(&line), next = ot_text_take_word(&line);
    bool may_follow =
        ot_text_is_empty(next) || *next.at == '#' || *next.at == 'B' || ot_text_is_real(next);
    return is_first && is_off_keyword(keyword) && may_follow ? OT_PROBE_YES : OT_PROBE_NO;
}

static size_t count_words(ot_text line)
{
    size_t count = 0;
    while (!ot_text_is_empty(ot_text_take_word(&line)))
        count++;
    return count;
}

/* Without its keyword, OFF starts like a table of three columns. It is known by its name, or by a
 * wider row just where its counts put the first face. No more is waited for than has come. */
bool ot_probe_bare_off(ot_source *source)
{
    ot_source_need(source, 1);
    ot_text rest = source->unread, line = ot_text_take_until(&rest, '\n');
    size_t vertices, faces, corners;
    if (count_words(ot_text_head(line, 100)) != 3 ||
        !ot_text_to_size(ot_text_take_word(&line), &vertices) ||
        !ot_text_to_size(ot_text_take_word(&line), &faces))
        return false;
    if (ot_text_is(ot_path_extension(source->name), "off"))
        return true;
    for (size_t i = 0; i < vertices && !ot_text_is_empty(rest); i++)
        ot_text_take_until(&rest, '\n');
    line = ot_text_take_until(&rest, '\n');
    return vertices >= 3 && faces > 0 && !ot_text_has(line, '#') &&
           ot_text_to_size(ot_text_take_word(&line), &corners) && corners >= 3 &&
           count_words(line) == corners;
}

const ot_mesh_codec ot_off_mesh = {.parse = parse_off};
