"""The bilateral kernel and the classification, on real scenes."""

import json

import numpy as np
import pytest
from scipy.io import loadmat
from sklearn.neighbors import NearestNeighbors

SALINAS = ("salinas-a/SalinasA_corrected.mat", "salinas-a/SalinasA_gt.mat")
PINES = ("indian-pines/IP_200_M.mat", "indian-pines/Indian_pines_gt.mat")


def map_labelled(lowland, data, scene, method, **how):
    return lowland.embed(data / scene[0], "--labels", data / scene[1], "--labelled-only", "--method", method, **how)


@pytest.mark.parametrize(
    ("scene", "method", "random", "blocks"),
    [
        (SALINAS, "mafe-br", 97, 90),
        (SALINAS, "mafe-ur", 97, None),
        (PINES, "mafe-br", 95, 55),
        (PINES, "mafe-ur", 95, None),
    ],
)
def test_default_field_maps_part_the_classes(lowland, data, scene, method, random, blocks):
    run = map_labelled(lowland, data, scene, method)
    assert run.report["settings"]["used"]["kernel"] == "bilateral"
    assert run.measure("kappa_random") >= random
    assert blocks is None or run.measure("kappa_blocks") >= blocks


def test_a_supervised_map_is_scored_in_both_splits_beside_the_baselines(lowland, data):
    run = map_labelled(lowland, data, SALINAS, "lmnn", figures=True)
    assert run.measure("kappa_random") > 99
    assert json.loads(lowland("score", run, "--json").stdout)["tables"] == run.report["tables"]
    for text in (lowland("score", run).stdout, (run.folder / "report.html").read_text()):
        for words in (
            "random split",
            "split by blocks",
            "All bands",
            "Position only",
            "Overall accuracy",
            "Kappa",
            "±",
        ):
            assert words in text
        assert "did not see" in " ".join(text.split())


def test_the_spectral_angle_is_that_of_the_spectra_as_given(lowland):
    # The classes differ in angle alone, and by little: about any other origin, brightness would hide that.
    random = np.random.default_rng(0)
    classes = np.arange(200) % 2
    angles = 0.5 + 1e-3 * classes
    rows = random.uniform(1, 100, (200, 1)) * np.c_[np.cos(angles), np.sin(angles)]
    rows = np.c_[rows, rows[:, 0] * 2]
    run = lowland.embed(rows, "--method", "pca")
    scores = json.loads(lowland("score", run, "--labels", classes + 1, "--classifier", "angle", "--json").stdout)
    assert scores["tables"]["classes_random"]["values"][-1][1] == 100


def test_another_scene_is_placed_by_spectrum_and_the_user_is_told(lowland, data):
    cube = loadmat(data / SALINAS[0])["salinasA_corrected"]
    classes = loadmat(data / SALINAS[1])["salinasA_gt"].ravel()
    run = lowland.embed(cube, "--method", "mafe-br", "--fit-rows", 2000, "--quality", "no")
    assert np.array_equal(lowland.apply(run, cube).coordinates, run.coordinates)

    turned = lowland.apply(run, cube[::-1, ::-1].copy())
    assert "by its spectrum alone" in turned.messages
    labelled = classes > 0
    search = NearestNeighbors(n_neighbors=1).fit(run.coordinates[labelled])
    nearest = search.kneighbors(turned.coordinates[::-1][labelled])[1].ravel()
    assert np.mean(classes[labelled][nearest] == classes[labelled]) > 0.95
