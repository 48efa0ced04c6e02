"""What is rare must stand out, and must not be lost when a large scene is fitted on a sample."""

import json
import zipfile

import numpy as np
import pytest
from scipy.spatial import KDTree

SIDE, BANDS, FITTED = 250, 120, 9000
TARGET = np.random.default_rng(1).choice(SIDE**2, 20, replace=False)


def scene_with_target():
    """Mixtures of six smooth spectra. Twenty pixels of one mixture have a narrow absorption of their own."""
    random = np.random.default_rng(0)
    bands = np.arange(BANDS)
    spectra = 3000 + 1200 * np.sin(bands * random.uniform(0.01, 0.09, (6, 1)) + random.uniform(0, 6, (6, 1)))
    shares = random.dirichlet(np.full(6, 0.5), SIDE**2)
    shares[TARGET] = random.dirichlet(np.full(6, 30), len(TARGET))
    pixels = shares @ spectra
    pixels[TARGET] *= 1 - 0.2 * np.exp(-(((bands - 80) / 2) ** 2))
    return (pixels + random.normal(0, 25, pixels.shape)).round().astype(np.int16).reshape(SIDE, SIDE, BANDS)


def test_a_small_target_is_the_most_novel_and_a_saved_model_repeats_the_run(lowland):
    scene = lowland.word(scene_with_target())
    run = lowland.embed(scene, "--fit-rows", FITTED, "--quality", "no")
    novelty = np.load(run.folder / "novelty.npy")
    assert (novelty.shape, novelty.dtype) == ((SIDE**2,), np.float32)
    assert set(np.argsort(novelty)[-20:]) == set(TARGET)
    assert np.median(novelty) == pytest.approx(1, abs=0.05)
    assert (run.folder / "novelty.tif").exists()
    assert "rarest" in run.messages
    nearest = KDTree(run.coordinates).query(run.coordinates[TARGET], 10)[1]
    assert np.isin(nearest, TARGET).mean() > 0.9

    with zipfile.ZipFile(run.folder / "model.lowland") as model:
        assert {"row_codes.npy", "method_list_rows.npy", "bulk.npy"} <= set(model.namelist())
        assert json.loads(model.read("model.json"))["version"] == 2
    again = lowland.apply(run, scene, "--threads", 3)
    np.testing.assert_array_equal(again.coordinates, run.coordinates)
    np.testing.assert_array_equal(np.load(again.folder / "novelty.npy"), np.load(run.folder / "novelty.npy"))


def test_a_row_between_two_clouds_is_novel_though_it_is_at_the_mean(lowland):
    rows = np.random.default_rng(0).normal(size=(1000, 3))
    rows[:, :2] += np.random.default_rng(1).choice([-30, 30], (1000, 2))
    rows[7], rows[8, 0] = 0, np.nan
    novelty = np.load(lowland.embed(rows, "--method", "pca").folder / "novelty.npy")
    assert np.flatnonzero(np.isnan(novelty)).tolist() == [8]
    assert novelty[7] > np.nanquantile(novelty, 0.8)
