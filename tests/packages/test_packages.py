"""Each way of getting Lowland maps a scene, far from the checkout. `make test-packages` runs these; they are slow."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BUILD = Path(os.environ.get("LOWLAND_BUILD", ROOT / "build")).resolve()

IN_PYTHON = """
import lowland, numpy, sys, urllib.request
assert lowland.__file__.startswith(sys.prefix)
fitted = lowland.Sammon().fit("scene.tif")
numpy.testing.assert_array_equal(fitted.embedding_, lowland.load("run").embedding_)
with lowland.explore("run", browser=False) as explorer:
    assert b"<html" in urllib.request.build_opener(urllib.request.ProxyHandler({})).open(explorer.url).read()
"""


@pytest.fixture
def run(tmp_path):
    """Builds happen under one folder at one depth, so that ccache, if it is in use, serves one from the other."""
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment |= {"TMPDIR": str(tmp_path), "CCACHE_BASEDIR": str(tmp_path), "SKBUILD_BUILD_DIR": "build"}

    def run(*words, status=0):
        done = subprocess.run(list(map(str, words)), cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


def map_a_scene(run, program, folder):
    run(program, "sample", "scene", "--height", 50, "--width", 60, "-o", "scene.tif")
    run(program, "embed", "scene.tif", "--method", "sammon", "-o", "run")
    assert json.loads((folder / "run/report.json").read_text())["quality"]["trustworthiness"]["value"] > 0.9
    assert (folder / "run/embedding.tif").exists() and (folder / "run/false-color.png").exists()


def install_and_use(run, requirement, folder):
    run(sys.executable, "-m", "venv", "user")
    run("user/bin/pip", "install", requirement)
    map_a_scene(run, "user/bin/lowland", folder)
    run("user/bin/python", "-c", IN_PYTHON)


def test_the_wheel_of_the_source_archive(run, tmp_path):
    run("git", "clone", ROOT, "clone")
    run(sys.executable, "-m", "venv", "tools")
    run("tools/bin/pip", "install", "build")
    run("tools/bin/python", "-m", "build", "--outdir", "dist", "clone")
    (wheel,) = tmp_path.glob("dist/*.whl")
    assert {"lowland/py.typed", "lowland/_core.pyi"} <= set(zipfile.ZipFile(wheel).namelist())
    install_and_use(run, f"{wheel}[cluster]", tmp_path)
    run(
        "user/bin/python",
        "-c",
        "import lowland.cluster as c, lowland; c.apply(lowland.load('run'), 'scene.tif', 'out')",
    )
    assert (tmp_path / "out/scene.tif").exists()


def test_pip_install_from_git(run, tmp_path):
    commit = run("git", "-C", ROOT, "rev-parse", "HEAD").strip()
    install_and_use(run, f"git+{ROOT.as_uri()}@{commit}", tmp_path)
    assert "needs Dask" in run("user/bin/python", "-c", "import lowland.cluster", status=1)


def test_the_debian_packages(run, tmp_path):
    """They are unpacked, and apt only rehearses their installation, so that the system stays as it is."""
    program, library = (max(BUILD.glob(f"packages/{name}_*.deb")) for name in ("lowland", "liblowland-dev"))
    assert all(
        name in run("dpkg-deb", "--field", program, "Depends") for name in ("libgdal", "libcairo", "fonts-dejavu")
    )
    run("apt-get", "install", "--simulate", program, library)
    for package in program, library:
        run("dpkg-deb", "--extract", package, "root")
    map_a_scene(run, "root/usr/bin/lowland", tmp_path)
    assert (tmp_path / "root/usr/share/man/man1/lowland.1.gz").exists()
    run("cmake", "-S", ROOT / "examples/consumer", "-B", "consumer", f"-DCMAKE_PREFIX_PATH={tmp_path}/root/usr")
    run("cmake", "--build", "consumer")
    run("consumer/unroll")
