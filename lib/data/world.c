#include "data/world.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "data/frame.h"

/* Single precision leaves tilts of 1e-7 in straight axes, and scanners round their directions to
 * five or six digits. */
static const double STRAIGHT = 1e-6, SQUARE = 1e-4;

static ot_vec3 load_point(const double *point, int dim)
{
    ot_vec3 out = {{0, 0, 0}};
    memcpy(out.at, point, (size_t)dim * sizeof *point);
    return out;
}

/* By Cramer's rule and not the transpose, since the axes are at right angles only nearly. */
void ot_world_to_frame(const ot_world *world, double *point, int dim)
{
    if (!world || !world->is_oblique)
        return;
    ot_vec3 given = load_point(point, dim);
    for (int axis = 0; axis < dim; axis++) {
        ot_vec3 normal = ot_cross(ot_vec3_load(world->axes[(axis + 1) % 3]),
                                  ot_vec3_load(world->axes[(axis + 2) % 3]));
        point[axis] = ot_dot(given, normal) / ot_dot(ot_vec3_load(world->axes[axis]), normal);
    }
}

void ot_world_from_frame(const ot_world *world, double *point, int dim)
{
    if (!world || !world->is_oblique)
        return;
    ot_vec3 sum = {{0, 0, 0}};
    for (int axis = 0; axis < dim; axis++)
        sum = ot_step(sum, point[axis], ot_vec3_load(world->axes[axis]));
    memcpy(point, sum.at, (size_t)dim * sizeof *point);
}

static bool runs_along(const ot_affine *affine, int space_axis)
{
    bool found = false;
    for (int axis = 0; axis < affine->dim; axis++)
        found |=
            fabs(affine->steps[axis].at[space_axis]) > STRAIGHT * ot_max_norm(affine->steps[axis]);
    return found;
}

bool ot_affine_is_tilted(const ot_affine *affine)
{
    return affine->dim == 2 && runs_along(affine, 0) && runs_along(affine, 1) &&
           runs_along(affine, 2);
}

/* Leaves out the coordinates that do not change over the grid. */
static bool drop_fixed_axes(ot_affine *flat, ot_world *world, const ot_affine *affine)
{
    *flat = (ot_affine){.dim = affine->dim};
    for (int from = 0; from < affine->space_dim; from++) {
        world->is_fixed[from] = !runs_along(affine, from);
        if (world->is_fixed[from])
            continue;
        for (int axis = 0; axis < affine->dim; axis++)
            flat->steps[axis].at[flat->space_dim] = affine->steps[axis].at[from];
        flat->start.at[flat->space_dim++] = affine->start.at[from];
    }
    world->space_dim = affine->space_dim > affine->dim ? affine->space_dim : 0;
    return flat->space_dim == flat->dim;
}

/* Each step is given the axis that it runs most nearly along, so the frame is turned least. */
static void choose_order(ot_world *world, const ot_vec3 units[3], int dim)
{
    bool has_target[3] = {false}, is_taken[3] = {false};
    for (int round = 0; round < dim; round++) {
        int step = 0, target = 0;
        double best = -1;
        for (int i = 0; i < dim * dim; i++) {
            double share = fabs(units[i / dim].at[i % dim]);
            if (!has_target[i / dim] && !is_taken[i % dim] && share > best)
                best = share, step = i / dim, target = i % dim;
        }
        has_target[step] = is_taken[target] = true;
        world->order[step] = target;
        world->reversed[step] = units[step].at[target] < 0;
    }
}

static void set_axes(ot_world *world, const ot_vec3 units[3], int dim)
{
    double axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    world->is_oblique = false;
    for (int step = 0; step < dim; step++) {
        int target = world->order[step];
        for (int i = 0; i < dim; i++) {
            axes[target][i] = world->reversed[step] ? -units[step].at[i] : units[step].at[i];
            world->is_oblique |= i != target && fabs(axes[target][i]) > STRAIGHT;
        }
    }
    if (world->is_oblique)
        memcpy(world->axes, axes, sizeof axes);
}

ot_status ot_world_place(ot_world *world, ot_frame *frame, const ot_affine *affine, ot_error *err)
{
    int dim = affine->dim;
    ot_affine flat;
    ot_vec3 units[3] = {0};
    bool is_square = drop_fixed_axes(&flat, world, affine);
    for (int step = 0; step < dim; step++) {
        double length = ot_length(affine->steps[step]);
        if (!(length > 0 && isfinite(length)))
            return ot_fail(err, OT_EINVAL, "the spacing along the file's axis %d is not positive",
                           step + 1);
        units[step] = ot_scale(flat.steps[step], 1 / length);
        for (int other = 0; other < step; other++)
            is_square &= fabs(ot_dot(units[step], units[other])) <= SQUARE;
    }
    if (!is_square)
        return ot_fail(err, OT_EINVAL,
                       "the grid is oblique, and its axes are not at right angles; resample it");
    choose_order(world, units, dim);
    set_axes(world, units, dim);
    memcpy(world->start, affine->start.at, sizeof world->start);

    ot_world_to_frame(world, flat.start.at, dim);
    *frame = (ot_frame){.dim = dim};
    for (int step = 0; step < dim; step++) {
        int axis = world->order[step];
        double spacing =
            world->is_oblique ? ot_length(flat.steps[step]) : fabs(flat.steps[step].at[axis]);
        double span = spacing * (double)(affine->size[step] - 1);
        frame->size[axis] = affine->size[step];
        frame->spacing[axis] = spacing;
        frame->origin[axis] = flat.start.at[axis] - (world->reversed[step] ? span : 0);
        world->has_order |= axis != step || world->reversed[step];
    }
    return OT_OK;
}

