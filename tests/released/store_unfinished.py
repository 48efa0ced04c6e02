"""Stored the example of version 1 of an unfinished Zarr store. Like those of a release, it is never stored again."""

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import conftest  # noqa: F401  (it finds the build)
import dask.array as da
import lowland
import lowland.cluster
import numpy as np
from release import STORED

EXAMPLE = STORED.with_name("store-1.zip")
# Its principal axes are its bands, so every processor places it to the same bits, which resuming checks.
CUBE = np.dstack([*np.mgrid[:8, :4].astype("f4"), np.ones((8, 4), "f4")])


def chunks_of_cube(read: list[int], most: int = 4) -> da.Array:
    """Four chunks, whose numbers go to `read`. Asking for more than the `most` interrupts the job."""

    def watch(chunk: np.ndarray, block_id: tuple[int, ...]) -> np.ndarray:
        if len(read) == most:
            raise KeyboardInterrupt
        read.append(block_id[0])
        return chunk

    return da.from_array(CUBE, chunks=(2, 4, 3)).map_blocks(watch, meta=CUBE[:0])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.lowland")
        lowland.PCA().fit(CUBE).save(model)
        with suppress(KeyboardInterrupt):
            store = model.with_name("map.zarr")
            lowland.cluster.apply(lowland.load(model), chunks_of_cube([], 3), store, scheduler="synchronous")
        shutil.make_archive(str(EXAMPLE.with_suffix("")), "zip", folder)


if __name__ == "__main__":
    main()
