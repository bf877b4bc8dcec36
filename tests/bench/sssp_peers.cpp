// sssp_peers boost|lemon|kruskal GRAPH: shortest paths from the first vertex, or a spanning forest,
// on the static graph type of each library. Reports the sum of the distances or weights.
// sssp_peers all-pairs GRAPH: prints Boost's finite distances, as `source vertex distance`.
// Link with: -llemon
#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <lemon/dijkstra.h>
#include <lemon/kruskal.h>
#include <lemon/static_graph.h>

#include "peer.hpp"

namespace
{

using Arcs = std::vector<std::pair<int, int>>;
using Lemon = lemon::StaticDigraph;
using Boost = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, double,
                                                 boost::no_property, uint32_t, uint32_t>;
constexpr double infinity = std::numeric_limits<double>::infinity();

Boost boost_graph(const ot_graph &input, const Arcs &arcs)
{
    return Boost(boost::edges_are_sorted, arcs.begin(), arcs.end(), input.weights,
                 input.vertex_count);
}

std::vector<double> boost_distances(const Boost &graph, uint32_t source)
{
    std::vector<double> distances(num_vertices(graph));
    std::vector<uint32_t> predecessors(num_vertices(graph));
    boost::dijkstra_shortest_paths_no_color_map(graph, source,
                                                boost::weight_map(get(boost::edge_bundle, graph))
                                                    .distance_map(distances.data())
                                                    .predecessor_map(predecessors.data())
                                                    .distance_inf(infinity));
    return distances;
}

std::vector<double> run_boost(const Boost &graph)
{
    std::vector<double> distances;
    peer::timed([&] { distances = boost_distances(graph, 0); });
    return distances;
}

void print_all_pairs(const Boost &graph)
{
    for (uint32_t source = 0; source < num_vertices(graph); source++) {
        std::vector<double> distances = boost_distances(graph, source);
        for (uint32_t v = 0; v < distances.size(); v++)
            if (distances[v] < infinity)
                std::printf("%u %u %.17g\n", source + 1, v + 1, distances[v]);
    }
}

// The distances, or the weights of a spanning forest.
std::vector<double> run_lemon(const ot_graph &input, const Arcs &arcs, bool forest)
{
    Lemon graph;
    graph.build(int(input.vertex_count), arcs.begin(), arcs.end());
    Lemon::ArcMap<double> weights(graph);
    for (size_t arc = 0; arc < arcs.size(); arc++)
        weights[graph.arc(int(arc))] = input.weights[arc];

    std::vector<double> result;
    if (forest) {
        std::vector<Lemon::Arc> tree;
        auto inserter = std::back_inserter(tree);
        peer::timed([&] { lemon::kruskal(graph, weights, inserter); });
        for (Lemon::Arc arc : tree)
            result.push_back(weights[arc]);
        return result;
    }
    lemon::Dijkstra<Lemon, Lemon::ArcMap<double>> dijkstra(graph, weights);
    peer::timed([&] { dijkstra.run(graph.node(0)); });
    for (int v = 0; v < int(input.vertex_count); v++)
        result.push_back(dijkstra.reached(graph.node(v)) ? dijkstra.dist(graph.node(v)) : infinity);
    return result;
}

} // namespace

int main(int argc, char **argv)
{
    peer::require(argc == 3, "usage: sssp_peers boost|lemon|kruskal|all-pairs GRAPH");
    ot_graph input;
    ot_error err;
    peer::require(ot_graph_read(&input, argv[2], nullptr, &err) == OT_OK, err.message);
    Arcs arcs;
    arcs.reserve(input.arc_count);
    for (size_t v = 0; v < input.vertex_count; v++)
        for (size_t arc = input.first[v]; arc < input.first[v + 1]; arc++)
            arcs.emplace_back(v, input.heads[arc]);

    std::string name = argv[1];
    if (name == "all-pairs") {
        print_all_pairs(boost_graph(input, arcs));
        return 0;
    }
    std::vector<double> values = name == "boost" ? run_boost(boost_graph(input, arcs))
                                                 : run_lemon(input, arcs, name == "kruskal");
    double sum = 0;
    for (double value : values)
        sum += std::isinf(value) ? 0 : value;
    std::fprintf(stderr, "sum=%.17g\n", sum);
    ot_graph_free(&input);
}
