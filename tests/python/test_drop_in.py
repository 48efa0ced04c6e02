"""Changing the import is enough."""

import inspect
import pickle

import lowland
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist, pdist
from sklearn import decomposition, manifold
from sklearn.neighbors import KNeighborsTransformer, NearestNeighbors

NAMES = manifold.__all__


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
        ("Isomap", {"n_neighbors": None, "radius": np.inf, "eigen_solver": "dense", "tol": 1e-3, "max_iter": 9}, 1e-9),
        ("Isomap", {"n_neighbors": 9, "p": 1}, 1e-9),
        ("Isomap", {"n_neighbors": 9, "metric": "chebyshev"}, 1e-9),
        ("Isomap", {"n_neighbors": 20, "metric": "cosine"}, 1e-8),
        ("ClassicalMDS", {"metric": "minkowski", "metric_params": {"p": 3}}, 1e-9),
        ("SpectralEmbedding", {"affinity": "rbf", "gamma": 3, "eigen_solver": "lobpcg", "eigen_tol": 1e-8}, 1e-8),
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
    "LocallyLinearEmbedding": {"tol": -1, "max_iter": "many", "method": "x"},
    "Isomap": {"eigen_solver": "x", "p": -1, "metric": "x", "path_method": "x"},
    "SpectralEmbedding": {"affinity": "x", "gamma": -1, "eigen_solver": "x", "n_neighbors": 1},
    "MDS": {"n_init": 0, "init": "x", "eps": -1, "dissimilarity": "x", "metric_params": {"w": 1}},
    "TSNE": {"learning_rate": 0, "min_grad_norm": -1, "init": np.zeros((399, 2)), "metric": len, "n_jobs": 0},
    "UMAP": {"densmap": True, "output_metric": "haversine", "set_op_mix_ratio": 0.5, "min_dist": 2, "spread": 0},
}


@pytest.mark.parametrize(("name", "parameter"), [(name, each) for name, refused in REFUSED.items() for each in refused])
def test_what_cannot_be_honoured_is_refused_by_name(name, parameter, curve):
    with pytest.raises(ValueError, match=f"^{parameter}[ =]"):
        getattr(lowland, name)(**{parameter: REFUSED[name][parameter]}).fit(curve[0])


def test_a_radius_does_not_override_the_neighbours_silently(curve):
    with pytest.raises(ValueError, match="n_neighbors and radius"):
        lowland.Isomap(radius=1.0).fit(curve[0])


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("LocallyLinearEmbedding", {"n_neighbors": 10, "eigen_solver": "dense"}),
        ("SpectralEmbedding", {"n_neighbors": 8}),
        ("SpectralEmbedding", {"affinity": "rbf"}),
        ("Isomap", {"metric": "correlation", "n_neighbors": 60}),
    ],
)
def test_the_module_manifold_has_scikit_learns_scale_and_type(name, parameters, curve):
    rows = curve[0].astype(float)
    ours, theirs = (getattr(package, name)(**parameters).fit(rows) for package in (lowland.manifold, manifold))
    assert ours.embedding_.dtype == np.float64
    assert_allclose(abs(ours.embedding_), abs(theirs.embedding_), atol=2e-3 * abs(theirs.embedding_).max())
    assert getattr(lowland, name)(**parameters).fit_transform(rows).dtype == np.float32


def test_hessian_means_what_it_does_in_scikit_learn():
    rows = np.random.default_rng(0).normal(size=(150, 6)) * [5, 4, 1, 1, 1, 1]
    parameters = {"n_neighbors": 30, "method": "hessian", "eigen_solver": "dense"}
    ours, theirs = (each.LocallyLinearEmbedding(**parameters).fit(rows) for each in (lowland.manifold, manifold))
    assert procrustes(ours.embedding_, theirs.embedding_)[2] < 0.01


def test_a_rescaled_map_places_and_inverts_in_its_own_scale(curve, tmp_path):
    fitted = pickle.loads(pickle.dumps(lowland.manifold.LocallyLinearEmbedding(n_neighbors=10).fit(curve[0])))
    assert_allclose(fitted.transform(curve[0]), fitted.embedding_, atol=1e-7)
    assert np.median(abs(fitted.inverse_transform(fitted.embedding_) - curve[0])) < 1e-4
    with pytest.raises(lowland.InputError, match="would lose the scale"):
        fitted.save(tmp_path / "model")


