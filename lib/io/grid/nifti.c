/* NIfTI 1 and 2 as single files, in either byte order. Its world is RAS. What lies past the third
 * axis, such as time, becomes a grid's components. */
#include <float.h>
#include <stdio.h>

#include "io/binary.h"
#include "io/grid/format.h"

typedef enum {
    DATATYPE,
    BITPIX,
    DIM,
    PIXDIM,
    VOX_OFFSET,
    SCL_SLOPE,
    SCL_INTER,
    XYZT_UNITS,
    QFORM_CODE,
    SFORM_CODE,
    QUATERN, /* b, c, d, and the offset */
    SROW,
    FIELDS
} field;

typedef struct {
    size_t size, magic_at;
    char magic[9];
    struct {
        unsigned short at;
        char kind;
        unsigned char size;
    } fields[FIELDS];
} header_layout;

static const header_layout versions[] = {{348,
                                          344,
                                          "n+1",
                                          {{70, 'i', 2},
                                           {72, 'i', 2},
                                           {40, 'i', 2},
                                           {76, 'f', 4},
                                           {108, 'f', 4},
                                           {112, 'f', 4},
                                           {116, 'f', 4},
                                           {123, 'u', 1},
                                           {252, 'i', 2},
                                           {254, 'i', 2},
                                           {256, 'f', 4},
                                           {280, 'f', 4}}},
                                         {540,
                                          4,
                                          "n+2\0\r\n\x1a\n",
                                          {{12, 'i', 2},
                                           {14, 'i', 2},
                                           {16, 'i', 8},
                                           {104, 'f', 8},
                                           {168, 'i', 8},
                                           {176, 'f', 8},
                                           {184, 'f', 8},
                                           {500, 'i', 4},
                                           {344, 'i', 4},
                                           {348, 'i', 4},
                                           {352, 'f', 8},
                                           {400, 'f', 8}}}};

enum { EXTENSION_FLAGS = 4, FLOAT32 = 16, FLOAT64 = 64, ALIGNED_ANATOMY = 2 };

static const char *const unit_names[] = {"", "m", "mm", "um"};

typedef struct {
    const header_layout *layout;
    bool big_endian;
    char bytes[544];
} header;

static double get(const header *h, field which, int index)
{
    ot_scalar type = {h->layout->fields[which].kind, h->layout->fields[which].size, h->big_endian};
    return ot_scalar_at(h->bytes + h->layout->fields[which].at + (ptrdiff_t)index * type.size,
                        type);
}

static void set(header *h, field which, int index, double value)
{
    ot_scalar type = {h->layout->fields[which].kind, h->layout->fields[which].size, false};
    ot_scalar_store(h->bytes + h->layout->fields[which].at + (ptrdiff_t)index * type.size, type,
                    value);
}

/* A header starts with its own size, which tells the version and the byte order. */
static bool peek_header(header *h, ot_source *source)
{
    if (!ot_source_looks_binary(source) || !ot_source_need(source, 4))
        return false;
    for (size_t i = 0; i < 2 * OT_COUNT(versions); i++) {
        *h = (header){.layout = &versions[i / 2], .big_endian = i % 2};
        size_t size = h->layout->size;
        if (ot_scalar_at(source->unread.at, (ot_scalar){'i', 4, h->big_endian}) == (double)size &&
            ot_source_need(source, size)) {
            memcpy(h->bytes, source->unread.at, size);
            return true;
        }
    }
    return false;
}

bool ot_probe_nifti(ot_source *source)
{
    header h;
    return peek_header(&h, source);
}

static bool find_type(ot_scalar *type, double code)
{
    static const struct {
        short code;
        char kind;
        unsigned char size;
    } types[] = {{2, 'u', 1},   {4, 'i', 2},   {8, 'i', 4},   {FLOAT32, 'f', 4}, {FLOAT64, 'f', 8},
                 {256, 'i', 1}, {512, 'u', 2}, {768, 'u', 4}, {1024, 'i', 8},    {1280, 'u', 8}};
    for (size_t i = 0; i < OT_COUNT(types); i++) {
        type->kind = types[i].kind, type->size = types[i].size;
        if (types[i].code == code)
            return true;
    }
    return false;
}

static ot_status read_sizes(ot_stored_grid *stored, const header *h, ot_source *source)
{
    double rank = get(h, DIM, 0);
    size_t components = 1;
    if (rank < 1 || rank > 7)
        return ot_source_fail_at(source, 0, "the NIfTI header gives %g axes, not 1 to 7", rank);
    for (int axis = 0; axis < (int)rank; axis++) {
        double size = get(h, DIM, axis + 1);
        if (size < 1 || !ot_is_exact_integer(size))
            return ot_source_fail_at(source, 0, "the NIfTI header gives an axis %g nodes", size);
        if (axis < 3)
            stored->axes[stored->rank++].size = (size_t)size;
        else
            components = ot_size_product(components, (size_t)size);
    }
    if (components > 1)
        stored->axes[stored->rank++] = (ot_file_axis){components, OT_COMPONENT_AXIS, false};
    return OT_OK;
}

