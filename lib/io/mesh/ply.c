/* PLY, text and binary: the elements vertex, face, tristrips and edge. Others are skipped. */
#include <math.h>

#include "io/mesh/writer.h"
#include "stream/scalar.h"

/* Where a property's value goes. */
typedef enum { X, Y, Z, RED, GREEN, BLUE, FROM, TO, CORNERS, UNUSED, ROLES } role;
typedef enum { VERTEX, FACE, STRIPS, EDGE, OTHER } element_kind;

typedef struct {
    ot_scalar type, count_type; /* the latter has size 0 unless this is a list */
    role role;
} property;

typedef struct {
    element_kind kind;
    size_t count;
    size_t first_property, end_property;
    unsigned roles; /* a bit for each that it has */
} element;

typedef struct {
    ot_mesh_builder *builder;
    ot_source *source;
    bool has_format, big_endian;
    OT_ARRAY(element) elements;
    OT_ARRAY(property) properties;
    ot_text line;    /* text: what is left of the current one */
    ot_doubles list; /* the current item's corners */
} ply_file;

static role role_of(ot_text name)
{
    static const struct {
        const char *name;
        role role;
    } known[] = {
        {"x", X},
        {"y", Y},
        {"z", Z},
        {"red", RED},
        {"green", GREEN},
        {"blue", BLUE},
        {"diffuse_red", RED},
        {"diffuse_green", GREEN},
        {"diffuse_blue", BLUE},
        {"vertex1", FROM},
        {"vertex2", TO},
        {"vertex_index", CORNERS},
        {"vertex_indices", CORNERS},
    };
    for (size_t i = 0; i < OT_COUNT(known); i++)
        if (ot_text_is(name, known[i].name))
            return known[i].role;
    return UNUSED;
}

static ot_status declare_format(ply_file *ply, ot_text line)
{
    ot_text name = ot_text_take_word(&line);
    ply->big_endian = ot_text_is(name, "binary_big_endian");
    ply->builder->is_binary = ply->big_endian || ot_text_is(name, "binary_little_endian");
    ply->has_format = ply->builder->is_binary || ot_text_is(name, "ascii");
    return ply->has_format ? OT_OK
                           : ot_source_fail(ply->source, "unknown format '%.*s'", OT_QUOTE(name));
}

static ot_status declare_element(ply_file *ply, ot_text line)
{
    static const char *const names[] = {"vertex", "face", "tristrips", "edge"};
    element new = {.first_property = ply->properties.count, .end_property = ply->properties.count};
    for (ot_text name = ot_text_take_word(&line); new.kind < OTHER; new.kind++)
        if (ot_text_is(name, names[new.kind]))
            break;
    if (!ot_text_to_size(ot_text_take_word(&line), &new.count))
        return ot_source_fail(ply->source, "expected an element's name and count");
    return OT_PUSH(&ply->elements, new) ? OT_OK : ot_source_fail_memory(ply->source);
}

static ot_status declare_property(ply_file *ply, ot_text line)
{
    property new = {.type.big_endian = ply->big_endian, .count_type.big_endian = ply->big_endian};
    ot_text type = ot_text_take_word(&line);
    bool is_list = ot_text_is(type, "list");
    if (is_list && ot_scalar_from_name(&new.count_type, ot_text_take_word(&line)))
        type = ot_text_take_word(&line);
    if (ply->elements.count == 0 || !ot_scalar_from_name(&new.type, type))
        return ot_source_fail(ply->source, "expected a property's type and name, in an element");
    new.role = role_of(ot_text_take_word(&line));
    if (is_list != (new.role == CORNERS))
        new.role = UNUSED;

    element *owner = &ply->elements.items[ply->elements.count - 1];
    owner->end_property++;
    owner->roles |= 1U << new.role;
    return OT_PUSH(&ply->properties, new) ? OT_OK : ot_source_fail_memory(ply->source);
}

static ot_status parse_header(ply_file *ply)
{
    ot_status status = OT_OK;
    for (ot_text line; status == OT_OK;) {
        if (!ot_source_line(ply->source, &line))
            return ot_source_fail(ply->source, "there is no 'end_header'; the file is truncated");
        ot_text keyword = ot_text_take_word(&line);
        if (ot_text_is(keyword, "end_header"))
            return ply->has_format ? OT_OK
                                   : ot_source_fail(ply->source, "the header has no format");
        if (ot_text_is(keyword, "format"))
            status = declare_format(ply, line);
        else if (ot_text_is(keyword, "element"))
            status = declare_element(ply, line);
        else if (ot_text_is(keyword, "property"))
            status = declare_property(ply, line);
    }
    return status;
}

static ot_status fail_truncated(const ply_file *ply)
{
    return ot_source_fail_at(ply->source, ot_builder_line(ply->builder),
                             "there is less data than the header announces; the file is truncated");
}

static ot_status read_value(ply_file *ply, ot_scalar type, double *value)
{
    if (ply->builder->is_binary) {
        const char *bytes = ot_source_take(ply->source, type.size);
        if (!bytes)
            return fail_truncated(ply);
        ot_scalars_decode(value, bytes, 1, type);
        return OT_OK;
    }
    size_t count;
    ot_status status = ot_take_numbers(ply->source, &ply->line, value, 1, &count);
    if (status == OT_OK && count == 0)
        return ot_source_fail(ply->source, "this line has fewer values than the header announces");
    return status;
}

/* In text, what is not used need not be a number: Windows prints NaN as -nan(ind) or 1.#QNAN. */
static ot_status read_property(ply_file *ply, const property *of, double *value)
{
    ot_text rest = ply->line;
    if (ply->builder->is_binary || of->role != UNUSED || ot_text_is_empty(ot_text_take_word(&rest)))
        return read_value(ply, of->type, value);
    ply->line = rest;
    return OT_OK;
}

