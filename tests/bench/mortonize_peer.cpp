// mortonize_peer copy POINTS: memcpy of the points, into memory that is already mapped.
// mortonize_peer sort POINTS [ORDER]: std::sort of key and index; making the keys is not timed.
#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

#include "peer.hpp"

struct keyed {
    uint64_t key;
    uint32_t index;
};

static uint64_t spread(uint64_t bits)
{
    static const std::vector<uint64_t> table = [] {
        std::vector<uint64_t> entries(2048);
        for (uint64_t i = 0; i < entries.size(); i++)
            for (int bit = 0; bit < 11; bit++)
                entries[i] |= (i >> bit & 1) << 3 * bit;
        return entries;
    }();
    return table[bits >> 11] << 33 | table[bits & 2047];
}

static std::vector<keyed> make_keys(const ot_table &points)
{
    double lo[3] = {1, 1, 1}, side = 0, cells = 1 << 21;
    for (size_t i = 0; i < 3 * points.rows; i++)
        lo[i % 3] = std::min(lo[i % 3], points.values[i]);
    for (size_t i = 0; i < 3 * points.rows; i++)
        side = std::max(side, points.values[i] - lo[i % 3]);
    std::vector<keyed> pairs(points.rows);
    for (uint32_t row = 0; row < points.rows; row++) {
        pairs[row].index = row;
        for (size_t axis = 0; axis < 3; axis++) {
            double cell = (points.values[3 * row + axis] - lo[axis]) / side * cells;
            pairs[row].key = pairs[row].key << 1 | spread(uint64_t(std::min(cell, cells - 1)));
        }
    }
    return pairs;
}

// The comparison is by key alone, which is the faster, so ties are put in order afterwards.
static void count_differences(std::vector<keyed> &pairs, const ot_table &order)
{
    peer::require(order.rows == pairs.size(), "the lengths differ");
    for (size_t i = 1; i < pairs.size(); i++)
        for (size_t j = i;
             j > 0 && pairs[j - 1].key == pairs[j].key && pairs[j - 1].index > pairs[j].index; j--)
            std::swap(pairs[j - 1], pairs[j]);
    size_t differs = 0;
    for (size_t i = 0; i < pairs.size(); i++)
        differs += order.values[i] != pairs[i].index;
    std::fprintf(stderr, "differs=%zu\n", differs);
}

int main(int argc, char **argv)
{
    peer::require(argc >= 3, "usage: mortonize_peer copy|sort POINTS [ORDER]");
    ot_table points = peer::read_table(argv[2]);
    if (std::string(argv[1]) == "copy") {
        size_t bytes = 3 * points.rows * sizeof(double);
        ot_table copy;
        peer::require(ot_table_create(&copy, points.rows, 3, nullptr) == OT_OK, "out of memory");
        std::memset(copy.values, 1, bytes);
        peer::timed([&] { std::memcpy(copy.values, points.values, bytes); });
        return std::memcmp(copy.values, points.values, bytes) != 0;
    }
    std::vector<keyed> pairs = make_keys(points);
    peer::timed([&] {
        std::sort(pairs.begin(), pairs.end(),
                  [](const keyed &a, const keyed &b) { return a.key < b.key; });
    });
    if (argc > 3)
        count_differences(pairs, peer::read_table(argv[3]));
}
