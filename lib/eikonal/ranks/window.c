#include "eikonal/ranks/window.h"

#include <string.h>

#include "base/error.h"

static ot_share window_around(const ot_medium *medium, ot_vec3 position, ot_vec3 reach)
{
    size_t first[3], last[3];
    for (int axis = 0; axis < 3; axis++) {
        double h = medium->h.at[axis], end = (double)(medium->whole.size[axis] - 1);
        first[axis] = (size_t)ot_clamp(floor((position.at[axis] - reach.at[axis]) / h) - 1, 0, end);
        last[axis] = (size_t)ot_clamp(ceil((position.at[axis] + reach.at[axis]) / h) + 1, 0, end);
    }
    return ot_share_window(&medium->whole, first, last);
}

size_t ot_window_own_node(const ot_medium *window, const ot_medium *medium, size_t node)
{
    ot_index index = ot_index_of(window, node);
    for (int axis = 0; axis < 3; axis++) {
        size_t whole = ot_whole_index(&window->share.axes[axis], (size_t)index.at[axis]);
        index.at[axis] = (ptrdiff_t)ot_held_index(&medium->share.axes[axis], whole);
    }
    bool is_own = ot_is_inside(medium, index) && ot_depth_in_halo(medium, index) == 0;
    return is_own ? ot_node_of(medium, index) : SIZE_MAX;
}

/* Each node has one owner, so the sum of the ranks' bits is that one's value, NaN included. */
ot_status ot_window_gather(ot_medium *window, ot_doubles *storage, const ot_medium *medium,
                           ot_vec3 position, ot_vec3 reach, ot_error *err)
{
    *window = *medium;
    window->comm = NULL;
    window->share = window_around(medium, position, reach);
    window->frame = ot_share_frame(&window->share, &medium->whole);
    size_t nodes = ot_share_nodes(&window->share);
    uint64_t *bits = ot_alloc_zeroed(nodes, sizeof *bits);
    ot_status status = bits && OT_RESERVE(storage, nodes) ? OT_OK : ot_fail_memory(err);
    for (size_t node = 0; status == OT_OK && node < nodes; node++) {
        size_t own = ot_window_own_node(window, medium, node);
        if (own != SIZE_MAX)
            memcpy(&bits[node], &medium->values[own], sizeof *bits);
    }
    if (status == OT_OK)
        status = ot_comm_add_up(medium->comm, bits, nodes, err);
    if (status == OT_OK)
        window->values = memcpy(storage->items, bits, nodes * sizeof *bits);
    ot_free(bits);
    return status;
}
