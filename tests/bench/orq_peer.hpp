// What the range-query peers share. They are run as
//     PEER (around SIDE | radius R | nearest K | boxes FILE) POINTS [PAIRS]
// and leave their ids as they find them, unsorted and in the order in which they asked.
// Given orq's PAIRS, they also report whether those are the same.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "peer.hpp"

namespace peer
{

struct Job {
    std::string shape;
    double size = 0;
    ot_table points{}, boxes{};
    const char *pairs = nullptr;

    Job(int argc, char **argv)
    {
        require(argc == 4 || argc == 5, "usage: SHAPE VALUE POINTS [PAIRS]");
        shape = argv[1];
        if (shape == "boxes")
            boxes = read_table(argv[2]);
        else
            size = std::atof(argv[2]);
        points = read_table(argv[3]);
        pairs = argv[4];
        require(points.columns == 3, "the points must be 3-D");
    }
};

struct Answers {
    std::vector<uint32_t> ids, queries, ends;

    explicit Answers(size_t count)
    {
        ids.reserve(64 * count);
        queries.reserve(count);
        ends.reserve(count);
    }

    void close(uint32_t query)
    {
        queries.push_back(query);
        ends.push_back(ids.size());
    }

    // A sum of hashes, which does not depend on the order of the pairs.
    static uint64_t hash(uint64_t query, uint64_t id)
    {
        uint64_t mixed = (query << 32 | id) * 0x9e3779b97f4a7c15;
        return (mixed ^ mixed >> 29) * 0xbf58476d1ce4e5b9;
    }

    void report(const Job &job) const
    {
        std::fprintf(stderr, "pairs=%zu\n", ids.size());
        if (!job.pairs)
            return;
        uint64_t sum = 0;
        for (size_t i = 0, at = 0; i < queries.size(); i++)
            for (; at < ends[i]; at++)
                sum += hash(queries[i], ids[at]);
        ot_table theirs = read_table(job.pairs);
        for (size_t row = 0; row < theirs.rows; row++)
            sum -= hash(theirs.values[2 * row], theirs.values[2 * row + 1]);
        std::fprintf(stderr, "differs=%d\n", sum != 0 || theirs.rows != ids.size());
    }
};

} // namespace peer
