"""The things that are timed. Each gives the command of its own process, which leaves its result in a .npy file."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bench.datasets import BUILD, PROGRAM, THREADS, WORK, Array

PLAIN = f"--quiet --force --threads {THREADS}".split()
BARE = ["--no-figures", *PLAIN]

Words = list[str | Path]
Transform = Callable[[Array], Array]


def fitted_umap(rows: Array) -> Any:
    """With the pipeline of umap-learn 0.6, which is several times as fast as its default."""
    from umap import UMAP

    return UMAP(n_jobs=THREADS, compatibility_layout=False).fit(rows)


@dataclass(frozen=True)
class Embed:
    """`lowland embed` on all rows, timed from the start of the process to its end, without figures or scores."""

    options: str
    name: str = "Lowland"

    def command(self, data: Path, result: Path) -> Words:
        options = f"{self.options} --fit-rows all --quality no".split()
        return [PROGRAM, "embed", data, "-o", result.parent, *options, *BARE]


@dataclass(frozen=True)
class WholeRun:
    """`lowland embed` as a user would type it, timed in the same way."""

    options: str
    name: str = "Lowland"

    def command(self, data: Path, result: Path) -> Words:
        return [PROGRAM, "embed", data, "-o", result.parent, *self.options.split(), *PLAIN]


@dataclass(frozen=True)
class Apply:
    """`lowland apply` on all rows without figures, timed in the same way. The fit is made beforehand."""

    options: str
    name: str = "Lowland"

    def command(self, data: Path, result: Path) -> Words:
        model = result.parents[1] / "model"
        subprocess.run([PROGRAM, "embed", data, "-o", model, *self.options.split(), *BARE], check=True)
        return [PROGRAM, "apply", model, data, "-o", result.parent, *BARE]


@dataclass(frozen=True)
class Program:
    """One of the C++ programs in bench/programs, which prints its own time."""

    program: str
    arguments: str
    name: str = "Lowland"

    def command(self, data: Path, result: Path) -> Words:
        return [BUILD / "bin" / self.program, data, *self.arguments.split(), str(THREADS), result]


@dataclass(frozen=True)
class Peer:
    """A Python function of the rows, as float32. Loading them and a first call on `warm_up` rows are not timed."""

    name: str
    call: Transform
    warm_up: int = 600

    def run(self, data: Path) -> tuple[float, Array]:
        rows = np.load(data)
        self.call(rows[: self.warm_up])
        print("ready", flush=True)
        start = time.perf_counter()
        found = self.call(rows)
        return time.perf_counter() - start, found


@dataclass(frozen=True)
class Script:
    """A Python function of a scene's file, timed until its result is saved. Imports and compiling are not timed.

    `start` returns that function. It is given the pixels, for a warm-up or for a fit that is no part of the job.
    """

    name: str
    start: Callable[[Array], Callable[[Path], Array]]

    def run(self, data: Path) -> tuple[float, Array]:
        scene = np.load(data, mmap_mode="r")
        job = self.start(scene.reshape(-1, scene.shape[-1]))
        del scene
        print("ready", flush=True)
        with tempfile.TemporaryFile(dir=WORK) as file:
            start = time.perf_counter()
            np.save(file, found := job(data))
            return time.perf_counter() - start, found


Contender = Embed | WholeRun | Apply | Program | Peer | Script


def command_of(contender: Contender, key: str, data: Path, result: Path) -> Words:
    """A peer of the job `key` runs inside another copy of bench.run."""
    if isinstance(contender, Peer | Script):
        return [sys.executable, "-m", "bench.run", "--serve", key, contender.name, data, result]
    return contender.command(data, result)
