"""What holds for the estimator of every method."""

import doctest
import json
import pickle
import re

import lowland
import numpy as np
import pytest
from lowland._methods import remaining_estimators
from lowland._signature import ESTIMATORS
from lowland._table import traits_of
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.datasets import make_swiss_roll
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

pytestmark = pytest.mark.filterwarnings("ignore::lowland.MapWarning")

# Every method of the table at its defaults, but for those whose defaults are scikit-learn's and do not suit the data.
METHODS = {name: estimator() for name, estimator in ESTIMATORS.items()} | {
    "isomap": lowland.Isomap(n_neighbors=12),
    "lle": lowland.LocallyLinearEmbedding(n_neighbors=12),
    "modified-lle": lowland.LocallyLinearEmbedding(n_neighbors=12, method="modified"),
    "hessian-lle": lowland.LocallyLinearEmbedding(n_neighbors=12, method="hessian"),
    "ltsa": lowland.LocallyLinearEmbedding(n_neighbors=12, method="ltsa"),
    "laplacian": lowland.SpectralEmbedding(n_neighbors=13),
    "tsne": lowland.TSNE(max_iter=500),
}


def test_every_method_has_an_estimator(program):
    assert {method["name"] for method in json.loads(program("methods", "--json"))} == METHODS.keys()
    for name, estimator in METHODS.items():
        assert getattr(lowland, type(estimator).__name__) is type(estimator)
        assert estimator.__sklearn_tags__().target_tags.required == traits_of(name).takes_labels


def test_a_method_without_a_class_gets_one_from_its_entry(monkeypatch):
    monkeypatch.delitem(ESTIMATORS, "classical-mds")
    monkeypatch.delitem(ESTIMATORS, "lfda")
    made = remaining_estimators()
    assert made.keys() == {"ClassicalMds", "Lfda"}
    rows = np.random.default_rng(0).normal(size=(40, 4))
    classes = np.arange(40) % 2
    assert_array_equal(made["ClassicalMds"](3).fit_transform(rows), lowland.ClassicalMDS(3).fit_transform(rows))
    assert_array_equal(made["Lfda"]().fit_transform(rows, classes), lowland.LFDA().fit_transform(rows, classes))


# Each of these checks sets a value that the method must refuse. docs/guide/python.md lists them.
EXEMPT = {"tsne": "perplexity must be a number from 1", "spherical-sne": "n_components must be a whole number from 2"}
CHECKED = METHODS | {
    "distances": lowland.Isomap(metric="precomputed"),
    "manhattan": lowland.manifold.Isomap(p=1),
}


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize("method", CHECKED)
def test_scikit_learns_checks_pass(method):
    estimator = clone(CHECKED[method]).set_params(n_jobs=1, quality=False)
    if estimator.get_params().get("max_iter") == 500:
        estimator.set_params(max_iter=20)
    results = check_estimator(estimator, on_fail=None)
    failed = {each["check_name"]: str(each["exception"]) for each in results if each["status"] == "failed"}
    assert not {name: why for name, why in failed.items() if method not in EXEMPT or EXEMPT[method] not in why}
    assert sum(each["status"] == "passed" for each in results) > 35


@pytest.mark.parametrize("method", METHODS)
def test_python_and_the_program_make_the_same_model(method, curve, program, tmp_path):
    rows, new = curve[0][:120], curve[1]
    classes = 1 + (rows[:, 0] > 0)
    np.save(tmp_path / "rows.npy", np.column_stack([rows, classes]))
    run = tmp_path / "run"
    program("embed", tmp_path / "rows.npy", "--labels", 4, "--method", method, "--no-figures", "-o", run)

    ours = clone(METHODS[method]).fit(rows, labels=classes)
    assert_array_equal(ours.embedding_, np.load(run / "embedding.npy"))
    ours.save(tmp_path / "ours.lowland")
    assert (tmp_path / "ours.lowland").read_bytes() == (run / "model.lowland").read_bytes()

    loaded = lowland.load(run / "model.lowland")
    assert type(loaded) is type(ours)
    assert_array_equal(loaded.embedding_, ours.embedding_)
    assert_array_equal(clone(loaded).fit(rows, labels=classes).embedding_, ours.embedding_)
    for other in (loaded, pickle.loads(pickle.dumps(ours))):
        assert_array_equal(other.transform(new), ours.transform(new))
    assert np.median(np.abs(ours.inverse_transform(ours.embedding_) - rows)) < 1e-5


