"""Changing the import is enough."""

import inspect

import lowland
import numpy as np
import pytest
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist, pdist
from sklearn import manifold

NAMES = ["LocallyLinearEmbedding", "Isomap", "SpectralEmbedding", "MDS", "TSNE"]


@pytest.mark.parametrize("name", NAMES)
def test_every_parameter_of_scikit_learn_is_known(name):
    ours, theirs = (inspect.signature(getattr(package, name)).parameters for package in (lowland, manifold))
    assert {key: ours[key].kind for key in theirs} == {key: each.kind for key, each in theirs.items()}
    differing = {key for key, each in theirs.items() if ours[key].default != each.default}
    assert differing <= ({"init", "max_iter", "eps", "dissimilarity", "n_init", "metric"} if name == "MDS" else set())


@pytest.mark.parametrize(
    ("name", "parameters", "disparity"),
    [
        ("Isomap", {}, 1e-9),
        ("Isomap", {"n_neighbors": None, "radius": 0.7, "path_method": "D", "neighbors_algorithm": "brute"}, 1e-9),
        ("Isomap", {"n_neighbors": 9, "n_components": 3, "metric": "precomputed"}, 1e-9),
        ("LocallyLinearEmbedding", {"n_neighbors": 10, "reg": 0.1, "eigen_solver": "arpack"}, 1e-6),
        ("LocallyLinearEmbedding", {"n_neighbors": 12, "method": "modified", "eigen_solver": "dense"}, 1e-5),
        ("SpectralEmbedding", {"random_state": np.random.RandomState(1)}, 1e-6),
        ("SpectralEmbedding", {"n_neighbors": 8, "n_jobs": -1}, 1e-6),
        ("SpectralEmbedding", {"n_neighbors": 8, "affinity": "precomputed_nearest_neighbors"}, 1e-6),
    ],
)
def test_the_same_call_gives_the_same_map(name, parameters, disparity, curve):
    rows = curve[0].astype(float)
    given = cdist(rows, rows) if "precomputed" in str(parameters) else rows
    ours, theirs = (getattr(package, name)(**parameters).fit(given) for package in (lowland, manifold))
    assert procrustes(ours.embedding_, theirs.embedding_)[2] < disparity
    if name == "LocallyLinearEmbedding":
        assert ours.reconstruction_error_ == pytest.approx(theirs.reconstruction_error_, rel=0.01)


def test_stress_means_what_it_does_in_scikit_learn(curve):
    rows = curve[0][:100]
    raw = lowland.MDS(eps=1e-9, max_iter=3000, dissimilarity="precomputed").fit(cdist(rows, rows))
    assert raw.stress_ == pytest.approx(np.sum((pdist(rows) - pdist(raw.embedding_)) ** 2), rel=1e-3)
    assert raw.stress_ < 1.01 * manifold.smacof(cdist(rows, rows), n_init=2, random_state=0, eps=1e-6)[1]
    normal = lowland.MDS(normalized_stress=True).fit(rows)
    on_map = pdist(normal.embedding_)
    assert normal.stress_ == pytest.approx(np.linalg.norm(pdist(rows) - on_map) / np.linalg.norm(on_map), rel=1e-3)
    with pytest.warns(lowland.MapWarning, match="more max_iter"):
        assert lowland.MDS(max_iter=3).fit(rows).n_iter_ == 3


def test_exact_tsne_reaches_the_divergence_of_scikit_learn(curve):
    parameters = {"method": "exact", "perplexity": 10, "max_iter": 600, "random_state": 0}
    ours, theirs = (package.TSNE(**parameters).fit(curve[0][:80]) for package in (lowland, manifold))
    assert ours.report_["settings"]["used"]["neighbors"] == 79
    assert 0.5 * theirs.kl_divergence_ < ours.kl_divergence_ < 1.1 * theirs.kl_divergence_


REFUSED = {
    "LocallyLinearEmbedding": {"tol": 0.1, "max_iter": 5, "hessian_tol": 0.1, "modified_tol": 0.1, "method": "x"},
    "Isomap": {"eigen_solver": "dense", "tol": 1, "max_iter": 5, "p": 1, "metric": "cosine", "metric_params": {"w": 1}},
    "SpectralEmbedding": {"affinity": "rbf", "gamma": 1, "eigen_solver": "amg", "eigen_tol": 0.1, "n_neighbors": 1},
    "MDS": {"metric_mds": False, "metric": False, "n_init": 4, "init": "random", "eps": -1, "dissimilarity": "x"},
    "TSNE": {
        "learning_rate": 200,
        "n_iter_without_progress": 9,
        "min_grad_norm": 1,
        "angle": 0.2,
        "init": np.zeros((400, 2)),
        "metric": len,
        "n_jobs": 0,
    },
}


@pytest.mark.parametrize(("name", "parameter"), [(name, each) for name, refused in REFUSED.items() for each in refused])
def test_what_cannot_be_honoured_is_refused_by_name(name, parameter, curve):
    with pytest.raises(ValueError, match=f"^{parameter}[ =]"):
        getattr(lowland, name)(**{parameter: REFUSED[name][parameter]}).fit(curve[0])


def test_a_radius_does_not_override_the_neighbours_silently(curve):
    with pytest.raises(ValueError, match="n_neighbors and radius"):
        lowland.Isomap(radius=1.0).fit(curve[0])
