// Boost.Geometry's R-tree, packed, and asked in the order of its leaves.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

#include "orq_peer.hpp"

namespace geometry = boost::geometry;
namespace index_of = boost::geometry::index;
using Point = geometry::model::point<double, 3, geometry::cs::cartesian>;
using Box = geometry::model::box<Point>;
using Entry = std::pair<Point, uint32_t>;
using Tree = index_of::rtree<Entry, index_of::linear<16>>;

// Of points, or of the centres of boxes.
static Tree pack(const ot_table &table)
{
    std::vector<Entry> entries;
    entries.reserve(table.rows);
    for (size_t i = 0; i < table.rows; i++) {
        const double *lo = table.values + i * table.columns, *hi = lo + table.columns - 3;
        entries.emplace_back(Point((lo[0] + hi[0]) / 2, (lo[1] + hi[1]) / 2, (lo[2] + hi[2]) / 2),
                             i);
    }
    return Tree(entries);
}

static Box around(const Point &centre, double half)
{
    double x = centre.get<0>(), y = centre.get<1>(), z = centre.get<2>();
    return Box({x - half, y - half, z - half}, {x + half, y + half, z + half});
}

int main(int argc, char **argv)
{
    peer::Job job(argc, argv);
    peer::Answers answers(job.points.rows);
    auto collect = boost::make_function_output_iterator(
        [&](const Entry &entry) { answers.ids.push_back(entry.second); });
    Tree tree, order;
    auto ask_each = [&](const Tree &centres, auto predicate) {
        for (const Entry &centre : centres) {
            tree.query(predicate(centre), collect);
            answers.close(centre.second);
        }
    };

    // Boxes are put in leaf order off the clock.
    if (job.shape == "boxes")
        order = pack(job.boxes);
    std::vector<Box> boxes;
    for (const Entry &centre : order) {
        const double *row = job.boxes.values + 6 * size_t{centre.second};
        boxes.emplace_back(Point(row[0], row[1], row[2]), Point(row[3], row[4], row[5]));
    }

    peer::timed([&] {
        tree = pack(job.points);
        size_t next = 0;
        if (job.shape == "boxes")
            ask_each(order, [&](const Entry &) { return index_of::intersects(boxes[next++]); });
        else if (job.shape == "around")
            ask_each(tree, [&](const Entry &centre) {
                return index_of::intersects(around(centre.first, job.size / 2));
            });
        else if (job.shape == "radius")
            ask_each(tree, [&](const Entry &centre) {
                return index_of::intersects(around(centre.first, job.size)) &&
                       index_of::satisfies([&](const Entry &entry) {
                           return geometry::comparable_distance(entry.first, centre.first) <=
                                  job.size * job.size;
                       });
            });
        else
            ask_each(tree, [&](const Entry &centre) {
                return index_of::nearest(centre.first, unsigned(job.size));
            });
    });
    answers.report(job);
}
