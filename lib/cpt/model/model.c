#include "cpt/model/model.h"

#include "base/parallel.h"
#include "base/sort/sort.h"
#include "cpt/model/z_order.h"
#include "cpt/search/kernels.h"

/* Long beside the cost of handing out a task, and short enough to balance the threads. */
enum { SLOTS_PER_TASK = 4096 };

/* A triangle thinner than this, for its length, is as near as its edges are. */
static const double LEAST_ASPECT = 1e-14;

static bool precedes(ot_vec3 a, ot_vec3 b)
{
    return (a.x < b.x) | ((a.x == b.x) & ((a.y < b.y) | ((a.y == b.y) & (a.z < b.z))));
}

/* Returns the sign of the permutation. */
static int8_t sort_corners(ot_element *element, const ot_mesh *mesh, size_t id)
{
    ot_vec3 a = ot_mesh_corner(mesh, id, 0), b = ot_mesh_corner(mesh, id, 1);
    ot_vec3 c = ot_mesh_corner(mesh, id, 2);
    int ba = precedes(b, a), ca = precedes(c, a), cb = precedes(c, b);
    if (mesh->corners < 3) {
        element->corners[ba] = a;
        element->corners[!ba] = b;
        element->corners[2] = element->corners[1];
        return ba ? -1 : 1;
    }
    element->corners[ba + ca] = a;
    element->corners[!ba + cb] = b;
    element->corners[!ca + !cb] = c;
    return (ba + ca + cb) % 2 ? -1 : 1;
}

static ot_vec3 any_perpendicular(ot_vec3 direction)
{
    ot_vec3 other = {{0, 0, 0}};
    other.at[(ot_main_axis(direction) + 1) % 3] = 1;
    return ot_unit(ot_cross(direction, other));
}

/* A triangle as it stands on its longest side. */
typedef struct {
    ot_vec3 start, axes[3];
    double base, foot, height; /* the foot of the apex is measured from `start` */
} stance;

static stance stand_up(const ot_element *element)
{
    const ot_vec3 *corner = element->corners;
    ot_vec3 sides[3] = {ot_sub(corner[1], corner[0]), ot_sub(corner[2], corner[1]),
                        ot_sub(corner[0], corner[2])};
    double squares[3] = {ot_dot(sides[0], sides[0]), ot_dot(sides[1], sides[1]),
                         ot_dot(sides[2], sides[2])};
    int longest = squares[1] > squares[0];
    longest = squares[2] > squares[longest] ? 2 : longest;

    stance shape = {.start = corner[longest], .base = sqrt(squares[longest])};
    ot_vec3 along = shape.base > 0 ? ot_scale(sides[longest], 1 / shape.base) : ot_vec3_of(1, 0, 0);
    ot_vec3 to_apex = ot_scale(sides[(longest + 2) % 3], -1);

    /* Rounding tilts a sliver's normal. About its length that does no harm; along it, it would. */
    ot_vec3 normal = ot_cross(along, to_apex);
    normal = ot_step(normal, -ot_dot(normal, along), along);
    shape.height = ot_length(normal);
    if (shape.height <= LEAST_ASPECT * shape.base)
        shape.height = 0;
    normal = shape.height > 0 ? ot_unit(normal) : any_perpendicular(along);

    shape.foot = ot_clamp(ot_dot(to_apex, along), 0, shape.base);
    shape.axes[0] = along, shape.axes[1] = ot_cross(normal, along), shape.axes[2] = normal;
    return shape;
}

static void draw_proxy(ot_proxy *proxy, const ot_model *model, const stance *shape)
{
    double height = shape->height * model->scale, left = shape->foot * model->scale;
    double right = (shape->base - shape->foot) * model->scale;
    ot_vec3 origin = ot_step(ot_model_proxy_point(model, shape->start), left, shape->axes[0]);
    for (int c = 0; c < 3; c++) {
        for (int axis = 0; axis < 3; axis++)
            proxy->axes[c][axis] = (float)shape->axes[c].at[axis];
        proxy->shift[c] = (float)-ot_dot(shape->axes[c], origin);
    }
    proxy->height = (float)height;

    for (int sign = -1; sign <= 1; sign += 2) {
        double end = sign < 0 ? -left : right, length = sqrt(end * end + height * height);
        double inverse = length > 0 ? 1 / length : 0;
        ot_proxy_side *side = sign < 0 ? &proxy->left : &proxy->right;
        *side = (ot_proxy_side){(float)(length > 0 ? end * inverse : sign),
                                (float)(-height * inverse), (float)length, (float)end};
    }
}

static bool fill_slots(void *context, size_t task, int worker)
{
    (void)worker;
    ot_model *model = context;
    size_t first = task * SLOTS_PER_TASK, end = ot_size_min(first + SLOTS_PER_TASK, model->count);
    for (size_t slot = first; slot < end; slot++)
        model->turns[slot] = sort_corners(&model->elements[slot], model->mesh, model->ids[slot]);
    for (size_t slot = first; slot < end; slot++) {
        ot_element *element = &model->elements[slot];
        stance shape = stand_up(element);
        element->normal = shape.height > 0 ? shape.axes[2] : ot_vec3_of(NAN, NAN, NAN);
        draw_proxy(&model->proxies[slot], model, &shape);
    }
    return true;
}

