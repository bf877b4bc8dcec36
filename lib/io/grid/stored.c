/* A grid's values, from the order of its file to that of memory. */
#include <stdio.h>

#include "base/discard.h"
#include "data/frame.h"
#include "io/grid/format.h"

void ot_stored_grid_as_image(ot_stored_grid *stored, size_t width, size_t height)
{
    stored->rank = 2;
    stored->axes[0] = (ot_file_axis){width, 0, false};
    stored->axes[1] = (ot_file_axis){height, 1, true};
    stored->frame = (ot_frame){.dim = 2, .spacing = {1, 1, 1}};
}

ot_status ot_stored_grid_place(ot_stored_grid *stored, ot_source *source, ot_affine affine)
{
    ot_file_axis *axes[4];
    affine.dim = 0;
    for (int axis = 0; axis < stored->rank; axis++)
        if (stored->axes[axis].target != OT_COMPONENT_AXIS)
            axes[affine.dim++] = &stored->axes[axis];
    if (affine.dim < 1 || affine.dim > 3)
        return ot_source_fail_at(source, 0, "a grid has 1 to 3 axes, not %d", affine.dim);
    if (ot_affine_is_tilted(&affine)) { /* its points need three coordinates: it is one layer */
        affine.steps[2] = ot_scale(ot_unit(ot_cross(affine.steps[0], affine.steps[1])),
                                   ot_length(affine.steps[0]));
        axes[affine.dim] = &stored->axes[stored->rank++];
        axes[affine.dim++]->size = 1;
    }
    for (int step = 0; step < affine.dim; step++)
        affine.size[step] = axes[step]->size;

    ot_error why;
    if (ot_world_place(&stored->world, &stored->frame, &affine, &why) != OT_OK)
        return ot_source_fail_at(source, 0, "%s", why.message);
    for (int step = 0; step < affine.dim; step++) {
        axes[step]->target = stored->world.order[step];
        axes[step]->reversed = stored->world.reversed[step];
    }
    return OT_OK;
}

ot_status ot_stored_grid_count(const ot_stored_grid *stored, ot_source *source, size_t *count)
{
    *count = 1;
    for (int axis = 0; axis < stored->rank; axis++)
        *count = ot_size_product(*count, stored->axes[axis].size);
    if (*count == 0)
        return ot_source_fail_at(source, 0, "the grid has no nodes");
    size_t most_bytes = stored->frame_only ? SIZE_MAX / 2 : ot_memory_limit();
    if (ot_size_product(*count, sizeof(double)) > most_bytes)
        return ot_source_fail_at(source, 0, "the header announces a grid too large for memory");
    return OT_OK;
}

ot_status ot_fail_to_locate(ot_source *source)
{
    return ot_source_fail_at(
        source, 0, "this cannot be read in parts; save it as raw NRRD or npy, without gzip");
}

static ot_status locate(const ot_stored_grid *stored, ot_source *source, const ot_scalar *type)
{
    ot_grid_location *location = stored->location;
    if (!type || !ot_source_offset(source, &location->offset))
        return ot_fail_to_locate(source);
    snprintf(location->path, sizeof location->path, "%s", source->name);
    location->type = *type;
    location->rank = stored->rank;
    memcpy(location->axes, stored->axes, sizeof location->axes);
    return OT_OK;
}

ot_status ot_stored_grid_take(ot_stored_grid *stored, ot_source *source, const ot_scalar *type)
{
    size_t count;
    ot_status status = ot_stored_grid_count(stored, source, &count);
    if (status == OT_OK && stored->location)
        status = locate(stored, source, type);
    if (status != OT_OK)
        return status;
    if (!type)
        status = ot_scalars_read_text(&stored->values, source, count,
                                      stored->may_have_commas ? ',' : '.');
    else if (!stored->frame_only)
        status = ot_scalars_read(&stored->values, source, count, *type);
    else if (!ot_source_drop(source, count * type->size))
        status = ot_source_fail_at(source, 0, "the data stops short; the file is truncated");
    return status;
}

ot_status ot_stored_grid_read(ot_stored_grid *stored, ot_source *source, const ot_scalar *type)
{
    ot_status status = ot_stored_grid_take(stored, source, type);
    return status == OT_OK ? ot_scalars_expect_end(source) : status;
}

/* Where in the file a node's component is: start + i steps[0] + j steps[1] + ... */
typedef struct {
    size_t sizes[4];
    ptrdiff_t steps[4], start;
    bool is_in_order;
} file_order;

