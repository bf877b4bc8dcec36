/* The octree, and its kin of 2^d branches (thesis 3.3.6): midpoint splits of a cube. Empty
 * branches are not stored, and levels that would have a single branch are passed over, so neither
 * equal points nor an outlier makes it deep. */
#include "orq/probe.h"

/* A leaf is tested point by point, so it is smaller than the kd-tree's. */
enum { DEFAULT_LEAF_SIZE = 16, MOST_ORTHANTS = 1 << OT_ORQ_MAX_DIM };

typedef struct {
    uint32_t first, count; /* positions */
    uint32_t first_child, children;
} node;

typedef struct {
    node *nodes; /* parents before children */
    size_t node_count;
    double *bounds; /* of each node's points, as a row */
    double first_girth;
} octree;

typedef struct {
    ot_orq_index *index;
    OT_ARRAY(node) nodes;
    ot_doubles domains; /* a row for each node */
    uint8_t *orthants;  /* scratch for each point */
    uint32_t *dealt;
} builder;

static void bound_points(double *row, const ot_orq_index *index, node part)
{
    ot_row_clear(row, index->dim);
    for (size_t at = part.first; at < part.first + part.count; at++) {
        const double *point = ot_orq_point(index, index->ids[at]);
        ot_row_cover(row, point, point, index->dim);
    }
}

/* Halves `domain` until its middle parts the points, which must not all be equal. */
static void close_in(double *domain, double *middle, const double *bounds, int dim)
{
    for (bool parts = false; !parts;) {
        for (int axis = 0; axis < dim; axis++) {
            double lo = domain[axis], hi = domain[dim + axis], half = lo / 2 + hi / 2;
            middle[axis] = half > lo ? ot_min(half, hi) : hi;
            parts |= bounds[axis] < middle[axis] && middle[axis] <= bounds[dim + axis];
        }
        for (int axis = 0; !parts && axis < dim; axis++)
            domain[bounds[axis] < middle[axis] ? dim + axis : axis] = middle[axis];
    }
}

/* Orders a node's points by orthant, and tells where each orthant ends. */
static void deal(builder *tree, node parent, const double *middle, uint32_t *ends)
{
    const ot_orq_index *index = tree->index;
    uint32_t *ids = index->ids + parent.first;
    for (size_t i = 0; i < parent.count; i++) {
        unsigned orthant = 0;
        for (int axis = 0; axis < index->dim; axis++)
            orthant |= (unsigned)(ot_orq_point(index, ids[i])[axis] >= middle[axis]) << axis;
        tree->orthants[i] = (uint8_t)orthant;
        ends[orthant]++;
    }
    for (uint32_t orthant = 0, start = 0; orthant < 1U << index->dim; orthant++) {
        uint32_t size = ends[orthant];
        ends[orthant] = start;
        start += size;
    }
    for (size_t i = 0; i < parent.count; i++)
        tree->dealt[ends[tree->orthants[i]]++] = ids[i];
    memcpy(ids, tree->dealt, parent.count * sizeof *ids);
}

static bool split(builder *tree, size_t number)
{
    int dim = tree->index->dim;
    size_t width = 2 * (size_t)dim;
    node parent = tree->nodes.items[number];
    double bounds[2 * OT_ORQ_MAX_DIM] = {0}, domain[2 * OT_ORQ_MAX_DIM], middle[OT_ORQ_MAX_DIM];
    bound_points(bounds, tree->index, parent);
    if (ot_row_girth(bounds, dim) == 0)
        return true;
    memcpy(domain, tree->domains.items + number * width, width * sizeof *domain);
    close_in(domain, middle, bounds, dim);
    uint32_t ends[MOST_ORTHANTS] = {0};
    deal(tree, parent, middle, ends);

    tree->nodes.items[number].first_child = (uint32_t)tree->nodes.count;
    for (uint32_t orthant = 0, start = 0; orthant < 1U << dim; start = ends[orthant++]) {
        node child = {.first = parent.first + start, .count = ends[orthant] - start};
        if (child.count == 0)
            continue;
        if (!OT_PUSH(&tree->nodes, child) || !OT_RESERVE(&tree->domains, width))
            return false;
        double *part = tree->domains.items + tree->domains.count;
        memcpy(part, domain, width * sizeof *domain);
        for (int axis = 0; axis < dim; axis++)
            part[orthant >> axis & 1 ? axis : dim + axis] = middle[axis];
        tree->domains.count += width;
        tree->nodes.items[number].children++;
    }
    return true;
}