bool ot_world_reorders(const ot_world *world, int dim)
{
    bool differs = false;
    for (int step = 0; step < dim && world->has_order; step++)
        differs |= world->order[step] != step || world->reversed[step];
    return differs;
}

/* From the frame's coordinates to those of the space; the fixed ones are left 0. */
static ot_vec3 in_space(const ot_world *world, ot_vec3 vector, int dim)
{
    ot_world_from_frame(world, vector.at, dim);
    ot_vec3 out = {{0, 0, 0}};
    for (int axis = 0, from = 0; axis < 3 && from < dim; axis++)
        if (world->space_dim <= dim || !world->is_fixed[axis])
            out.at[axis] = vector.at[from++] + 0; /* no negative zeros */
    return out;
}

ot_affine ot_world_affine(const ot_world *world, const ot_frame *frame)
{
    const double rounding = 1e-14;
    int dim = frame->dim;
    ot_affine affine = {dim, world->space_dim > dim ? world->space_dim : dim, .size = {1, 1, 1}};
    ot_vec3 start = {{0, 0, 0}};
    double reach = 0;
    for (int step = 0; step < dim; step++) {
        int axis = world->has_order ? world->order[step] : step;
        bool is_reversed = world->has_order && world->reversed[step];
        double last = ot_frame_coordinate(frame, axis, frame->size[axis] - 1);
        ot_vec3 along = {{0, 0, 0}};
        along.at[axis] = is_reversed ? -frame->spacing[axis] : frame->spacing[axis];
        affine.size[step] = frame->size[axis];
        affine.steps[step] = in_space(world, along, dim);
        start.at[axis] = is_reversed ? last : frame->origin[axis];
        reach = ot_max(reach, ot_max(fabs(last), fabs(frame->origin[axis])));
    }
    affine.start = in_space(world, start, dim);
    bool was_rounded = world->has_order || world->is_oblique;
    for (int axis = 0; axis < affine.space_dim; axis++)
        if ((affine.space_dim > dim && world->is_fixed[axis]) ||
            (was_rounded && fabs(affine.start.at[axis] - world->start[axis]) <= rounding * reach))
            affine.start.at[axis] = world->start[axis];
    return affine;
}

static bool point_the_same_way(const ot_world *a, const ot_world *b)
{
    bool same = a->is_oblique == b->is_oblique;
    for (int axis = 0; axis < 3 && same && a->is_oblique; axis++)
        same =
            ot_max_norm(ot_sub(ot_vec3_load(a->axes[axis]), ot_vec3_load(b->axes[axis]))) <= SQUARE;
    return same;
}

ot_status ot_world_merge_crs(ot_world *world, const ot_world *other, ot_error *err)
{
    long code = ot_world_epsg(world), other_code = ot_world_epsg(other);
    if (code && other_code && code != other_code)
        return ot_fail(err, OT_EINVAL,
                       "this is in EPSG:%ld, and another input in EPSG:%ld; reproject one",
                       other_code, code);
    if (!*world->crs)
        memcpy(world->crs, other->crs, sizeof world->crs);
    return OT_OK;
}

ot_status ot_world_merge(ot_world *world, const ot_world *other, ot_error *err)
{
    if (*world->space && *other->space && strcmp(world->space, other->space) != 0)
        return ot_fail(err, OT_EINVAL, "this is in %s space, and another input in %s; convert one",
                       other->space, world->space);
    if (ot_world_merge_crs(world, other, err) != OT_OK)
        return OT_EINVAL;
    if (!point_the_same_way(world, other))
        return ot_fail(err, OT_EINVAL,
                       "its axes point otherwise than another input's; resample one");
    if (!world->has_order && !world->space_dim && (other->has_order || other->space_dim)) {
        world->has_order = other->has_order;
        world->space_dim = other->space_dim;
        memcpy(world->order, other->order, sizeof world->order);
        memcpy(world->reversed, other->reversed, sizeof world->reversed);
        memcpy(world->start, other->start, sizeof world->start);
        memcpy(world->is_fixed, other->is_fixed, sizeof world->is_fixed);
    }
    if (!*world->space && *other->space && (!other->space_dim || world->space_dim)) {
        memcpy(world->space, other->space, sizeof world->space);
        world->nifti_code = other->nifti_code;
    }
    if (!*world->units)
        memcpy(world->units, other->units, sizeof world->units);
    world->is_north_first |= other->is_north_first && !world->is_map;
    world->is_map |= other->is_map;
    world->is_geographic |= other->is_geographic;
    return OT_OK;
}

bool ot_world_set_crs(ot_world *world, const char *text, size_t length)
{
    if (length >= sizeof world->crs)
        return false;
    for (size_t i = 0; i < length; i++)
        world->crs[i] = (char)((unsigned char)text[i] < ' ' ? ' ' : text[i]);
    world->crs[length] = '\0';
    return true;
}

bool ot_world_set_map(ot_world *world, const char *text, size_t length)
{
    if (!ot_world_set_crs(world, text, length))
        return false;
    world->is_map = true;
    world->is_geographic = strstr(world->crs, "GEOGC") && !strstr(world->crs, "PROJC");
    return true;
}

/* ID["EPSG",4326]] in WKT 2, and AUTHORITY["EPSG","4326"]] in WKT 1. */
long ot_world_epsg(const ot_world *world)
{
    static const char key[] = "[\"EPSG\",";
    const char *last = strrchr(world->crs, '[');
    if (!last || strncmp(last, key, strlen(key)) != 0)
        return 0;
    last += strlen(key);
    char *end;
    long code = strtol(last + (*last == '"'), &end, 10);
    return strcmp(end + (*end == '"'), "]]") == 0 ? code : 0;
}
