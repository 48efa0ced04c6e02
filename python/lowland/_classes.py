"""Groups without labels, and classes from a few."""

import json
import os
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, ClusterMixin
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from . import _core, _cubes
from ._core import InputError
from ._estimator import Estimator
from ._files import PathLike, row_shape_of
from ._labels import Labels
from ._report import Report, warn
from ._source import Source, check_columns, is_files, source_of
from ._table import seed_of, thread_count, to_setting
from ._wording import reworded_errors

Fitted = TypeVar("Fitted", bound="_ClassEstimator")


def _in_shape_of(source: Source, values: NDArray[Any]) -> Any:
    shaped = values.reshape(row_shape_of(source.rows))
    return source.row_axes.label(shaped, _cubes.Axes((), {}, {})) if source.row_axes else shaped


class _ClassEstimator(BaseEstimator):  # type: ignore[misc]
    smooth: bool | str
    prepare: Any
    fit_rows: int | str
    kind: str
    nodata: float | None
    random_state: Any
    n_jobs: int | None

    labels_: Any
    confidence_: Any
    report_: Report
    n_features_in_: int

    def predict(self, X: Any) -> Any:
        """The class of each new row, as in `labels_`. In a scene it also depends on the pixels around it."""
        source, classes, _ = self._apply(X)
        return _in_shape_of(source, self._values[classes])

    def predict_confidence(self, X: Any) -> Any:
        """How sure each class of `predict` is, as in `confidence_`."""
        source, _, confidence = self._apply(X)
        return _in_shape_of(source, confidence)

    def save(self, folder: PathLike) -> None:
        """Writes a new folder that `lowland.load` and `lowland apply` read. The latter makes rasters for a GIS.

        In those, 0 means no class, so a class 0 gets the next number after the highest.
        """
        check_is_fitted(self)
        path = Path(folder)
        if path.exists() and (not path.is_dir() or any(path.iterdir())):
            raise InputError(f"{path} is not an empty folder; name a new one")
        path.mkdir(parents=True, exist_ok=True)
        self._classifier.save(str(path))

    def _settings(self) -> dict[str, Any]:
        return {}

    def _own_model(self, source: Source, seed: float | str) -> tuple[_core.Model, dict[str, Any]]:
        """A model holds the preparation and the sample. One principal axis is the least that it can have besides."""
        steps = ",".join(self.prepare) if isinstance(self.prepare, list | tuple) else self.prepare
        settings = {"prepare": to_setting("prepare", steps), "fit-rows": to_setting("fit_rows", self.fit_rows)}
        settings |= {"seed": seed, "dims": 1, "quality": "no"}
        model, _, text, _ = _core.fit(source.rows, "pca", settings, None, None, {}, thread_count(self.n_jobs), None)
        return model, json.loads(text)

    def _fit(self: Fitted, source: Source, labels: Labels | None, model: _core.Model | None) -> Fitted:
        seed = to_setting("random_state", seed_of(self.random_state))
        settings = self._settings() | {"smooth": to_setting("smooth", self.smooth), "seed": seed}
        before: dict[str, Any] = {"notes": [], "warnings": []}
        with reworded_errors():
            if model is None:
                model, before = self._own_model(source, seed)
            classifier, (classes, confidence, text) = _core.classify(
                model, source.rows, labels, settings, thread_count(self.n_jobs)
            )
        fields = json.loads(text)
        fields["notes"][:0] = source.notes + [note for note in before["notes"] if "--fit-rows" not in note]
        # Here classes come back as they were given, so their numbers in files are no cause for a warning.
        own = [warning for warning in fields["warnings"] if "0 means no class" not in warning]
        fields["warnings"] = source.warnings_so_far() + before["warnings"] + own
        self._adopt(classifier, Report(fields))
        self.labels_, self.confidence_ = _in_shape_of(source, self._values[classes]), _in_shape_of(source, confidence)
        warn(fields["warnings"])
        return self

    def _adopt(self, classifier: _core.Classifier, report: Report | None) -> None:
        for name in [name for name in vars(self) if name.endswith("_")]:
            delattr(self, name)
        schema = classifier.model.schema
        self._classifier, self.n_features_in_ = classifier, schema["columns"]
        # What stands for each class, and last, for none.
        self._values: NDArray[Any] = np.append(np.arange(len(classifier.names)), -1)
        if schema["kind"] == "table" and schema["column_names"]:
            self.feature_names_in_ = np.array(schema["column_names"], dtype=object)
        if report is not None:
            self.report_ = report

    def _source_to_fit(self, X: Any, model: Estimator | None) -> Source:
        if model is None:
            return source_of(X, self.kind, self.nodata, wavelengths=True)
        check_is_fitted(model)
        return source_of(X, model._model.schema["kind"], getattr(model, "nodata", None))

    def _apply(self, X: Any) -> tuple[Source, NDArray[np.int32], NDArray[np.float32]]:
        check_is_fitted(self)
        fitted = self._classifier.model.schema
        source = source_of(X, nodata=self.nodata, model=fitted)
        if hasattr(X, "columns"):
            validate_data(self, X, reset=False, skip_check_array=True)
        if not is_files(X):
            schema = source.rows.schema
            check_columns(schema["columns"], schema["column_names"], fitted, type(self).__name__)
        with reworded_errors():
            classes, confidence, text = self._classifier.apply(source.rows, thread_count(self.n_jobs))
        warn(source.warnings_so_far() + json.loads(text)["warnings"])
        return source, classes, confidence

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_classifier")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.sparse = True
        return tags


