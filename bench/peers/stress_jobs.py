"""The distance-preserving methods."""

import numpy as np
from scipy.spatial.distance import pdist
from sklearn.manifold import MDS

from bench.datasets import THREADS, Array
from bench.peers.contenders import Contender, Embed, Peer
from bench.peers.harness import Job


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


def stochastic_descent(power: int) -> Peer:
    """s_gd2, with each pair weighed by its distance to the power given."""

    def lay_out(rows: Array) -> Array:
        import s_gd2

        distances = pdist(rows)
        return np.asarray(s_gd2.mds_direct(len(rows), distances, w=distances**power, random_seed=0))

    return Peer("s_gd2, which has one thread", lay_out)


def sammon_job(key: str, rows: int, *peers: Peer) -> Job:
    contenders: list[Contender] = [Embed("--method sammon"), *peers]
    return Job(key, "Sammon, Fashion-50", "fashion", rows, contenders, "Sammon error", sammon_error)


SMACOF = Peer("scikit-learn, classical start", MDS(init="classical_mds", n_jobs=THREADS).fit_transform, 100)
SCALERS: list[Contender] = [Embed("--method mds"), stochastic_descent(0), SMACOF]

JOBS = [
    Job("mds", "MDS, Fashion-50", "fashion", 5000, SCALERS, "Relative stress", relative_stress),
    sammon_job("sammon", 5000, stochastic_descent(-1)),
    sammon_job("sammon-all", 70_000),
    sammon_job("sammon-million", 1_000_000),
]
