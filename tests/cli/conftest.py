"""Runs the built program as a user would."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("LOWLAND_BUILD", ROOT / "build")) / "bin" / "lowland"


class Run:
    """A folder that `embed` or `apply` wrote."""

    def __init__(self, folder):
        self.folder = folder
        self.coordinates = np.load(folder / "embedding.npy")
        self.report = json.loads((folder / "report.json").read_text())
        self.messages = " ".join(self.report["warnings"] + self.report["notes"])

    def measure(self, key):
        return (self.report["fit"] | self.report["quality"])[key]["value"]


class Lowland:
    """The program, working in a folder of its own. An array given as an argument is passed as a .npy file."""

    program = PROGRAM

    def __init__(self, folder):
        self.folder = folder
        self.count = 0

    def new_path(self, stem, suffix=""):
        self.count += 1
        return self.folder / f"{stem}{self.count}{suffix}"

    def word(self, argument):
        if isinstance(argument, Run):
            return str(argument.folder)
        if isinstance(argument, np.ndarray):
            np.save(path := self.new_path("array", ".npy"), argument)
            return str(path)
        return str(argument)

    def __call__(self, *arguments, status=0):
        words = [self.word(argument) for argument in arguments]
        done = subprocess.run([PROGRAM, *words], cwd=self.folder, capture_output=True, text=True, timeout=600)
        assert done.returncode == status, done.stderr
        return done

    def write(self, command, *arguments, figures=False):
        folder = self.new_path("run")
        self(command, *arguments, "-o", folder, *([] if figures else ["--no-figures"]))
        return Run(folder)

    def embed(self, *arguments, **how):
        return self.write("embed", *arguments, **how)

    def apply(self, *arguments, **how):
        return self.write("apply", *arguments, **how)

    def refusal(self, *arguments):
        """The message of a call that must fail as bad input and write nothing."""
        words = [self.word(argument) for argument in arguments]
        before = set(self.folder.rglob("*"))
        done = self(*words, status=2)
        assert set(self.folder.rglob("*")) == before
        return done.stderr


@pytest.fixture
def lowland(tmp_path):
    return Lowland(tmp_path)


@pytest.fixture
def data():
    """The folder of real data. Where LOWLAND_DATA names it, its absence is a failure."""
    folder = Path(os.environ.get("LOWLAND_DATA", ROOT.parent / "shared" / "data"))
    if "LOWLAND_DATA" not in os.environ and not folder.is_dir():
        pytest.skip(f"there is no real data in {folder}; set LOWLAND_DATA")
    return folder.resolve()
