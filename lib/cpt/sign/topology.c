#include "cpt/sign/topology.h"

#include "base/sort/sort.h"
#include "base/union_find.h"
#include "cpt/model/model.h"
#include "cpt/sign/ridges.h"

typedef struct ot_analysis {
    ot_topology *out;
    const ot_mesh *mesh;
    ot_ridges ridges;
    bool as_given;
    int32_t *copies; /* of each kept triangle, those turned the other way counting -1 */
    bool has_double_faces;
    ot_ids junctions; /* the first ridge of each place that is not a plain join of two elements */
    size_t piece_count;
    OT_ARRAY(uint64_t) keys; /* scratch */
} analysis;

static bool is_kept(const analysis *a, size_t ridge)
{
    return a->out->weights[ot_ridge_element(&a->ridges, ridge)] != 0;
}

/* Sorts the ridges of one place by a key of each. */
static bool sort_group(analysis *a, size_t first, size_t end,
                       uint32_t (*key)(const analysis *, size_t))
{
    a->keys.count = 0;
    for (size_t ridge = first; ridge < end; ridge++)
        if (!OT_PUSH(&a->keys, key(a, ridge)))
            return false;
    return ot_sort(a->keys.items, a->ridges.owners + first, end - first, 1);
}

static uint32_t apex_of(const analysis *a, size_t ridge)
{
    return ot_ridge_apex(&a->ridges, ridge);
}

static uint32_t piece_at(const analysis *a, size_t ridge)
{
    return a->out->piece_of[ot_ridge_element(&a->ridges, ridge)];
}

/* Of triangles on the same three vertices, keeps the first. */
static bool drop_repeats(analysis *a)
{
    const ot_ridges *ridges = &a->ridges;
    for (size_t first = 0, end; first < ridges->count; first = end) {
        end = ot_ridges_group_end(ridges, first);
        if (end - first > 2 && !sort_group(a, first, end, apex_of))
            return false;
        for (size_t original = first, ridge = first + 1; ridge < end; ridge++) {
            if (apex_of(a, ridge) != apex_of(a, original)) {
                original = ridge;
            } else if (is_kept(a, ridge)) {
                int32_t *copies = &a->copies[ot_ridge_element(ridges, original)];
                *copies += ot_ridge_direction(ridges, ridge) * ot_ridge_direction(ridges, original);
                a->has_double_faces |= *copies == 0;
                a->out->weights[ot_ridge_element(ridges, ridge)] = 0;
            }
        }
    }
    return true;
}

/* The sets are of sides: 2e is element e as given, and 2e + 1 is it turned. False if the two
 * cannot agree, as happens somewhere on a Moebius strip. */
static bool join_across(const analysis *a, uint32_t *sides, size_t one, size_t other)
{
    uint32_t p = a->ridges.owners[one], q = a->ridges.owners[other];
    uint32_t clash = ~(p ^ q) & 1; /* neighbours that agree run opposite ways along their ridge */
    if (clash && a->as_given && a->mesh->corners == 3)
        return false;
    p = ot_union_find_find(sides, p & ~1U);
    q = ot_union_find_find(sides, (q & ~1U) | clash);
    if (p / 2 != q / 2) {
        ot_union_find_join(sides, p, q);
        ot_union_find_join(sides, p ^ 1, q ^ 1);
    }
    return p != (q ^ 1);
}

/* Joins across the ridge at `first` if just two elements share it, and else lists it as a junction.
 * Two that disagree as given are only put on the list `later`, if there is one. */
static bool join_at(analysis *a, uint32_t *sides, size_t first, size_t end, ot_ids *later)
{
    size_t kept[2] = {0}, count = 0;
    for (size_t ridge = first; ridge < end; ridge++)
        if (is_kept(a, ridge))
            kept[count++ % 2] = ridge;
    if (count == 2 && later &&
        ot_ridge_direction(&a->ridges, kept[0]) == ot_ridge_direction(&a->ridges, kept[1]))
        return OT_PUSH(later, (uint32_t)first);
    return (count == 2 && join_across(a, sides, kept[0], kept[1])) ||
           OT_PUSH(&a->junctions, (uint32_t)first);
}

/* Those that agree come first, so a piece that has no two sides is cut where the file cuts it. */
static bool join_neighbors(analysis *a, uint32_t *sides)
{
    ot_ids later = {0};
    bool done = true;
    a->junctions.count = 0;
    for (size_t first = 0, end; done && first < a->ridges.count; first = end) {
        end = ot_ridges_group_end(&a->ridges, first);
        done = join_at(a, sides, first, end, &later);
    }
    for (size_t i = 0; done && i < later.count; i++)
        done = join_at(a, sides, later.items[i], ot_ridges_group_end(&a->ridges, later.items[i]),
                       NULL);
    ot_free(later.items);
    return done;
}

