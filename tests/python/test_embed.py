"""The whole job in one call, and results as rasters."""

import gc
import json
from pathlib import Path

import lowland
import numpy as np
import pandas as pd
import pytest
import rioxarray
import xarray as xr
from numpy.testing import assert_array_equal

pytestmark = pytest.mark.filterwarnings("ignore::lowland.MapWarning")

QUICK = {"method": "pca", "figures": False}


def labels_of(scene):
    return scene.with_name(f"{scene.stem}_labels.tif")


def test_a_path_gives_what_the_program_gives(scenes, program, tmp_path):
    program("embed", scenes[0], "--no-figures", "-o", tmp_path / "program")
    program("classify", tmp_path / "program", "--no-figures", "-o", tmp_path / "program/classes")
    run = lowland.embed(scenes[0], tmp_path / "python", figures=False)
    for name in "embedding.tif", "novelty.tif", "model.lowland", "classes/classes.tif":
        assert (run.folder / name).read_bytes() == (tmp_path / "program" / name).read_bytes()
    assert run.embedding.shape == (30, 40, 2) and run.novelty.shape == run.confidence.shape == (30, 40)
    assert set(np.unique(run.classes)) - {0} == run.class_names.keys()
    assert run.classify(classes=3).classes.max() == 3
    with pytest.raises(lowland.InputError, match="force=True"):
        lowland.embed(scenes[0], run.folder)
    assert not hasattr(lowland.embed(scenes[1], run.folder, force=True, classes=None, **QUICK), "classes")


def test_a_data_array_keeps_its_place_and_its_wavelengths(scenes, tmp_path):
    cube = rioxarray.open_rasterio(scenes[0]).assign_coords(wavelength=("band", 0.4 + np.arange(12) / 10))
    truth = rioxarray.open_rasterio(labels_of(scenes[0]))
    run = lowland.embed(cube.transpose("x", "band", "y").chunk(16), tmp_path / "run", labels=truth, **QUICK)
    assert run.estimator._model.schema["wavelengths"][:2] == [400, 500]
    assert (run.classes == truth[0]).where(truth[0] > 0).mean() > 0.95
    written = rioxarray.open_rasterio(run.folder / "classes/classes.tif")
    assert (written.rio.crs, written.rio.transform()) == (cube.rio.crs, cube.rio.transform())
    assert_array_equal(written[0], run.classes)


@pytest.mark.parametrize("by_name", [False, True])
def test_a_frame_is_classified_from_a_few_names(by_name):
    values = np.random.default_rng(0).normal(size=(60, 3)) + np.repeat([[0], [9]], 30, axis=0)
    frame, truth = pd.DataFrame(values, columns=["a", "b", "c"]), np.repeat(["shale, black", "grès"], 30)
    known = np.where(np.arange(60) % 6 == 0, truth, None)
    run = lowland.embed(frame.assign(rock=known) if by_name else frame, labels="rock" if by_name else known, **QUICK)
    assert [run.class_names[number] for number in run.classes] == list(truth)
    scratch = run.folder.parent
    del run
    gc.collect()
    assert not scratch.exists()


@pytest.mark.parametrize("form", ["array", "lazy", "turned", "dataset"])
def test_a_result_becomes_a_raster_at_the_place_of_its_scene(form, scenes, tmp_path):
    cube = rioxarray.open_rasterio(scenes[0])
    given = {"array": cube, "lazy": cube.chunk(16), "turned": cube.T, "dataset": cube.to_dataset("band")}[form]
    places = lowland.PCA(3).fit(cube).transform(given)
    for result in places, places[..., 0] > 0, (places[..., 0] > 0).astype(np.uint8) + 1:
        lowland.to_raster(result, tmp_path / "result.tif")
        with rioxarray.open_rasterio(tmp_path / "result.tif") as written:
            assert (written.rio.crs, written.rio.transform()) == (cube.rio.crs, cube.rio.transform())
            assert_array_equal(written.squeeze(), result.transpose(..., "y", "x"))
    with pytest.raises(lowland.InputError, match="only a DataArray"):
        lowland.to_raster(places.values, tmp_path / "result.tif")


def test_the_example_notebook_makes_a_class_raster(tmp_path, monkeypatch):
    notebook = json.loads((Path(__file__).parents[2] / "examples/scene_to_classes.ipynb").read_bytes())
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("webbrowser.open", lambda url: True)
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    classes, truth = (rioxarray.open_rasterio(name)[0] for name in ("classes.tif", "scene_labels.tif"))
    assert (classes.rio.crs, classes.rio.transform()) == (truth.rio.crs, truth.rio.transform())
    assert xr.where(truth > 0, classes == truth, np.nan).mean() > 0.9
