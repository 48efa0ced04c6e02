"""One model for several scenes, and spectra of another instrument."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from explorer_client import Explorer
from gis_files import PIXEL, WEST, box, envi, mixed, transform_of, vectors
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

WAVELENGTHS = np.linspace(450, 2350, 20)
CUBES = {"west": mixed(20, 30, WAVELENGTHS), "east": mixed(25, 18, WAVELENGTHS, seed=1)}
PCA = ("--method", "pca", "--quality", "no")


@pytest.fixture
def scenes(tmp_path: Path) -> list[Path]:
    return [
        envi(tmp_path / "in" / f"{name}.img", cube, west=WEST + 30 * PIXEL * i, wavelength=WAVELENGTHS)
        for i, (name, cube) in enumerate(CUBES.items())
    ]


def own(run: Any, name: str) -> Any:
    return np.load(run.folder / name / "embedding.npy")


def test_each_scene_has_its_part_of_one_map_in_its_own_place(lowland: Any, scenes: list[Path]) -> None:
    run = lowland.embed(*scenes, "--as", "scenes", "--method", "pca", figures=True)
    table = lowland.embed(np.vstack([cube.reshape(-1, 20) for cube in CUBES.values()]).astype("f4"), *PCA)
    assert_allclose(np.vstack([own(run, name) for name in CUBES]), table.coordinates, atol=1e-5)
    again = lowland.apply(run, lowland.folder / "in", "--as", "scenes")
    for scene in scenes:
        assert transform_of(run.folder / scene.stem / "embedding.tif") == transform_of(scene)
        assert transform_of(run.folder / scene.stem / "diagnostics.tif") == transform_of(scene)
        assert_allclose(own(again, scene.stem), own(run, scene.stem), atol=1e-5)
    alone = lowland.apply(run, scenes[1], figures=True)
    colours = [np.asarray(Image.open(at / "false-color.png"), int) for at in (alone.folder, run.folder / "east")]
    assert_allclose(*colours, atol=1)
    assert not (run.folder / "embedding.tif").exists()
    assert "1,050 pixels · 2 scenes of 20 bands" in (run.folder / "report.html").read_text()


def test_the_gaps_between_scenes_are_not_counted_as_left_out(lowland: Any, scenes: list[Path]) -> None:
    def counts(folder: Path) -> list[str]:
        return re.findall(r"\d+ of the \d+ pixels", " ".join(json.loads((folder / "report.json").read_text())["notes"]))

    assert counts(lowland.embed(*scenes, "--as", "scenes", *PCA).folder) == []
    holed = CUBES["east"].copy()
    holed[3, :7] = np.nan
    envi(scenes[1], holed, wavelength=WAVELENGTHS)
    run = lowland.embed(*scenes, "--as", "scenes", *PCA)
    lowland("classify", run.folder, "--classes", 3, "-o", run.folder / "classes")
    for folder in (run.folder, run.folder / "classes", lowland.apply(run, *scenes, "--as", "scenes").folder):
        assert counts(folder) == ["7 of the 1050 pixels"]


def test_nothing_on_the_ground_reaches_from_one_scene_into_the_next(lowland: Any, scenes: list[Path]) -> None:
    run = lowland.embed(*scenes, "--as", "scenes", "--prepare", "smooth", *PCA)
    for scene in scenes:
        assert_allclose(lowland.apply(run, scene).coordinates, own(run, scene.stem), atol=1e-5)
    assert "where pixels lie" in lowland.refusal("embed", *scenes, "--as", "scenes", "-m", "mafe-br", "-o", "run")


def test_labels_and_masks_fall_on_each_scene_and_dates_are_warned_of(lowland: Any, scenes: list[Path]) -> None:
    units = vectors(lowland.folder / "units.gpkg", [(box((25, 0, 33, 9)), "granite"), (box((0, 0, 4, 4)), "shale")])
    labels = ("--labels", units, "--label-field", "rock", "--as", "scenes", *PCA)
    for option in (["--labelled-only"], ["--mask", units]):
        run = lowland.embed(*scenes, *labels, *option)
        expected = np.zeros((25, 18), bool)
        expected[:9, :3] = True
        assert_array_equal(np.isfinite(own(run, "east")[:, 0]), expected.ravel())
        assert "same ground" not in run.messages
    later = envi(lowland.folder / "later" / "west.img", CUBES["west"] * 1.1, wavelength=WAVELENGTHS)
    run = lowland.embed(scenes[0], later, *labels)
    assert "in_west and later_west seem to show some of the same ground" in run.messages


def test_a_folder_may_hold_a_label_raster_for_each_scene(lowland: Any, scenes: list[Path]) -> None:
    envi(lowland.folder / "labels/west.img", np.eye(20, 30))
    envi(lowland.folder / "labels/east.img", 2 * np.eye(25, 18), west=WEST + 30 * PIXEL)
    assert "38 in 2 classes" in lowland("info", *scenes, "--as", "scenes", "--labels", "labels").stdout


def test_scenes_must_share_their_bands(lowland: Any, scenes: list[Path]) -> None:
    assert "first scene has 20" in lowland.refusal("info", scenes[0], CUBES["east"][..., :9], "--as", "scenes")
    assert "two or more" in lowland.refusal("info", scenes[0], "--as", "scenes")
    assert "give each scene once" in lowland.refusal("info", scenes[0], scenes[0], "--as", "scenes")
    assert "units seem to differ" in lowland("info", scenes[0], CUBES["east"] * 1e4, "--as", "scenes").stdout
    assert "units seem to differ" not in lowland("info", scenes[0], CUBES["east"] * 3, "--as", "scenes").stdout
    gappy = CUBES["east"].copy()
    gappy[..., 4] = np.nan
    run = lowland.embed(scenes[0], envi(lowland.folder / "gappy.img", gappy), "--as", "scenes", *PCA)
    assert np.isfinite(own(run, "gappy")).all() and "gappy: Marked band 5 as bad" in run.messages


def test_the_explorer_writes_a_placed_class_raster_for_each_scene(lowland: Any, scenes: list[Path]) -> None:
    run = lowland.embed(*scenes, "--as", "scenes", *PCA)
    with Explorer(lowland, run) as explorer:
        assert b"cannot be used" not in explorer.get("run").body
        explorer.post("selections?name=all", np.isfinite(run.coordinates[:, 0]))
        explorer.post("selections/raster")
    assert "one below another" in explorer.messages
    assert transform_of(run.folder / "explorer/classes-east.tif") == transform_of(scenes[1])


def measured(centres: Any, width: float, rows: int = 12) -> Any:
    """What Gaussian bands see of spectra with an absorption of 12 nm deviation. Two Gaussians convolve to a third."""
    variance = 12**2 + (width / 2.35482) ** 2
    dip = 12 / np.sqrt(variance) * np.exp(-((centres - 2200) ** 2) / (2 * variance))
    depth, slope = np.meshgrid(np.linspace(0, 0.4, rows), np.linspace(0, 1e-4, rows))
    return 0.5 - depth[..., None] * dip + slope[..., None] * (centres - 2000)


def instrument(path: Path, centres: Any, width: float, scale: float = 1) -> Path:
    return envi(path, scale * measured(centres, width), wavelength=centres, fwhm=np.full(len(centres), width))


def test_finer_spectra_are_resampled_to_what_the_model_s_bands_would_see(lowland: Any) -> None:
    run = lowland.embed(instrument(lowland.folder / "broad.img", np.arange(2050, 2400, 30), 30), *PCA)
    fine = np.arange(2450, 1990, -3.0)
    placed = lowland.apply(run, instrument(lowland.folder / "fine.img", fine, 3))
    assert_allclose(placed.coordinates, run.coordinates, atol=1e-3)
    assert "resampled" in placed.messages and not placed.report["warnings"]

    table = lowland.folder / "field.csv"
    np.savetxt(table, measured(fine, 3).reshape(144, -1), delimiter=",", header=",".join(map(str, fine)), comments="")
    assert_allclose(lowland.apply(run, table).coordinates, run.coordinates, atol=1e-3)
    assert "units" in lowland.apply(run, instrument(lowland.folder / "a.img", fine, 3, 1e4)).report["warnings"][0]


def test_spectra_that_miss_what_the_model_compares_are_refused(lowland: Any) -> None:
    broad = instrument(lowland.folder / "broad.img", np.arange(2050, 2400, 30), 30)
    run, fine = lowland.embed(broad, *PCA), np.arange(2000, 2450, 3.0)
    short = instrument(lowland.folder / "short.img", fine[fine < 2330], 3)
    assert "do not cover bands 11-12 (2350-2380 nm)" in lowland.refusal("apply", run, short, "-o", "out")
    assert np.isfinite(lowland.apply(lowland.embed(broad, "--exclude", "11-12", *PCA), short).coordinates).all()
    holed = instrument(lowland.folder / "holed.img", fine[abs(fine - 2200) > 25], 3)
    assert "band 6 (2200 nm)" in lowland.refusal("apply", run, holed, "-o", "out")
    narrow = lowland.embed(instrument(lowland.folder / "narrow.img", fine[30:-30], 3), *PCA)
    assert "as wide" in lowland.refusal("apply", narrow, broad, "-o", "out")


def test_the_enmap_tiles_make_one_run_with_their_points(lowland: Any, data: Path) -> None:
    labels = ("--labels", data / "enmap/landcover_points.gpkg", "--label-field", "level_1")
    run = lowland.embed(data / "enmap/images", "--as", "scenes", *labels, "--method", "pca")
    assert "30 of the 120 features" in run.messages and run.report["mapped_rows"] == 9 * 32 * 32
    assert "classes_random" in run.report["tables"]
