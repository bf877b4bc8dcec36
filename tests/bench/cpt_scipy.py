"""SciPy's distance transform. With one file, writes a seeded mask of blobs there; with a mask, a
sign (auto or none) and cpt's answers, times the transform and checks those."""

import sys
import time

import numpy as np
from scipy import ndimage

SPACING = (2.5, 0.7, 1.0)


def write_mask(path: str) -> None:
    coarse = np.random.default_rng(1).standard_normal((16, 16, 16)).astype("f4")
    np.save(path, ndimage.uniform_filter(np.kron(coarse, np.ones((16, 16, 16), "f4")), 15) > 0.4)


def transform(path: str, sign: str, answers: str) -> None:
    mask = np.load(path)
    start = time.perf_counter()
    distances = ndimage.distance_transform_edt(~mask, sampling=SPACING)
    if sign == "auto":
        distances -= ndimage.distance_transform_edt(mask, sampling=SPACING)
    print(f"compute_seconds={time.perf_counter() - start}", file=sys.stderr)
    distances -= np.load(answers, mmap_mode="r")
    print(f"worst_difference={np.abs(distances).max()}", file=sys.stderr)


if len(sys.argv) == 2:
    write_mask(sys.argv[1])
else:
    transform(*sys.argv[1:])
