"""Runs each contender of a job in a process of its own, and measures its time, peak memory and result."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from datasets import BUILD, PROGRAM, WORK, Array

THREADS = 2
TIME_LIMIT = 600


@dataclass(frozen=True)
class Measurement:
    contender: str
    seconds: float | None  # None if it ran out of time
    megabytes: float | None = None
    quality: float | None = None


@dataclass(frozen=True)
class Embed:
    """`lowland embed` on all rows, timed from the start of the process to its end, without figures or scores."""

    options: str
    name: str = "Lowland"


@dataclass(frozen=True)
class Program:
    """One of the C++ programs in bench/. It is given the data, `arguments`, the threads and a file for its result,
    and prints its own time."""

    program: str
    arguments: str
    name: str = "Lowland"


@dataclass(frozen=True)
class Peer:
    """A Python function of the rows. Loading them and a first call on `warm_up` rows are not timed."""

    name: str
    call: Callable[[Array], Array]
    warm_up: int = 600


Contender = Embed | Program | Peer


@dataclass(frozen=True)
class Job:
    key: str
    title: str
    data: Callable[[], Path]
    contenders: list[Contender]
    quality_name: str
    quality: Callable[[Array, Array], float]  # of the rows and a contender's result


def serve_peer(job: Job, name: str, result: Path) -> None:
    """The inside of a peer's process."""
    peer = next(one for one in job.contenders if one.name == name and isinstance(one, Peer))
    rows = np.load(job.data()).astype(np.float64)
    peer.call(rows[: peer.warm_up])
    start = time.perf_counter()
    found = peer.call(rows)
    print(time.perf_counter() - start)
    np.save(result, found)


def command_of(job: Job, contender: Contender, result: Path) -> list[str | Path]:
    if isinstance(contender, Embed):
        options = f"{contender.options} --fit-rows all --quality no --no-figures --quiet --force --threads {THREADS}"
        return [PROGRAM, "embed", job.data(), "-o", result.parent, *options.split()]
    if isinstance(contender, Program):
        return [BUILD / "bin" / contender.program, job.data(), *contender.arguments.split(), str(THREADS), result]
    return [sys.executable, Path(__file__).with_name("run.py"), "--serve", job.key, contender.name, result]


def environment_of(contender: Contender) -> dict[str, str]:
    environment = dict(os.environ)
    if isinstance(contender, Peer):
        # Wheels bring a current OpenBLAS, which settings meant for the system's older one would only slow.
        environment = {name: value for name, value in environment.items() if not name.startswith("OPENBLAS_")}
        environment |= {f"{name}_NUM_THREADS": str(THREADS) for name in ("OMP", "OPENBLAS", "NUMBA")}
    return environment


def measure_once(job: Job, contender: Contender) -> tuple[float, float, Array] | None:
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        result, memory = Path(scratch, "run", "embedding.npy"), Path(scratch, "memory")
        result.parent.mkdir()
        command = ["time", "-f", "%M", "-o", memory, *command_of(job, contender, result)]
        start = time.perf_counter()
        with subprocess.Popen(
            [str(word) for word in command], stdout=subprocess.PIPE, env=environment_of(contender), process_group=0
        ) as process:
            try:
                printed = process.communicate(timeout=TIME_LIMIT)[0]
            except subprocess.TimeoutExpired:
                return None
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
        elapsed = time.perf_counter() - start
        if process.returncode != 0:
            raise RuntimeError(f"{contender.name} failed on {job.key}")
        seconds = elapsed if isinstance(contender, Embed) else float(printed.split()[-1])
        return seconds, int(memory.read_text()) * 1024 / 1e6, np.load(result)


def measure(job: Job, contender: Contender) -> Measurement:
    """The median of three runs if one takes under five seconds, or else a single run."""
    first = measure_once(job, contender)
    if first is None:
        return Measurement(contender.name, None)
    repeats = [measure_once(job, contender) for _ in range(2 if first[0] < 5 else 0)]
    seconds = float(np.median([run[0] for run in (first, *repeats) if run]))
    return Measurement(contender.name, seconds, first[1], job.quality(np.load(job.data()), first[2]))


def recall_of_ten(rows: Array, coordinates: Array) -> float:
    """The share of the 10 nearest neighbours that stay so on the map, over up to 10,000 evenly spaced rows."""
    from sklearn.neighbors import NearestNeighbors

    probes = slice(None, None, -(-len(rows) // 10_000))
    near = [NearestNeighbors(n_neighbors=11).fit(x).kneighbors(x[probes])[1][:, 1:] for x in (rows, coordinates)]
    return float(np.mean((near[0][:, :, None] == near[1][:, None, :]).any(axis=2)))