def test_the_program_applies_a_saved_model(curve, program, tmp_path):
    rows, new = curve
    fitted = lowland.LocallyLinearEmbedding(n_neighbors=10).fit(rows)
    fitted.save(tmp_path / "m.lowland")
    np.save(tmp_path / "new.npy", new)
    by_weights = fitted.transform(new)
    program("apply", tmp_path / "m.lowland", tmp_path / "new.npy", "--placement", "linear", "-o", tmp_path / "out")
    by_linear_map = fitted.set_params(placement="linear").transform(new)
    assert_array_equal(by_linear_map, np.load(tmp_path / "out/embedding.npy"))
    assert not np.array_equal(by_linear_map, by_weights)


def test_a_run_folder_gives_the_report_and_every_place(scenes, program, tmp_path):
    program("embed", scenes[0], "--method", "pca", "--fit-rows", 100, "--no-figures", "-o", tmp_path / "run")
    whole, bare = lowland.load(tmp_path / "run"), lowland.load(tmp_path / "run/model.lowland")
    assert whole.report_["fitted_rows"] == 100
    assert_array_equal(whole.embedding_, bare.transform(scenes[0]))
    assert np.isfinite(bare.embedding_[..., 0]).sum() == 100


def test_a_damaged_model_is_refused(tmp_path):
    (tmp_path / "m.lowland").write_text("no zip")
    with pytest.raises(lowland.InputError, match="m.lowland"):
        lowland.load(tmp_path / "m.lowland")


def test_pickles_use_public_names(curve):
    packed = pickle.dumps(lowland.Sammon().fit(curve[0]))
    assert packed.count(b"lowland._") == packed.count(b"lowland._core") == 1


def test_a_grid_search_tunes_a_pipeline():
    rows, along = make_swiss_roll(600, random_state=0)
    pipeline = make_pipeline(StandardScaler(), lowland.Isomap(n_components=1), KNeighborsRegressor())
    found = GridSearchCV(pipeline, {"isomap__n_neighbors": [300, 5]}, cv=2).fit(rows, along)
    assert found.best_params_ == {"isomap__n_neighbors": 5}


def test_lamp_keeps_its_control_points(curve):
    positions = [[0, 0], [5, 0], [0, 5], [5, 5]]
    fitted = lowland.LAMP().fit(curve[0], control_rows=[3, 10, 20, 30], control_positions=positions)
    np.testing.assert_allclose(fitted.embedding_[[3, 10, 20, 30]], positions, atol=1e-4)


def test_messages_name_parameters_and_not_flags(curve):
    with pytest.raises(lowland.InputError, match="^n_components must be a whole number"):
        lowland.Sammon(0).fit(curve[0])
    with pytest.raises(TypeError, match="perplexity"):
        lowland.Sammon(perplexity=5)
    with pytest.warns(lowland.MapWarning, match="scale='standard'") as caught:
        lowland.PCA().fit(curve[0] * [1000, 1, 1])
    assert caught[0].filename == __file__
    with pytest.warns(lowland.MapWarning, match="1 of the 1 answers lie far"):
        lowland.PCA().fit(curve[0]).inverse_transform([[100, 100]])


def test_help_lists_the_options_of_the_table():
    assert "xi_a : float, default=0.4\n    The strength of the attraction" in lowland.MafeBR.__doc__


@pytest.mark.parametrize("estimator", [*dict.fromkeys(ESTIMATORS.values()), lowland.manifold.TSNE, lowland.Prepare])
def test_help_describes_every_parameter_and_has_an_example_that_runs(estimator):
    text = estimator.__doc__
    assert re.findall(r"^ *(\w+)\n *-{3,}$", text, re.MULTILINE) == ["Parameters", "Attributes", "Examples"]
    for name in estimator().get_params():
        assert re.search(rf"^ *{name} : .+, default=.+\n +\S", text, re.MULTILINE), name
    example = doctest.DocTestParser().get_doctest(text, {}, estimator.__name__, None, 0)
    assert doctest.DocTestRunner().run(example) == (0, 3 + (estimator is not lowland.Prepare))


def test_umap_takes_the_neighbours_first_as_umap_learn_does(curve):
    fitted = lowland.UMAP(8, 3, min_dist=0.5, quality=False).fit(curve[0][:60])
    assert fitted.embedding_.shape == (60, 3)
    assert fitted.report_["settings"]["used"].items() >= {"neighbors": 8, "min-dist": 0.5}.items()
