"""The neighbour search and the spectral methods."""

import math
from typing import Any

import numpy as np
from sklearn.manifold import Isomap, LocallyLinearEmbedding, SpectralEmbedding
from sklearn.neighbors import NearestNeighbors

from bench.datasets import THREADS, Array
from bench.peers.contenders import Contender, Embed, Peer, Program
from bench.peers.harness import Job, recall_of_ten

TITLES = {"roll": "Swiss roll", "fashion": "Fashion-50"}


def ninety_nearest(rows: Array) -> Array:
    return np.asarray(NearestNeighbors(n_neighbors=90, algorithm="brute", n_jobs=THREADS).fit(rows).kneighbors()[0])


def faiss_flat(rows: Array) -> Array:
    import faiss

    index = faiss.IndexFlatL2(rows.shape[1])
    index.add(rows)
    return np.asarray(np.sqrt(index.search(rows, 91)[0][:, 1:]))


def faiss_cells(rows: Array) -> Array:
    """Its inverted file, which is approximate."""
    import faiss

    index = faiss.index_factory(rows.shape[1], f"IVF{math.isqrt(len(rows))},Flat")
    index.cp.niter = 10
    index.nprobe = 10
    index.train(rows)
    index.add(rows)
    return np.asarray(np.sqrt(index.search(rows, 91)[0][:, 1:]))


def scikit(estimator: Any, name: str = "scikit-learn", **settings: Any) -> Peer:
    return Peer(name, estimator(n_jobs=THREADS, **settings).fit_transform)


def tapkee_peer(method: str, **settings: Any) -> Peer:
    def embed(rows: Array) -> Array:
        import tapkee

        return np.asarray(
            tapkee.embed(rows.T.astype(float), method, num_neighbors=12, eigen_method="arpack", **settings)
        )

    return Peer("tapkee", embed)


def map_job(key: str, title: str, data: str, rows: int, method: str, *peers: Peer) -> Job:
    contenders: list[Contender] = [Embed(f"--method {method} --neighbors 12 --search exact"), *peers]
    return Job(key, f"{title}, {TITLES[data]}", data, rows, contenders, "10-NN recall", recall_of_ten)


SEARCHERS = [
    Peer("faiss, approximate", faiss_cells, 5000),
    Peer("faiss", faiss_flat),
    Peer("scikit-learn", ninety_nearest),
]
LLE = scikit(LocallyLinearEmbedding, n_neighbors=12, random_state=0), tapkee_peer("lle")
HESSIAN = tapkee_peer("hlle"), scikit(LocallyLinearEmbedding, n_neighbors=12, method="hessian", random_state=0)
# scikit-learn counts a row among its own neighbours here.
MULTIGRID: dict[str, Any] = {"n_neighbors": 13, "random_state": 0, "eigen_solver": "amg"}
LAPLACIAN = (
    scikit(SpectralEmbedding, "scikit-learn, multigrid", **MULTIGRID),
    scikit(SpectralEmbedding, "scikit-learn, multigrid to a residual of 10⁻⁸", eigen_tol=1e-8, **MULTIGRID),
    scikit(SpectralEmbedding, n_neighbors=13, random_state=0),
    tapkee_peer("laplacian_eigenmaps"),
)
ISOMAP = scikit(Isomap, n_neighbors=12), tapkee_peer("isomap")

JOBS = [
    Job(
        "knn",
        "Exact 90-NN, Fashion-50",
        "fashion",
        70_000,
        [Program("bench_neighbors", "90"), *SEARCHERS],
        "Mean distance",
        lambda _, distances: float(np.mean(distances, dtype=np.float64)),
    ),
    map_job("lle-roll", "LLE", "roll", 100_000, "lle", *LLE),
    map_job("lle-larger", "LLE", "roll", 300_000, "lle"),
    map_job("lle-million", "LLE", "roll", 1_000_000, "lle"),
    map_job("lle-fashion", "LLE", "fashion", 30_000, "lle", *LLE),
    map_job("hessian", "Hessian LLE", "roll", 30_000, "hessian-lle", *HESSIAN),
    map_job("laplacian", "Laplacian eigenmaps", "roll", 100_000, "laplacian", *LAPLACIAN),
    map_job("isomap", "Exact Isomap", "fashion", 10_000, "isomap --landmarks all", *ISOMAP),
]
