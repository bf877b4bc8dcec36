#include "io/grid/writer.h"

#include "data/frame.h"
#include "io/convert/converter.h"
#include "io/grid/format.h"
#include "io/mesh/parse.h"
#include "io/mesh/read.h"

static ot_status choose_format(const ot_format **format, const ot_write_options *options,
                               const char *path, ot_error *err)
{
    ot_status status = ot_format_for_output(format, OT_GRIDS, options->format, path, err);
    if (status != OT_OK)
        return status;
    if ((*format)->grid->is_converted && ot_converter_check(*format, err) != OT_OK)
        return OT_EOPTION;
    const char *name = (*format)->name;
    const ot_grid_codec *codec = (*format)->grid;
    if (options->has_slice && !codec->shows_slice)
        return ot_fail(err, OT_EOPTION, "`slice` goes with png, asc and curves, not with %s", name);
    if (options->component && !codec->shows_component)
        return ot_fail(err, OT_EOPTION, "`component` goes with png and contours, not with %s",
                       name);
    if (options->iso_count && !codec->shows_levels)
        return ot_fail(err, OT_EOPTION, "`iso` goes with meshes and curves, not with %s", name);
    if (options->legend && !codec->is_picture)
        return ot_fail(err, OT_EOPTION, "`legend` goes with png, not with %s", name);
    if ((options->curves || options->marks || options->y_down) && !codec->is_picture)
        return ot_fail(err, OT_EOPTION, "`curves`, `marks` and `y_down` go with png, not with %s",
                       name);
    return OT_OK;
}

/* With `as_curves`, a table's rows are joined up. */
static void read_overlay(ot_grid_writer *writer, ot_mesh *out, const char *path, bool as_curves)
{
    ot_sink *sink = writer->sink;
    if (!path || sink->status != OT_OK)
        return;
    ot_source source;
    sink->status = ot_source_open(&source, path, sink->err);
    if (sink->status == OT_OK) {
        ot_mesh_options options = {.curves = as_curves && !ot_is_mesh(&source)};
        sink->status = ot_mesh_read_from(out, &source, &options, writer->frame.dim);
    }
    ot_source_close(&source);
    for (size_t i = 0; i < out->vertex_count; i++)
        ot_world_to_frame(&writer->world, out->vertices + 3 * i, writer->frame.dim);
}

/* A map's x runs east, so a grid whose first axis runs north is transposed. `strides` are those of
 * the frame's axes among the nodes as they come. */
static void put_east_first(ot_grid_writer *writer, ptrdiff_t strides[3])
{
    ot_frame was = writer->frame;
    for (int axis = 0; axis < 2; axis++) {
        writer->frame.size[axis] = was.size[1 - axis];
        writer->frame.origin[axis] = was.origin[1 - axis];
        writer->frame.spacing[axis] = was.spacing[1 - axis];
    }
    strides[0] = strides[1];
    strides[1] = 1;
    writer->world.is_north_first = writer->world.has_order = false;
    writer->reorder.is_needed = true;
}

static void choose_order(ot_grid_writer *writer)
{
    const ot_grid_codec *codec = writer->format->grid;
    ot_world *world = &writer->world;
    const size_t *size = writer->frame.size;
    int dim = writer->frame.dim;
    ptrdiff_t strides[3] = {1, (ptrdiff_t)size[0], (ptrdiff_t)(size[0] * size[1])};
    if (codec->is_map && world->is_north_first && dim > 1)
        put_east_first(writer, strides);
    if (codec->is_map && !world->has_order && dim > 1) { /* north up */
        world->has_order = true;
        for (int step = 0; step < 3; step++)
            world->order[step] = step, world->reversed[step] = step == 1;
    }
    world->has_order &= codec->keeps_order;
    writer->affine = ot_world_affine(world, &writer->frame);
    writer->reorder.is_needed |= ot_world_reorders(world, dim);
    for (int step = 0; step < dim && step < 3; step++) {
        int axis = world->has_order ? world->order[step] : step;
        bool is_reversed = world->has_order && world->reversed[step];
        writer->reorder.steps[step] = is_reversed ? -strides[axis] : strides[axis];
        writer->reorder.first += is_reversed ? strides[axis] * (ptrdiff_t)(size[axis] - 1) : 0;
    }
}

/* An order that is no permutation of the frame's axes came with some other grid. */
static bool order_fits(const ot_world *world, int dim)
{
    unsigned seen = 0;
    for (int step = 0; step < dim; step++)
        seen |= world->order[step] >= 0 && world->order[step] < dim ? 1U << world->order[step] : 0;
    return seen + 1 == 1U << dim;
}

ot_status ot_grid_format_check(const ot_write_options *options, const char *path, ot_error *err)
{
    const ot_format *format;
    return choose_format(&format, options, path, err);
}

