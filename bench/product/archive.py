"""Measures the default map and its classes on Dask, for docs/measured/clusters.md: archive.py [SCENE.npy]"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import dask.array
import lowland
import lowland.cluster
import numpy as np

from bench import datasets

SIDE, FITTED_SIDE, CHUNK = 1000, 250, 250


def timed(job: str, pixels: int, work: Callable[[], Any]) -> Any:
    wall, processor = time.perf_counter(), time.process_time()
    result = work()
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    print(f"| {job} | {pixels:,} | {wall:.1f} | {processor:.1f} | {pixels / processor:,.0f} |", flush=True)
    return result


def main(scene: Path) -> None:
    values = np.load(scene, mmap_mode="r")
    cube, pixels = dask.array.from_array(values, (CHUNK, CHUNK, -1), name="scene"), values[..., 0].size
    corner = values[:FITTED_SIDE, :FITTED_SIDE]
    print("| Job | Pixels | Wall time, s | Processor time, s | Pixels in a second of processor time |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run = timed("`embed` of a corner", FITTED_SIDE**2, lambda: lowland.embed(corner, folder / "run", figures=False))
        timed("Places, to Zarr", pixels, lambda: lowland.cluster.apply(run.estimator, cube, folder / "map.zarr"))
        timed("Classes and confidence, to Zarr", pixels, lambda: lowland.cluster.apply(run, cube, folder / "all.zarr"))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else datasets.mixed_scene(SIDE))