@pytest.mark.parametrize(
    "parameters", [{"n_components": 2}, {"n_components": 0.8, "whiten": True}, {"n_components": None}]
)
def test_pca_has_scikit_learns_attributes(parameters, curve):
    rows = np.vstack([curve[0], curve[0][:50]]).astype(float) * [1, 2, 3] + 1000
    ours, theirs = (package.PCA(**parameters, svd_solver="full").fit(rows) for package in (lowland, decomposition))
    for name in "components_", "mean_", "explained_variance_", "explained_variance_ratio_", "singular_values_":
        assert_allclose(abs(getattr(ours, name)), abs(getattr(theirs, name)), rtol=1e-4, atol=1e-5, err_msg=name)
    assert_allclose(abs(ours.transform(rows[:9] + 1)), abs(theirs.transform(rows[:9] + 1)), atol=1e-3)
    assert not hasattr(lowland.PCA(prepare="brightness").fit(rows), "components_")


def test_matrices_of_all_pairs_are_made_on_demand(curve):
    rows = curve[0][:150].astype(float)
    ours, theirs = (package.Isomap(n_neighbors=8).fit(rows) for package in (lowland, manifold))
    assert_allclose(ours.dist_matrix_, theirs.dist_matrix_, rtol=1e-5)
    assert ours.reconstruction_error() == pytest.approx(theirs.reconstruction_error(), rel=1e-4)
    assert_array_equal(ours.nbrs_.kneighbors()[1], theirs.nbrs_.kneighbors()[1])
    ours, theirs = (package.SpectralEmbedding(n_neighbors=8).fit(rows) for package in (lowland, manifold))
    assert_array_equal(ours.affinity_matrix_.toarray(), theirs.affinity_matrix_.toarray())
    assert_allclose(lowland.MDS().fit(rows).dissimilarity_matrix_, cdist(rows, rows), atol=1e-5)


def test_the_functions_agree_with_scikit_learns(curve):
    rows = curve[0][:200].astype(float)
    for metric in "euclidean", "manhattan":
        ours, theirs = (each.trustworthiness(rows, rows[:, :2], metric=metric) for each in (lowland, manifold))
        assert ours == pytest.approx(theirs, abs=1e-6)
    weights = np.exp(-(cdist(rows, rows) ** 2))
    for choices in {}, {"norm_laplacian": False, "drop_first": False}:
        ours, theirs = (each.spectral_embedding(weights, n_components=3, **choices) for each in (lowland, manifold))
        assert_allclose(abs(ours), abs(theirs), atol=1e-6)
    ours, theirs = (each.locally_linear_embedding(rows, n_neighbors=9, n_components=2) for each in (lowland, manifold))
    assert_allclose(abs(ours[0]), abs(theirs[0]), atol=1e-3)
    ours, theirs = (each.smacof(cdist(rows, rows), init=rows[:, :2], max_iter=1) for each in (lowland, manifold))
    assert_allclose(ours[0], theirs[0], atol=1e-6)
    assert ours[1] == pytest.approx(theirs[1])


def test_a_sparse_table_is_mapped_as_its_dense_twin(curve):
    rows = np.maximum(curve[0], 0)
    assert_array_equal(*(lowland.Sammon().fit_transform(each) for each in (rows, sparse.csc_array(rows))))
    wide = sparse.hstack([sparse.csr_array(curve[0]), sparse.csr_array((400, 10**6))], "csr")
    assert procrustes(*(lowland.Isomap(n_neighbors=9).fit_transform(each) for each in (wide, curve[0])))[2] < 1e-8


@pytest.mark.parametrize(
    ("estimator", "parameters"),
    [
        (lowland.Isomap(n_neighbors=9), {"metric": "precomputed"}),
        (lowland.SpectralEmbedding(n_neighbors=9), {"affinity": "precomputed_nearest_neighbors"}),
    ],
)
def test_a_graph_of_neighbours_gives_the_map_of_its_rows(estimator, parameters, curve):
    search = KNeighborsTransformer(n_neighbors=12).fit(curve[0])
    whole = estimator.fit(curve[0])
    wanted = np.vstack([whole.embedding_, whole.transform(curve[1])])
    linked = pickle.loads(pickle.dumps(estimator.set_params(**parameters).fit(search.transform(curve[0]))))
    assert_allclose(np.vstack([linked.embedding_, linked.transform(search.transform(curve[1]))]), wanted, atol=1e-3)
    with pytest.raises(lowland.InputError, match="a graph"):
        linked.inverse_transform(wanted)