static ot_status read_list(ply_file *ply, const property *list)
{
    double length = 0, value = 0;
    ot_status status = read_value(ply, list->count_type, &length);
    if (status == OT_OK && (!ot_is_exact_integer(length) || length < 0))
        return ot_source_fail_at(ply->source, ot_builder_line(ply->builder),
                                 "a list has a bad length");
    for (size_t i = 0; status == OT_OK && i < (size_t)length; i++) {
        status = read_value(ply, list->type, &value);
        if (status == OT_OK && list->role == CORNERS && !OT_PUSH(&ply->list, value))
            status = ot_source_fail_memory(ply->source);
    }
    return status;
}

static ot_status read_item(ply_file *ply, const element *of, double values[ROLES])
{
    ply->list.count = 0;
    while (!ply->builder->is_binary && ot_text_is_empty(ot_text_trimmed(ply->line)))
        if (!ot_source_line(ply->source, &ply->line))
            return fail_truncated(ply);

    ot_status status = OT_OK;
    for (size_t i = of->first_property; i < of->end_property && status == OT_OK; i++) {
        const property *next = &ply->properties.items[i];
        status = next->count_type.size ? read_list(ply, next)
                                       : read_property(ply, next, &values[next->role]);
        if (next->role >= RED && next->role <= BLUE && next->type.kind != 'f')
            values[next->role] /= next->type.size == 2 ? UINT16_MAX : UINT8_MAX;
    }
    if (status == OT_OK && !ot_text_is_empty(ot_text_trimmed(ply->line)))
        return ot_source_fail(ply->source, "this line has more values than the header announces");
    return status;
}

static ot_status add_corners(ply_file *ply, const double *vertices, size_t count)
{
    ot_status status = OT_OK;
    for (size_t i = 0; i < count && status == OT_OK; i++)
        status = ot_is_exact_integer(vertices[i])
                     ? ot_builder_corner(ply->builder, (int64_t)vertices[i])
                     : ot_source_fail_at(ply->source, ot_builder_line(ply->builder),
                                         "a vertex number is not an integer");
    return status;
}

/* Every other triangle of a strip is turned round, and -1 starts a new strip. */
static ot_status add_strips(ply_file *ply)
{
    ot_status status = OT_OK;
    for (size_t i = 0, length = 0; i < ply->list.count && status == OT_OK; i++) {
        const double *last = &ply->list.items[i];
        length = *last == -1 ? 0 : length + 1;
        if (length < 3)
            continue;
        double corners[] = {last[length % 2 ? -2 : -1], last[length % 2 ? -1 : -2], *last};
        status = add_corners(ply, corners, OT_COUNT(corners));
        if (status == OT_OK)
            status = ot_builder_end_face(ply->builder, NULL);
    }
    return status;
}

static ot_status add_item(ply_file *ply, const element *of, const double values[ROLES])
{
    const unsigned all_colors = 1U << RED | 1U << GREEN | 1U << BLUE;
    const double *color = (of->roles & all_colors) == all_colors ? values + RED : NULL;
    ot_status status = OT_OK;
    switch (of->kind) {
    case VERTEX:
        ply->builder->flat_vertices += !(of->roles & 1U << Z);
        return ot_builder_vertex(ply->builder, values + X, color);
    case FACE:
        status = add_corners(ply, ply->list.items, ply->list.count);
        return status == OT_OK ? ot_builder_end_face(ply->builder, color) : status;
    case STRIPS:
        return add_strips(ply);
    case EDGE:
        if (!(of->roles & 1U << FROM) || !(of->roles & 1U << TO))
            return OT_OK;
        status = add_corners(ply, values + FROM, 2);
        return status == OT_OK ? ot_builder_end_line(ply->builder) : status;
    default:
        return OT_OK;
    }
}

static ot_status read_element(ply_file *ply, const element *of)
{
    if (of->kind == VERTEX && (!(of->roles & 1U << X) || !(of->roles & 1U << Y)))
        return ot_source_fail_at(ply->source, 0, "the vertices have no properties x and y");
    if (of->kind == FACE && of->count > 0 && !(of->roles & 1U << CORNERS))
        return ot_source_fail_at(ply->source, 0, "the faces have no list vertex_indices");
    ot_status status = OT_OK;
    for (size_t done = 0; of->roles && done < of->count && status == OT_OK; done++) {
        double values[ROLES] = {0};
        status = read_item(ply, of, values);
        if (status == OT_OK)
            status = add_item(ply, of, values);
    }
    return status;
}

static ot_status parse_ply(ot_mesh_builder *builder)
{
    ply_file ply = {.builder = builder, .source = builder->source, .line = ot_text_of("")};
    ot_status status = parse_header(&ply);
    for (size_t i = 0; i < ply.elements.count && status == OT_OK; i++)
        status = read_element(&ply, &ply.elements.items[i]);
    if (status == OT_OK)
        status = ot_scalars_expect_end(ply.source);
    ot_colors_normalize(&builder->vertex_colors);
    ot_colors_normalize(&builder->face_colors);
    ot_free(ply.elements.items);
    ot_free(ply.properties.items);
    ot_free(ply.list.items);
    return status;
}

bool ot_probe_ply(ot_source *source)
{
    ot_text line;
    return ot_source_starts_with(source, "ply") &&
           ot_source_peek_line(source, &(size_t){0}, &line) &&
           ot_text_is(ot_text_trimmed(line), "ply");
}

const ot_mesh_codec ot_ply_mesh = {.parse = parse_ply,
                                   .write = ot_write_ply,
                                   .holds_points = true,
                                   .holds_curves = true,
                                   .holds_triangles = true,
                                   .holds_solids = true,
                                   .is_binary = true};
