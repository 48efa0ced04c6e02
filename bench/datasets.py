"""The benchmark's data, made once and kept as .npy files in the build folder."""

import gzip
import math
import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("LOWLAND_BUILD", ROOT / "build"))
PROGRAM = BUILD / "bin" / "lowland"
WORK = BUILD / "bench"
REAL_DATA = Path(os.environ.get("LOWLAND_DATA", ROOT.parent / "shared" / "data"))
SALINAS = REAL_DATA / "salinas-a" / "SalinasA_corrected.mat"
PINES = REAL_DATA / "indian-pines-16"
FREY = REAL_DATA / "frey" / "frey_rawface.mat"
FASHION = Path("/usr/share/datasets/fashion-mnist")
THREADS = 2  # for every contender: the cores of the machine that the figures in the docs come from

Array = NDArray[np.floating]


def fashion_50() -> Array:
    """Fashion-MNIST's training then test images, over 255, as 50 principal components."""
    parts = [gzip.decompress((FASHION / f"{part}-images-idx3-ubyte.gz").read_bytes()) for part in ("train", "t10k")]
    images = np.vstack([np.frombuffer(part, np.uint8, offset=16).reshape(-1, 784) for part in parts]) / 255
    images -= images.mean(axis=0)
    axes = np.linalg.eigh(images.T @ images)[1][:, :-51:-1]
    return np.asarray(images @ axes)


def mixed_scene(side: int) -> Path:
    """A square scene of 16-bit pixels mixed from the 200 bands of Indian Pines, with `labels_of` it beside it.

    The real scene is reflected to fill the square. Each pixel then takes up to a half of a random pixel of its class,
    a brightness of its own, and half of the noise that regression on the other bands finds in each band.
    """
    path = WORK / f"mixed-{side}.npy"
    if labels_of(path).exists():
        return path
    if not PINES.exists():
        raise SystemExit(f"This job needs Indian Pines in {PINES}; docs/measured/setup.md says how to provide it.")
    WORK.mkdir(parents=True, exist_ok=True)
    cube, truth = (np.load(PINES / f"Indian_pines_{part}.npy") for part in ("corrected", "gt"))
    spectra, classes = cube.reshape(truth.size, -1).astype(np.float32), truth.ravel()
    spread = np.float32(0.5) * np.linalg.inv(np.cov(spectra, rowvar=False)).diagonal().astype(np.float32) ** -0.5
    sources = np.pad(np.arange(truth.size).reshape(truth.shape), (0, side), "symmetric")[:side, :side]
    members = {kind: np.flatnonzero(classes == kind) for kind in np.unique(classes)}
    random = np.random.default_rng(0)
    scene = np.lib.format.open_memmap(path, "w+", np.int16, (side, side, spectra.shape[1]))
    for line, own in enumerate(sources):
        others = own.copy()
        for kind, pixels in members.items():
            others[classes[own] == kind] = random.choice(pixels, np.count_nonzero(classes[own] == kind))
        blend = spectra[own] + random.random((side, 1), np.float32) / 2 * (spectra[others] - spectra[own])
        blend *= random.normal(1, 0.005, (side, 1))
        scene[line] = np.rint(blend + spread * random.standard_normal(blend.shape, np.float32))
    scene.flush()
    np.save(labels_of(path), classes[sources])
    return path


def labels_of(scene: Path) -> Path:
    return scene.with_name(f"{scene.stem}-labels.npy")


def make(name: str, rows: int) -> Array:
    if name == "roll":
        from sklearn.datasets import make_swiss_roll

        return np.asarray(make_swiss_roll(rows, random_state=0)[0])
    if name == "blobs":
        from sklearn.datasets import make_blobs

        return np.asarray(make_blobs(rows, 10, centers=20, random_state=0)[0])
    if rows == 70_000:
        return fashion_50()
    fashion = np.load(dataset("fashion", 70_000))
    if rows < len(fashion):
        return np.asarray(fashion[:rows])
    # Beyond its size, each row is a random blend of an image with a little of another.
    random = np.random.default_rng(0)
    share = random.uniform(0, 0.2, (rows, 1)).astype(np.float32)
    first, second = random.integers(len(fashion), size=(2, rows))
    return np.asarray((1 - share) * fashion[first] + share * fashion[second])


def dataset(name: str, rows: int) -> Path:
    """The file that holds `rows` rows of "fashion", "roll" or "blobs" as float32, or about so many of a "scene"."""
    if name == "scene":
        return mixed_scene(math.isqrt(rows))
    path = WORK / f"{name}-{rows}.npy"
    if not path.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        np.save(path, make(name, rows).astype(np.float32))
    return path