ot_status ot_grid_writer_open(ot_grid_writer *writer, ot_sink *sink, const ot_frame *frame,
                              size_t components, const ot_write_options *options)
{
    *writer = (ot_grid_writer){.sink = sink, .options = *options, .components = components};
    ot_status status = ot_frame_check(frame, sink->err);
    if (status == OT_OK)
        status = choose_format(&writer->format, options, sink->name, sink->err);
    if (status != OT_OK)
        return status;
    writer->frame = ot_frame_padded(frame);
    if (options->world)
        writer->world = *options->world;
    writer->world.has_order &= order_fits(&writer->world, frame->dim);
    choose_order(writer);

    if (ot_grid_shown_component(writer) >= components)
        return ot_fail(sink->err, OT_EOPTION, "`component` is %d, but the grid has %zu",
                       options->component, components);
    if (writer->format->grid->is_binary)
        ot_sink_expect_binary(sink, writer->format->name);
    if (sink->status == OT_OK && writer->format->grid->begin)
        writer->format->grid->begin(writer);
    read_overlay(writer, &writer->curves, options->curves, true);
    read_overlay(writer, &writer->marks, options->marks, false);
    return sink->status;
}

static void pass_on(ot_grid_writer *writer, const double *values, size_t nodes)
{
    writer->format->grid->put(writer, values, nodes);
    writer->nodes_written += nodes;
}

static void pass_on_reordered(ot_grid_writer *writer, const double *values)
{
    const size_t *size = writer->affine.size, components = writer->components;
    const ptrdiff_t *steps = writer->reorder.steps;
    double *row = ot_alloc(size[0], components * sizeof *row);
    if (!row) {
        ot_sink_fail_memory(writer->sink);
        return;
    }
    for (size_t r = 0; r < size[1] * size[2] && writer->sink->status == OT_OK; r++) {
        ptrdiff_t node = writer->reorder.first + (ptrdiff_t)(r % size[1]) * steps[1] +
                         (ptrdiff_t)(r / size[1]) * steps[2];
        for (size_t i = 0; i < size[0]; i++, node += steps[0])
            for (size_t c = 0; c < components; c++)
                row[i * components + c] = values[(size_t)node * components + c];
        pass_on(writer, row, size[0]);
    }
    ot_free(row);
}

static void gather(ot_grid_writer *writer, const double *values, size_t nodes)
{
    size_t total = ot_frame_nodes(&writer->frame), components = writer->components;
    if (!writer->reorder.values && writer->sink->status == OT_OK)
        writer->reorder.values = ot_alloc(total, components * sizeof *values);
    if (!writer->reorder.values) {
        ot_sink_fail_memory(writer->sink);
        return;
    }
    memcpy(writer->reorder.values + writer->reorder.count * components, values,
           nodes * components * sizeof *values);
    writer->reorder.count += nodes;
    if (writer->reorder.count == total)
        pass_on_reordered(writer, writer->reorder.values);
}

ot_status ot_grid_writer_put(ot_grid_writer *writer, const double *values, size_t nodes)
{
    if (!writer->reorder.is_needed)
        pass_on(writer, values, nodes);
    else if (nodes == ot_frame_nodes(&writer->frame))
        pass_on_reordered(writer, values);
    else
        gather(writer, values, nodes);
    return writer->sink->status;
}

ot_status ot_grid_writer_close(ot_grid_writer *writer, ot_status status)
{
    if (!writer->sink) /* never opened */
        return status;
    if (status == OT_OK && writer->sink->status == OT_OK && writer->format->grid->end)
        writer->format->grid->end(writer);
    if (status == OT_OK)
        status = writer->sink->status;

    (writer->release_held ? writer->release_held : ot_free)(writer->held);
    ot_free(writer->reorder.values);
    ot_grid_free(&writer->slice);
    ot_mesh_free(&writer->curves);
    ot_mesh_free(&writer->marks);
    *writer = (ot_grid_writer){0};
    return status;
}

ot_status ot_grid_write_to(ot_sink *sink, const ot_grid *grid, const ot_write_options *options)
{
    ot_grid_writer writer;
    ot_status status = ot_grid_writer_open(&writer, sink, &grid->frame, grid->components, options);
    if (status == OT_OK)
        status = ot_grid_writer_put(&writer, grid->values, ot_frame_nodes(&grid->frame));
    return ot_grid_writer_close(&writer, status);
}

ot_status ot_grid_write(const ot_grid *grid, const char *path, const ot_write_options *options,
                        ot_error *err)
{
    ot_sink sink;
    ot_status status = ot_sink_open(&sink, path, err);
    if (status == OT_OK)
        status = ot_grid_write_to(&sink, grid, options ? options : &(ot_write_options){0});
    return ot_sink_finish(&sink, status);
}
