// cpt_embree MESH X Y Z SPACING N [GRID]
// cpt_embree MESH POINTS [DISTANCES]
// Unsigned distances by Embree's point queries, on one thread. With cpt's answers, how far the
// two differ. Scattered points are asked in Morton order, and every search starts from the
// triangle that was nearest to the point before.
// Link with: -lembree3
#include <algorithm>
#include <cmath>
#include <vector>

#include <embree3/rtcore.h>

#include "peer.hpp"

struct Vec {
    float x, y, z;
    Vec operator-(Vec b) const
    {
        return {x - b.x, y - b.y, z - b.z};
    }
    Vec operator*(float s) const
    {
        return {x * s, y * s, z * s};
    }
    float dot(Vec b) const
    {
        return x * b.x + y * b.y + z * b.z;
    }
};

struct Triangle {
    Vec a, ab, ac;
};

// From the closest point to p, by the Voronoi region of the triangle that p lies in.
static Vec offset_from(const Triangle &t, Vec p)
{
    Vec ap = p - t.a, bp = ap - t.ab, cp = ap - t.ac;
    float ab_a = t.ab.dot(ap), ac_a = t.ac.dot(ap);
    if (ab_a <= 0 && ac_a <= 0)
        return ap;
    float ab_b = t.ab.dot(bp), ac_b = t.ac.dot(bp);
    if (ab_b >= 0 && ac_b <= ab_b)
        return bp;
    float ab_c = t.ab.dot(cp), ac_c = t.ac.dot(cp);
    if (ac_c >= 0 && ab_c <= ac_c)
        return cp;
    float weight_c = ab_a * ac_b - ab_b * ac_a;
    if (weight_c <= 0 && ab_a >= 0 && ab_b <= 0)
        return ap - t.ab * (ab_a / (ab_a - ab_b));
    float weight_b = ab_c * ac_a - ab_a * ac_c;
    if (weight_b <= 0 && ac_a >= 0 && ac_c <= 0)
        return ap - t.ac * (ac_a / (ac_a - ac_c));
    float weight_a = ab_b * ac_c - ab_c * ac_b, past_b = ac_b - ab_b, past_c = ab_c - ac_c;
    if (weight_a <= 0 && past_b >= 0 && past_c >= 0)
        return bp - (t.ac - t.ab) * (past_b / (past_b + past_c));
    float scale = 1 / (weight_a + weight_b + weight_c);
    return ap - t.ab * (weight_b * scale) - t.ac * (weight_c * scale);
}

class Search
{
    std::vector<Triangle> triangles;
    RTCScene scene;
    unsigned nearest = 0;

    bool consider(RTCPointQuery *query, unsigned triangle)
    {
        Vec offset = offset_from(triangles[triangle], {query->x, query->y, query->z});
        if (!(offset.dot(offset) < query->radius * query->radius))
            return false;
        query->radius = std::sqrt(offset.dot(offset));
        nearest = triangle;
        return true;
    }

  public:
    Search(RTCDevice device, const ot_mesh &mesh) : scene(rtcNewScene(device))
    {
        RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
        auto *vertices = static_cast<Vec *>(
            rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                    sizeof(Vec), mesh.vertex_count));
        std::copy_n(mesh.vertices, 3 * mesh.vertex_count, &vertices->x);
        rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                   mesh.elements, 0, 3 * sizeof(uint32_t), mesh.element_count);
        for (const uint32_t *v = mesh.elements; v < mesh.elements + 3 * mesh.element_count; v += 3)
            triangles.push_back(
                {vertices[v[0]], vertices[v[1]] - vertices[v[0]], vertices[v[2]] - vertices[v[0]]});
        rtcCommitGeometry(geometry);
        rtcAttachGeometry(scene, geometry);
        rtcCommitScene(scene);
    }

    float distance(double x, double y, double z)
    {
        RTCPointQuery query = {float(x), float(y), float(z), 0, INFINITY};
        consider(&query, nearest);
        RTCPointQueryContext context;
        rtcInitPointQueryContext(&context);
        auto visit = [](RTCPointQueryFunctionArguments *call) {
            return static_cast<Search *>(call->userPtr)->consider(call->query, call->primID);
        };
        rtcPointQuery(scene, &query, &context, visit, this);
        return query.radius;
    }
};

// Each entry has ten bits an axis above the point's number.
static std::vector<uint64_t> morton_order(const ot_table &points)
{
    auto [lo, hi] = std::minmax_element(points.values, points.values + 3 * points.rows);
    std::vector<uint64_t> order(points.rows);
    for (size_t i = 0; i < points.rows; i++) {
        order[i] = i;
        for (int axis = 0; axis < 3; axis++) {
            uint64_t cell = (points.values[3 * i + axis] - *lo) / (*hi - *lo) * 1023;
            for (int bit = 0; bit < 10; bit++)
                order[i] |= (cell >> bit & 1) << (32 + 3 * bit + axis);
        }
    }
    std::sort(order.begin(), order.end());
    return order;
}

static void compare(const std::vector<float> &distances, const double *exact)
{
    double worst = 0;
    for (size_t i = 0; i < distances.size(); i++)
        worst = std::max(worst, std::abs(distances[i] - std::abs(exact[i])));
    std::fprintf(stderr, "worst_difference=%g\n", worst);
}

int main(int argc, char **argv)
{
    peer::require(argc >= 3, "too few arguments");
    ot_mesh mesh = peer::read_mesh(argv[1]);
    RTCDevice device = rtcNewDevice("threads=1");
    std::vector<float> distances;

    if (argc < 7) {
        ot_table points = peer::read_table(argv[2]);
        peer::timed([&] {
            Search search(device, mesh);
            distances.resize(points.rows);
            for (uint32_t i : morton_order(points)) {
                const double *p = points.values + 3 * size_t(i);
                distances[i] = search.distance(p[0], p[1], p[2]);
            }
        });
        if (argc > 3)
            compare(distances, peer::read_table(argv[3]).values);
        return 0;
    }

    double x = std::atof(argv[2]), y = std::atof(argv[3]), z = std::atof(argv[4]);
    double h = std::atof(argv[5]);
    size_t n = std::atoi(argv[6]);
    peer::timed([&] {
        Search search(device, mesh);
        distances.reserve(n * n * n);
        for (size_t k = 0; k < n; k++)
            for (size_t j = 0; j < n; j++)
                for (size_t i = 0; i < n; i++)
                    distances.push_back(search.distance(x + i * h, y + j * h, z + k * h));
    });
    if (argc > 7)
        compare(distances, peer::read_grid(argv[7]).values);
}
