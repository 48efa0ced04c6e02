"""The force-field methods."""

from typing import Any

import numpy as np
from sklearn.manifold import TSNE

from bench.datasets import THREADS, Array
from bench.peers.contenders import Contender, Embed, Peer, fitted_umap
from bench.peers.harness import Job, recall_of_ten


def fit_open_tsne(rows: Array) -> Any:
    import openTSNE

    return openTSNE.TSNE(n_jobs=THREADS, random_state=0).fit(rows)


def umap_map(rows: Array) -> Array:
    return np.asarray(fitted_umap(rows).embedding_)


def fashion_job(key: str, title: str, rows: int, *contenders: Contender) -> Job:
    return Job(key, f"{title}, Fashion-50", "fashion", rows, list(contenders), "10-NN recall", recall_of_ten)


OURS = Embed("--method tsne")
OPEN_TSNE = Peer("openTSNE", fit_open_tsne, 200)
SCIKIT = Peer("scikit-learn", TSNE(n_jobs=THREADS, random_state=0).fit_transform, 200)
UMAP_PEER = Peer("umap-learn", umap_map, 5000)  # under 4,096 rows it compiles other code
BESIDE_UMAP = [Embed(f"--method {name}", f"Lowland, `{name}`") for name in ("umap", "tsne")]
MAFE = [Embed(f"--method {name}", f"Lowland, `{name}`") for name in ("mafe-br", "mafe-ur")]

JOBS = [
    fashion_job("tsne", "t-SNE", 70_000, OURS, OPEN_TSNE),
    fashion_job("umap", "UMAP", 70_000, *BESIDE_UMAP, UMAP_PEER),
    fashion_job("tsne-small", "t-SNE", 10_000, OURS, SCIKIT, OPEN_TSNE),
    fashion_job("mafe", "MAFE", 70_000, *MAFE),
]