/* Numbers the pieces, and turns each as most of its elements are. */
static bool label_pieces(analysis *a)
{
    size_t count = a->mesh->element_count;
    int32_t *weights = a->out->weights, *balance = ot_alloc(count, sizeof *balance);
    uint32_t *sides = ot_union_find_create(2 * count), *piece_of = a->out->piece_of;
    bool done = balance && sides && join_neighbors(a, sides);

    a->piece_count = 0;
    for (uint32_t element = 0; done && element < count; element++) {
        uint32_t root = ot_union_find_find(sides, 2 * element);
        if (root == 2 * element)
            balance[a->piece_count++] = 0;
        piece_of[element] = root == 2 * element ? (uint32_t)a->piece_count - 1 : piece_of[root / 2];
        weights[element] = weights[element] == 0 ? 0 : root % 2 ? -1 : 1;
        balance[piece_of[element]] += weights[element];
    }
    for (size_t element = 0; done && element < count; element++)
        weights[element] *= balance[piece_of[element]] < 0 ? -1 : 1;
    ot_free(balance);
    ot_free(sides);
    return done;
}

static int flow_along(const analysis *a, size_t ridge)
{
    return ot_ridge_direction(&a->ridges, ridge) *
           a->out->weights[ot_ridge_element(&a->ridges, ridge)];
}

/* A piece has a border wherever its own ridges do not cancel. */
static bool find_borders(analysis *a)
{
    ot_topology *out = a->out;
    out->boundary.count = out->pieces.count = 0;
    if (!OT_LENGTHEN(&out->pieces, a->piece_count))
        return false;

    for (size_t i = 0; i < a->junctions.count; i++) {
        size_t ridge = a->junctions.items[i], end = ot_ridges_group_end(&a->ridges, ridge);
        uint32_t ends[2] = {(uint32_t)(a->ridges.places[ridge] >> 32),
                            (uint32_t)a->ridges.places[ridge]};
        if (!sort_group(a, ridge, end, piece_at))
            return false;
        while (ridge < end) {
            uint32_t piece = piece_at(a, ridge);
            int flow = 0;
            for (; ridge < end && piece_at(a, ridge) == piece; ridge++)
                flow += flow_along(a, ridge);
            out->pieces.items[piece].is_open |= flow != 0;
            for (; flow != 0; flow += flow > 0 ? -1 : 1)
                if (!OT_PUSH(&out->boundary,
                             (ot_boundary_edge){ends[flow < 0], ends[flow > 0], piece}))
                    return false;
        }
    }
    return true;
}

/* A wall lies among the other faces of what it is attached to. A piece that reaches beyond them is
 * the double-sided skin of a solid. */
static bool spare_skins(const analysis *a, bool *is_wall)
{
    const ot_topology *out = a->out;
    uint32_t *bodies = ot_union_find_create(a->piece_count);
    ot_box3 *boxes = ot_alloc(a->piece_count, sizeof *boxes);
    bool done = bodies && boxes;
    for (size_t piece = 0; done && piece < a->piece_count; piece++)
        boxes[piece] = ot_box3_empty();
    for (size_t i = 0; done && i < a->junctions.count; i++) {
        size_t first = a->junctions.items[i], end = ot_ridges_group_end(&a->ridges, first);
        for (size_t ridge = first + 1; ridge < end; ridge++)
            ot_union_find_join(bodies, piece_at(a, first), piece_at(a, ridge));
    }
    for (size_t element = 0; done && element < a->mesh->element_count; element++) {
        ot_box3 *box = &boxes[ot_union_find_find(bodies, out->piece_of[element])];
        if (out->weights[element] != 0 && !is_wall[out->piece_of[element]])
            *box = ot_box3_join(*box, ot_mesh_element_box(a->mesh, element));
    }
    for (size_t element = 0; done && element < a->mesh->element_count; element++) {
        ot_box3 box = boxes[ot_union_find_find(bodies, out->piece_of[element])];
        ot_box3 own = ot_mesh_element_box(a->mesh, element);
        for (int axis = 0; axis < 3; axis++)
            is_wall[out->piece_of[element]] &=
                own.lo.at[axis] >= box.lo.at[axis] && own.hi.at[axis] <= box.hi.at[axis];
    }
    ot_free(bodies);
    ot_free(boxes);
    return done;
}

