/* A grid's values as bytes with no header. To read them, the caller says what they are. */
#include "io/grid/format.h"

/* Such as "f32", or "f32be" for big-endian. */
static bool parse_type(ot_scalar *type, ot_text name)
{
    type->big_endian = ot_text_ends_with(name, "be");
    if (ot_scalar_from_name(type, name))
        return true;
    if (type->big_endian || ot_text_ends_with(name, "le"))
        name.end -= strlen("be");
    return ot_scalar_from_name(type, name);
}

static bool parse_axes(ot_stored_grid *stored, ot_text names)
{
    unsigned seen = 0;
    for (int axis = 0; axis < stored->rank; axis++) {
        int target = ot_text_is_empty(names) ? axis : ot_lower(names.at[axis]) - 'x';
        if (target < 0 || target >= stored->rank || seen & 1U << target)
            return false;
        seen |= 1U << target;
        stored->axes[axis] = (ot_file_axis){stored->options.size[target], target, false};
    }
    return true;
}

static ot_status read_raw(ot_stored_grid *stored, ot_source *source)
{
    const ot_grid_options *options = &stored->options;
    ot_text axes = ot_text_of(options->raw_grid), name = ot_text_take_until(&axes, ':');
    ot_scalar type;
    while (stored->rank < 3 && options->size[stored->rank])
        stored->rank++;
    if (!stored->rank || (!ot_text_is_empty(axes) && ot_text_length(axes) != (size_t)stored->rank))
        return ot_fail(source->err, OT_EOPTION, "`raw_grid` needs `size`, with a number an axis");
    if (!parse_type(&type, name) || !parse_axes(stored, axes))
        return ot_fail(source->err, OT_EOPTION,
                       "`raw_grid` takes a type and the axes from the fastest, such as f32:yx, "
                       "not '%s'",
                       options->raw_grid);
    stored->frame = (ot_frame){.dim = stored->rank, .spacing = {1, 1, 1}};
    ot_status status = ot_stored_grid_take(stored, source, &type);
    if (status == OT_OK && ot_source_need(source, 1))
        return ot_source_fail_at(source, 0, "there is more data than `size` and `raw_grid` say");
    return status;
}

const ot_grid_codec ot_raw_grid = {.read = read_raw,
                                   .may_be_located = true,
                                   .put = ot_grid_put_binary,
                                   .is_binary = true,
                                   .is_plain = true};
