"""Puts the built package and program where this process and its children find them."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sklearn.datasets import make_s_curve

BUILD = Path(os.environ.get("LOWLAND_BUILD", Path(__file__).parents[2] / "build")).resolve()
sys.path.insert(0, str(BUILD / "python"))
os.environ["PYTHONPATH"] = str(BUILD / "python")
os.environ["PATH"] = f"{BUILD / 'bin'}{os.pathsep}{os.environ['PATH']}"


def run_program(*words):
    done = subprocess.run(["lowland", *map(str, words)], capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="session")
def program():
    return run_program


@pytest.fixture(scope="session")
def curve():
    """Rows to fit, and new ones."""
    return np.split(make_s_curve(450, random_state=0)[0].astype(np.float32), [400])


@pytest.fixture(scope="session")
def scenes(tmp_path_factory):
    """Six georeferenced scenes of 12 bands and different heights, each with NAME_labels.tif."""
    paths = [tmp_path_factory.mktemp("scenes") / f"scene{seed}.tif" for seed in range(6)]
    for seed, path in enumerate(paths):
        run_program("sample", "scene", "--height", 30 + seed, "--width", 40, "--bands", 12, "--seed", seed, "-o", path)
    return paths
