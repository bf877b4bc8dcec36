// nanoflann's kd-tree, asked in the order of its leaves. It has balls and the nearest, no boxes.
#include <nanoflann.hpp>

#include "orq_peer.hpp"

struct Cloud {
    ot_table table;

    size_t kdtree_get_point_count() const
    {
        return table.rows;
    }
    double kdtree_get_pt(size_t id, size_t axis) const
    {
        return table.values[3 * id + axis];
    }
    template <class Box> bool kdtree_get_bbox(Box &) const
    {
        return false;
    }
};

// Takes the ids in a ball straight into the answers: no distances, no sorting.
struct Collector {
    double limit;
    std::vector<uint32_t> &ids;

    bool addPoint(double, uint32_t id)
    {
        ids.push_back(id);
        return true;
    }
    double worstDist() const
    {
        return limit;
    }
    bool full() const
    {
        return true;
    }
};

using Tree = nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud>, Cloud,
                                                 3, uint32_t>;

int main(int argc, char **argv)
{
    peer::Job job(argc, argv);
    bool is_ball = job.shape == "radius";
    peer::require(is_ball || job.shape == "nearest", "only radius and nearest");
    peer::Answers answers(job.points.rows);
    Cloud cloud{job.points};

    peer::timed([&] {
        Tree tree(3, cloud, nanoflann::KDTreeSingleIndexAdaptorParams(16));
        Collector collector{job.size * job.size, answers.ids};
        size_t k = is_ball ? 0 : size_t(job.size);
        std::vector<double> squares(k);
        for (uint32_t query : tree.vAcc) {
            const double *centre = job.points.values + 3 * size_t{query};
            if (is_ball) {
                tree.findNeighbors(collector, centre, nanoflann::SearchParams());
            } else {
                answers.ids.resize(answers.ids.size() + k);
                tree.knnSearch(centre, k, &*(answers.ids.end() - k), squares.data());
            }
            answers.close(query);
        }
    });
    answers.report(job);
}
