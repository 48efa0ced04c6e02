"""`Groups`, `Classifier` and `classify`."""

import doctest
import pickle
from pathlib import Path
from typing import Any

import lowland
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score
from sklearn.utils.estimator_checks import check_estimator

ROWS, TRUTH = make_blobs(300, 5, centers=3, random_state=1)
FAR = np.full((1, 5), 1e3)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "estimator", [lowland.Groups(3, n_jobs=1), lowland.Classifier(n_jobs=1)], ids=["Groups", "Classifier"]
)
def test_scikit_learns_checks(estimator: Any) -> None:
    results = check_estimator(estimator, on_fail=None)
    failed = {result["check_name"]: result["exception"] for result in results if result["status"] == "failed"}
    # That check takes -1 for a class, and exempts scikit-learn's own semi-supervised estimators by their names.
    assert failed.keys() <= {"check_classifiers_classes"}, failed


@pytest.mark.parametrize("estimator", [lowland.Groups, lowland.Classifier])
def test_the_examples_in_the_docstrings(estimator: Any) -> None:
    example = doctest.DocTestParser().get_doctest(estimator.__doc__, {}, estimator.__name__, None, None)
    assert doctest.DocTestRunner().run(example) == (0, len(example.examples))


@pytest.mark.filterwarnings("ignore:.*unlike every class", "error:.*means no class")
@pytest.mark.parametrize(
    ("values", "blank", "none"), [([0, 5, 9], -1, -1), (["b", "7", "a"], None, ""), ([1.0, 2.0, 3.0], np.nan, -1)]
)
def test_classes_come_back_as_they_were_given(values: list[Any], blank: Any, none: Any, tmp_path: Path) -> None:
    frame = pd.DataFrame(ROWS, columns=list("abcde"))
    fitted = lowland.classify(frame, [values[label] if row < 30 else blank for row, label in enumerate(TRUTH)])
    assert fitted.labels_.tolist() == [values[label] for label in TRUTH]
    assert sorted(fitted.classes_) == sorted(values) and fitted.report_.measures["accuracy"] > 95
    far = pd.DataFrame(FAR, columns=frame.columns)
    assert fitted.predict(far).tolist() == [none] and fitted.predict_confidence(far) == 0
    assert_array_equal(pickle.loads(pickle.dumps(fitted)).predict(frame), fitted.labels_)
    fitted.save(tmp_path / "saved")
    assert_array_equal(lowland.load(tmp_path / "saved").predict(frame), fitted.labels_)
    with pytest.raises(lowland.InputError, match="not an empty folder"):
        fitted.save(tmp_path / "saved")


def test_a_run_gives_the_classes_of_the_command(program: Any, scenes: list[Path], tmp_path: Path) -> None:
    program("embed", scenes[0], "-o", tmp_path / "run", "-m", "pca", "--prepare", "mnf", "--no-figures")
    program("classify", tmp_path / "run", "-o", tmp_path / "groups", "--classes", 5, "--no-figures")
    written = np.load(tmp_path / "groups/classes.npy").reshape(30, 40)
    loaded = lowland.load(tmp_path / "groups")
    lent = lowland.Groups(5).fit(scenes[0], model=lowland.load(tmp_path / "run"))
    for found in (lowland.classify(tmp_path / "run", n_classes=5), loaded, lent):
        assert_array_equal(found.labels_ + 1, written)
        assert_array_equal(found.confidence_.ravel(), np.load(tmp_path / "groups/confidence.npy"))
    lent.save(tmp_path / "saved")
    program("apply", tmp_path / "saved", scenes[1], "-o", tmp_path / "next", "--no-figures")
    assert_array_equal(loaded.predict(scenes[1]).ravel() + 1, np.load(tmp_path / "next/classes.npy"))
    with pytest.raises(lowland.InputError, match="not what the model was fitted on"):
        lowland.Groups().fit(scenes[1], model=lowland.load(tmp_path / "run"))


def test_a_cube_keeps_its_coordinates() -> None:
    order = np.argsort(TRUTH)
    places = {"y": np.arange(15) * -30.0, "x": np.arange(20) * 30.0}
    cube = xr.DataArray(ROWS[order].reshape(15, 20, 5), places, ("y", "x", "band")).transpose("band", ...)
    truth = xr.DataArray(TRUTH[order].reshape(15, 20) + 1, places, ("y", "x"))
    xr.testing.assert_equal(lowland.Classifier().fit(cube, truth.where(truth.x % 150 == 0, 0).T).labels_, truth)
    assert adjusted_rand_score(TRUTH[order], lowland.Groups(3).fit_predict(cube).values.ravel()) == 1


def test_errors_name_the_parameters() -> None:
    with pytest.raises(lowland.InputError, match="n_classes"):
        lowland.Groups(0).fit(ROWS)
    with pytest.raises(lowland.InputError, match="min_size is for method='hdbscan'"):
        lowland.Groups(min_size=9).fit(ROWS)
