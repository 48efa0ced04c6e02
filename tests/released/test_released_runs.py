"""The folders that a release wrote open whole."""

import json
import os
import pickle
import shutil
import zipfile
from pathlib import Path
from typing import Any

import lowland
import lowland.cluster
import numpy as np
import pytest
from explorer_client import Explorer
from numpy.testing import assert_array_equal
from release import SCENE_TIME, Workplace, misses
from store_unfinished import CUBE, EXAMPLE, chunks_of_cube

INPUTS = {"scene": "scene.tif", "table": "table.csv", "images": "images", "distances": "distances.npy"}


@pytest.fixture
def run(tmp_path: Path) -> Workplace:
    return Workplace.with_stored_runs(tmp_path)


@pytest.mark.parametrize("kind", INPUTS)
def test_a_run_places_new_rows_and_inverts_them(run: Workplace, kind: str) -> None:
    placed = run.folder / "expected" / f"{kind}-placed.npy"
    run("apply", kind, f"inputs/next-{INPUTS[kind]}", "--no-figures", "-o", "placed")
    assert not misses(np.load(run.folder / "placed" / "embedding.npy"), np.load(placed)).any()
    if kind != "distances":  # which have no rows to go back to
        run("invert", kind, placed, "--neighbors=8", "-o", "back.npy")
        assert not misses(np.load(run.folder / "back.npy"), np.load(placed.with_name(f"{kind}-back.npy"))).any()


@pytest.mark.parametrize("kind", INPUTS)
def test_a_run_keeps_its_scores(run: Workplace, kind: str) -> None:
    expected = json.loads((run.folder / "expected" / f"{kind}-scores.json").read_text())
    found = json.loads(run("score", kind, "--json"))["quality"]
    # Release 0.1 gave the residual in the model's inner unit, where it claimed the data's.
    with zipfile.ZipFile(run.folder / kind / "model.lowland") as model:
        stored = json.loads(model.read("model.json"))
    if stored["settings"]["metric"] in ("euclidean", "multiscale"):
        expected["frobenius_residual"] *= stored["unit"]
    # In runs this small, one pair of nearly equal distances in the other order changes a score in its third place.
    assert {key: found[key]["value"] for key in expected} == pytest.approx(expected, rel=0.01, abs=0.01)


@pytest.mark.parametrize("kind", [*INPUTS, "from-python"])
def test_a_run_is_loaded_and_served_with_its_input(run: Workplace, kind: str) -> None:
    coordinates = np.load(run.folder / kind / "embedding.npy")
    loaded = lowland.load(run.folder / kind)
    assert_array_equal(loaded.embedding_.reshape(coordinates.shape), coordinates)
    with Explorer(run, kind) as explorer:
        assert_array_equal(explorer.coordinates(), coordinates)
        assert explorer.run()["warnings"] == loaded.report_["warnings"]
        assert len(explorer.get("rows/3").json()["neighbors"]) == 10


def test_a_run_is_served_without_its_input(run: Workplace) -> None:
    shutil.rmtree(run.folder / "inputs")
    with Explorer(run, "table") as explorer:
        assert explorer.get("names").json()[:2] == ["S0-0", "S0-1"]


def test_saved_selections_come_back(run: Workplace) -> None:
    with Explorer(run, "scene") as explorer:
        assert [(each["name"], each["count"]) for each in explorer.get("selections").json()] == [("north", 40)]


def test_a_comparison_is_scored_and_replaced_without_loss(run: Workplace) -> None:
    folder = run.folder / "comparison"
    stored = {file.name for file in folder.iterdir()}
    trial = json.loads((folder / "pca.json").read_text())["quality"]["trustworthiness"]["value"]
    again = lowland.score(run.folder / "inputs" / "table.csv", np.load(folder / "pca.npy"))
    assert again.measures["trustworthiness"] == pytest.approx(trial, abs=0.01)
    (folder / "notes.txt").write_text("mine")
    run("compare", "inputs/table.csv", "--methods=pca,isomap", "--no-figures", "--force", "-o", folder)
    assert {file.name for file in folder.iterdir()} >= stored | {"notes.txt"}


def test_a_search_is_served_and_goes_on(run: Workplace) -> None:
    def minima(folder: str) -> np.ndarray:
        return np.loadtxt(run.folder / folder / "minima.csv", delimiter=",", skiprows=1)

    stored = minima("search")
    with Explorer(run, "search") as explorer:
        assert not misses(explorer.coordinates(), stored[:, :2]).any()
    run("search", "bird", "--parameters=4", "--from=search", "--starts=4", "--rounds=1", "--no-figures", "-o", "more")
    assert len(minima("more")) > len(stored)
    assert not misses(minima("more")[: len(stored), 5:], stored[:, 5:]).any()


@pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")
def test_a_pickled_estimator_works(run: Workplace) -> None:
    estimator = pickle.loads((run.folder / "estimator.pickle").read_bytes())
    rows = np.load(run.folder / "from-python" / "input.npy")
    assert not misses(estimator.transform(rows), estimator.embedding_).any()
    assert estimator.fit(rows).report_["method"] == "isomap"


@pytest.mark.parametrize("format_has_grown", [False, True])
def test_an_interrupted_archive_job_resumes(
    run: Workplace, monkeypatch: pytest.MonkeyPatch, format_has_grown: bool
) -> None:
    def with_a_new_field(model: Any, state: Any = lowland._core.Model.__getstate__) -> Any:
        text, arrays = state(model)
        return json.dumps(json.loads(text) | {"added later": 1}), arrays

    if format_has_grown:  # the job knows its model by a digest of the stored form
        monkeypatch.setattr(lowland._core.Model, "__getstate__", with_a_new_field)
    job = run.folder / "job"
    scenes = [run.folder / "inputs" / name for name in ("scene.tif", "next-scene.tif")]
    for file in [*scenes, job / "scene.tif"]:
        os.utime(file, (SCENE_TIME, SCENE_TIME))
    finished, resumed = lowland.cluster.apply(lowland.load(job / "model.lowland"), scenes, job, scheduler="synchronous")
    assert finished.stat().st_mtime == SCENE_TIME
    expected = np.load(run.folder / "expected" / "scene-placed.npy")
    assert not misses(np.asarray(lowland.read(resumed)).reshape(expected.shape), expected).any()


def test_an_unfinished_store_of_version_1_resumes(tmp_path: Path) -> None:
    zarr = pytest.importorskip("zarr", minversion="3")
    shutil.unpack_archive(EXAMPLE, tmp_path)
    model, read = lowland.load(tmp_path / "model.lowland"), []
    lowland.cluster.apply(model, chunks_of_cube(read), tmp_path / "map.zarr", scheduler="synchronous")
    assert len(read) == 3, "two finished chunks are checked, and one was left to do"
    assert_array_equal(np.abs(zarr.open_array(tmp_path / "map.zarr")[:]), np.abs(CUBE[..., :2] - [3.5, 1.5]))
