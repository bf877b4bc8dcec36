"""Inputs for points.sh, and SciPy on the same jobs.

make                                writes the inputs
places|slab POINTS CENTRES K OURS   cKDTree; OURS is orq's `query point distance`
pairs EDGES PAIRS OURS              csgraph's Dijkstra; OURS is sssp's distances
"""

import sys
import time

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay, cKDTree

Reals = NDArray[np.float64]
EARTH_RADIUS = 6371008.8
MILLION = 1_000_000


def make() -> None:
    random = np.random.default_rng(1)
    for name in "places", "sites":
        latitudes = np.degrees(np.arcsin(random.uniform(-1, 1, MILLION)))
        np.save(name, np.column_stack([random.uniform(-180, 180, MILLION), latitudes]))
    cube = random.random((MILLION, 3))
    np.save("cube", cube)
    np.save("square", cube[:, :2])
    np.save("slab", cube * [1, 1, 0.02])
    np.save("probes", random.random((100_000, 3)))

    corners = random.random((100_000, 2))
    starts, heads = Delaunay(corners).vertex_neighbor_vertices
    tails = np.repeat(np.arange(len(corners)), np.diff(starts))
    lengths = np.linalg.norm(corners[tails] - corners[heads], axis=1)
    np.save("planar", np.column_stack([tails, heads, lengths]))
    np.save("pairs", random.integers(0, len(corners), (200, 2)))


def unit_vectors(places: Reals) -> Reals:
    lon, lat = np.radians(places).T
    across = np.cos(lat)
    return np.column_stack([across * np.cos(lon), across * np.sin(lon), np.sin(lat)])


def nearest(kind: str, points: Reals, centres: Reals, count: int) -> Reals:
    if kind == "places":
        points, centres = unit_vectors(points), unit_vectors(centres)
    # Midpoint splits build twice as fast, and search no slower.
    tree = cKDTree(points, balanced_tree=False, boxsize=1 if kind == "slab" else None)
    distances: Reals = tree.query(centres, count)[0].ravel()
    if kind == "places":
        distances = 2 * EARTH_RADIUS * np.arcsin(distances / 2)
    return distances


def between(edges: Reals, pairs: NDArray[np.int64]) -> Reals:
    graph = csr_matrix((edges[:, 2], (edges[:, 0].astype(int), edges[:, 1].astype(int))))
    return np.array([dijkstra(graph, indices=source)[target] for source, target in pairs])


def main(kind: str, arguments: list[str]) -> None:
    first, second = np.load(arguments[0]), np.load(arguments[1])
    start = time.perf_counter()
    if kind == "pairs":
        answers = between(first, second)
    else:
        answers = nearest(kind, first, second, int(arguments[2]))
    print(f"compute_seconds={time.perf_counter() - start}", file=sys.stderr)
    ours = np.load(arguments[-1], mmap_mode="r")[:, -1]
    print(f"difference={np.abs(answers - ours).max():.12f}", file=sys.stderr)


if __name__ == "__main__":
    if sys.argv[1] == "make":
        make()
    else:
        main(sys.argv[1], sys.argv[2:])
