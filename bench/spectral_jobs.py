"""The neighbour search and the spectral methods."""

from functools import partial
from typing import Any

import numpy as np
from datasets import Array, dataset
from harness import THREADS, Contender, Embed, Job, Peer, Program, recall_of_ten
from sklearn.manifold import Isomap, LocallyLinearEmbedding, SpectralEmbedding
from sklearn.neighbors import NearestNeighbors


def ninety_nearest(rows: Array) -> Array:
    return np.asarray(NearestNeighbors(n_neighbors=90, algorithm="brute", n_jobs=THREADS).fit(rows).kneighbors()[0])


def scikit(estimator: Any, name: str = "scikit-learn", **settings: Any) -> Peer:
    return Peer(name, estimator(n_jobs=THREADS, **settings).fit_transform)


def map_job(key: str, title: str, data: tuple[str, int], method: str, *peers: Peer) -> Job:
    contenders: list[Contender] = [Embed(f"--method {method} --neighbors 12 --search exact"), *peers]
    return Job(key, title, partial(dataset, *data), contenders, "10-NN recall", recall_of_ten)


LLE = scikit(LocallyLinearEmbedding, n_neighbors=12, random_state=0)
ROLL = ("roll", 100_000)

JOBS = [
    Job(
        "knn",
        "Exact 90-NN, Fashion-50",
        partial(dataset, "fashion", 70_000),
        [Program("bench_neighbors", "90"), Peer("scikit-learn", ninety_nearest)],
        "Mean distance",
        lambda _, distances: float(np.mean(distances, dtype=np.float64)),
    ),
    map_job("lle-roll", "LLE, 100,000-point roll", ROLL, "lle", LLE),
    map_job("lle-fashion", "LLE, first 30,000 of Fashion-50", ("fashion", 30_000), "lle", LLE),
    map_job(
        "laplacian",
        "Laplacian eigenmaps, 100,000-point roll",
        ROLL,
        "laplacian",
        # scikit-learn counts a row among its own neighbours here.
        scikit(SpectralEmbedding, n_neighbors=13, random_state=0),
        scikit(SpectralEmbedding, "scikit-learn, multigrid", n_neighbors=13, random_state=0, eigen_solver="amg"),
    ),
    map_job(
        "isomap",
        "Exact Isomap, first 10,000 of Fashion-50",
        ("fashion", 10_000),
        "isomap --landmarks all",
        scikit(Isomap, n_neighbors=12),
    ),
]
