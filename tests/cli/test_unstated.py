"""What no header says: a border of zeros, noisy bands, and the order of band files. And what `info` tells of them."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from explorer_client import Explorer
from gis_files import as_released, envi, mixed
from numpy.testing import assert_allclose, assert_array_equal

WAVELENGTHS = np.linspace(420, 2380, 50)  # 40 nm apart
VAPOUR = [24, 25, 36, 37]
PCA = ("--method", "pca", "--quality", "no")


def flight_line() -> tuple[Any, Any]:
    """A scene that runs askew through its file, and its fill."""
    lines, columns = np.mgrid[:40, :30]
    fill = np.abs(columns - 8 - lines / 3) > 9
    return np.where(fill[..., None], 0, mixed(40, 30, WAVELENGTHS)).astype("f4"), fill


def compared(run: Any) -> list[int]:
    with np.load(run.folder / "model.lowland") as model:
        return list(model["columns"].ravel().astype(int))


def test_a_border_of_zeros_is_fill_unless_the_user_keeps_it(lowland: Any) -> None:
    cube, fill = flight_line()
    run = lowland.embed(cube, *PCA)
    assert_array_equal(run.coordinates, lowland.embed(np.where(fill[..., None], np.nan, cube), *PCA).coordinates)
    assert "--keep-zeros" in run.messages
    assert_array_equal(np.isnan(lowland.apply(run, cube).coordinates[:, 0]), fill.ravel())
    assert np.isfinite(lowland.embed(cube, "--keep-zeros", *PCA).coordinates).all()


def test_zeros_that_are_data_stay(lowland: Any) -> None:
    cube = mixed(40, 30, WAVELENGTHS)
    cube[:5, :, 7] = cube[20:, :9, 1:] = cube[9:15, 12:20] = cube[0, 0] = 0
    assert np.isfinite(lowland.embed(cube, *PCA).coordinates).all()
    assert np.isfinite(lowland.embed(flight_line()[0][..., :2], *PCA).coordinates).all()


def test_a_released_run_keeps_its_border(lowland: Any) -> None:
    cube, _ = flight_line()
    run = lowland.embed(cube, "--keep-zeros", *PCA)
    as_released(run.folder)
    assert_allclose(lowland.apply(run, cube).coordinates, run.coordinates, atol=1e-5)
    with Explorer(lowland, run) as explorer:
        assert b"cannot be used" not in explorer.get("run").body


@pytest.mark.parametrize(("noise", "wavelengths"), [(1, True), (1, False), (1e-3, True)])
def test_bands_of_noise_are_left_out(lowland: Any, noise: float, wavelengths: bool) -> None:
    cube = mixed(40, 30, WAVELENGTHS)
    cube[..., VAPOUR] = np.random.default_rng(1).normal(0, noise, (40, 30, 4))
    scene = envi(lowland.folder / "scene.img", cube, **({"wavelength": WAVELENGTHS} if wavelengths else {}))
    run = lowland.embed(scene, *PCA)
    assert sorted(set(range(50)) - set(compared(run))) == VAPOUR
    assert "bands 25-26" in run.messages and "--keep-noisy-bands" in run.messages
    assert len(compared(lowland.embed(scene, "--keep-noisy-bands", *PCA))) == 50


def test_bands_that_only_seem_odd_stay(lowland: Any) -> None:
    random = np.random.default_rng(1)
    cube = mixed(40, 30, WAVELENGTHS)
    cube[..., 3] = random.normal(0.2, 1e-3, (40, 30))  # flat, but for a small deposit
    cube[5:7, 5:7, 3] = 0.1
    cube[::9, ::7, 10] = 1e4  # hot pixels
    cube[..., 24] *= 1000  # in other units
    shuffled = random.permutation(cube.reshape(-1, 50)).reshape(cube.shape)
    for values in (cube, shuffled, random.random(cube.shape)):
        scene = envi(lowland.folder / "scene.img", values, wavelength=WAVELENGTHS)
        assert len(compared(lowland.embed(scene, *PCA))) == 50


def test_no_band_of_a_real_scene_is_taken_for_noise(lowland: Any, data: Path) -> None:
    scenes = ["salinas-a/SalinasA_corrected.mat", "indian-pines/IP_200_M.mat", "gamsberg/cubus_gamsberg_subset"]
    for scene in [*scenes, "indian-pines-16/Indian_pines_corrected.npy", *(data / "enmap/images").iterdir()]:
        assert "--keep-noisy-bands" not in lowland("info", data / scene).stdout


def test_sentinel_bands_get_their_order_and_wavelengths_except_for_a_released_model(lowland: Any) -> None:
    cube = mixed(9, 9, WAVELENGTHS[::12])
    names = ["T33_B02_10m", "T33_B08_10m", "T33_B09_60m", "T33_B11_20m", "T33_B8A_20m"]
    files = [envi(lowland.folder / f"{name}.img", cube[..., band]) for band, name in enumerate(names)]
    run = lowland.embed(*files, *PCA)
    with np.load(run.folder / "model.lowland") as model:
        schema = json.loads(model["model.json"])["schema"]
    assert [name[4:7] for name in schema["column_names"]] == ["B02", "B08", "B8A", "B09", "B11"]
    assert schema["wavelengths"] == [492.4, 832.8, 864.7, 945.1, 1613.7]
    assert_allclose(lowland.apply(run, *files).coordinates, run.coordinates, atol=1e-6)
    old = lowland.embed(cube.astype("f4"), *PCA)
    as_released(old.folder)
    assert_allclose(lowland.apply(old, *files).coordinates, old.coordinates, atol=1e-6)


def test_long_names_of_band_files_are_listed_by_what_differs(lowland: Any) -> None:
    cube = mixed(9, 9, WAVELENGTHS[:3])
    names = [f"2019-04-16_Sentinel-2_L2A_{band}_(Raw).img" for band in ("B02", "B03", "B04")]
    files = [envi(lowland.folder / name, cube[..., band]) for band, name in enumerate(names)]
    assert "in this order: …B02…, …B03…, …B04…." in " ".join(lowland("info", *files).stdout.split())


def test_info_says_what_would_be_read_and_writes_nothing(lowland: Any) -> None:
    scene = envi(lowland.folder / "scene.img", flight_line()[0], wavelength=WAVELENGTHS, bbl=np.arange(50).clip(0, 1))
    text = lowland("info", scene, "--exclude", "49-50").stdout
    for words in (
        "40 lines, 30 columns and 50 bands",
        "420 to 2380 nm",
        "band 1 (420 nm): marked as bad",
        "bands 49-50 (2340-2380 nm): not among",
        "EPSG:32633",
        "border of zeros",
        " GB",
    ):
        assert words in text
    assert len(list(lowland.folder.iterdir())) == 2
    assert "a table of 7 rows and 3 columns" in lowland("info", np.eye(7, 3)).stdout
