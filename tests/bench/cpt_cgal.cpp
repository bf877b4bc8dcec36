// cpt_cgal MESH POINTS DISTANCES
// Checks cpt's signed distances to a closed mesh against CGAL's tree and its exact side test.
#include <CGAL/AABB_face_graph_triangle_primitive.h>
#include <CGAL/AABB_traits.h>
#include <CGAL/AABB_tree.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Polygon_mesh_processing/orient_polygon_soup.h>
#include <CGAL/Polygon_mesh_processing/polygon_soup_to_polygon_mesh.h>
#include <CGAL/Side_of_triangle_mesh.h>
#include <CGAL/Surface_mesh.h>
// Link with: -lgmp -lmpfr

#include "peer.hpp"

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Point = Kernel::Point_3;
using Surface = CGAL::Surface_mesh<Point>;
using Primitive = CGAL::AABB_face_graph_triangle_primitive<Surface>;
using Tree = CGAL::AABB_tree<CGAL::AABB_traits<Kernel, Primitive>>;

static Surface to_surface(const ot_mesh &mesh)
{
    std::vector<Point> points;
    std::vector<std::vector<size_t>> triangles;
    for (const double *v = mesh.vertices; v < mesh.vertices + 3 * mesh.vertex_count; v += 3)
        points.emplace_back(v[0], v[1], v[2]);
    for (size_t i = 0; i < mesh.element_count; i++)
        triangles.emplace_back(mesh.elements + 3 * i, mesh.elements + 3 * i + 3);
    Surface surface;
    CGAL::Polygon_mesh_processing::orient_polygon_soup(points, triangles);
    CGAL::Polygon_mesh_processing::polygon_soup_to_polygon_mesh(points, triangles, surface);
    peer::require(CGAL::is_closed(surface), "the mesh is not closed");
    return surface;
}

int main(int argc, char **argv)
{
    peer::require(argc == 4, "expected three files");
    Surface surface = to_surface(peer::read_mesh(argv[1]));
    ot_table points = peer::read_table(argv[2]), distances = peer::read_table(argv[3]);
    Tree tree(faces(surface).first, faces(surface).second, surface);
    CGAL::Side_of_triangle_mesh<Surface, Kernel> side(tree);
    CGAL::Bbox_3 box = tree.bbox();
    double size = std::max({box.x_span(), box.y_span(), box.z_span()}), worst = 0;

    for (size_t i = 0; i < points.rows; i++) {
        Point p(points.values[3 * i], points.values[3 * i + 1], points.values[3 * i + 2]);
        double distance = std::sqrt(tree.squared_distance(p));
        if (side(p) == CGAL::ON_BOUNDED_SIDE)
            distance = -distance;
        worst = std::max(worst, std::abs(distance - distances.values[i]) / size);
    }
    std::fprintf(stderr, "worst_difference=%g\n", worst);
}
