"""Makes the inputs of formats.sh, and does its work with NumPy and scikit-image."""
import struct
import sys
import time

import numpy as np

HEADER, RECORD = 227, 34
POINT = np.dtype([("xyz", "<i4", 3), ("rest", "u1", RECORD - 12)])


def write_las(path: str, count: int) -> None:
    header = bytearray(b"LASF".ljust(HEADER, b"\0"))
    struct.pack_into("<HIIBHI", header, 94, HEADER, HEADER, 0, 3, RECORD, count)
    struct.pack_into("<3d", header, 131, 0.01, 0.01, 0.01)
    points = np.zeros(count, POINT)
    points["xyz"] = np.random.default_rng(1).integers(0, 100000, (count, 3))
    with open(path, "wb") as file:
        file.write(header)
        points.tofile(file)


def write_field(path: str, shape: str) -> None:
    line = np.linspace(-1, 1, 256)
    x, y, z = np.meshgrid(line, line, line, indexing="ij", sparse=True)
    if shape == "sphere":
        np.save(path, np.sqrt(x * x + y * y + z * z) - 0.8)
    else:
        np.save(path, sum(np.sin(12 * a) * np.cos(12 * b) for a, b in ((x, y), (y, z), (z, x))))


def main(job: str, path: str, count: str = "0") -> None:
    if job == "las":
        write_las(path, int(count))
    elif job == "read":
        start = time.perf_counter()
        points = np.fromfile(path, POINT, offset=HEADER)["xyz"] * 0.01
        seconds = time.perf_counter() - start
        print(f"compute_seconds={seconds}\nchecksum={points.mean():.6f}", file=sys.stderr)
    elif job == "surface":
        from skimage.measure import marching_cubes

        field = np.load(path).astype("f4")
        start = time.perf_counter()
        triangles = marching_cubes(field, 0)[1]
        seconds = time.perf_counter() - start
        print(f"compute_seconds={seconds}\ntriangles={len(triangles)}", file=sys.stderr)
    else:
        write_field(path, job)


if __name__ == "__main__":
    main(*sys.argv[1:])
