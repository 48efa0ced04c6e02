"""HDBSCAN on ten columns, beside fast_hdbscan and scikit-learn."""

import numpy as np

from bench.datasets import Array
from bench.peers.contenders import Contender, Peer, Program
from bench.peers.harness import Job

COLUMNS, MIN_SIZE, NEIGHBORS = 10, 25, 10


def with_fast_hdbscan(rows: Array) -> Array:
    from fast_hdbscan import HDBSCAN

    # It does not count a row among its own neighbours.
    found = HDBSCAN(min_cluster_size=MIN_SIZE, min_samples=NEIGHBORS - 1).fit(np.ascontiguousarray(rows[:, :COLUMNS]))
    return np.asarray(found.labels_)


def with_scikit_learn(rows: Array) -> Array:
    from sklearn.cluster import HDBSCAN

    return np.asarray(HDBSCAN(MIN_SIZE, NEIGHBORS, n_jobs=-1, copy=True).fit(rows[:, :COLUMNS]).labels_)


def grouped_share(_: Array, groups: Array) -> float:
    return float(np.mean(groups >= 0))


CONTENDERS: list[Contender] = [
    Program("bench_hdbscan", f"{COLUMNS} {MIN_SIZE} {NEIGHBORS}"),
    Peer("fast_hdbscan", with_fast_hdbscan, 5000),
    Peer("scikit-learn", with_scikit_learn),
]
JOBS = [
    Job("hdbscan", "HDBSCAN of 20 clouds", "blobs", 100_000, CONTENDERS, "Share in groups", grouped_share),
    Job("hdbscan-fashion", "HDBSCAN of Fashion-10", "fashion", 70_000, CONTENDERS, "Share in groups", grouped_share),
]
