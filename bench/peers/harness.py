"""Runs each contender of a job in a process of its own, and measures its time, peak memory and result."""

import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bench.datasets import THREADS, WORK, Array, dataset
from bench.peers.contenders import Contender, Peer, Program, Script, command_of

LONGEST_SECONDS = 600.0


@dataclass(frozen=True)
class Measurement:
    contender: str
    seconds: float  # or the limit, if it timed out
    fault: str = ""  # "timed out" or "failed"
    megabytes: float = np.nan
    quality: float = np.nan


@dataclass(frozen=True)
class Job:
    key: str
    title: str
    data: str
    rows: int
    contenders: list[Contender]  # Lowland first, then the peers from the fastest on
    quality_name: str
    quality: Callable[[Array, Array], float]  # of the rows and a contender's result


def is_peer(contender: Contender) -> bool:
    return isinstance(contender, Peer | Script)


def environment_of(contender: Contender) -> dict[str, str]:
    environment = dict(os.environ)
    if is_peer(contender):
        # Wheels bring a current OpenBLAS, which settings meant for the system's older one would only slow.
        environment = {name: value for name, value in environment.items() if not name.startswith("OPENBLAS_")}
        environment |= {f"{name}_NUM_THREADS": str(THREADS) for name in ("OMP", "OPENBLAS", "NUMBA")}
    return environment


def measure_once(job: Job, contender: Contender, limit: float, scored: bool) -> Measurement:
    data = dataset(job.data, job.rows)
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        result, memory = Path(scratch, "run", "embedding.npy"), Path(scratch, "memory")
        result.parent.mkdir()
        command = ["time", "-f", "%M", "-o", memory, *command_of(contender, job.key, data, result)]
        start = time.perf_counter()
        with subprocess.Popen(
            list(map(str, command)), stdout=subprocess.PIPE, bufsize=0, env=environment_of(contender), process_group=0
        ) as process:
            try:
                if process.stdout and is_peer(contender):
                    process.stdout.readline()  # the limit counts from the end of the warm-up
                printed = process.communicate(timeout=limit)[0]
            except subprocess.TimeoutExpired:
                return Measurement(contender.name, limit, "timed out")
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
        elapsed = time.perf_counter() - start
        if process.returncode != 0:
            if not is_peer(contender):
                raise RuntimeError(f"{contender.name} failed on {job.key}")
            return Measurement(contender.name, np.nan, "failed")
        seconds = float(printed.split()[-1]) if isinstance(contender, Program | Peer | Script) else elapsed
        quality = job.quality(np.load(data, mmap_mode="r"), np.load(result)) if scored else np.nan
        return Measurement(contender.name, seconds, "", int(memory.read_text()) * 1024 / 1e6, quality)


def measure(job: Job, contender: Contender, limit: float) -> Measurement:
    """The median of three runs if one takes under five seconds, or else a single run."""
    first = measure_once(job, contender, limit, scored=True)
    if first.fault or first.seconds >= 5:
        return first
    repeats = [measure_once(job, contender, limit, scored=False) for _ in range(2)]
    return replace(first, seconds=float(np.median([run.seconds for run in (first, *repeats)])))


def measure_all(job: Job) -> list[Measurement]:
    """Once a peer has finished, later ones are stopped at one and a half times its time, but never before 20 s."""
    measurements, limit = [], LONGEST_SECONDS
    for contender in job.contenders:
        measurements.append(found := measure(job, contender, limit))
        if isinstance(contender, Peer) and not found.fault:
            limit = min(limit, max(20, 1.5 * found.seconds))
    return measurements


def recall_of_ten(rows: Array, coordinates: Array) -> float:
    """The share of the 10 nearest neighbours that stay so on the map, over up to 10,000 evenly spaced rows."""
    from sklearn.neighbors import NearestNeighbors

    probes = slice(None, None, -(-len(rows) // 10_000))
    near = [NearestNeighbors(n_neighbors=11).fit(x).kneighbors(x[probes])[1][:, 1:] for x in (rows, coordinates)]
    return float(np.mean((near[0][:, :, None] == near[1][:, None, :]).any(axis=2)))
