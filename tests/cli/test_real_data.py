import numpy as np
import pytest
from scipy.io import loadmat


def test_salinas_spectra_share_a_place_only_when_equal(lowland, data):
    scene, labels = data / "salinas-a/SalinasA_corrected.mat", data / "salinas-a/SalinasA_gt.mat"
    run = lowland.embed(scene, "--labels", labels, "--method", "lle", figures=True)
    files = "embedding.npy embedding.tif false-color.png map.png map.svg report.html report.json model.lowland"
    assert all((run.folder / name).stat().st_size > 0 for name in files.split())

    spectra = loadmat(scene)["salinasA_corrected"].reshape(-1, 204)
    _, first, kind = np.unique(spectra, axis=0, return_index=True, return_inverse=True)
    assert np.array_equal(run.coordinates, run.coordinates[first][kind.ravel()])
    assert len(np.unique(np.round(run.coordinates / run.coordinates.std(axis=0), 4), axis=0)) >= 4000
    assert np.array_equal(lowland.apply(run, scene).coordinates, run.coordinates)


def test_a_collapsed_map_is_called_so(lowland, data):
    run = lowland.embed(data / "salinas-a/SalinasA_corrected.mat", "--method", "lle", "--neighbors", 6)
    assert "collapsed" in run.messages


def test_faces(lowland, data):
    run = lowland.embed(
        data / "frey/frey_rawface.mat", "--transpose", "--image-shape", "28x20", "-m", "lle", figures=True
    )
    assert run.coordinates.shape == (1965, 2)
    assert abs(run.measure("e_org") - 0.92) < 0.01
    assert (run.folder / "mosaic.png").exists() and (run.folder / "figures/worst-reconstructions.png").exists()


def test_an_envi_pair_by_either_name(lowland, data):
    run = lowland.embed(data / "gamsberg/cubus_gamsberg_subset.hdr")
    assert run.measure("trustworthiness") > 0.9
    assert np.array_equal(lowland.embed(data / "gamsberg/cubus_gamsberg_subset").coordinates, run.coordinates)


def test_tiles_of_a_grid(lowland, data):
    run = lowland.embed(data / "blanca/brtpgrd.gxf", "--tiles", 32)
    assert np.isfinite(run.coordinates).all()
    assert run.measure("trustworthiness") > 0.85


FACES = ["frey/frey_rawface.mat", "--transpose", "--image-shape", "28x20"]


@pytest.mark.parametrize(
    ("source", "optimum"),
    [(FACES, 0.0919), (["salinas-a/SalinasA_corrected.mat"], 0.00078), (["ksc/testKSC1.mat", "--labels", -1], 0.00324)],
)
def test_sammon_reaches_the_exact_optimum(lowland, data, source, optimum):
    run = lowland.embed(data / source[0], *source[1:], "--method", "sammon", "--quality", "no")
    assert run.measure("error") == pytest.approx(optimum, rel=0.03)


def test_isotop_orders_the_faces_better_than_lle(lowland, data):
    run = lowland.embed(data / FACES[0], *FACES[1:], "--method", "isotop", "--neighbors", 10)
    assert run.measure("e_org") <= 0.65
