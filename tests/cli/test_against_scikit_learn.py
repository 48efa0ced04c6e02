import numpy as np
import pytest
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist
from sklearn.datasets import make_s_curve
from sklearn.decomposition import PCA
from sklearn.manifold import Isomap, LocallyLinearEmbedding, SpectralEmbedding, trustworthiness

ROWS, NEW = np.split(make_s_curve(1000, random_state=0)[0].astype(np.float32).astype(float), [900])


def local(method):
    return LocallyLinearEmbedding(n_neighbors=12, method=method, eigen_solver="dense")


PEERS = {
    "pca": (PCA(2), 1e-9),
    "classical-mds": (PCA(2), 1e-9),
    "isomap": (Isomap(n_neighbors=12), 1e-9),
    "lle": (local("standard"), 1e-6),
    "modified-lle": (local("modified"), 1e-5),
    # Here a neighbourhood includes its own row, and in scikit-learn it does not.
    "hessian-lle": (local("hessian"), 1e-3),
    "ltsa": (local("ltsa"), 1e-3),
    # scikit-learn counts a row among its own neighbours here.
    "laplacian": (SpectralEmbedding(n_neighbors=13, random_state=0), 1e-6),
}


@pytest.mark.parametrize("method", PEERS)
def test_the_map_and_new_rows_agree(lowland, method):
    peer, disparity = PEERS[method]
    run = lowland.embed(ROWS, "--method", method)
    ours, theirs = run.coordinates, peer.fit_transform(ROWS)
    if hasattr(peer, "transform"):
        ours = np.vstack([ours, lowland.apply(run, NEW).coordinates])
        theirs = np.vstack([theirs, peer.transform(NEW)])
    assert procrustes(ours, theirs)[2] < disparity
    assert run.report["converged"]


@pytest.mark.parametrize("method", ["pca", "isomap"])
def test_coordinates_are_in_the_units_of_the_data(lowland, method):
    ours = lowland.embed(1000 * ROWS, "--method", method).coordinates
    np.testing.assert_allclose(np.abs(ours), np.abs(PEERS[method][0].fit_transform(1000 * ROWS)), atol=0.05)


@pytest.mark.parametrize("method", ["classical-mds", "isomap", "lle", "ltsa", "laplacian"])
def test_distances_give_the_map_that_the_rows_give(lowland, method):
    by_rows = lowland.embed(ROWS, "--method", method)
    by_distances = lowland.embed(cdist(ROWS, ROWS), "--as", "distances", "--method", method)
    ours = np.vstack([by_distances.coordinates, lowland.apply(by_distances, cdist(NEW, ROWS)).coordinates])
    assert procrustes(ours, np.vstack([by_rows.coordinates, lowland.apply(by_rows, NEW).coordinates]))[2] < 1e-5


def test_trustworthiness_agrees(lowland):
    run = lowland.embed(ROWS, "--method", "pca")
    assert run.measure("trustworthiness") == pytest.approx(trustworthiness(ROWS, run.coordinates, n_neighbors=10), 1e-5)