typedef struct {
    ot_model *model;
    uint64_t *keys;
} keying;

static bool find_keys(void *context, size_t task, int worker)
{
    (void)worker;
    const keying *job = context;
    ot_model *model = job->model;
    ot_morton_cube cube = ot_morton_cube_around(model->bounds);
    size_t first = task * SLOTS_PER_TASK, end = ot_size_min(first + SLOTS_PER_TASK, model->count);
    for (size_t id = first; id < end; id++) {
        job->keys[id] = ot_morton_key3(&cube, ot_box3_center(ot_mesh_element_box(model->mesh, id)));
        model->ids[id] = (uint32_t)id;
    }
    return true;
}

static ot_element shape_in(const ot_model *model, size_t slot)
{
    ot_element element = {0};
    sort_corners(&element, model->mesh, model->ids[slot]);
    return element;
}

uint64_t ot_hash_corners(const ot_vec3 *corners, int count)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    uint64_t hash = 0;
    for (int i = 0; i < 3 * count; i++) {
        hash ^= ot_sort_key(corners[i / 3].at[i % 3] + 0.0);
        hash = (hash ^ hash >> 32) * golden_ratio;
    }
    return hash ^ hash >> 29;
}

static bool is_same_shape(ot_element a, ot_element b)
{
    bool is_same = true;
    for (int i = 0; i < 9; i++)
        is_same &= a.corners[i / 3].at[i % 3] == b.corners[i / 3].at[i % 3];
    return is_same;
}

/* Copies of an element would all tie, so where there are many only the lowest-numbered gets a slot.
 * They have one key, and the sorts are stable. */
static bool drop_repeats(ot_model *model, uint64_t *keys)
{
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < model->count; first = end) {
        uint64_t key = keys[first];
        while (end < model->count && keys[end] == key)
            end++;
        bool is_long = end - first > OT_PACKET;
        for (size_t slot = first; is_long && slot < end; slot++) {
            ot_element shape = shape_in(model, slot);
            keys[slot] = ot_hash_corners(shape.corners, 3);
        }
        if (is_long && !ot_sort(keys + first, model->ids + first, end - first, 1))
            return false;
        for (size_t slot = first; slot < end; slot++) {
            if (is_long && slot > first &&
                is_same_shape(shape_in(model, slot), shape_in(model, kept - 1)))
                continue;
            keys[kept] = key;
            model->ids[kept++] = model->ids[slot];
        }
    }
    model->count = kept;
    return true;
}

static bool build(ot_model *model, const ot_mesh *mesh, bool keeps_repeats, int threads)
{
    size_t count = mesh->element_count, tasks = ot_pieces(count, SLOTS_PER_TASK);
    *model = (ot_model){.mesh = mesh,
                        .kernels = OT_SIMD_PICK(ot_cpt_kernels),
                        .bounds = ot_mesh_bounds(mesh),
                        .count = count,
                        .ids = ot_alloc(count, sizeof *model->ids),
                        .turns = ot_alloc(count, sizeof *model->turns),
                        .elements = ot_alloc(count, sizeof *model->elements),
                        .proxies = ot_alloc(count, sizeof *model->proxies)};
    double diagonal = ot_length(ot_box3_sides(model->bounds));
    model->center = ot_box3_center(model->bounds);
    model->scale = diagonal > 0 ? 2 / diagonal : 1;

    keying job = {model, ot_alloc(count, sizeof *job.keys)};
    bool built = job.keys && model->ids && model->turns && model->elements && model->proxies &&
                 ot_parallel_for(threads, tasks, find_keys, &job) &&
                 ot_sort(job.keys, model->ids, count, threads) &&
                 (keeps_repeats || drop_repeats(model, job.keys));
    bool is_crowded = built && ot_is_crowded(job.keys, model->count);
    built = built && (!is_crowded || ot_order_as_kd_tree(model, job.keys, 0, model->count)) &&
            ot_parallel_for(threads, tasks, fill_slots, model) && ot_bvh_build(model, job.keys) &&
            (!is_crowded || ot_bound_finely(model));
    ot_free(job.keys);
    return built;
}

bool ot_model_build(ot_model *model, const ot_mesh *mesh, int threads)
{
    return build(model, mesh, false, threads);
}

bool ot_model_build_with_repeats(ot_model *model, const ot_mesh *mesh)
{
    return build(model, mesh, true, 1);
}

void ot_model_free(ot_model *model)
{
    ot_free(model->ids);
    ot_free(model->turns);
    ot_free(model->elements);
    ot_free(model->proxies);
    ot_free(model->nodes.items);
    ot_free(model->fine_boxes);
    *model = (ot_model){0};
}