def test_the_force_methods_take_graphs(curve):
    rows, search = curve[0], NearestNeighbors(n_neighbors=31).fit(curve[0])
    graph, (distances, indices) = search.kneighbors_graph(mode="distance"), search.kneighbors(rows)
    tsne = lowland.TSNE(metric="precomputed", perplexity=10, max_iter=300)
    for places in tsne.fit_transform(graph), lowland.UMAP(precomputed_knn=(indices, distances)).fit_transform(rows):
        assert lowland.trustworthiness(rows, places) > 0.99
    with pytest.raises(lowland.InputError, match="needs 90 neighbours besides itself.*only 31"):
        tsne.set_params(perplexity=30).fit(graph)


@pytest.mark.parametrize("most_paired", [100, 4000])
def test_another_metric_places_new_rows_and_skips_missing_ones(most_paired, curve, monkeypatch):
    monkeypatch.setattr("lowland._estimator.MOST_PAIRED_ROWS", most_paired)
    rows, new = (each.astype(float) for each in curve)
    theirs = manifold.Isomap(n_neighbors=9, p=1).fit(rows)
    with pytest.warns(lowland.MapWarning, match="Left out 1 of the 401"):
        ours = lowland.Isomap(n_neighbors=9, p=1).fit(np.vstack([[np.nan, 0, 0], rows]))
    assert np.isnan(ours.embedding_[0]).all()
    assert_allclose(abs(ours.embedding_[1:]), abs(theirs.embedding_), atol=1e-3)
    assert_allclose(abs(ours.transform(new)), abs(theirs.transform(new)), atol=1e-3)
    sampled = lowland.Isomap(n_neighbors=9, p=1, fit_rows=350).fit_transform(rows)
    assert procrustes(sampled, theirs.embedding_)[2] < 0.02


@pytest.mark.parametrize("name", ["TSNE", "UMAP", "MDS", "NonmetricMDS", "MafeBR"])
def test_a_given_start_is_followed(name, curve):
    rows = curve[0][:150]
    for turn in 1, -1:
        start = 1e6 + 100 * turn * rows[:, [2, 0]]
        places = getattr(lowland, name)(init=start).fit_transform(rows)
        assert np.corrcoef(places[:, 0], start[:, 0])[0, 1] > 0.5


@pytest.mark.filterwarnings("ignore::lowland.MapWarning")
def test_the_rate_and_the_stopping_rules_of_tsne_are_followed(curve):
    def fitted(**parameters):
        return lowland.TSNE(perplexity=10, **parameters).fit(curve[0][:60])

    usual = fitted()
    assert_array_equal(fitted(learning_rate=usual.learning_rate_).embedding_, usual.embedding_)
    assert fitted(learning_rate=1e-5).kl_divergence_ > 2 * usual.kl_divergence_
    assert fitted(learning_rate=1000).kl_divergence_ < 2 * usual.kl_divergence_
    assert fitted(min_grad_norm=1e-2).n_iter_ < usual.n_iter_ == 1000
    assert "did not lower" in fitted(n_iter_without_progress=1, learning_rate=1e8).report_["stop_reason"]


def test_umap_follows_the_parameters_of_umap_learn(curve):
    def fitted(**parameters):
        return lowland.UMAP(low_memory=False, **parameters).fit(curve[0][:200])

    usual = fitted().embedding_
    assert_allclose(fitted(spread=2, min_dist=0.2).embedding_, 2 * usual)
    assert fitted(repulsion_strength=2, negative_sample_rate=10).embedding_.std() > 1.1 * usual.std()
    assert fitted(n_epochs=200).n_iter_ == 200
    assert_array_equal(fitted(metric="cosine").embedding_, fitted(metric="angle").embedding_)
    spectral = fitted(init="spectral").embedding_
    assert not np.allclose(spectral, usual) and lowland.trustworthiness(curve[0][:200], spectral) > 0.97
    with pytest.warns(lowland.MapWarning, match="does not use y"):
        lowland.UMAP().fit(curve[0][:50], np.arange(50) % 2)