class Groups(ClusterMixin, _ClassEstimator):  # type: ignore[misc]
    """Finds groups without labels, as `lowland classify` does.

    Parameters
    ----------
    n_classes : int or 'auto', default='auto'
        How many groups to find. With more, groups split and are not shuffled.
    method : {'linked', 'kmeans', 'spectral', 'hdbscan'}, default='linked'
        How they are found. Only 'hdbscan' leaves the rows in sparse parts without a group.
    min_size, n_neighbors : int or 'auto', default='auto'
        For 'hdbscan': scikit-learn's `min_cluster_size` and `min_samples`, counted in the sample.
    smooth : bool or 'auto', default='auto'
        Whether a pixel of a scene is first averaged with the like pixels around it.
    prepare : str or list of str, default='auto'
        The steps before rows are compared, as for `Prepare`. 'none' compares them as they are.
    fit_rows : int or 'all', default=50000
        The size of the sample that groups are found in. Other rows join them.
    kind, nodata, random_state, n_jobs : optional
        As for `Prepare`.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,) or (height, width)
        The group of each row, from 0, or -1 for none. In the program's files each number is one higher.
    confidence_ : ndarray of the same shape
        From 0 to 1; NaN for a row with missing values.
    n_classes_ : int
        The number of groups.
    report_ : Report
        What was chosen and why, with notes and warnings.

    Examples
    --------
    >>> from sklearn.datasets import make_blobs
    >>> from lowland import Groups
    >>> Groups().fit(make_blobs(600, 8, centers=4, random_state=0)[0]).n_classes_
    4
    """

    def __init__(
        self,
        n_classes: int | str = "auto",
        *,
        method: str = "linked",
        min_size: int | str = "auto",
        n_neighbors: int | str = "auto",
        smooth: bool | str = "auto",
        prepare: Any = "auto",
        fit_rows: int | str = 50_000,
        kind: str = "auto",
        nodata: float | None = None,
        random_state: Any = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.n_classes, self.method, self.min_size, self.n_neighbors = n_classes, method, min_size, n_neighbors
        self.smooth, self.prepare, self.fit_rows = smooth, prepare, fit_rows
        self.kind, self.nodata, self.random_state, self.n_jobs = kind, nodata, random_state, n_jobs

    def fit(self, X: Any, y: Any = None, *, model: Estimator | None = None) -> "Groups":
        """Finds the groups. `y` is ignored. A `model` that was fitted on X lends its preparation and its sample."""
        return self._fit(self._source_to_fit(X, model), None, model._model if model else None)

    def _settings(self) -> dict[str, Any]:
        names = {"classes": "n_classes", "method": "method", "min-size": "min_size", "neighbors": "n_neighbors"}
        return {option: to_setting(name, getattr(self, name)) for option, name in names.items()}

    def _adopt(self, classifier: _core.Classifier, report: Report | None) -> None:
        super()._adopt(classifier, report)
        self.n_classes_ = len(classifier.names)


class Classifier(ClassifierMixin, _ClassEstimator):  # type: ignore[misc]
    """Learns classes from a few labels and from the unlabelled rows, as `lowland classify --labels` does.

    A row without a label has -1, NaN, None or '', or in a scene 0. A row that is unlike every class, or has missing
    values, gets none: '' among names, 0 among the numbers of a scene, and otherwise -1.

    Parameters
    ----------
    smooth : bool or 'auto', default='auto'
        Whether the like pixels around a pixel of a scene have a say in its class. 'auto' lets held-out labels decide.
    prepare : str or list of str, default='auto'
        The steps before rows are compared, as for `Prepare`. 'none' compares them as they are.
    fit_rows : int or 'all', default=50000
        The size of the sample that those steps learn from. Labels outside it are used too.
    kind, nodata, random_state, n_jobs : optional
        As for `Prepare`.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The classes that were learnt.
    labels_ : ndarray of shape (n_samples,) or (height, width)
        The class of each row, labelled or not.
    confidence_ : ndarray of the same shape
        The chance that it is right; 0 for a row that is unlike every class, and NaN for one with missing values.
    report_ : Report
        The accuracy on held-out labels, the tables 'confusion' and 'next_labels', notes and warnings.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> from lowland import Classifier
    >>> X, y = load_iris(return_X_y=True)
    >>> few = [label if row % 10 == 0 else -1 for row, label in enumerate(y)]
    >>> Classifier().fit(X, few).score(X, y) > 0.9
    True
    """

    def __init__(
        self,
        *,
        smooth: bool | str = "auto",
        prepare: Any = "auto",
        fit_rows: int | str = 50_000,
        kind: str = "auto",
        nodata: float | None = None,
        random_state: Any = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.smooth, self.prepare, self.fit_rows = smooth, prepare, fit_rows
        self.kind, self.nodata, self.random_state, self.n_jobs = kind, nodata, random_state, n_jobs

    def fit(self, X: Any, y: Any, *, model: Estimator | None = None) -> "Classifier":
        """Learns the classes. `y` may be None if X is what `read` returns with `labels`.

        A `model` that was fitted on X lends its preparation and its sample.
        """
        return self._learn(self._source_to_fit(X, model), y, model._model if model else None)

    def _learn(self, source: Source, y: Any, model: _core.Model | None) -> "Classifier":
        if y is not None and len(row_shape_of(source.rows)) == 1 and np.asarray(y).shape[1:] == (1,):
            y = column_or_1d(y, warn=True)
        labels = source.labels_or_own(y)
        if labels is None:
            raise InputError("Classifier requires y to be passed, but the target y is None; use Groups without labels")
        self._given = {} if y is None else _values_by_name(source, y, labels)
        return self._fit(source, labels, model)

    def _adopt(self, classifier: _core.Classifier, report: Report | None) -> None:
        super()._adopt(classifier, report)
        given, names = getattr(self, "_given", {}), classifier.names
        if not given and all(name.lstrip("-").isdecimal() for name in names):
            given = {name: int(name) for name in names}
        values = [given.get(name, name) for name in names]
        texts = sum(isinstance(value, str) for value in values)
        none = "" if texts else 0 if classifier.model.schema["kind"] == "scene" else -1
        self._values = np.array([*values, none], object if 0 < texts < len(values) else None)
        self.classes_ = np.array(values, self._values.dtype if texts else None)


def _values_by_name(source: Source, y: Any, labels: Labels) -> dict[str, Any]:
    """The caller's own value of each class, so that numbers stay numbers and text stays text."""
    if source.row_axes and _cubes.is_labelled_array(y):
        y = source.row_axes.arrange(y)
    values = np.asarray(y, object if isinstance(y, list | tuple) else None).ravel()
    classes, firsts = np.unique(labels[0], return_index=True)
    return {
        labels[1][index]: value for index, value in zip(classes, values[firsts].tolist(), strict=True) if index >= 0
    }


def load_classes(path: Path) -> Groups | Classifier | None:
    """Nothing if the path holds no classifier."""
    classifier = _core.load_classifier(str(path))
    if classifier is None:
        return None
    estimator = (
        Classifier() if classifier.method == "labels" else Groups(len(classifier.names), method=classifier.method)
    )
    report = path / "report.json"
    estimator._adopt(classifier, Report(json.loads(report.read_bytes())) if report.is_file() else None)
    if (path / "classes.npy").is_file():
        shape = classifier.model.grid if classifier.model.schema["kind"] == "scene" else (-1,)
        numbers = np.array([*classifier.numbers, 0])
        order = np.argsort(numbers)
        classes = order[np.searchsorted(numbers, np.load(path / "classes.npy"), sorter=order)]
        estimator.labels_ = estimator._values[classes].reshape(shape)
        estimator.confidence_ = np.load(path / "confidence.npy").reshape(shape)
    return estimator


def classify(X: Any, labels: Any = None, **options: Any) -> Groups | Classifier:
    """A fitted `Classifier` if there are `labels`, and otherwise fitted `Groups`. The `options` are theirs.

    X is anything that an estimator takes, or a run folder. A run gives the same classes as `lowland classify`.
    """
    estimator = Groups(**options) if labels is None else Classifier(**options)
    if not (isinstance(X, str | os.PathLike) and Path(X, "model.lowland").is_file()):
        return estimator.fit(X, labels)
    if fixed := options.keys() & {"prepare", "fit_rows", "kind", "nodata"}:
        raise InputError(f"a run has its own {min(fixed)}; leave that out, or give the data in place of the run")
    with reworded_errors():
        model, opened = _core.open_run(os.fspath(X))
    source = Source(opened.rows, opened=opened)
    if isinstance(estimator, Classifier):
        return estimator._learn(source, labels, model)
    return estimator._fit(source, None, model)
