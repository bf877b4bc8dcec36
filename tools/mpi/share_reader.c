/* The file may have its axes in any order and direction. It is gone through in its own order, a
 * line along its fastest axis at a time, and each value is then put in its place. */
#include "tools/mpi/share_reader.h"

#include "tools/mpi/shared_file.h"

enum { FILE_AXES = 4, DECODED_AT_ONCE = 512 };

/* The held positions along one of the file's axes, in the file's order. */
typedef struct {
    size_t count;
    struct offsets {
        size_t in_file, in_memory; /* in values */
    } * at;
} selection;

typedef struct {
    shared_file file;
    const ot_grid_location *location;
    selection axes[FILE_AXES];
} reader;

static bool select_axes(reader *r, const ot_share *share)
{
    const ot_grid_location *location = r->location;
    size_t row = location->components * share->axes[0].held, file_step = 1;
    const size_t memory_steps[] = {location->components, row, row * share->axes[1].held, 1};
    for (int index = 0; index < FILE_AXES; index++) {
        ot_file_axis axis = index < location->rank ? location->axes[index]
                                                   : (ot_file_axis){1, OT_COMPONENT_AXIS, false};
        ot_axis_share held = axis.target == OT_COMPONENT_AXIS
                                 ? (ot_axis_share){.held = axis.size, .ranks = 1}
                                 : share->axes[axis.target];
        selection *chosen = &r->axes[index];
        *chosen = (selection){held.held, ot_alloc(held.held, sizeof *chosen->at)};
        if (!chosen->at)
            return false;
        for (size_t i = 0; i < held.held; i++) {
            size_t own = axis.reversed ? held.held - 1 - i : i, whole = ot_whole_index(&held, own);
            chosen->at[i].in_file = (axis.reversed ? axis.size - 1 - whole : whole) * file_step;
            chosen->at[i].in_memory = own * memory_steps[axis.target];
        }
        file_step *= axis.size;
    }
    return true;
}

static struct offsets start_of_line(const reader *r, size_t line)
{
    struct offsets start = {0, 0};
    for (const selection *axis = r->axes + 1; axis < r->axes + FILE_AXES; line /= axis++->count) {
        start.in_file += axis->at[line % axis->count].in_file;
        start.in_memory += axis->at[line % axis->count].in_memory;
    }
    return start;
}

static bool ask_for_line(reader *r, size_t line)
{
    const selection *along = &r->axes[0];
    size_t size = r->location->type.size, start = start_of_line(r, line).in_file;
    for (size_t first = 0, end = 1; first < along->count; first = end++) {
        while (end < along->count && along->at[end].in_file == along->at[end - 1].in_file + 1)
            end++;
        size_t offset = r->location->offset + (start + along->at[first].in_file) * size;
        if (!shared_file_add(&r->file, offset, (end - first) * size))
            return false;
    }
    return true;
}

static void place_line(const reader *r, double *values, size_t line, const char *bytes)
{
    const selection *along = &r->axes[0];
    ot_scalar type = r->location->type;
    values += start_of_line(r, line).in_memory;
    for (size_t first = 0; first < along->count; first += DECODED_AT_ONCE) {
        double decoded[DECODED_AT_ONCE];
        size_t count = ot_size_min(DECODED_AT_ONCE, along->count - first);
        ot_scalars_decode(decoded, bytes + first * type.size, count, type);
        for (size_t i = 0; i < count; i++)
            values[along->at[first + i].in_memory] = decoded[i];
    }
}

static ot_status read_lines(reader *r, double *values)
{
    size_t line_bytes = r->axes[0].count * r->location->type.size;
    size_t lines = line_bytes ? r->axes[1].count * r->axes[2].count * r->axes[3].count : 0;
    ot_status status = OT_OK;
    for (size_t first = 0, end = 0; first < lines && status == OT_OK; first = end) {
        while (end < lines && !shared_file_has_round(&r->file))
            if (!ask_for_line(r, end++))
                return ot_fail_memory(&r->file.cli->error);
        status = shared_file_transfer(&r->file);
        for (size_t line = first; line < end && status == OT_OK; line++)
            place_line(r, values, line, r->file.bytes.items + (line - first) * line_bytes);
    }
    return status;
}

ot_status share_read(cli_context *cli, double *values, const ot_grid_location *location,
                     const ot_share *share)
{
    reader r = {.file = {.cli = cli, .name = location->path}, .location = location};
    ot_status status = select_axes(&r, share) ? shared_file_open(&r.file, location->path)
                                              : ot_fail_memory(&cli->error);
    if (status == OT_OK)
        status = read_lines(&r, values);
    for (int index = 0; index < FILE_AXES; index++)
        ot_free(r.axes[index].at);
    return shared_file_close(&r.file, status);
}
