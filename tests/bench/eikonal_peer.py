"""The problems of the eikonal benchmark, and scikit-fmm's part in it.

eikonal_peer.py accuracy MARMOUSI       prints the table of errors
eikonal_peer.py time DIM N ORDER OURS   times the gradient problem, and compares the answers
"""

import gzip
import io
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import skfmm

Array = Any
FINER = 8


def ours(speed: Array, h: float, source: Sequence[float], *options: str) -> Array:
    stream = io.BytesIO()
    np.save(stream, np.asfortranarray(speed))
    command = ["eikonal", "-f", "npy", "--spacing", repr(h), *options]
    command += ["--source", ",".join(map(repr, source))]
    done = subprocess.run(command, input=stream.getvalue(), stdout=subprocess.PIPE, check=True)
    return np.load(io.BytesIO(done.stdout))


def theirs(speed: Array, h: float, source: Sequence[float], order: int) -> tuple[Array, float]:
    """The times, and the seconds that they took. The source is a node where the level is 0."""
    level = np.ones(speed.shape)
    level[tuple(round(x / h) for x in source)] = 0
    speed = np.ascontiguousarray(speed)
    started = time.perf_counter()
    times = skfmm.travel_time(level, speed, dx=h, order=order)
    return times, time.perf_counter() - started


def unit_box(dim: int, n: int) -> Array:
    return np.meshgrid(*[np.linspace(0, 1, n)] * dim, indexing="ij")


def gradient(dim: int, n: int, slope: float) -> tuple[Array, Array]:
    """The speed 1 + slope * (the last coordinate), and the exact times from the centre."""
    axes = unit_box(dim, n)
    speed = 1 + slope * axes[-1]
    squared = sum((x - 0.5) ** 2 for x in axes)
    if slope == 0:
        return speed, np.sqrt(squared)
    return speed, np.arccosh(1 + slope**2 * squared / (2 * speed * (1 + slope / 2))) / slope


def sinusoid(n: int) -> Array:
    x, y = unit_box(2, n)
    return 1 + 99 / 2 * (1 + np.sin(6 * np.pi * (x + y)))


def refined(values: Array) -> Array:
    """Bilinear interpolation."""
    for _ in range(2):
        coarse = np.arange(values.shape[1])
        fine = np.arange(FINER * coarse[-1] + 1) / FINER
        values = np.array([np.interp(fine, coarse, row) for row in values]).T
    return values


def error(times: Array, truth: Array) -> float:
    return float(np.abs(times - truth).mean())


def print_row(name: str, speed: Array, h: float, source: Sequence[float], truth: Array) -> None:
    default, peer = error(ours(speed, h, source), truth), error(theirs(speed, h, source, 2)[0], truth)
    others = [
        error(ours(speed, h, source, "--stencil", "diagonal"), truth),
        error(ours(speed, h, source, "--order", "1"), truth),
        error(theirs(speed, h, source, 1)[0], truth),
    ]
    cells = [f"{default:.2g}", f"{peer:.2g}", f"**{peer / default:.3g}**"]
    print("|", " | ".join([name, *cells, *(f"{e:.2g}" for e in others)]), "|", flush=True)


def print_against_finer(name: str, fine: Array, h: float, source: Sequence[float]) -> None:
    """Each program's own fine solution might favour it, so both serve as the truth in turn."""
    solvers: dict[str, Callable[[], Array]] = {
        "our": lambda: ours(fine, h / FINER, source),
        "its": lambda: theirs(fine, h / FINER, source, 2)[0],
    }
    for whose, solve in solvers.items():
        label = f"{name}, against {whose} finer grid"
        print_row(label, fine[::FINER, ::FINER], h, source, solve()[::FINER, ::FINER])


def print_accuracy(marmousi: str) -> None:
    print("\n| mean error | default | scikit-fmm, order 2 | ratio ", end="")
    print("| `--stencil diagonal` | `--order 1` | scikit-fmm, order 1 |")
    print("| --- |" + " ---: |" * 6)
    for dim, n in (2, 1001), (3, 101):
        for name, slope in ("constant", 0), ("gradient", 2):
            speed, exact = gradient(dim, n, slope)
            print_row(f"{name}, {n}^{dim}", speed, 1 / (n - 1), [0.5] * dim, exact)
    print_against_finer("sinusoid, R = 100, 401^2", sinusoid(400 * FINER + 1), 1 / 400, [0.5, 0.5])
    with gzip.open(marmousi) as stream:
        speeds = np.load(io.BytesIO(stream.read())).astype(float)
    print_against_finer("Marmousi", refined(speeds), 10, [4600, 0])


def print_time(dim: int, n: int, order: int, our_file: str) -> None:
    speed, _ = gradient(dim, n, 2)
    times, seconds = theirs(speed, 1 / (n - 1), [0.5] * dim, order)
    cells = error(times, np.load(our_file)) * (n - 1)
    print(f"compute_seconds={seconds}\ndifference_in_cells={cells:.6f}", file=sys.stderr)


if __name__ == "__main__":
    if sys.argv[1] == "accuracy":
        print_accuracy(sys.argv[2])
    else:
        print_time(int(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]), sys.argv[5])
