// boxeval_boost sum|locate TERMS POINTS ANSWERS: stabs Boost.Geometry's packed R-tree, and reports
// how far its answers are from those given. The coefficients lie in the leaves, and the points are
// asked along a Morton curve. Unlike boxeval, it does not look for overlaps before locating.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

#include "peer.hpp"

namespace geometry = boost::geometry;
template <int D> using Point = geometry::model::point<double, D, geometry::cs::cartesian>;

template <int D> static Point<D> point_at(const double *x)
{
    if constexpr (D == 2)
        return {x[0], x[1]};
    else
        return {x[0], x[1], x[2]};
}

// A counting sort of points in the unit cube.
template <int D> static std::vector<uint32_t> curve_order(const ot_table &points)
{
    constexpr int bits = 18 / D;
    std::vector<uint32_t> keys(points.rows), order(points.rows), starts((1 << bits * D) + 1);
    for (size_t i = 0; i < points.rows; i++) {
        for (int axis = 0; axis < D; axis++) {
            auto cell = uint32_t(points.values[i * D + axis] * (1 << bits));
            for (int bit = 0; bit < bits; bit++)
                keys[i] |= (cell >> bit & 1) << (bit * D + axis);
        }
        starts[keys[i] + 1]++;
    }
    for (size_t key = 1; key < starts.size(); key++)
        starts[key] += starts[key - 1];
    for (size_t i = 0; i < points.rows; i++)
        order[starts[keys[i]]++] = uint32_t(i);
    return order;
}

// No point lies on a face, so closed boxes give the same answers.
template <int D, bool Locate>
static void stab(std::vector<double> &answers, const ot_table &terms, const ot_table &points)
{
    using Box = geometry::model::box<Point<D>>;
    using Entry = std::pair<Box, std::array<double, Locate ? 1 : D + 1>>;
    std::vector<Entry> entries(terms.rows);
    for (size_t i = 0; i < terms.rows; i++) {
        const double *row = terms.values + i * terms.columns;
        entries[i].first = Box(point_at<D>(row), point_at<D>(row + D));
        if constexpr (Locate)
            entries[i].second[0] = double(i);
        else
            std::copy_n(row + 2 * D, D + 1, entries[i].second.begin());
    }
    geometry::index::rtree<Entry, geometry::index::linear<16>> tree(entries);
    for (uint32_t i : curve_order<D>(points)) {
        const double *x = points.values + size_t{i} * D;
        std::array<double, D + 1> sum{Locate ? -1.0 : 0.0};
        tree.query(geometry::index::intersects(point_at<D>(x)),
                   boost::make_function_output_iterator([&](const Entry &entry) {
                       for (size_t c = 0; c < entry.second.size(); c++)
                           sum[c] = Locate ? entry.second[c] : sum[c] + entry.second[c];
                   }));
        answers[i] = sum[0];
        for (int axis = 0; !Locate && axis < D; axis++)
            answers[i] += sum[1 + axis] * x[axis];
    }
}

int main(int argc, char **argv)
{
    peer::require(argc == 5, "usage: boxeval_boost sum|locate TERMS POINTS ANSWERS");
    ot_table terms = peer::read_table(argv[2]), points = peer::read_table(argv[3]);
    bool locate = std::string(argv[1]) == "locate";
    auto work = points.columns == 2 ? (locate ? stab<2, true> : stab<2, false>)
                                    : (locate ? stab<3, true> : stab<3, false>);
    std::vector<double> answers(points.rows);
    peer::timed([&] { work(answers, terms, points); });

    ot_table given = peer::read_table(argv[4]);
    peer::require(given.rows == points.rows, "the answers are not one a point");
    double worst = 0;
    for (size_t i = 0; i < given.rows; i++)
        worst = std::max(worst, std::fabs(given.values[i] - answers[i]));
    std::fprintf(stderr, "differs=%g\n", worst);
}