/* An open piece made only of faces that came once each way, and attached all round, is where two
 * solids lie face to face. It is inside their union. */
static bool drop_walls(analysis *a)
{
    ot_topology *out = a->out;
    bool *is_wall = ot_alloc(a->piece_count, sizeof *is_wall);
    if (!is_wall)
        return false;
    for (size_t piece = 0; piece < a->piece_count; piece++)
        is_wall[piece] = out->pieces.items[piece].is_open;
    for (size_t element = 0; element < a->mesh->element_count; element++)
        is_wall[out->piece_of[element]] &= a->copies[element] == 0;
    for (size_t i = 0; i < a->junctions.count; i++) {
        size_t ridge = a->junctions.items[i], end = ot_ridges_group_end(&a->ridges, ridge);
        size_t kept = 0, last = ridge;
        for (; ridge < end; ridge++)
            if (is_kept(a, ridge))
                kept++, last = ridge;
        is_wall[piece_at(a, last)] &= kept != 1;
    }
    bool done = spare_skins(a, is_wall);
    for (size_t element = 0; element < a->mesh->element_count; element++)
        out->weights[element] *= !is_wall[out->piece_of[element]];
    ot_free(is_wall);
    return done && label_pieces(a) && find_borders(a);
}

/* Of rings with the same segments, given the same way round, keeps the first. One that runs the
 * other way is no repeat: on a map, it is an enclave that fills a hole. */
static bool drop_repeated_rings(analysis *a)
{
    ot_topology *out = a->out;
    size_t count = a->piece_count;
    uint64_t *hashes = ot_alloc_zeroed(count, sizeof *hashes);
    uint32_t *order = ot_union_find_create(count);
    bool *is_repeat = ot_alloc_zeroed(count, sizeof *is_repeat);
    bool done = hashes && order && is_repeat;
    for (size_t element = 0; done && element < a->mesh->element_count; element++) {
        ot_vec3 ends[] = {ot_mesh_corner(a->mesh, element, 0), ot_mesh_corner(a->mesh, element, 1)};
        hashes[out->piece_of[element]] += ot_hash_corners(ends, 2);
    }
    done = done && ot_sort(hashes, order, count, 1);
    for (size_t i = 1; done && i < count; i++)
        is_repeat[order[i]] = hashes[i] == hashes[i - 1] && !out->pieces.items[order[i]].is_open;
    for (size_t element = 0; done && element < a->mesh->element_count; element++)
        out->weights[element] *= !is_repeat[out->piece_of[element]];
    ot_free(hashes);
    ot_free(order);
    ot_free(is_repeat);
    return done;
}

/* What a piece out of sight learns at its border from those in sight. */
typedef struct {
    int agreement; /* negative if, as it is turned, it closes their borders */
    bool is_needed, is_unbalanced;
} hidden_piece;

static void poll_junction(const analysis *a, hidden_piece *hidden, size_t first, size_t end)
{
    const ot_piece *pieces = a->out->pieces.items;
    int seen_flow = 0, seen = 0, flow = 0;
    for (size_t ridge = first; ridge < end; ridge++) {
        bool is_seen = pieces[piece_at(a, ridge)].is_in_sight && is_kept(a, ridge);
        flow += flow_along(a, ridge);
        seen_flow += is_seen ? flow_along(a, ridge) : 0;
        seen += is_seen;
    }
    for (size_t ridge = first; ridge < end; ridge++) {
        hidden_piece *piece = &hidden[piece_at(a, ridge)];
        piece->agreement += seen_flow * flow_along(a, ridge);
        piece->is_needed |= is_kept(a, ridge) && (seen == 0 || seen_flow != 0);
        piece->is_unbalanced |= is_kept(a, ridge) && flow != 0;
    }
}

/* A piece out of sight that leaves borders open is turned to close them. If all around it they are
 * closed without it, it is a wall within the solid. */
static bool fit_hidden_pieces(analysis *a)
{
    ot_topology *out = a->out;
    hidden_piece *hidden = ot_alloc_zeroed(a->piece_count, sizeof *hidden);
    if (!hidden)
        return false;
    for (size_t i = 0; i < a->junctions.count; i++)
        poll_junction(a, hidden, a->junctions.items[i],
                      ot_ridges_group_end(&a->ridges, a->junctions.items[i]));
    for (size_t element = 0; element < a->mesh->element_count; element++) {
        const ot_piece *piece = &out->pieces.items[out->piece_of[element]];
        hidden_piece found = hidden[out->piece_of[element]];
        if (piece->is_open && !piece->is_in_sight && found.is_unbalanced)
            out->weights[element] *= !found.is_needed ? 0 : found.agreement > 0 ? -1 : 1;
    }
    ot_free(hidden);
    return true;
}

