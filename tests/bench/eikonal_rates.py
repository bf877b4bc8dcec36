"""The convergence rates of Mauch's Tables 5.1 to 5.6, beside those of eikonal.

eikonal_rates.py N2 N3 TOLERANCE   from grids of N and 2N nodes a side, in 2-D and in 3-D;
                                   fails if a rate falls short of the table's by more
"""

import io
import itertools
import subprocess
import sys
from typing import Any

import numpy as np

Array = Any
SCHEMES = [(1, "adjacent"), (1, "diagonal"), (2, "adjacent"), (2, "diagonal")]

# The rates of the mean and of the greatest error, for each scheme in turn.
TABLES = {
    ("5.1", 2, "smooth"): [(0.998, 0.992), (0.995, 0.997), (1.995, 1.995), (1.995, 1.997)],
    ("5.2", 2, "curved"): [(0.840, 0.848), (0.853, 0.855), (1.002, 1.000), (0.998, 0.999)],
    ("5.3", 2, "shocks"): [(0.977, 1.001), (0.990, 0.986), (1.984, 0.915), (1.992, 0.994)],
    ("5.4", 3, "smooth"): [(0.982, 0.969), (0.989, 0.979)],
    ("5.5", 3, "curved"): [(0.799, 0.809), (0.807, 0.816)],
    ("5.6", 3, "shocks"): [(0.943, 0.924), (0.961, 0.948)],
}


def points_of(problem: str, dim: int) -> list[Array]:
    if problem != "shocks":
        return [np.full(dim, -0.75 if problem == "smooth" else 0.0)]
    if dim == 2:
        return [np.array([np.cos(a), np.sin(a)]) for a in np.arange(16) * np.pi / 8]
    return [np.array(d) / np.linalg.norm(d) for d in itertools.product((-1, 0, 1), repeat=3) if any(d)]


def distances(problem: str, dim: int, n: int) -> Array:
    axes = np.meshgrid(*[np.linspace(-0.5, 0.5, n)] * dim, indexing="ij", sparse=True)
    least: Array = np.inf
    for point in points_of(problem, dim):
        least = np.minimum(least, sum((x - at) ** 2 for x, at in zip(axes, point)))
    return np.sqrt(least)


def initial_values(problem: str, exact: Array, order: int) -> Array:
    """The middle cell, or as many layers of the faces where waves enter as the order needs."""
    n, dim = len(exact), exact.ndim
    if problem == "curved":
        middle = (slice(n // 2 - 1, n // 2 + 1),) * dim
        init = np.full(exact.shape, np.inf)
        init[middle] = exact[middle]
    else:
        init = exact.copy()
        init[(slice(order, -order if problem == "shocks" else None),) * dim] = np.inf
    return init


def errors(problem: str, exact: Array, order: int, stencil: str) -> Array:
    stream = io.BytesIO()
    np.save(stream, initial_values(problem, exact, order))
    command = f"eikonal --init - --domain -0.5:0.5 -f npy --order {order} --stencil {stencil}"
    done = subprocess.run(command.split(), input=stream.getvalue(), stdout=subprocess.PIPE, check=True)
    error = np.abs(np.load(io.BytesIO(done.stdout)) - exact)
    return np.array([error.mean(), error.max()])


def main(sizes: dict[int, int], tolerance: float) -> bool:
    print("\n| table | problem | order | stencil | mean error | thesis | greatest error | thesis |")
    print("| --- | --- | --- | --- | ---: | ---: | ---: | ---: |")
    all_reached = True
    for (table, dim, problem), rows in TABLES.items():
        n = sizes[dim]
        grids = distances(problem, dim, n), distances(problem, dim, 2 * n)
        for (order, stencil), published in zip(SCHEMES, rows):
            coarse, fine = (errors(problem, exact, order, stencil) for exact in grids)
            rates = np.log(coarse / fine) / np.log((2 * n - 1) / (n - 1))
            cells = " | ".join(f"{a:.3f} | {b:.3f}" for a, b in zip(rates, published))
            print(f"| {table} | {dim}-D {problem} | {order} | {stencil} | {cells} |", flush=True)
            all_reached &= bool(np.all(rates >= np.array(published) - tolerance))
    return all_reached


if __name__ == "__main__":
    if not main({2: int(sys.argv[1]), 3: int(sys.argv[2])}, float(sys.argv[3])):
        sys.exit("a rate falls short of the thesis's")
