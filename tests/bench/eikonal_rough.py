"""Rough media, beside scikit-fmm and scikit-image's graph search.

eikonal_rough.py errors   against the same cells on a grid nine times finer
eikonal_rough.py times    computing alone, on one thread
"""

import statistics
import subprocess
import sys
from collections.abc import Callable

import numpy as np
from eikonal_peer import Array, error, ours, theirs
from scipy.ndimage import gaussian_filter
from skimage.draw import line
from skimage.graph import MCP_Geometric

FINER = 9
RANDOM = np.random.default_rng(1)


def enlarged(values: Array, times: int) -> Array:
    for axis in range(values.ndim):
        values = np.repeat(values, times, axis)
    return values


def blocks(dim: int, n: int, block: int, contrast: float) -> Array:
    speeds = contrast ** RANDOM.random((n // block + 1,) * dim)
    return enlarged(speeds, block)[(slice(n),) * dim]


def roads(n: int) -> Array:
    speeds = np.full((n, n), 1 / 30)
    for ends in RANDOM.integers(0, n, (8, 4)):
        speeds[line(*ends)] = 1
    return speeds


def land_cover(n: int) -> Array:
    fields = gaussian_filter(RANDOM.normal(size=(5, n, n)), (0, 2, 2))
    return 1 / np.array([1.0, 2, 5, 20, 100])[fields.argmax(0)]


def print_errors_of(name: str, make: Callable[[], Array], rounds: int) -> None:
    sums = np.zeros(5)
    for _ in range(rounds):
        speed = make()
        source = [int(x) for x in RANDOM.integers(0, len(speed), speed.ndim)]
        fine = ours(enlarged(speed, FINER), 1 / FINER, [x + (FINER // 2) / FINER for x in source])
        truth = fine[(slice(FINER // 2, None, FINER),) * speed.ndim]
        answers = [
            ours(speed, 1, source),
            theirs(speed, 1, source, 2)[0],
            ours(speed, 1, source, "--order", "1"),
            MCP_Geometric(1 / speed).find_costs([source])[0],
        ]
        sums += [*(error(times, truth) for times in answers), truth.mean()]
    ratios = " | ".join(f"{sums[0] / other:.2f}" for other in sums[1:4])
    print(f"| {name} | {sums[0] / sums[4]:.1%} | {ratios} |", flush=True)


def print_errors() -> None:
    print("\n| medium | mean error | of scikit-fmm's | of `--order 1`'s | of MCP's |")
    print("| --- |" + " ---: |" * 4)
    for dim, n, rounds in (2, 63, 4), (3, 14, 2):
        for block in 1, 4, 7:
            for contrast in 5, 100:
                name = f"{n}^{dim}, blocks of {block}, contrast {contrast}"
                print_errors_of(name, lambda: blocks(dim, n, block, contrast), rounds)
    print_errors_of("63^2, roads", lambda: roads(63), 4)
    print_errors_of("63^2, land cover", lambda: land_cover(63), 4)


def our_seconds(source: list[int]) -> float:
    command = ["eikonal", "--stats", "-j", "1", "-f", "raw", "rough.npy"]
    command += ["--source", ",".join(map(str, source))]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    return float(done.stderr.split(b"compute_seconds=")[1].split()[0])


def print_times() -> None:
    print("\n| medium | eikonal, s | scikit-fmm, s | ratio |\n| --- | ---: | ---: | ---: |")
    for name, speed in (
        ("1001^2, blocks of 1, contrast 100", blocks(2, 1001, 1, 100)),
        ("1001^2, blocks of 7, contrast 5", blocks(2, 1001, 7, 5)),
        ("1001^2, land cover", land_cover(1001)),
        ("101^3, blocks of 4, contrast 100", blocks(3, 101, 4, 100)),
    ):
        source = [len(speed) // 2] * speed.ndim
        np.save("rough.npy", np.asfortranarray(speed))
        runs = [(our_seconds(source), theirs(speed, 1, source, 2)[1]) for _ in range(3)]
        own = statistics.median(run[0] for run in runs)
        peer = statistics.median(run[1] for run in runs)
        print(f"| {name} | {own:.3f} | {peer:.2f} | **{peer / own:.1f}** |", flush=True)


if __name__ == "__main__":
    if sys.argv[1] == "errors":
        print_errors()
    else:
        print_times()
