/* E2 and E4 lists, from one walk down the receivers' tree.
 *
 * The children of a box's E2 list are the candidates of each of its children: those that touch
 * it are that child's E2 list, the rest its E4 list. So only occupied boxes are ever met, no key
 * is searched for, and the lists come out ascending. */
#include "morton/tree.h"

/* A source box, and the axes on which it lies a box above or below the receiver. */
typedef struct {
    uint32_t box;
    uint16_t above, below;
} near_box;

typedef OT_ARRAY(near_box) near_list;

typedef struct {
    const ot_morton_tree *sources, *receivers;
    int level;
    size_t enough; /* no box is entered whose E2 list has at most so many points */
    ot_morton_list list;
    ot_morton_visitor *visit; /* NULL to stop at the first box of the level */
    void *context;
    ot_error *err;

    bool stopped;
    near_list near[OT_MORTON_MAX_BITS + 1]; /* of the boxes on the way down */
    ot_ids listed;
} walk;

/* Sorts the children of the parent's E2 list into near[level] and `listed`, the far ones.
 * Where the parents are a box apart, children touch only if they face each other. */
static bool sort_candidates(walk *w, int level, uint32_t digit, size_t *near_points)
{
    const ot_morton_box *parents = w->sources->levels[level - 1].items;
    const ot_morton_box *boxes = w->sources->levels[level].items;
    const near_list *uncles = &w->near[level - 1];
    near_list *near = &w->near[level];
    near->count = w->listed.count = *near_points = 0;
    for (size_t i = 0; i < uncles->count; i++) {
        near_box uncle = uncles->items[i];
        uint32_t first = parents[uncle.box].first_child, count = parents[uncle.box].children;
        uint32_t apart = uncle.above | uncle.below;
        if (!OT_RESERVE(near, count) || !OT_RESERVE(&w->listed, count))
            return false;
        for (uint32_t box = first; box < first + count; box++) {
            uint32_t higher = boxes[box].digit & ~digit, lower = digit & ~boxes[box].digit;
            if ((uncle.above & ~lower) | (uncle.below & ~higher)) {
                w->listed.items[w->listed.count++] = box;
                continue;
            }
            near->items[near->count++] =
                (near_box){box, (uint16_t)(uncle.above | (higher & ~apart)),
                           (uint16_t)(uncle.below | (lower & ~apart))};
            *near_points += boxes[box].count;
        }
    }
    return true;
}

static ot_status arrive(walk *w, size_t receiver, size_t near_points)
{
    if (!w->visit) {
        w->stopped = near_points > w->enough;
        return OT_OK;
    }
    if (w->list == OT_MORTON_E2) {
        const near_list *near = &w->near[w->level];
        w->listed.count = 0;
        for (size_t i = 0; i < near->count; i++)
            if (!OT_PUSH(&w->listed, near->items[i].box))
                return ot_fail_memory(w->err);
    }
    return w->listed.count ? w->visit(w->context, receiver, w->listed.items, w->listed.count)
                           : OT_OK;
}

/* near[level] is the receiver's E2 list. */
static ot_status descend(walk *w, int level, size_t receiver, size_t near_points)
{
    if (level == w->level)
        return arrive(w, receiver, near_points);
    if (near_points <= w->enough)
        return OT_OK;
    const ot_morton_box *box = &w->receivers->levels[level].items[receiver];
    const ot_morton_box *children = w->receivers->levels[level + 1].items;
    ot_status status = OT_OK;
    for (size_t i = 0; i < box->children && status == OT_OK && !w->stopped; i++) {
        size_t child = box->first_child + i;
        status = sort_candidates(w, level + 1, children[child].digit, &near_points)
                     ? descend(w, level + 1, child, near_points)
                     : ot_fail_memory(w->err);
    }
    return status;
}

static ot_status walk_down(walk *w)
{
    if (w->sources->keys.dim != w->receivers->keys.dim || w->level < 0 ||
        w->level > w->sources->depth || w->level > w->receivers->depth)
        return ot_fail(w->err, OT_EINVAL, "the trees differ in dimension, or lack level %d",
                       w->level);
    if (w->sources->keys.count == 0 || w->receivers->keys.count == 0)
        return OT_OK;
    ot_status status = OT_PUSH(&w->near[0], (near_box){0})
                           ? descend(w, 0, 0, w->sources->keys.count)
                           : ot_fail_memory(w->err);
    for (size_t level = 0; level < OT_COUNT(w->near); level++)
        ot_free(w->near[level].items);
    ot_free(w->listed.items);
    return status;
}

ot_status ot_morton_lists(const ot_morton_tree *sources, const ot_morton_tree *receivers, int level,
                          ot_morton_list list, ot_morton_visitor *visit, void *context,
                          ot_error *err)
{
    return walk_down(&(walk){.sources = sources,
                             .receivers = receivers,
                             .level = level,
                             .list = list,
                             .visit = visit,
                             .context = context,
                             .err = err});
}

ot_status ot_morton_find_crowd(bool *found, const ot_morton_tree *sources,
                               const ot_morton_tree *receivers, int level, size_t most,
                               ot_error *err)
{
    walk w = {
        .sources = sources, .receivers = receivers, .level = level, .enough = most, .err = err};
    ot_status status = walk_down(&w);
    *found = w.stopped;
    return status;
}