static double spacing_of(const header *h, int axis)
{
    double spacing = fabs(get(h, PIXDIM, axis + 1));
    return spacing == 0 ? 1 : spacing;
}

static void turn_by_quaternion(ot_affine *affine, const header *h)
{
    ot_vec3 v = ot_vec3_of(get(h, QUATERN, 0), get(h, QUATERN, 1), get(h, QUATERN, 2));
    double square = 1 - ot_dot(v, v), a = square > FLT_EPSILON ? sqrt(square) : 0;
    if (a == 0) /* half a turn, but for rounding */
        v = ot_unit(v);
    for (int axis = 0; axis < 3; axis++) {
        ot_vec3 step = affine->steps[axis], twist = ot_scale(ot_cross(v, step), 2);
        affine->steps[axis] = ot_add(ot_step(step, a, twist), ot_cross(v, twist));
        affine->start.at[axis] = get(h, QUATERN, 3 + axis);
    }
    if (get(h, PIXDIM, 0) < 0)
        affine->steps[2] = ot_scale(affine->steps[2], -1);
}

/* By the sform, else the qform, else the spacings alone. */
static ot_affine read_place(ot_world *world, const header *h)
{
    double sform = get(h, SFORM_CODE, 0), qform = get(h, QFORM_CODE, 0);
    ot_affine affine = {.space_dim = 3};
    for (int axis = 0; axis < 3; axis++)
        affine.steps[axis].at[axis] = spacing_of(h, axis);
    for (int row = 0; row < 3 && sform > 0; row++) {
        for (int axis = 0; axis < 3; axis++)
            affine.steps[axis].at[row] = get(h, SROW, 4 * row + axis);
        affine.start.at[row] = get(h, SROW, 4 * row + 3);
    }
    if (sform <= 0 && qform > 0)
        turn_by_quaternion(&affine, h);

    world->nifti_code = (int)ot_clamp(sform > 0 ? sform : qform, 0, INT16_MAX);
    world->has_order = !world->nifti_code; /* nothing else then ties a result to this file */
    snprintf(world->space, sizeof world->space, "%s", world->nifti_code ? OT_SPACE_RAS : "");
    size_t unit = (size_t)(int64_t)get(h, XYZT_UNITS, 0) % 8;
    snprintf(world->units, sizeof world->units, "%s",
             unit < OT_COUNT(unit_names) ? unit_names[unit] : "");
    return affine;
}

static ot_status read_nifti(ot_stored_grid *stored, ot_source *source)
{
    header h;
    if (!peek_header(&h, source) || memcmp(h.bytes + h.layout->magic_at, h.layout->magic, 4) != 0)
        return ot_source_fail_at(source, 0,
                                 "this is an Analyze or NIfTI header without its image; "
                                 "join the two with nib-convert");
    ot_scalar type = {.big_endian = h.big_endian};
    if (!find_type(&type, get(&h, DATATYPE, 0)))
        return ot_source_fail_at(source, 0, "NIfTI's data type %g is no real number",
                                 get(&h, DATATYPE, 0));
    double slope = get(&h, SCL_SLOPE, 0), intercept = get(&h, SCL_INTER, 0);
    intercept = isfinite(intercept) ? intercept : 0;
    bool is_scaled = isfinite(slope) && slope != 0 && (slope != 1 || intercept != 0);
    if (is_scaled && stored->location)
        return ot_fail_to_locate(source);

    double offset = ot_max(get(&h, VOX_OFFSET, 0), (double)(h.layout->size + EXTENSION_FLAGS));
    ot_status status = read_sizes(stored, &h, source);
    if (status == OT_OK)
        status = ot_stored_grid_place(stored, source, read_place(&stored->world, &h));
    if (status == OT_OK &&
        (!ot_is_exact_integer(offset) || !ot_source_drop(source, (size_t)offset)))
        status = ot_source_fail_at(source, 0, "the data is not there; the file is truncated");
    if (status == OT_OK)
        status = ot_stored_grid_take(stored, source, &type);
    for (size_t i = 0; is_scaled && i < stored->values.count; i++)
        stored->values.items[i] = stored->values.items[i] * slope + intercept;
    return status;
}

/* In RAS, with three axes. A space that has no name is taken to be RAS already. */
static ot_affine in_ras(ot_affine affine, const ot_world *world)
{
    bool is_lps = strcmp(world->space, OT_SPACE_LPS) == 0;
    bool flips[2] = {is_lps || strcmp(world->space, OT_SPACE_LAS) == 0, is_lps};
    if (affine.dim == 1)
        affine.steps[1].at[(ot_main_axis(affine.steps[0]) + 1) % 3] = 1;
    if (affine.dim < 3)
        affine.steps[2] = ot_unit(ot_cross(affine.steps[0], affine.steps[1]));
    for (int row = 0; row < 2; row++) {
        double sign = flips[row] ? -1 : 1;
        for (int axis = 0; axis < 3; axis++)
            affine.steps[axis].at[row] *= sign;
        affine.start.at[row] *= sign;
    }
    return affine;
}

