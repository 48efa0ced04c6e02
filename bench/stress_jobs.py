"""The distance-preserving methods."""

from functools import partial

import numpy as np
from datasets import Array, dataset
from harness import THREADS, Contender, Embed, Job, Peer
from scipy.spatial.distance import pdist
from sklearn.manifold import MDS


def pair_distances(rows: Array, coordinates: Array) -> tuple[Array, Array]:
    """In the data and on the map, among up to 10,000 evenly spaced rows; pairs of equal rows are left out."""
    probes = slice(None, None, -(-len(rows) // 10_000))
    wanted, found = pdist(rows[probes]), pdist(coordinates[probes])
    return wanted[wanted > 0], found[wanted > 0]


def relative_stress(rows: Array, coordinates: Array) -> float:
    wanted, found = pair_distances(rows, coordinates)
    return float(np.sum((wanted - found) ** 2) / np.sum(wanted**2))


def sammon_error(rows: Array, coordinates: Array) -> float:
    wanted, found = pair_distances(rows, coordinates)
    return float(np.sum((wanted - found) ** 2 / wanted) / np.sum(wanted))


def sgd_with_sammon_weights(rows: Array) -> Array:
    import s_gd2

    distances = pdist(rows)
    return np.asarray(s_gd2.mds_direct(len(rows), distances, w=1 / distances, random_seed=0))


def sammon_job(key: str, title: str, rows: int, *peers: Peer) -> Job:
    contenders: list[Contender] = [Embed("--method sammon"), *peers]
    return Job(key, title, partial(dataset, "fashion", rows), contenders, "Sammon error", sammon_error)


JOBS = [
    Job(
        "mds",
        "MDS, first 5,000 of Fashion-50",
        partial(dataset, "fashion", 5000),
        [
            Embed("--method mds"),
            Peer("scikit-learn", MDS(init="random", n_init=1, n_jobs=THREADS, random_state=0).fit_transform, 100),
            Peer("scikit-learn, classical start", MDS(init="classical_mds", n_init=1).fit_transform, 100),
        ],
        "Relative stress",
        relative_stress,
    ),
    sammon_job("sammon", "Sammon, first 5,000 of Fashion-50", 5000, Peer("s_gd2", sgd_with_sammon_weights)),
    sammon_job("sammon-all", "Sammon, Fashion-50", 70_000),
    sammon_job("sammon-million", "Sammon, a million blends of Fashion-50", 1_000_000),
]
