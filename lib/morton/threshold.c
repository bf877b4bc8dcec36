/* The level at which a fast multipole method stops dividing. */
#include "morton/tree.h"

static ot_status fail_crowded(ot_error *err, const char *place, size_t most, int level)
{
    return ot_fail(err, OT_EINVAL,
                   "there is no threshold level: even at level %d a %s holds more than %zu "
                   "point%s; allow more, drop repeated points or use a deeper level",
                   level, place, most, ot_plural(most));
}

/* A box holds too many just if it has two points that are `most` apart in sorted order. */
ot_status ot_morton_threshold(int *level, const ot_morton_keys *sorted, size_t most, ot_error *err)
{
    *level = 0;
    ot_status status = ot_morton_check_level(sorted->dim, sorted->level, err);
    if (status != OT_OK || sorted->count <= most)
        return status;
    size_t words = ot_morton_width(sorted);
    int lowest = OT_MORTON_MAX_BITS;
    for (size_t i = most; i < sorted->count; i++) {
        int bit = ot_words_top_difference(sorted->words + (i - most) * words,
                                          sorted->words + i * words, words);
        lowest = bit < lowest ? bit : lowest;
    }
    if (lowest < 0)
        return fail_crowded(err, "box", most, sorted->level);
    *level = sorted->level - lowest / sorted->dim;
    return OT_OK;
}

/* A neighbourhood lies within its parent's, so the search enters only crowded boxes. */
static ot_status deepen_while_crowded(ot_morton_tree *sources, ot_morton_tree *receivers,
                                      size_t most, ot_error *err)
{
    for (int level = 0;; level++) {
        bool is_crowded = false;
        ot_status status = ot_morton_tree_deepen(sources, level, err);
        if (status == OT_OK)
            status = ot_morton_tree_deepen(receivers, level, err);
        if (status == OT_OK)
            status = ot_morton_find_crowd(&is_crowded, sources, receivers, level, most, err);
        if (status != OT_OK || !is_crowded)
            return status;
        if (level == sources->keys.level || level == receivers->keys.level)
            return fail_crowded(err, "neighbourhood", most, level);
    }
}

ot_status ot_morton_threshold_near(int *level, const ot_morton_keys *sources,
                                   const ot_morton_keys *receivers, size_t most, ot_error *err)
{
    ot_morton_tree *tree = NULL, *other = NULL;
    ot_status status = ot_morton_tree_build(&tree, sources, 0, err);
    if (status == OT_OK && receivers != sources)
        status = ot_morton_tree_build(&other, receivers, 0, err);
    if (status == OT_OK)
        status = deepen_while_crowded(tree, other ? other : tree, most, err);
    *level = status == OT_OK ? tree->depth : 0;
    ot_morton_tree_free(tree);
    ot_morton_tree_free(other);
    return status;
}
