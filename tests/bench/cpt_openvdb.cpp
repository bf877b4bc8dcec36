// cpt_openvdb MESH X Y Z SPACING [GRID]
// A band of three cells by OpenVDB, on one thread. With cpt's GRID, how far the two differ.
// Link with: -lopenvdb -ltbb
#include <openvdb/tools/MeshToVolume.h>
#include <tbb/global_control.h>

#include "peer.hpp"

static void compare(const openvdb::FloatGrid &band, const ot_grid &exact, double spacing)
{
    const size_t *size = exact.frame.size;
    double total = 0, worst = 0;
    size_t count = 0;
    for (auto voxel = band.cbeginValueOn(); voxel; ++voxel) {
        openvdb::Coord at = voxel.getCoord();
        double value = exact.values[(at.z() * size[1] + at.y()) * size[0] + at.x()];
        double cells = std::isfinite(value) ? std::abs(*voxel - value) / spacing : 0;
        total += cells;
        worst = std::max(worst, cells);
        count++;
    }
    std::fprintf(stderr, "mean_difference=%g\nworst_difference=%g\n", total / count, worst);
}

int main(int argc, char **argv)
{
    peer::require(argc >= 6, "too few arguments");
    tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
    openvdb::initialize();

    ot_mesh mesh = peer::read_mesh(argv[1]);
    std::vector<openvdb::Vec3s> points;
    std::vector<openvdb::Vec3I> triangles;
    for (size_t i = 0; i < mesh.vertex_count; i++)
        points.emplace_back(mesh.vertices + 3 * i);
    for (size_t i = 0; i < mesh.element_count; i++)
        triangles.emplace_back(mesh.elements + 3 * i);

    double spacing = std::atof(argv[5]);
    auto transform = openvdb::math::Transform::createLinearTransform(spacing);
    transform->postTranslate({std::atof(argv[2]), std::atof(argv[3]), std::atof(argv[4])});

    openvdb::FloatGrid::Ptr band;
    peer::timed([&] {
        band = openvdb::tools::meshToLevelSet<openvdb::FloatGrid>(*transform, points, triangles, 3);
    });
    if (argc > 6)
        compare(*band, peer::read_grid(argv[6]), spacing);
}
