"""A scene of a million pixels, from file to file, beside the best short script that a user could write."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from sklearn.decomposition import PCA
from sklearn.metrics import cohen_kappa_score
from sklearn.neighbors import KNeighborsClassifier

from bench.datasets import Array, labels_of, mixed_scene
from bench.peers.contenders import Apply, Contender, Script, Transform, WholeRun, fitted_umap
from bench.peers.harness import Job

FITTED = 50_000  # as Lowland's default
SCORED = 20_000  # labelled pixels to learn from, and as many to test


def pixels_in(path: Path) -> Array:
    scene = np.load(path)
    return np.asarray(scene.reshape(-1, scene.shape[-1]))


def components(sample: Array) -> Transform:
    return PCA(32, svd_solver="covariance_eigh").fit(sample).transform  # type: ignore[no-any-return]


def noise_scaled_components(sample: Array) -> Transform:
    """About what Lowland's own preparation does: bands are divided by their noise, and components half whitened."""
    factors = np.sqrt(np.linalg.inv(np.cov(sample, rowvar=False)).diagonal()).astype(np.float32)
    reduce = components(sample * factors)
    evening = reduce(sample * factors).var(axis=0) ** -0.25
    return lambda pixels: reduce(pixels * factors) * evening


def fit_pipeline(pixels: Array, prepare: Callable[[Array], Transform]) -> Transform:
    chosen = np.random.default_rng(0).choice(len(pixels), min(FITTED, len(pixels)), replace=False)
    sample = pixels[np.sort(chosen)].astype(np.float32)
    reduce = prepare(sample)
    umap = fitted_umap(reduce(sample))
    return lambda new: np.asarray(umap.transform(reduce(new.astype(np.float32))))


def whole_script(name: str, prepare: Callable[[Array], Transform]) -> Script:
    def job(path: Path) -> Array:
        pixels = pixels_in(path)
        return fit_pipeline(pixels, prepare)(pixels)

    def start(pixels: Array) -> Callable[[Path], Array]:
        fit_pipeline(pixels[:5000], prepare)(pixels[:11_000])  # large enough to compile what the job will run
        return job

    return Script(name, start)


def start_placing(pixels: Array) -> Callable[[Path], Array]:
    transform = fit_pipeline(pixels, components)
    transform(pixels[:11_000])
    return lambda path: transform(pixels_in(path))


def start_pca(_: Array) -> Callable[[Path], Array]:
    return lambda path: PCA(2, svd_solver="covariance_eigh").fit_transform(pixels_in(path).astype(np.float32))


def start_reading(_: Array) -> Callable[[Path], Array]:
    return lambda path: pixels_in(path).astype(np.float32)[:1]


def kappa(scene: Array, coordinates: Array) -> float:
    """Random labelled pixels, nearly all of which were placed, get the class of the nearest of as many others."""
    classes = np.load(labels_of(mixed_scene(len(scene)))).ravel()
    if len(coordinates) != len(classes):
        return np.nan
    known, tested = np.array_split(np.random.default_rng(0).permutation(np.flatnonzero(classes))[: 2 * SCORED], 2)
    found = KNeighborsClassifier(1).fit(coordinates[known], classes[known]).predict(coordinates[tested])
    return 100 * float(cohen_kappa_score(classes[tested], found))


def scene_job(key: str, title: str, *contenders: Contender) -> Job:
    return Job(key, title, "scene", 1_000_000, list(contenders), "Kappa", kappa)


JOBS = [
    scene_job(
        "scene",
        "A scene, from file to map",
        WholeRun("", "Lowland, with its report"),
        whole_script("PCA and umap-learn", components),
        whole_script("The same, with Lowland's preparation", noise_scaled_components),
    ),
    scene_job(
        "placing",
        "Placing a scene",
        Apply(""),
        Script("PCA and umap-learn", start_placing),
        Script("NumPy, only reading it as float32", start_reading),
    ),
    scene_job(
        "pca",
        "PCA of a scene",
        WholeRun("--method pca --quality no --no-figures"),
        WholeRun("--method pca", "Lowland, with its report"),
        Script("scikit-learn", start_pca),
    ),
]
