#include "shapes.h"

static void *resized(void *items, size_t bytes)
{
    void *moved = realloc(items, bytes);
    check_that(moved, "out of memory");
    return moved;
}

uint32_t add_vertex(ot_mesh *mesh, ot_vec3 point)
{
    mesh->vertices = resized(mesh->vertices, (mesh->vertex_count + 1) * sizeof point);
    memcpy(mesh->vertices + 3 * mesh->vertex_count, point.at, sizeof point);
    return (uint32_t)mesh->vertex_count++;
}

void add_element(ot_mesh *mesh, uint32_t a, uint32_t b, uint32_t c)
{
    size_t size = (size_t)mesh->corners * sizeof a;
    mesh->elements = resized(mesh->elements, (mesh->element_count + 1) * size);
    memcpy(mesh->elements + mesh->element_count++ * (size_t)mesh->corners, (uint32_t[]){a, b, c},
           size);
}

void turn_element(ot_mesh *mesh, size_t element)
{
    uint32_t *corners = mesh->elements + element * (size_t)mesh->corners, first = corners[0];
    corners[0] = corners[1];
    corners[1] = first;
}

void add_box(ot_mesh *mesh, ot_vec3 lo, ot_vec3 hi)
{
    static const uint32_t faces[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                         {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
    uint32_t first = (uint32_t)mesh->vertex_count;
    for (int i = 0; i < 8; i++)
        add_vertex(mesh, ot_vec3_of(i & 1 ? hi.x : lo.x, i & 2 ? hi.y : lo.y, i & 4 ? hi.z : lo.z));
    for (int face = 0; face < 6; face++)
        for (int half = 1; half <= 2; half++)
            add_element(mesh, first + faces[face][0], first + faces[face][half],
                        first + faces[face][half + 1]);
}

void add_blob(ot_mesh *mesh, uint64_t *seed, ot_vec3 center, double radius, double roughness,
              uint32_t rings)
{
    uint32_t first = (uint32_t)mesh->vertex_count, around = 2 * rings;
    rings = mesh->dim == 2 ? 1 : rings;
    for (uint32_t i = 0; i < rings * around; i++) {
        uint32_t ring = i / around;
        double polar = M_PI * (ring + 1) / (rings + 1), turn = 2 * M_PI * (i % around) / around;
        ot_vec3 direction = {
            {sin(polar) * cos(turn), sin(polar) * sin(turn), mesh->dim == 2 ? 0 : -cos(polar)}};
        add_vertex(mesh,
                   ot_step(center, radius * (1 - random_between(seed, 0, roughness)), direction));
    }
    if (mesh->dim == 2) {
        for (uint32_t i = 0; i < around; i++)
            add_element(mesh, first + i, first + (i + 1) % around, 0);
        return;
    }
    uint32_t south = add_vertex(mesh, ot_add(center, ot_vec3_of(0, 0, -radius)));
    uint32_t north = add_vertex(mesh, ot_add(center, ot_vec3_of(0, 0, radius)));
    for (uint32_t i = 0; i < rings * around; i++) {
        uint32_t here = first + i, next = first + i - i % around + (i + 1) % around;
        if (i < around)
            add_element(mesh, south, next, here);
        if (i + around < rings * around) {
            add_element(mesh, here, next, next + around);
            add_element(mesh, here, next + around, here + around);
        } else {
            add_element(mesh, here, next, north);
        }
    }
}

ot_vec3 random_point(uint64_t *seed, ot_box3 box)
{
    ot_vec3 point;
    for (int axis = 0; axis < 3; axis++)
        point.at[axis] = random_between(seed, box.lo.at[axis], box.hi.at[axis]);
    return point;
}

typedef struct {
    long double x, y, z;
} wide;

static wide between(ot_vec3 from, ot_vec3 to)
{
    return (wide){(long double)to.x - from.x, (long double)to.y - from.y,
                  (long double)to.z - from.z};
}

static long double dot(wide a, wide b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static wide less(wide a, long double t, wide b)
{
    return (wide){a.x - t * b.x, a.y - t * b.y, a.z - t * b.z};
}

static long double square_to_segment(ot_vec3 a, ot_vec3 b, ot_vec3 point)
{
    wide edge = between(a, b), offset = between(a, point);
    long double t = dot(edge, edge) > 0 ? dot(offset, edge) / dot(edge, edge) : 0;
    wide rest = less(offset, t < 0 ? 0 : t > 1 ? 1 : t, edge);
    return dot(rest, rest);
}

double plain_distance_to(const ot_mesh *mesh, size_t element, ot_vec3 point)
{
    ot_vec3 v[3];
    for (int i = 0; i < 3; i++)
        v[i] = ot_mesh_corner(mesh, element, i);
    long double least = INFINITY;
    for (int i = 0; i < 3; i++) {
        long double square = square_to_segment(v[i], v[(i + 1) % 3], point);
        least = square < least ? square : least;
    }

    /* Least squares for a + s ab + t ac, by Gram and Schmidt. */
    wide ab = between(v[0], v[1]), ac = between(v[0], v[2]), offset = between(v[0], point);
    if (mesh->corners == 3 && dot(ab, ab) > 0) {
        wide up = less(ac, dot(ac, ab) / dot(ab, ab), ab);
        long double t = dot(less(offset, dot(offset, ab) / dot(ab, ab), ab), up) / dot(up, up);
        long double s = dot(less(offset, t, ac), ab) / dot(ab, ab);
        wide rest = less(less(offset, t, ac), s, ab);
        if (s >= 0 && t >= 0 && s + t <= 1 && dot(rest, rest) < least)
            least = dot(rest, rest);
    }
    return (double)sqrtl(least);
}

double plain_distance(const ot_mesh *mesh, ot_vec3 point)
{
    double least = INFINITY;
    for (size_t element = 0; element < mesh->element_count; element++) {
        ot_box3 reach = ot_box3_grown((ot_box3){point, point}, least * (1 + 1e-6));
        if (ot_box3_overlap(reach, ot_mesh_element_box(mesh, element)))
            least = fmin(least, plain_distance_to(mesh, element, point));
    }
    return least;
}

double plain_winding(const ot_mesh *mesh, ot_vec3 point)
{
    double sum = 0;
    for (size_t element = 0; element < mesh->element_count; element++) {
        ot_vec3 a = ot_unit(ot_sub(ot_mesh_corner(mesh, element, 0), point));
        ot_vec3 b = ot_unit(ot_sub(ot_mesh_corner(mesh, element, 1), point));
        ot_vec3 c = ot_unit(ot_sub(ot_mesh_corner(mesh, element, 2), point));
        sum += mesh->dim == 2 ? atan2(ot_cross(a, b).z, ot_dot(a, b))
                              : atan2(ot_dot(a, ot_cross(b, c)),
                                      1 + ot_dot(a, b) + ot_dot(b, c) + ot_dot(c, a));
    }
    return sum / (2 * M_PI);
}

ot_frame frame_around(ot_box3 box, int dim, size_t size)
{
    ot_frame frame = {.dim = dim};
    for (int axis = 0; axis < dim; axis++) {
        frame.size[axis] = size + (size_t)axis;
        frame.origin[axis] = box.lo.at[axis];
        frame.spacing[axis] = ot_box3_sides(box).at[axis] / (double)(frame.size[axis] - 1);
    }
    return frame;
}
