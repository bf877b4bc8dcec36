"""scipy's part in the thbfit benchmark. Figures go to stderr as key=value.

thbfit_peer.py points              writes points.npy: the cone's tip and a million random points
thbfit_peer.py size TOLERANCE      prints the first of 2^k + 1 nodes an axis that reaches it
thbfit_peer.py fit NODES           times fitting Example 1 on that grid
thbfit_peer.py eval NODES          times evaluating that fit at points.npy
thbfit_peer.py error VALUES        the largest error of values at points.npy
thbfit_peer.py split SOUNDINGS     writes train.npy and test.npy
thbfit_peer.py griddata            held-out errors of linear griddata and of ours.npy
thbfit_peer.py surface "-R.. -I.." the held-out error of GMT's blockmean and surface -T0.35
thbfit_peer.py fifth GRID          as split, with a fifth of an ESRI grid's nodes to train on
thbfit_peer.py bump "COUNT NOISE"  as split, for a smooth surface with a bump
thbfit_peer.py rms                 the error of ours.npy at test.npy
"""

import subprocess
import sys
import time
from typing import Any

import numpy as np
from scipy.interpolate import RectBivariateSpline, griddata

Array = Any


def say(**figures: float) -> None:
    for key, value in figures.items():
        print(f"{key}={value}", file=sys.stderr)


def example_1(x: Array, y: Array) -> Array:
    return 1 - np.tanh((np.sqrt(x * x + y * y) - 0.3) / (0.05 * np.sqrt(2)))


def fit(nodes: int) -> Any:
    axis = np.linspace(-1, 1, nodes)
    return RectBivariateSpline(axis, axis, example_1(axis[:, None], axis[None, :]))


def write_points() -> None:
    points = np.random.default_rng(1).uniform(-1, 1, (1000000, 2))
    points[0] = 0
    np.save("points.npy", points)


def find_size(tolerance: float) -> None:
    """An interpolant errs most beside the tip or on the front, so one quadrant's corner tells."""
    for nodes in (2**k + 1 for k in range(4, 14)):
        axis = np.union1d(np.linspace(0, 4 / nodes, 40), np.linspace(0, 0.5, 1000))
        error = np.abs(fit(nodes)(axis, axis) - example_1(axis[:, None], axis[None, :])).max()
        if error < tolerance:
            print(nodes)
            return
    sys.exit("no grid reaches the tolerance")


def uniform(nodes: int, evaluates: bool) -> None:
    start = time.perf_counter()
    spline = fit(nodes)
    if evaluates:
        x, y = np.load("points.npy").T.copy()
        start = time.perf_counter()
        values = spline.ev(x, y)
    say(compute_seconds=time.perf_counter() - start)
    if evaluates:
        say(error=np.abs(values - example_1(x, y)).max())


def split(path: str) -> None:
    rows = np.random.default_rng(1).permutation(np.loadtxt(path))
    np.save("test.npy", rows[: len(rows) // 10])
    np.save("train.npy", rows[len(rows) // 10 :])


def hold_out() -> None:
    train, test = np.load("train.npy"), np.load("test.npy")
    start = time.perf_counter()
    linear = griddata(train[:, :2], train[:, 2], test[:, :2])
    say(compute_seconds=time.perf_counter() - start)
    inside = np.isfinite(linear)
    ours, theirs = (
        np.sqrt(np.mean((values - test[:, 2])[inside] ** 2))
        for values in (np.load("ours.npy")[:, 0], linear)
    )
    say(our_rms=ours, their_rms=theirs, rms_ratio=ours / theirs)


def surface(region: str, spacing: str) -> None:
    train, test = np.load("train.npy"), np.load("test.npy")

    def gmt(data: bytes, *arguments: str) -> bytes:
        command = ["gmt", *arguments, "-bi3d"]
        return subprocess.run(command, input=data, capture_output=True, check=True).stdout

    start = time.perf_counter()
    means = gmt(train.tobytes(), "blockmean", region, spacing, "-bo3d")
    gmt(means, "surface", region, spacing, "-T0.35", "-Gsurface.nc")
    say(compute_seconds=time.perf_counter() - start)
    rows = np.frombuffer(gmt(test.tobytes(), "grdtrack", "-Gsurface.nc", "-bo4d")).reshape(-1, 4)
    say(their_rms=np.sqrt(np.mean((rows[:, 3] - rows[:, 2]) ** 2)))


def fifth(path: str) -> None:
    heights = np.loadtxt(path, skiprows=6)
    y, x = np.indices(heights.shape)
    rows = np.random.default_rng(1).permutation(np.c_[x.ravel(), y.ravel(), heights.ravel()])
    np.save("train.npy", rows[: len(rows) // 5])
    np.save("test.npy", rows[len(rows) // 5 :])


def bump(count: int, noise: float) -> None:
    generator = np.random.default_rng(1)
    for name, size, spread in (("train.npy", count, noise), ("test.npy", 20000, 0.0)):
        x, y = generator.random((2, size))
        z = np.sin(3 * x) * np.cos(2 * y) / 2 + np.exp(-((x - 0.6) ** 2 + (y - 0.4) ** 2) / 0.005)
        np.save(name, np.c_[x, y, z + spread * generator.normal(size=size)])


def main(task: str, argument: str = "") -> None:
    if task == "points":
        write_points()
    elif task == "size":
        find_size(float(argument))
    elif task in ("fit", "eval"):
        uniform(int(argument), task == "eval")
    elif task == "error":
        say(error=np.abs(np.load(argument)[:, 0] - example_1(*np.load("points.npy").T)).max())
    elif task == "split":
        split(argument)
    elif task == "surface":
        surface(*argument.split())
    elif task == "fifth":
        fifth(argument)
    elif task == "bump":
        bump(int(argument.split()[0]), float(argument.split()[1]))
    elif task == "rms":
        say(our_rms=np.sqrt(np.mean((np.load("ours.npy")[:, 0] - np.load("test.npy")[:, 2]) ** 2)))
    else:
        hold_out()


if __name__ == "__main__":
    main(*sys.argv[1:])