static bool grow(builder *tree)
{
    const ot_orq_index *index = tree->index;
    int dim = index->dim;
    if (!OT_PUSH(&tree->nodes, (node){.count = (uint32_t)index->count}) ||
        !OT_RESERVE(&tree->domains, 2 * (size_t)dim))
        return false;
    double side = 0;
    for (int axis = 0; axis < dim; axis++)
        side = ot_max(side, index->bounds[dim + axis] - index->bounds[axis]);
    for (int axis = 0; axis < dim; axis++) {
        double lo = index->bounds[axis], hi = index->bounds[dim + axis];
        tree->domains.items[axis] = lo;
        tree->domains.items[dim + axis] = isfinite(lo + side) ? ot_max(lo + side, hi) : hi;
    }
    tree->domains.count = 2 * (size_t)dim;

    bool done = true;
    for (size_t number = 0; done && number < tree->nodes.count; number++)
        if (tree->nodes.items[number].count > index->leaf_size)
            done = split(tree, number);
    return done;
}

/* Finds every node's bounds, and gives the leaves' girth. */
static double fit(const ot_orq_index *index)
{
    const octree *tree = index->own;
    int dim = index->dim;
    double girth = 0;
    for (size_t number = tree->node_count; number-- > 0;) {
        node part = tree->nodes[number];
        double *bounds = tree->bounds + number * 2 * dim;
        if (part.children == 0) {
            bound_points(bounds, index, part);
            girth += ot_row_girth(bounds, dim);
            continue;
        }
        ot_row_clear(bounds, dim);
        for (size_t child = part.first_child; child < part.first_child + part.children; child++) {
            const double *row = tree->bounds + child * 2 * dim;
            ot_row_cover(bounds, row, row + dim, dim);
        }
    }
    return girth;
}

static void visit(const ot_orq_index *index, ot_orq_probe *probe, size_t first, size_t count)
{
    const octree *tree = index->own;
    for (size_t number = first; number < first + count; number++) {
        const double *bounds = tree->bounds + number * 2 * index->dim;
        if (!OT_WITH_DIM(index->dim, ot_orq_meets_row, probe, bounds))
            continue;
        node part = tree->nodes[number];
        if (OT_WITH_DIM(index->dim, ot_orq_holds_row, probe, bounds))
            ot_orq_take_all(probe, index->ids + part.first, part.count);
        else if (part.children == 0)
            ot_orq_take_tested(index, probe, index->ids + part.first, part.count);
        else
            visit(index, probe, part.first_child, part.children);
    }
}

static void find(const ot_orq_index *index, ot_orq_probe *probe)
{
    visit(index, probe, 0, 1);
}

static bool keep_tree(ot_orq_index *index, const builder *grown)
{
    octree *tree = index->own = ot_orq_keep(index, 1, sizeof *tree);
    if (!tree)
        return false;
    tree->node_count = grown->nodes.count;
    tree->nodes = ot_orq_keep(index, tree->node_count, sizeof *tree->nodes);
    tree->bounds = ot_orq_keep(index, grown->domains.count, sizeof *tree->bounds);
    if (!tree->nodes || !tree->bounds)
        return false;
    memcpy(tree->nodes, grown->nodes.items, tree->node_count * sizeof *tree->nodes);
    tree->first_girth = fit(index);
    return true;
}

static bool build(ot_orq_index *index, int threads)
{
    (void)threads;
    index->find = find;
    index->leaf_size = index->tuning.leaf_size
                           ? index->tuning.leaf_size
                           : ot_size_max(DEFAULT_LEAF_SIZE, (size_t)4 << index->dim);
    builder tree = {.index = index,
                    .orthants = ot_alloc(index->count, sizeof *tree.orthants),
                    .dealt = ot_alloc(index->count, sizeof *tree.dealt)};
    bool done = tree.orthants && tree.dealt && ot_orq_keep_ids(index);
    for (size_t id = 0; done && id < index->count; id++)
        index->ids[id] = (uint32_t)id;
    done = done && grow(&tree) && keep_tree(index, &tree);
    ot_free(tree.nodes.items);
    ot_free(tree.domains.items);
    ot_free(tree.orthants);
    ot_free(tree.dealt);
    return done;
}

/* Every point stays in its leaf, and the bounds follow. */
static ot_orq_repair_result repair(ot_orq_index *index, int threads)
{
    (void)threads;
    const octree *tree = index->own;
    return fit(index) > OT_ORQ_WEAR_LIMIT * tree->first_girth ? OT_ORQ_WORN_OUT : OT_ORQ_REPAIRED;
}

/* The first position of the node that ends a descent through branches that meet the box. */
static uint64_t place_one(const ot_orq_index *index, const ot_box *box)
{
    const octree *tree = index->own;
    node part = tree->nodes[0];
    for (size_t child = 0; child < part.children;) {
        size_t number = part.first_child + child++;
        if (ot_box_meets(box, tree->bounds + number * 2 * index->dim, index->dim))
            part = tree->nodes[number], child = 0;
    }
    return part.first;
}

static void place(uint64_t *keys, const ot_orq_index *index, const ot_box *boxes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        keys[i] = place_one(index, &boxes[i]);
}

const ot_orq_structure ot_orq_octree = {
    {"octree", "midpoint splits into 2^d branches"}, build, repair, place};