/* Open pieces whose borders cancel where several meet were one surface in the file. */
static bool merge_at_junctions(analysis *a)
{
    ot_topology *out = a->out;
    uint32_t *merged = ot_union_find_create(a->piece_count);
    if (!merged)
        return false;
    for (size_t i = 0; i < a->junctions.count; i++) {
        size_t first = a->junctions.items[i], end = ot_ridges_group_end(&a->ridges, first);
        uint32_t some_open_piece = 0;
        int flow = 0;
        for (size_t ridge = first; ridge < end; ridge++) {
            if (out->pieces.items[piece_at(a, ridge)].is_open) {
                flow += flow_along(a, ridge);
                some_open_piece = piece_at(a, ridge);
            }
        }
        for (size_t ridge = first; flow == 0 && ridge < end; ridge++)
            if (out->pieces.items[piece_at(a, ridge)].is_open)
                ot_union_find_join(merged, some_open_piece, piece_at(a, ridge));
    }
    for (size_t element = 0; element < a->mesh->element_count; element++)
        out->piece_of[element] = ot_union_find_find(merged, out->piece_of[element]);
    ot_free(merged);
    return find_borders(a);
}

static void list_members(ot_topology *out, size_t element_count)
{
    ot_piece *pieces = out->pieces.items;
    for (size_t element = 0; element < element_count; element++)
        pieces[out->piece_of[element]].count += out->weights[element] != 0;
    for (uint32_t piece = 0, end = 0; piece < out->pieces.count; piece++)
        pieces[piece].first = end += pieces[piece].count;
    for (size_t element = element_count; element-- > 0;)
        if (out->weights[element] != 0)
            out->members[--pieces[out->piece_of[element]].first] = (uint32_t)element;
}

static bool analyze(analysis *a)
{
    ot_topology *out = a->out;
    for (size_t element = 0; element < a->mesh->element_count; element++)
        a->copies[element] = 1;
    for (size_t ridge = 0; ridge < a->ridges.count; ridge++)
        out->weights[ot_ridge_element(&a->ridges, ridge)] = 1;

    bool done = (a->as_given || a->mesh->corners == 2 || drop_repeats(a)) && label_pieces(a) &&
                find_borders(a) && (!a->has_double_faces || drop_walls(a)) &&
                (a->as_given || a->mesh->corners == 3 || drop_repeated_rings(a));
    if (done)
        list_members(out, a->mesh->element_count);
    return done;
}

bool ot_topology_find(ot_topology *topology, const ot_mesh *mesh, bool as_given)
{
    size_t count = mesh->element_count;
    *topology = (ot_topology){.weights = ot_alloc_zeroed(count, sizeof *topology->weights),
                              .piece_of = ot_alloc(count, sizeof *topology->piece_of),
                              .members = ot_alloc(count, sizeof *topology->members)};
    analysis *a = topology->analysis = ot_alloc(1, sizeof *a);
    if (!a)
        return false;
    *a = (analysis){.out = topology, .mesh = mesh, .as_given = as_given};
    a->copies = ot_alloc(count, sizeof *a->copies);
    return topology->weights && topology->piece_of && topology->members && a->copies &&
           ot_ridges_find(&a->ridges, mesh) && analyze(a);
}

uint32_t ot_topology_welded(const ot_topology *topology, size_t vertex)
{
    return topology->analysis->ridges.welded[vertex];
}

bool ot_topology_join(ot_topology *topology)
{
    analysis *a = topology->analysis;
    bool done =
        (a->as_given || a->mesh->corners == 2 || fit_hidden_pieces(a)) && merge_at_junctions(a);
    if (done)
        list_members(topology, a->mesh->element_count);
    return done;
}

void ot_topology_free(ot_topology *topology)
{
    analysis *a = topology->analysis;
    if (a) {
        ot_ridges_free(&a->ridges);
        ot_free(a->copies);
        ot_free(a->junctions.items);
        ot_free(a->keys.items);
    }
    ot_free(a);
    ot_free(topology->weights);
    ot_free(topology->piece_of);
    ot_free(topology->members);
    ot_free(topology->pieces.items);
    ot_free(topology->boundary.items);
    *topology = (ot_topology){0};
}
