// What the peers share: they read with liborthant, and report as the tools' --stats does.
#pragma once

#include <chrono>
#include <cstdio>
#include <cstdlib>

#include <orthant/io.h>

namespace peer
{

inline void require(bool condition, const char *message)
{
    if (!condition) {
        std::fprintf(stderr, "peer: %s\n", message);
        std::exit(1);
    }
}

inline ot_mesh read_mesh(const char *path)
{
    ot_mesh mesh;
    ot_error err;
    require(ot_mesh_read(&mesh, path, nullptr, &err) == OT_OK, err.message);
    return mesh;
}

inline ot_table read_table(const char *path)
{
    ot_table table;
    ot_error err;
    require(ot_table_read(&table, path, nullptr, &err) == OT_OK, err.message);
    return table;
}

inline ot_grid read_grid(const char *path)
{
    ot_grid grid;
    ot_error err;
    require(ot_grid_read(&grid, path, &err) == OT_OK, err.message);
    return grid;
}

// Runs `work` and prints how long it took.
template <class Work> void timed(Work work)
{
    auto start = std::chrono::steady_clock::now();
    work();
    std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::fprintf(stderr, "compute_seconds=%.6f\n", elapsed.count());
}

} // namespace peer