/* Shepperd's method: the row of 4 q q' that has the largest diagonal entry is the safest. */
static void set_quaternion(header *h, const ot_affine *affine)
{
    ot_vec3 x = ot_unit(affine->steps[0]), y = ot_unit(affine->steps[1]), z = ot_cross(x, y);
    const double rows[4][4] = {{1 + x.x + y.y + z.z, y.z - z.y, z.x - x.z, x.y - y.x},
                               {y.z - z.y, 1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z},
                               {z.x - x.z, x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y},
                               {x.y - y.x, z.x + x.z, y.z + z.y, 1 - x.x - y.y + z.z}};
    int best = 0;
    for (int i = 1; i < 4; i++)
        best = rows[i][i] > rows[best][best] ? i : best;
    const double *q = rows[best];
    double length = copysign(sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]), q[0]);
    set(h, PIXDIM, 0, ot_dot(z, affine->steps[2]) < 0 ? -1 : 1);
    for (int axis = 0; axis < 3; axis++) {
        set(h, QUATERN, axis, q[axis + 1] / length);
        set(h, QUATERN, 3 + axis, affine->start.at[axis]);
    }
}

static void set_place(header *h, const ot_affine *affine, const ot_world *world)
{
    bool is_unplaced = world->has_order && !*world->space && !world->is_oblique &&
                       !ot_world_reorders(world, affine->dim) && ot_max_norm(affine->start) == 0;
    int code = world->nifti_code ? world->nifti_code : is_unplaced ? 0 : ALIGNED_ANATOMY;
    set(h, QFORM_CODE, 0, code);
    set(h, SFORM_CODE, 0, code);
    set_quaternion(h, affine);
    for (int axis = 0; axis < 3; axis++) {
        set(h, PIXDIM, axis + 1, ot_length(affine->steps[axis]));
        set(h, SROW, 4 * axis + 3, affine->start.at[axis]);
        for (int row = 0; row < 3; row++)
            set(h, SROW, 4 * row + axis, affine->steps[axis].at[row]);
    }
    for (size_t unit = 0; unit < OT_COUNT(unit_names); unit++)
        if (strcmp(world->units, unit_names[unit]) == 0)
            set(h, XYZT_UNITS, 0, (double)unit);
}

/* Version 1, which more programs read, has 16-bit sizes and positions in single precision. */
static bool fits_version_1(const ot_affine *affine, size_t components)
{
    const double most_shift = 1e-3; /* of a cell */
    bool fits = components <= INT16_MAX;
    for (int axis = 0; axis < affine->dim; axis++) {
        double cell = ot_length(affine->steps[axis]);
        fits &= affine->size[axis] <= INT16_MAX && cell > FLT_MIN && cell < FLT_MAX &&
                ot_max_norm(affine->start) * FLT_EPSILON <= most_shift * cell;
    }
    return fits;
}

static void begin(ot_grid_writer *writer)
{
    ot_affine affine = in_ras(writer->affine, &writer->world);
    header h = {.layout = &versions[!fits_version_1(&affine, writer->components)]};
    size_t size = h.layout->size;
    ot_scalar_store(h.bytes, (ot_scalar){'i', 4, false}, (double)size);
    memcpy(h.bytes + h.layout->magic_at, h.layout->magic, sizeof h.layout->magic - 1);
    set(&h, DIM, 0, writer->components > 1 ? 4 : affine.dim);
    for (int axis = 0; axis < 7; axis++) {
        set(&h, DIM, axis + 1,
            (double)(axis < 3    ? affine.size[axis]
                     : axis == 3 ? writer->components
                                 : 1));
        set(&h, PIXDIM, axis + 1, 1);
    }
    set(&h, DATATYPE, 0, writer->options.float32 ? FLOAT32 : FLOAT64);
    set(&h, BITPIX, 0, 8 * (double)ot_grid_value_size(writer));
    set(&h, VOX_OFFSET, 0, (double)(size + EXTENSION_FLAGS));
    set(&h, SCL_SLOPE, 0, 1);
    set_place(&h, &affine, &writer->world);
    ot_sink_write(writer->sink, h.bytes, size + EXTENSION_FLAGS);
}

const ot_grid_codec ot_nifti_grid = {.read = read_nifti,
                                     .may_be_located = true,
                                     .begin = begin,
                                     .put = ot_grid_put_planes,
                                     .end = ot_grid_end_planes,
                                     .is_binary = true,
                                     .is_plain = true,
                                     .in_planes = true,
                                     .keeps_order = true};