static file_order order_of(const ot_stored_grid *stored)
{
    file_order order = {.sizes = {1, 1, 1, 1}, .is_in_order = true};
    ptrdiff_t step = 1;
    for (int axis = 0, previous = -1; axis < stored->rank; axis++) {
        int target = stored->axes[axis].target, rank = (target + 1) % 4; /* components first */
        size_t size = stored->axes[axis].size;
        bool reversed = stored->axes[axis].reversed;
        order.sizes[target] = size;
        order.steps[target] = reversed ? -step : step;
        order.start += reversed ? step * (ptrdiff_t)(size - 1) : 0;
        order.is_in_order &= !reversed && rank > previous;
        previous = rank;
        step *= (ptrdiff_t)size;
    }
    return order;
}

/* Masks and most images fit single precision. Packed into the first half of their array, they and
 * their rearranged copy take a quarter less memory. */
static bool pack_as_floats(ot_doubles *values)
{
    for (size_t i = 0; i < values->count; i++)
        if ((double)(float)values->items[i] != values->items[i] && !isnan(values->items[i]))
            return false;
    char *packed = (char *)values->items;
    for (size_t i = 0; i < values->count; i++)
        memcpy(packed + i * sizeof(float), &(float){(float)values->items[i]}, sizeof(float));
    ot_discard_front(packed + values->count * sizeof(float), 0, values->count * sizeof(float));
    return true;
}

static inline double value_at(const double *values, ptrdiff_t index, bool is_packed)
{
    float single;
    if (!is_packed)
        return values[index];
    memcpy(&single, (const char *)values + (size_t)index * sizeof single, sizeof single);
    return single;
}

/* In strips a few nodes wide, so that a transposed file's cache lines are used while they last. */
static void rearrange(double *to, const double *from, const file_order *order, bool is_packed)
{
    enum { STRIP = 16 };
    const size_t *sizes = order->sizes;
    const ptrdiff_t *steps = order->steps;
    for (size_t strip = 0; strip < sizes[0]; strip += STRIP) {
        for (size_t row = 0; row < sizes[1] * sizes[2]; row++) {
            ptrdiff_t j = (ptrdiff_t)(row / sizes[2]), k = (ptrdiff_t)(row % sizes[2]);
            ptrdiff_t first = order->start + j * steps[1] + k * steps[2];
            double *next = to + (((size_t)k * sizes[1] + (size_t)j) * sizes[0] + strip) * sizes[3];
            for (size_t i = strip; i < ot_size_min(strip + STRIP, sizes[0]); i++)
                for (size_t c = 0; c < sizes[3]; c++)
                    *next++ = value_at(
                        from, first + (ptrdiff_t)i * steps[0] + (ptrdiff_t)c * steps[3], is_packed);
        }
    }
}

static ot_status keep_one_band(ot_stored_grid *stored, ot_source *source)
{
    size_t band = (size_t)stored->options.band_number - 1, run = 1, bands = 1;
    for (int axis = 0; axis < stored->rank && bands == 1; axis++) {
        if (stored->axes[axis].target == OT_COMPONENT_AXIS) {
            bands = stored->axes[axis].size;
            stored->axes[axis].size = 1;
        } else {
            run *= stored->axes[axis].size;
        }
    }
    if (bands == 1) /* it may be meant for another input */
        return OT_OK;
    if (band >= bands)
        return ot_source_fail_at(source, 0, "`band_number` is %zu, but there are %zu", band + 1,
                                 bands);
    if (stored->location)
        return ot_fail_to_locate(source);
    double *values = stored->values.items;
    for (size_t i = 0; i < stored->values.count / bands; i += run)
        memmove(values + i, values + i * bands + band * run, run * sizeof *values);
    return OT_OK;
}

ot_status ot_stored_grid_finish(ot_grid *out, ot_stored_grid *stored, ot_source *source)
{
    if (stored->options.band_number > 0 && keep_one_band(stored, source) != OT_OK)
        return source->status;
    file_order order = order_of(stored);
    size_t components = order.sizes[OT_COMPONENT_AXIS];
    memcpy(stored->frame.size, order.sizes, sizeof stored->frame.size);
    order.is_in_order |= stored->frame_only;
    bool is_packed = !order.is_in_order && pack_as_floats(&stored->values);
    ot_status status = order.is_in_order
                           ? ot_frame_check(&stored->frame, source->err)
                           : ot_grid_create(out, &stored->frame, components, source->err);
    if (status != OT_OK) {
        ot_error_locate(source->err, source->name, 0);
    } else if (order.is_in_order) {
        *out = (ot_grid){ot_frame_padded(&stored->frame), components, stored->values.items};
        stored->values.items = NULL;
    } else {
        rearrange(out->values, stored->values.items, &order, is_packed);
    }
    return status;
}
