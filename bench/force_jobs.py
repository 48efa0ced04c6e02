"""The force-field methods."""

from functools import partial

import numpy as np
from datasets import Array, dataset
from harness import THREADS, Contender, Embed, Job, Peer, recall_of_ten


def open_tsne(rows: Array) -> Array:
    from openTSNE import TSNE

    return np.asarray(TSNE(n_jobs=THREADS, random_state=0).fit(rows))


def fashion_job(key: str, title: str, rows: int, *contenders: Contender) -> Job:
    return Job(key, title, partial(dataset, "fashion", rows), list(contenders), "10-NN recall", recall_of_ten)


TSNE_CONTENDERS = (Embed("--method tsne"), Peer("openTSNE", open_tsne))
MAFE_CONTENDERS = [Embed(f"--method {name}", f"Lowland, {name}") for name in ("mafe-br", "mafe-ur")]

JOBS = [
    fashion_job("tsne", "t-SNE, Fashion-50", 70_000, *TSNE_CONTENDERS),
    fashion_job("tsne-small", "t-SNE, first 10,000 of Fashion-50", 10_000, *TSNE_CONTENDERS),
    fashion_job("mafe", "MAFE, Fashion-50", 70_000, *MAFE_CONTENDERS),
    fashion_job("mafe-million", "MAFE, a million blends of Fashion-50", 1_000_000, MAFE_CONTENDERS[0]),
]
